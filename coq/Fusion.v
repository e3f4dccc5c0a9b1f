(** How renamings, substitutions and fillings compose. *)

From ECBPV Require Export Substitution.

(** Splits a goal about all variables into one for each that the context shows. *)
Ltac each_variable :=
  let T := fresh "T" in let x := fresh "x" in intros T x;
  repeat (let t := type of x in lazymatch eval hnf in t with
  | sum _ _ => let same := fresh in destruct x as [same|x]; [destruct same|]
  | Empty_set => destruct x
  end).

Ltac by_parts := cbn; intros; f_equal; auto.

(** Leaves the case of a part under a binder. *)
Ltac by_induction :=
  apply pattern_induction; by_parts;
  try match goal with hypothesis : _ |- _ => apply hypothesis; each_variable; cbn; try reflexivity end.

Notation agree σ τ := (forall T x, σ T x = τ T x).

Section Substitutions.
Context {L : language} {X : context -> type -> Set}.

Lemma rename_rename_all :
  (forall Γ T (t : pattern X Γ T) Δ Θ (ρ : renaming Γ Δ) (π : renaming Δ Θ) ξ,
    (forall T x, π T (ρ T x) = ξ T x) -> rename π (rename ρ t) = rename ξ t) /\
  (forall Γ s (t : parts X Γ s) Δ Θ (ρ : renaming Γ Δ) (π : renaming Δ Θ) ξ,
    (forall T x, π T (ρ T x) = ξ T x) -> rename_parts π (rename_parts ρ t) = rename_parts ξ t) /\
  (forall Γ s (t : fillers X Γ s) Δ Θ (ρ : renaming Γ Δ) (π : renaming Δ Θ) ξ,
    (forall T x, π T (ρ T x) = ξ T x) -> rename_fillers π (rename_fillers ρ t) = rename_fillers ξ t).
Proof. by_induction. now rewrite H1. Qed.

Lemma rename_rename {Γ Δ Θ T} (t : pattern X Γ T) (ρ : renaming Γ Δ) (π : renaming Δ Θ) :
  rename π (rename ρ t) = rename (fun T x => π T (ρ T x)) t.
Proof. now apply rename_rename_all. Qed.

Lemma subst_rename_all :
  (forall Γ T (t : pattern X Γ T) Δ Θ (ρ : renaming Γ Δ) (σ : substitution X Δ Θ) τ,
    (forall T x, σ T (ρ T x) = τ T x) -> subst σ (rename ρ t) = subst τ t) /\
  (forall Γ s (t : parts X Γ s) Δ Θ (ρ : renaming Γ Δ) (σ : substitution X Δ Θ) τ,
    (forall T x, σ T (ρ T x) = τ T x) -> subst_parts σ (rename_parts ρ t) = subst_parts τ t) /\
  (forall Γ s (t : fillers X Γ s) Δ Θ (ρ : renaming Γ Δ) (σ : substitution X Δ Θ) τ,
    (forall T x, σ T (ρ T x) = τ T x) -> subst_fillers σ (rename_fillers ρ t) = subst_fillers τ t).
Proof. by_induction. unfold weakened. now rewrite H1. Qed.

Lemma rename_subst_all :
  (forall Γ T (t : pattern X Γ T) Δ Θ (σ : substitution X Γ Δ) (ρ : renaming Δ Θ) τ,
    (forall T x, rename ρ (σ T x) = τ T x) -> rename ρ (subst σ t) = subst τ t) /\
  (forall Γ s (t : parts X Γ s) Δ Θ (σ : substitution X Γ Δ) (ρ : renaming Δ Θ) τ,
    (forall T x, rename ρ (σ T x) = τ T x) -> rename_parts ρ (subst_parts σ t) = subst_parts τ t) /\
  (forall Γ s (t : fillers X Γ s) Δ Θ (σ : substitution X Γ Δ) (ρ : renaming Δ Θ) τ,
    (forall T x, rename ρ (σ T x) = τ T x) -> rename_fillers ρ (subst_fillers σ t) = subst_fillers τ t).
Proof. by_induction. unfold weakened, weaken. now rewrite <- H1, !rename_rename. Qed.

Lemma subst_weaken {Γ Δ B T} (σ : substitution X Γ Δ) (t : pattern X Γ T) :
  subst (up (B := B) σ) (weaken t) = weaken (subst σ t).
Proof.
  transitivity (subst (weakened (B := B) σ) t); [apply subst_rename_all | symmetry; apply rename_subst_all]; auto.
Qed.

Lemma subst_subst_all :
  (forall Γ T (t : pattern X Γ T) Δ Θ (σ : substitution X Γ Δ) (π : substitution X Δ Θ) τ,
    (forall T x, subst π (σ T x) = τ T x) -> subst π (subst σ t) = subst τ t) /\
  (forall Γ s (t : parts X Γ s) Δ Θ (σ : substitution X Γ Δ) (π : substitution X Δ Θ) τ,
    (forall T x, subst π (σ T x) = τ T x) -> subst_parts π (subst_parts σ t) = subst_parts τ t) /\
  (forall Γ s (t : fillers X Γ s) Δ Θ (σ : substitution X Γ Δ) (π : substitution X Δ Θ) τ,
    (forall T x, subst π (σ T x) = τ T x) -> subst_fillers π (subst_fillers σ t) = subst_fillers τ t).
Proof. by_induction. unfold weakened. now rewrite subst_weaken, H1. Qed.

Lemma subst_subst {Γ Δ Θ T} (t : pattern X Γ T) (σ : substitution X Γ Δ) (π : substitution X Δ Θ) :
  subst π (subst σ t) = subst (fun T x => subst π (σ T x)) t.
Proof. now apply subst_subst_all. Qed.

Lemma subst_identity_all :
  (forall Γ T (t : pattern X Γ T) σ, (forall T x, σ T x = Var x) -> subst σ t = t) /\
  (forall Γ s (t : parts X Γ s) σ, (forall T x, σ T x = Var x) -> subst_parts σ t = t) /\
  (forall Γ s (t : fillers X Γ s) σ, (forall T x, σ T x = Var x) -> subst_fillers σ t = t).
Proof. by_induction. unfold weakened. now rewrite H1. Qed.

Lemma subst_identity {Γ T} (t : pattern X Γ T) σ : (forall T x, σ T x = Var x) -> subst σ t = t.
Proof. apply subst_identity_all. Qed.

Lemma rename_is_subst {Γ Δ T} (t : pattern X Γ T) (ρ : renaming Γ Δ) : rename ρ t = subst (variables ρ) t.
Proof. rewrite <- (subst_identity (rename ρ t) (fun _ => Var)) by auto. now apply subst_rename_all. Qed.

Lemma subst_alike {Γ Δ T} (t : pattern X Γ T) (σ τ : substitution X Γ Δ) : agree σ τ -> subst σ t = subst τ t.
Proof.
  intro. rewrite <- (subst_identity (subst σ t) (fun _ => Var)) by auto. apply subst_subst_all. intros.
  now rewrite subst_identity.
Qed.

Lemma subst_fill_all Θ :
  (forall Γ T (t : pattern (body X Θ) Γ T) Δ Ξ τ σ (π : substitution X Δ Ξ) τ' σ',
    (forall T x, subst π (τ T x) = τ' T x) -> (forall T x, subst π (σ T x) = σ' T x) ->
    subst π (fill τ σ t) = fill τ' σ' t) /\
  (forall Γ s (t : parts (body X Θ) Γ s) Δ Ξ τ σ (π : substitution X Δ Ξ) τ' σ',
    (forall T x, subst π (τ T x) = τ' T x) -> (forall T x, subst π (σ T x) = σ' T x) ->
    subst_parts π (fill_parts τ σ t) = fill_parts τ' σ' t) /\
  (forall Γ s (t : fillers (body X Θ) Γ s) Δ Ξ τ σ (π : substitution X Δ Ξ) τ' σ',
    (forall T x, subst π (τ T x) = τ' T x) -> (forall T x, subst π (σ T x) = σ' T x) ->
    forall T x, subst π (fill_holes τ σ t T x) = fill_holes τ' σ' t T x).
Proof.
  apply pattern_induction; try solve [by_parts]; cbn; intros.
  - apply subst_subst_all; auto.
  - f_equal; auto. apply H; each_variable; cbn; unfold weakened; now rewrite ?subst_weaken, ?H1, ?H2.
  - destruct x as [[]|x]; cbn; auto.
Qed.

Lemma subst_fill {Θ Γ Δ Ξ T} (t : pattern (body X Θ) Γ T) τ σ (π : substitution X Δ Ξ) :
  subst π (fill τ σ t) = fill (fun T x => subst π (τ T x)) (fun T x => subst π (σ T x)) t.
Proof. now apply subst_fill_all. Qed.

Lemma fill_alike {Θ Γ Δ T} (t : pattern (body X Θ) Γ T) (τ τ' : substitution X Θ Δ) σ σ' :
  agree τ τ' -> agree σ σ' -> fill τ σ t = fill τ' σ' t.
Proof.
  intros. rewrite <- (subst_identity (fill τ σ t) (fun _ => Var)) by auto.
  apply subst_fill_all; intros; now rewrite subst_identity.
Qed.

Lemma fill_rename_all Θ :
  (forall Γ T (t : pattern (body X Θ) Γ T) Δ Ξ (ρ : renaming Γ Δ) (τ : substitution X Θ Ξ) σ σ',
    (forall T x, σ T (ρ T x) = σ' T x) -> fill τ σ (rename ρ t) = fill τ σ' t) /\
  (forall Γ s (t : parts (body X Θ) Γ s) Δ Ξ (ρ : renaming Γ Δ) (τ : substitution X Θ Ξ) σ σ',
    (forall T x, σ T (ρ T x) = σ' T x) -> fill_parts τ σ (rename_parts ρ t) = fill_parts τ σ' t) /\
  (forall Γ s (t : fillers (body X Θ) Γ s) Δ Ξ (ρ : renaming Γ Δ) (τ : substitution X Θ Ξ) σ σ',
    (forall T x, σ T (ρ T x) = σ' T x) -> fill_holes τ σ (rename_fillers ρ t) = fill_holes τ σ' t).
Proof. by_induction. unfold weakened. now rewrite H1. Qed.

Lemma fill_weaken {Θ Γ Δ B T} (t : pattern (body X Θ) Γ T) (τ : substitution X Θ Δ) σ :
  fill (weakened (B := B) τ) (up σ) (weaken t) = weaken (fill τ σ t).
Proof.
  transitivity (fill (weakened (B := B) τ) (weakened σ) t); [now apply fill_rename_all|].
  unfold weaken. rewrite rename_is_subst. symmetry. apply subst_fill_all; intros; now rewrite <- rename_is_subst.
Qed.

Lemma fill_subst_all Θ :
  (forall Γ T (t : pattern (body X Θ) Γ T) Δ Ξ (π : substitution _ Γ Δ) (τ : substitution X Θ Ξ) σ σ',
    (forall T x, fill τ σ (π T x) = σ' T x) -> fill τ σ (subst π t) = fill τ σ' t) /\
  (forall Γ s (t : parts (body X Θ) Γ s) Δ Ξ (π : substitution _ Γ Δ) (τ : substitution X Θ Ξ) σ σ',
    (forall T x, fill τ σ (π T x) = σ' T x) -> fill_parts τ σ (subst_parts π t) = fill_parts τ σ' t) /\
  (forall Γ s (t : fillers (body X Θ) Γ s) Δ Ξ (π : substitution _ Γ Δ) (τ : substitution X Θ Ξ) σ σ',
    (forall T x, fill τ σ (π T x) = σ' T x) -> fill_holes τ σ (subst_fillers π t) = fill_holes τ σ' t).
Proof. by_induction. unfold weakened at 2 3. now rewrite fill_weaken, H1. Qed.

Lemma fill_subst {Θ Γ Δ Ξ T} (t : pattern (body X Θ) Γ T) (π : substitution _ Γ Δ) (τ : substitution X Θ Ξ) σ :
  fill τ σ (subst π t) = fill τ (fun T x => fill τ σ (π T x)) t.
Proof. now apply fill_subst_all. Qed.

End Substitutions.

(** Proves that two terms are the same, once their substitutions are carried out. *)
Ltac same_term :=
  repeat progress (cbn; unfold replace_newest, expand, up, weakened, weaken);
  repeat first [rewrite rename_is_subst | rewrite subst_subst];
  first
    [ reflexivity
    | apply subst_alike; each_variable; same_term
    | apply subst_identity; each_variable; same_term
    | symmetry; apply subst_identity; each_variable; same_term
    | match goal with
      | |- Node _ _ = Node _ _ => apply f_equal
      | |- Plain _ _ = Plain _ _ => apply f_equal2
      | |- Under _ _ = Under _ _ => apply f_equal2
      end; same_term ].
