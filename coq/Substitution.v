(** Renaming, substitution, and the filling of metavariables. *)

From ECBPV Require Export Syntax.

Implicit Type L : language.

Definition renaming (Γ Δ : context) := forall T, variable Γ T -> variable Δ T.

Definition lift {Γ Δ B} (ρ : renaming Γ Δ) : renaming (Γ ,, B) (Δ ,, B) :=
  fun T x => match x with inl same => inl same | inr y => inr (ρ T y) end.

Fixpoint lift_all {Γ Δ} holes (ρ : renaming Γ Δ) : renaming (Γ +++ holes) (Δ +++ holes) :=
  match holes with nothing => ρ | holes ,, _ => lift (lift_all holes ρ) end.

Fixpoint outer {Γ} Δ : renaming Γ (Γ +++ Δ) :=
  match Δ with nothing => fun _ x => x | Δ ,, _ => fun T x => inr (outer Δ T x) end.

Fixpoint inner Γ {Δ} : renaming Δ (Γ +++ Δ) :=
  match Δ with nothing => fun _ x => match x with end | Δ ,, _ => lift (inner Γ) end.

Fixpoint rename {L X Γ Δ} (ρ : renaming Γ Δ) {T} (t : pattern X Γ T) : pattern X Δ T :=
  match t with
  | Var x => Var (ρ _ x)
  | Node f ps => Node f (rename_parts ρ ps)
  | Meta m fs => Meta m (rename_fillers ρ fs)
  end
with rename_parts {L X Γ Δ} (ρ : renaming Γ Δ) {s} (ps : parts X Γ s) : parts X Δ s :=
  match ps with
  | Done => Done
  | Plain t ps => Plain (rename ρ t) (rename_parts ρ ps)
  | Under t ps => Under (rename (lift ρ) t) (rename_parts ρ ps)
  end
with rename_fillers {L X Γ Δ} (ρ : renaming Γ Δ) {holes} (fs : fillers X Γ holes) : fillers X Δ holes :=
  match fs with Unfilled => Unfilled | Filler fs t => Filler (rename_fillers ρ fs) (rename ρ t) end.

Definition weaken {L X Γ B T} (t : pattern X Γ T) : pattern X (Γ ,, B) T := rename (fun _ => older) t.

Definition substitution {L} X (Γ Δ : context) := forall T, variable Γ T -> pattern X Δ T.

Definition variables {L X Γ Δ} (ρ : renaming Γ Δ) : substitution X Γ Δ := fun T x => Var (ρ T x).

Definition push {L X Γ Δ B} (σ : substitution X Γ Δ) (t : pattern X Δ B) : substitution X (Γ ,, B) Δ :=
  fun T x => match x with inl same => match same with eq_refl => t end | inr y => σ T y end.

Definition weakened {L X Γ Δ B} (σ : substitution X Γ Δ) : substitution X Γ (Δ ,, B) := fun T x => weaken (σ T x).

Definition up {L X Γ Δ B} (σ : substitution X Γ Δ) : substitution X (Γ ,, B) (Δ ,, B) := push (weakened σ) (Var newest).

Fixpoint subst {L X Γ Δ} (σ : substitution X Γ Δ) {T} (t : pattern X Γ T) : pattern X Δ T :=
  match t with
  | Var x => σ _ x
  | Node f ps => Node f (subst_parts σ ps)
  | Meta m fs => Meta m (subst_fillers σ fs)
  end
with subst_parts {L X Γ Δ} (σ : substitution X Γ Δ) {s} (ps : parts X Γ s) : parts X Δ s :=
  match ps with
  | Done => Done
  | Plain t ps => Plain (subst σ t) (subst_parts σ ps)
  | Under t ps => Under (subst (up σ) t) (subst_parts σ ps)
  end
with subst_fillers {L X Γ Δ} (σ : substitution X Γ Δ) {holes} (fs : fillers X Γ holes)
  : fillers X Δ holes :=
  match fs with Unfilled => Unfilled | Filler fs t => Filler (subst_fillers σ fs) (subst σ t) end.

(** [t], with [u] for its newest variable. *)
Definition replace_newest {L X Γ B T} (t : pattern X (Γ ,, B) T) (u : pattern X Γ B) : pattern X Γ T :=
  subst (push (fun _ => Var) u) t.

(** Puts each metavariable's body in its place. [τ] is for the variables of the bodies, and [σ] for the pattern's own.
    *)
Fixpoint fill {L X Θ Γ Δ} (τ : substitution X Θ Δ) (σ : substitution X Γ Δ) {T} (t : pattern (body X Θ) Γ T)
  : pattern X Δ T :=
  match t with
  | Var x => σ _ x
  | Node f ps => Node f (fill_parts τ σ ps)
  | Meta m fs => subst (fill_holes τ σ fs) m
  end
with fill_parts {L X Θ Γ Δ} (τ : substitution X Θ Δ) (σ : substitution X Γ Δ) {s} (ps : parts (body X Θ) Γ s)
  : parts X Δ s :=
  match ps with
  | Done => Done
  | Plain t ps => Plain (fill τ σ t) (fill_parts τ σ ps)
  | Under t ps => Under (fill (weakened τ) (up σ) t) (fill_parts τ σ ps)
  end
with fill_holes {L X Θ Γ Δ} (τ : substitution X Θ Δ) (σ : substitution X Γ Δ) {holes} (fs : fillers (body X Θ) Γ holes)
  : substitution X (Θ +++ holes) Δ :=
  match fs with Unfilled => τ | Filler fs t => push (fill_holes τ σ fs) (fill τ σ t) end.

(** The term that a schema stands for. *)
Definition expand {L X Θ Γ T} (t : pattern (body X Θ) Γ T) : pattern X (Θ +++ Γ) T :=
  fill (variables (outer Γ)) (variables (inner Θ)) t.
