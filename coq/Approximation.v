(** Meanings are ordered by how much they diverge, and every term is monotone. That gives [⊑]. *)

From ECBPV Require Export Adequacy.

Section Approximation.
Context {L : language} {Q : Quiet}.

Fixpoint value_below (A : value_type) : values A -> values A -> Prop :=
  match A with
  | Unit | Stk _ | Empty => fun _ _ => True
  | Nat => eq
  | Product A B => fun p q => value_below A (fst p) (fst q) /\ value_below B (snd p) (snd q)
  | Sum A B => fun s t =>
    match s, t with inl a, inl b => value_below A a b | inr a, inr b => value_below B a b | _, _ => False end
  | Map A B => fun f g => forall a b, value_below A a b -> value_below B (f a) (g b)
  | U C => computation_below C
  end
with computation_below (C : computation_type) : computations C -> computations C -> Prop :=
  match C with
  | F A => fun c d =>
    match c, d with Diverges _, _ => True | Returns a, Returns b => value_below A a b | _, _ => False end
  | Arrow A C => fun f g => forall a b, value_below A a b -> computation_below C (f a) (g b)
  | With C D => fun p q => computation_below C (fst p) (fst q) /\ computation_below D (snd p) (snd q)
  | Top => fun _ _ => True
  end.

Definition less (T : type) : meanings T -> meanings T -> Prop :=
  match T with Value A => value_below A | Computation C => computation_below C | _ => fun _ _ => True end.

Lemma diverging_least p C c : computation_below C (diverging p C) c.
Proof. induction C; cbn; auto. Qed.

Fixpoint monotone (s : shape) (T : type) : taking s (meanings T) -> taking s (meanings T) -> Prop :=
  match s with
  | done => less T
  | plain T' s => fun f g => forall a b, less T' a b -> monotone s T (f a) (g b)
  | under B T' s => fun f g => forall a b, (forall c d, less B c d -> less T' (a c) (b d)) -> monotone s T (f a) (g b)
  end.

Lemma former_monotone {s T} (f : former s T) : monotone s T (former_meaning f) (former_meaning f).
Proof.
  destruct f; try match goal with p : Uses _ |- _ => exact (match not_loud p I with end) end.
  all: cbn; intros; try solve [intuition congruence|auto using diverging_least].
  all: destruct a, b; now auto using diverging_least.
Qed.

Definition all_less {Γ} (γ δ : environment Γ) := forall T x, less T (lookup x γ) (lookup x δ).

Definition meaning_below {Γ T} (l r : term Γ T) := forall γ δ, all_less γ δ -> less T (meaning l γ) (meaning r δ).

Lemma all_less_extended {Γ B} (γ δ : environment Γ) a b : all_less γ δ -> less B a b ->
  all_less (Γ := Γ ,, B) (γ, a) (δ, b).
Proof. intros H ?. each_variable; [easy|apply H]. Qed.

Lemma monotone_all :
  (forall Γ T (t : term Γ T), meaning_below t t) /\
  (forall Γ s (ps : parts no_metavariable Γ s) γ δ, all_less γ δ ->
    forall T f g, monotone s T f g -> less T (applied no_valuation ps γ f) (applied no_valuation ps δ g)) /\
  (forall Γ holes, fillers no_metavariable Γ holes -> True).
Proof.
  apply (pattern_induction no_metavariable _ _ (fun _ _ _ => True)); unfold meaning_below; cbn; intros; try easy;
    auto 6 using former_monotone, all_less_extended.
Qed.

Lemma meaning_below_plugged {G Γ T} (K : program_context G Γ T) l r : meaning_below l r ->
  meaning_below (plug K l) (plug K r).
Proof.
  induction K; cbn; intro H; [easy|apply IHK..]; intros γ δ less_env.
  - cbn. generalize (former_monotone f). generalize (former_meaning f) at 1 3. generalize (former_meaning f).
    clear f K IHK.
    destruct monotone_all as (terms & parts & _). unfold meaning_below in *.
    induction hole; cbn; intros g h E; auto 6 using all_less_extended.
  - destruct (has_meaning (variables ρ) γ) as [γ' Hγ], (has_meaning (variables ρ) δ) as [δ' Hδ].
    rewrite (proj1 (meaning_rename_all _ _) _ _ l _ ρ γ γ' Hγ), (proj1 (meaning_rename_all _ _) _ _ r _ ρ δ δ' Hδ).
    apply H. intros T' x. rewrite <- Hγ, <- Hδ. apply less_env.
Qed.

Lemma ground_below (G : ground) a b : value_below G a b -> a = b.
Proof. induction G; cbn; try easy; destruct a, b; cbn; intuition (f_equal; auto). Qed.

Theorem meaning_below_below {Γ T} (l r : term Γ T) : meaning_below l r -> l ⊑ r.
Proof.
  intros H G K. pose proof has_cells as cells.
  pose proof (meaning_below_plugged K l r H tt tt (fun _ x => match x with end)) as E.
  pose proof (adequacy (plug K l)) as left. pose proof (adequacy (plug K r)) as right.
  destruct (meaning (plug K l) tt) as [a|p]; [right|left; now exists p].
  destruct (meaning (plug K r) tt) as [b|]; [|easy]. apply ground_below in E. subst. now rewrite left, right.
Qed.

Lemma each_below_the_other {Γ T} (l r : term Γ T) : l ⊑ r -> r ⊑ l -> l ≅ r.
Proof.
  intros up down G K. destruct (up G K) as [[p left]|]; [|easy]. destruct (down G K) as [[q right]|]; [|easy].
  now rewrite left, right, (same_proof p q).
Qed.

(** * The same for schemas *)

Lemma equivalent_by_meaning {Θ T} (l r : schema Θ nothing T) :
  (forall θ, meaning_in (bodies θ) l tt = meaning_in (bodies θ) r tt) -> Θ ⊢ l ~= r.
Proof. intro H. apply (same_meaning_equivalent (cells := has_cells)). intro θ. rewrite !meaning_expand. apply H. Qed.

Lemma below_by_meaning {Θ T} (l r : schema Θ nothing T) :
  (forall θ θ', (forall T (m : open_term Θ nothing T), less T (bodies θ _ _ m tt) (bodies θ' _ _ m tt)) ->
    less T (meaning_in (bodies θ) l tt) (meaning_in (bodies θ') r tt)) -> Θ ⊢ l <= r.
Proof.
  intro H. apply meaning_below_below. intros θ θ' E. rewrite !meaning_expand. apply H. intros. now apply monotone_all.
Qed.

Lemma returns_at {Θ A} {M : open_term Θ nothing (F A)} :
  returns Θ nothing (Meta M Unfilled) -> forall θ, exists a, bodies θ _ _ M tt = Returns a.
Proof. intros H θ. destruct (H θ) as [a E]. rewrite meaning_expand in E. eauto. Qed.

End Approximation.

(** Proves a principle by calculating the meanings of its sides. *)
Ltac principle := let θ := fresh "θ" in let θ' := fresh "later" in let monotone := fresh "monotone" in intros; first
  [ now apply each_below_the_other
  | apply equivalent_by_meaning; intro θ;
    repeat match goal with H : returns _ _ _ |- _ => destruct (returns_at H θ); clear H end;
    solve [calculate]
  | apply below_by_meaning; intros θ θ' monotone; cbn;
    repeat match goal with |- context [match ?v with _ => _ end] => destruct v end;
    first [apply diverging_least | apply (monotone (Computation _))] ].
