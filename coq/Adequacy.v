(** Every term realises its meaning. So a closed program is equal to its outcome, and terms with one meaning are
    contextually equivalent. *)

From ECBPV Require Export Realisers.

Section Adequacy.
Context {L : language} {Q : Quiet} {cells : Uses Cells}.
Implicit Types (A B : value_type) (C D : computation_type).

(** The same for a term under a binder, and the function that it means. *)
Definition abstracts {Γ} {B T : type} (f : meanings B -> meanings T) (t : term (Γ ,, B) T) : Prop :=
  forall Δ (ρ : renaming Γ Δ) b u, realises B b Δ u -> realises T (f b) Δ (subst (push (variables ρ) u) t).

Lemma abstracts_rename {Γ Δ} {B T : type} (ρ : renaming Γ Δ) f (t : term (Γ ,, B) T) : abstracts f t ->
  abstracts f (rename (lift ρ) t).
Proof.
  intros H Θ π b u Hu. replace (subst _ _) with (subst (push (variables (fun T x => π T (ρ T x))) u) t) by same_term.
  now apply H.
Qed.

Lemma abstracts_here {Γ} {B T : type} f (t : term (Γ ,, B) T) b u :
  abstracts f t -> realises B b Γ u -> realises T (f b) Γ (replace_newest t u).
Proof. intros H Hu. exact (H Γ (fun _ x => x) b u Hu). Qed.

(** Either binding runs its operand's dead cells first, and is then a substitution. *)
Lemma binding_realises {A C} {B : type} (binding : former (plain (F A) (under B C done)) C)
    (P : forall Δ, term Δ A -> Prop) (c : computations C) f :
  (forall Δ V N, P Δ V -> abstracts f N -> realises C c Δ (binder2 binding (node1 Return V) N)) ->
  (forall Δ A' (M1 : term Δ (F A')) M2 M3,
    binder2 binding (binder2 Need M1 M2) M3 ≡ binder2 Need M1 (binder2 binding M2 (weaken_second M3))) ->
  forall Γ M, gives P Γ M -> forall N, abstracts f N -> realises C c Γ (binder2 binding M N).
Proof.
  intros at_return commutes Γ M. induction 1 as [Γ M V E|Γ M A' cell M' E dies _ IH]; intros N HN;
    (eapply realises_equal; [apply (related_node Equal), partwise_plain, partwise_refl; exact E|]);
      [now apply at_return|].
  eapply realises_equal; [apply commutes|]. now apply dead_cell_realises, IH, abstracts_rename.
Qed.

Lemma to_realises {Γ A C} m n (M : term Γ (F A)) (N : term (Γ ,, A) C) :
  realises (F A) m Γ M -> abstracts n N -> realises C (former_meaning To m n) Γ (binder2 To M N).
Proof.
  destruct m as [a|p]; intros HM HN; [|now apply dead_realises, dead_to].
  apply (binding_realises To (value_realises A a) _ n); try easy; [|intros; apply need_to].
  intros Δ V N' HV HN'. eapply realises_equal; [apply return_to|now apply (abstracts_here n)].
Qed.

Lemma need_realises {Γ A C} m n (M : term Γ (F A)) (N : term (Γ ,, F A) C) :
  realises (F A) m Γ M -> abstracts n N -> realises C (n m) Γ (binder2 Need M N).
Proof.
  destruct m as [a|p]; intros HM HN.
  - apply (binding_realises Need (value_realises A a) _ n); try easy; [|intros; apply need_need].
    intros Δ V N' HV HN'. eapply realises_equal; [apply return_need|]. apply (abstracts_here n);
      [easy|now eapply gives_now].
  - apply dead_cell_realises; [easy|].
    replace N with (subst (push (variables (fun _ => older)) (Var newest)) N) by same_term.
    apply HN. eapply runs_cell. symmetry. apply to_return.
Qed.

(** From parts that realise their meanings, [node] makes a term that realises its own. *)
Fixpoint respects {Γ T} (s : shape) : taking s (meanings T) -> (parts no_metavariable Γ s -> term Γ T) -> Prop :=
  match s with
  | done => fun d node => realises T d Γ (node Done)
  | plain T' s => fun f node => forall d t, realises T' d Γ t -> respects s (f d) (fun ps => node (Plain t ps))
  | under B T' s => fun f node => forall d t, abstracts d t -> respects s (f d) (fun ps => node (Under t ps))
  end.

Ltac by_equation law := first [eapply (proj1 realises_equal_both)|eapply (proj2 realises_equal_both)]; [apply law|].

Lemma abstracts_renamed {Γ Δ} {B T : type} (ρ : renaming Γ Δ) f (t : term (Γ ,, B) T) b u :
  abstracts f t -> realises B b Δ u -> realises T (f b) Δ (replace_newest (rename (lift ρ) t) u).
Proof. intros. now apply abstracts_here; [apply abstracts_rename|]. Qed.

Lemma former_respects {Γ s T} (f : former s T) : respects (Γ := Γ) s (former_meaning f) (Node f).
Proof.
  destruct f; try match goal with p : Uses _ |- _ => exact (match not_loud p I with end) end.
  all: cbn [respects]; intros; try solve [cbn in *; easy].
  - (* Add *) cbn in *. rewrite <- add_numerals. now part_by_part.
  - (* Pair *) split; [by_equation @fst_pair|by_equation @snd_pair]; easy.
  - (* Inl *) now exists t.
  - (* Inr *) now exists t.
  - (* Case *) destruct d, H as (W & E & HW);
      (eapply realises_equal; [apply (related_node Equal), partwise_plain, partwise_refl; exact E|]);
      (eapply realises_equal; [apply case_inl || apply case_inr|]);
      [now apply (abstracts_here d0)|now apply (abstracts_here d1)].
  - (* Mapping *) intros Δ ρ a W HW. by_equation @at_mapping. now apply (abstracts_renamed ρ d t).
  - (* At *) specialize (H Γ (fun _ x => x) _ _ H0). now replace (rename _ t) with t in H by same_term.
  - (* Thunk *) cbn. now by_equation @force_thunk.
  - (* Return *) now eapply gives_now.
  - (* To *) now apply to_realises.
  - (* Need *) rewrite (same_proof u cells). now apply (need_realises d d0).
  - (* Lambda *) intros Δ ρ a V HV. by_equation @apply_lambda. now apply (abstracts_renamed ρ d t).
  - (* Apply *) specialize (H Γ (fun _ x => x) _ _ H0). now replace (rename _ t) with t in H by same_term.
  - (* Both *) split; [by_equation @first_both|by_equation @second_both]; easy.
  - (* Diverge *) now apply dead_realises, (runs_diverge _ u).
Qed.

Definition realise_all {Γ Δ} γ (σ : substitution no_metavariable Γ Δ) := forall T x, realises T (lookup x γ) Δ (σ T x).

Lemma fundamental :
  (forall Γ T (t : term Γ T) Δ σ γ, realise_all γ σ -> realises T (meaning t γ) Δ (subst σ t)) /\
  (forall Γ s (ps : parts no_metavariable Γ s) Δ σ γ, realise_all γ σ ->
    forall T f node, respects s f node -> realises T (applied no_valuation ps γ f) Δ (node (subst_parts σ ps))) /\
  (forall Γ holes, fillers no_metavariable Γ holes -> True).
Proof.
  apply (pattern_induction no_metavariable _ _ (fun _ _ _ => True)); cbn; intros; try easy.
  - apply H; [easy|apply former_respects].
  - apply (H0 _ _ _ H1 _ _ (fun ps => node (Plain _ ps))); auto.
  - apply (H0 _ _ _ H1 _ _ (fun ps => node (Under _ ps))), H2. intros Θ ρ b u Hu.
    replace (subst _ _) with (subst (push (fun T x => rename ρ (σ T x)) u) t) by same_term.
    apply H. each_variable; cbn; [easy|now apply realises_rename].
Qed.

Fixpoint literal {Γ} (G : ground) : values G -> term Γ G :=
  match G with
  | GUnit => fun _ => node0 Tt
  | GEmpty => fun v => match v with end
  | GNat => fun n => node0 (Numeral n)
  | GProduct G H => fun p => node2 Pair (literal G (fst p)) (literal H (snd p))
  | GSum G H => fun s => match s with inl a => node1 Inl (literal G a) | inr b => node1 Inr (literal H b) end
  end.

Lemma rename_literal {Γ Δ} (ρ : renaming Γ Δ) G a : rename ρ (literal G a) = literal G a.
Proof. induction G; try easy; destruct a; cbn; now rewrite ?IHG1, ?IHG2. Qed.

Lemma is_literal {Γ} (G : ground) : forall a (V : term Γ G), value_realises G a Γ V -> V ≡ literal G a.
Proof.
  induction G; cbn; intros a V H; try easy; [apply unit_is_tt|..].
  - rewrite <- (pair_of_parts V) at 1. part_by_part; intuition.
  - destruct a, H as (W & E & HW); rewrite E; part_by_part; auto.
Qed.

Definition program_of {G : ground} (c : computations (F G)) : term nothing (F G) :=
  match c with Returns a => node1 Return (literal G a) | Diverges p => node0 Diverge end.

Theorem adequacy {G : ground} (M : term nothing (F G)) : M ≡ program_of (meaning M tt).
Proof.
  assert (H : realises (F G) (meaning M tt) nothing (subst (fun _ => Var) M)) by (apply fundamental; intros ? []).
  rewrite subst_identity in H by easy. destruct (meaning M tt) as [a|p]; cbn in *.
  - induction H as [Γ M V E HV|Γ M B cell N E _ _ IH]; rewrite E; [part_by_part; now apply is_literal|].
    rewrite <- (need_unused cell (node1 Return (literal G a))). part_by_part. unfold weaken. cbn.
      now rewrite rename_literal.
  - destruct H as [q E|A []]. now rewrite (same_proof p q).
Qed.

Theorem same_meaning_equivalent {Γ T} (l r : term Γ T) : same_meaning l r -> l ≅ r.
Proof. intros H G K. now rewrite (adequacy (plug K l)), (adequacy (plug K r)), (same_meaning_plugged K l r H). Qed.

End Adequacy.
