(** The rules by which an exported proof follows the kernel's. They are about schemas, so that Coq checks each step by
    computing. *)

From ECBPV Require Export Soundness.

(** What a metavariable of a law or a lemma stands for, at a place in a schema where [Δ] is in scope. *)
Notation local Θ Δ := (body (open_term Θ) Δ).

Section Replay.
Context {L : language}.

(** The same as a term with holes, whose variables are those of [Θ] and [Δ]. *)
Definition lower {Θ} Δ holes {T} (b : local Θ Δ holes T) : open_term (Θ +++ Δ) holes T :=
  fill (variables (fun T x => outer holes T (outer Δ T x))) (variables (lift_all holes (inner Θ))) b.

Fixpoint lowered {Θ Δ Γ T} (t : pattern (local Θ Δ) Γ T) : schema (Θ +++ Δ) Γ T :=
  match t with
  | Var x => Var x
  | Node f ps => Node f (lowered_parts ps)
  | Meta m fs => Meta (lower Δ _ m) (lowered_fillers fs)
  end
with lowered_parts {Θ Δ Γ s} (ps : parts (local Θ Δ) Γ s) : parts (open_term (Θ +++ Δ)) Γ s :=
  match ps with
  | Done => Done
  | Plain t ps => Plain (lowered t) (lowered_parts ps)
  | Under t ps => Under (lowered t) (lowered_parts ps)
  end
with lowered_fillers {Θ Δ Γ s} (fs : fillers (local Θ Δ) Γ s) : fillers (open_term (Θ +++ Δ)) Γ s :=
  match fs with Unfilled => Unfilled | Filler fs t => Filler (lowered_fillers fs) (lowered t) end.

Lemma fill_fill_all Θ Δ :
  (forall Γ T (t : pattern (local Θ Δ) Γ T) Γ' Ξ τ (σ : substitution _ Γ' Ξ) τ' σ' π π',
    (forall T x, π T (outer Δ T x) = τ T x) -> (forall T x, π T (inner Θ T x) = fill τ σ (τ' T x)) ->
    (forall T x, π' T x = fill τ σ (σ' T x)) -> fill τ σ (fill τ' σ' t) = fill π π' (lowered t)) /\
  (forall Γ s (t : parts (local Θ Δ) Γ s) Γ' Ξ τ (σ : substitution _ Γ' Ξ) τ' σ' π π',
    (forall T x, π T (outer Δ T x) = τ T x) -> (forall T x, π T (inner Θ T x) = fill τ σ (τ' T x)) ->
    (forall T x, π' T x = fill τ σ (σ' T x)) ->
      fill_parts τ σ (fill_parts τ' σ' t) = fill_parts π π' (lowered_parts t)) /\
  (forall Γ s (t : fillers (local Θ Δ) Γ s) Γ' Ξ τ (σ : substitution _ Γ' Ξ) τ' σ' π π',
    (forall T x, π T (outer Δ T x) = τ T x) -> (forall T x, π T (inner Θ T x) = fill τ σ (τ' T x)) ->
    (forall T x, π' T x = fill τ σ (σ' T x)) ->
    (forall T x, τ T x = fill_holes π π' (lowered_fillers t) T (outer s T (outer Δ T x))) /\
    (forall T x, fill τ σ (fill_holes τ' σ' t T x) = fill_holes π π' (lowered_fillers t) T (lift_all s (inner Θ) T x))).
Proof.
  apply pattern_induction; try solve [by_parts]; cbn; intros.
  - destruct (H _ _ _ _ _ _ _ _ H0 H1 H2). unfold lower. rewrite fill_subst, subst_fill. now apply fill_alike.
  - f_equal; auto. apply H; each_variable; cbn; try easy; unfold weakened at 1; rewrite ?H1, ?H2, ?H3; try easy;
      symmetry; apply fill_weaken.
  - destruct (H _ _ _ _ _ _ _ _ H1 H2 H3). split; [easy|]. each_variable; cbn; auto.
Qed.

Fixpoint both {Θ Γ Δ} (τ : renaming Θ Δ) : renaming Γ Δ -> renaming (Θ +++ Γ) Δ :=
  match Γ with
  | nothing => fun _ => τ
  | Γ ,, _ => fun ρ T x => match x with inl same => ρ T (inl same) | inr y => both τ (fun T y => ρ T (older y)) T y end
  end.

Lemma both_outer {Θ Γ Δ} (τ : renaming Θ Δ) (ρ : renaming Γ Δ) T x : both τ ρ T (outer Γ T x) = τ T x.
Proof. induction Γ; cbn; auto. Qed.

Lemma both_inner {Θ Γ Δ} (τ : renaming Θ Δ) (ρ : renaming Γ Δ) T x : both τ ρ T (inner Θ T x) = ρ T x.
Proof. induction Γ; destruct x; cbn; [easy|now rewrite IHΓ]. Qed.

Lemma holds_anywhere {sign Θ Γ T} {l r : schema Θ Γ T} : holds sign Θ Γ l r ->
  forall Δ (τ : renaming Θ Δ) ρ, related sign (fill (variables τ) (variables ρ) l) (fill (variables τ) (variables ρ) r).
Proof.
  intros H Δ τ ρ. apply (related_rename sign (both τ ρ)) in H.
  enough (E : forall t : schema Θ Γ T, rename (both τ ρ) (expand t) = fill (variables τ) (variables ρ) t)
    by now rewrite <- !E.
  intro t. rewrite rename_is_subst. apply subst_fill_all; intros; cbn; unfold variables;
    now rewrite ?both_outer, ?both_inner.
Qed.

Definition placed {Θ Δ T} (t : pattern (local Θ Δ) nothing T) : schema Θ Δ T := fill (fun _ => Var) no_variables t.

Lemma expand_placed {Θ Δ T} (t : pattern (local Θ Δ) nothing T) : expand (placed t) = expand (lowered t).
Proof. now apply fill_fill_all. Qed.

(** * Equivalence and congruence *)

Definition same {sign Θ Γ T} (t : schema Θ Γ T) : holds sign Θ Γ t t := related_refl sign _.

Definition then_ {sign Θ Γ T} {l m r : schema Θ Γ T} : holds sign Θ Γ l m -> holds sign Θ Γ m r -> holds sign Θ Γ l r :=
  related_trans sign _ _ _.

Definition implies (one other : relation) : bool :=
  match one, other with Equal, _ | _, Below | Equivalent, Equivalent => true | _, _ => false end.

Lemma reversed {sign Θ Γ T} {l r : schema Θ Γ T} : holds sign Θ Γ l r -> implies sign Equivalent = true ->
  holds sign Θ Γ r l.
Proof. destruct sign; intros H ?; [|intros G K|easy]; apply equal_sym, H. Qed.

Lemma weaker {one} other {Θ Γ T} {l r : schema Θ Γ T} : holds one Θ Γ l r -> implies one other = true ->
  holds other Θ Γ l r.
Proof.
  destruct one; intros H ?; [now apply equal_related|destruct other; try easy..]. now apply equivalent_related.
Qed.

Inductive alike sign Θ Γ : forall {s}, parts (open_term Θ) Γ s -> parts (open_term Θ) Γ s -> Prop :=
| no_part : alike sign Θ Γ Done Done
| part {T s} {l r : schema Θ Γ T} {ls rs : parts _ Γ s} :
    holds sign Θ Γ l r -> alike sign Θ Γ ls rs -> alike sign Θ Γ (Plain l ls) (Plain r rs)
| part_under {B T s} {l r : schema Θ (Γ ,, B) T} {ls rs : parts _ Γ s} :
    holds sign Θ (Γ ,, B) l r -> alike sign Θ Γ ls rs -> alike sign Θ Γ (Under l ls) (Under r rs).

Lemma by_parts {sign Θ Γ s T} (f : former s T) {ls rs} : alike sign Θ Γ ls rs -> holds sign Θ Γ (Node f ls) (Node f rs).
Proof.
  intro H. apply related_node. clear f. induction H; constructor; try easy.
  enough (E : forall t : schema Θ (Γ ,, B) T0,
    fill (weakened (variables (outer Γ))) (up (variables (inner Θ))) t = expand t) by now rewrite !E.
  intro t. apply fill_alike; now each_variable.
Qed.

Inductive filled_alike sign Θ Γ : forall {s}, fillers (open_term Θ) Γ s -> fillers (open_term Θ) Γ s -> Prop :=
| no_filler : filled_alike sign Θ Γ Unfilled Unfilled
| filler {s T} {ls rs : fillers _ Γ s} {l r : schema Θ Γ T} :
    filled_alike sign Θ Γ ls rs -> holds sign Θ Γ l r -> filled_alike sign Θ Γ (Filler ls l) (Filler rs r).

Lemma by_fillers {sign Θ Γ holes T} (m : open_term Θ holes T) {ls rs} :
  filled_alike sign Θ Γ ls rs -> holds sign Θ Γ (Meta m ls) (Meta m rs).
Proof. intro H. apply related_under_subst. clear m. induction H; each_variable; cbn; auto using related_refl. Qed.

(** * Laws and lemmas *)

Lemma cite {sign} Θ Δ {T} (l r : pattern (local Θ Δ) nothing T) :
  holds sign (Θ +++ Δ) nothing (lowered l) (lowered r) -> holds sign Θ Δ (placed l) (placed r).
Proof. unfold holds. now rewrite !expand_placed. Qed.

Lemma by_law {Θ Δ T} {l r : pattern (local Θ Δ) nothing T} : law l r -> holds Equal Θ Δ (placed l) (placed r).
Proof. intro H. apply cite, equal_law. destruct H; constructor; assumption. Qed.

(** From a proof at the place of use, to the hypothesis that a lemma asks for. *)
Lemma hand_over {sign} Θ Δ Γ {T} (l r : pattern (local Θ Δ) Γ T) :
  holds sign Θ (Δ +++ Γ) (expand l) (expand r) -> holds sign (Θ +++ Δ) Γ (lowered l) (lowered r).
Proof.
  intro H. pose proof (holds_anywhere H (Θ +++ Δ +++ Γ)
    (fun T x => outer Γ T (outer Δ T x)) (both (fun T x => outer Γ T (inner Θ T x)) (inner _))) as moved.
  unfold holds, expand in *.
  erewrite <- !(proj1 (fill_fill_all Θ Δ)); [exact moved|..]; intros; cbn; unfold variables;
    now rewrite ?both_outer, ?both_inner.
Qed.

Lemma cite_returns {Q : Quiet} {Θ Δ A} {M : schema Θ Δ (F A)} :
  returns Θ Δ M -> returns (Θ +++ Δ) nothing (Meta (lower Δ nothing M) Unfilled).
Proof.
  unfold returns.
  change (Meta (lower Δ nothing M) Unfilled) with (lowered (Γ := nothing) (Meta (holes := nothing) M Unfilled)).
  rewrite <- expand_placed. unfold placed. cbn [fill fill_holes]. now rewrite subst_identity.
Qed.

(** * Hypotheses *)

Inductive value_list Θ Δ : context -> Set :=
| no_value : value_list Θ Δ nothing
| value {Γ} {A : value_type} (rest : value_list Θ Δ Γ) (V : schema Θ Δ A) : value_list Θ Δ (Γ ,, A).

Fixpoint listed {Θ Δ Γ} (vs : value_list Θ Δ Γ) : substitution (open_term Θ) Γ Δ :=
  match vs with no_value _ _ => no_variables | value _ _ rest V => push (listed rest) V end.

Definition is_term (T : type) : bool := match T with Value _ | Computation _ => true | _ => false end.

Lemma holds_by {Θ Γ T} {l r l' r' : schema Θ Γ T} : holds Equal Θ Γ l' r' -> l' = l -> r' = r -> holds Equal Θ Γ l r.
Proof. congruence. Qed.

Lemma mapping_applied {Θ Δ} {A B : value_type} (W : schema Θ (Δ ,, A) B) V :
  holds Equal Θ Δ (node2 At (binder1 Mapping W) V) (replace_newest W V).
Proof. apply (holds_by (by_law (beta_value (X := local Θ Δ) _ _ W V))); same_term. Qed.

Lemma function_applied {Θ Δ} {A : value_type} {C : computation_type} (M : schema Θ (Δ ,, A) C) V :
  holds Equal Θ Δ (node2 Apply (binder1 Lambda M) V) (replace_newest M V).
Proof. apply (holds_by (by_law (beta_fun (X := local Θ Δ) _ _ M V))); same_term. Qed.

Lemma around_equal {sign Θ Γ T} {l r l' r' : schema Θ Γ T} :
  holds Equal Θ Γ l l' -> holds Equal Θ Γ r r' -> holds sign Θ Γ l r -> holds sign Θ Γ l' r'.
Proof.
  intros left right H.
  exact (then_ (weaker sign (reversed left eq_refl) eq_refl) (then_ H (weaker sign right eq_refl))).
Qed.

(** Each variable is bound by a function, which is then applied to its value. *)
Lemma at_values {sign Θ Δ Γ} (vs : value_list Θ Δ Γ) {T} {l r : schema Θ Γ T} :
  holds sign Θ Γ l r -> is_term T = true -> holds sign Θ Δ (subst (listed vs) l) (subst (listed vs) r).
Proof.
  revert T l r. induction vs as [|Γ A vs IH V]; intros T l r H is_a_term.
  - enough (E : forall t : schema Θ nothing T, expand (subst (Δ := Δ) no_variables t) =
      fill (variables (outer Δ)) (variables (Γ := nothing) (fun _ (x : Empty_set) => match x with end)) t).
    { unfold holds. cbn [listed]. rewrite !E. now apply holds_anywhere. }
    intro t. now apply fill_subst_all.
  - assert (filled : forall t : schema Θ (Γ ,, A) T,
      subst (push (listed vs) V) t = replace_newest (subst (up (listed vs)) t) V) by (intro; same_term).
    cbn [listed]. rewrite !filled. destruct T as [B|C| | |]; try easy.
    + apply (around_equal (mapping_applied _ _) (mapping_applied _ _)), by_parts, part;
        [|apply part, no_part; apply same].
      exact (IH _ _ _ (by_parts Mapping (part_under _ _ _ H (no_part _ _ _))) eq_refl).
    + apply (around_equal (function_applied _ _) (function_applied _ _)), by_parts, part;
        [|apply part, no_part; apply same].
      exact (IH _ _ _ (by_parts Lambda (part_under _ _ _ H (no_part _ _ _))) eq_refl).
Qed.

End Replay.

Arguments no_part {L sign Θ Γ}. Arguments part {L sign Θ Γ T s l r ls rs}.
  Arguments part_under {L sign Θ Γ B T s l r ls rs}.
Arguments no_filler {L sign Θ Γ}. Arguments filler {L sign Θ Γ s T ls rs l r}.
Arguments no_value {L Θ Δ}. Arguments value {L Θ Δ Γ A}.
