(** Equal terms have one meaning. Each law is checked by calculation, so a false one stops the build here. *)

From Coq Require Import FunctionalExtensionality Eqdep_dec Lia.
From ECBPV Require Export Model Congruence.

Lemma same_proof {L : language} {t} (p q : Uses t) : p = q.
Proof. apply UIP_dec, Bool.bool_dec. Qed.

Section Substitution.
Context {L : language} {Q : Quiet}.

Ltac meaning_by_induction :=
  apply pattern_induction; cbn; intros; try solve [auto | f_equal; auto];
  match goal with rest : _ |- _ => erewrite rest by eassumption end; do 2 f_equal; auto; extensionality a.

Lemma meaning_rename_all X (μ : valuation X) :
  (forall Γ T (t : pattern X Γ T) Δ (ρ : renaming Γ Δ) δ γ,
    (forall T x, lookup (ρ T x) δ = lookup x γ) -> meaning_in μ (rename ρ t) δ = meaning_in μ t γ) /\
  (forall Γ s (t : parts X Γ s) Δ (ρ : renaming Γ Δ) δ γ, (forall T x, lookup (ρ T x) δ = lookup x γ) ->
    forall R (f : taking s R), applied μ (rename_parts ρ t) δ f = applied μ t γ f) /\
  (forall Γ s (t : fillers X Γ s) Δ (ρ : renaming Γ Δ) δ γ,
    (forall T x, lookup (ρ T x) δ = lookup x γ) -> filled μ (rename_fillers ρ t) δ = filled μ t γ).
Proof. meaning_by_induction. apply H. each_variable; cbn; auto. Qed.

Lemma meaning_weaken {Γ B T} (t : term Γ T) γ (b : meanings B) : meaning (weaken (B := B) t) (γ, b) = meaning t γ.
Proof. now apply meaning_rename_all. Qed.

Definition means {Γ Δ} (σ : substitution no_metavariable Γ Δ) δ γ := forall T x, meaning (σ T x) δ = lookup x γ.

Lemma means_weakened {Γ Δ B} (σ : substitution _ Γ Δ) δ γ (b : meanings B) : means σ δ γ ->
  means (weakened (B := B) σ) (δ, b) γ.
Proof. intros H T x. unfold weakened. now rewrite meaning_weaken. Qed.

Lemma means_up {Γ Δ B} (σ : substitution _ Γ Δ) δ γ (b : meanings B) : means σ δ γ ->
  means (up (B := B) σ) (δ, b) (γ, b).
Proof. intro H. each_variable; [easy|now apply (means_weakened σ)]. Qed.

Lemma meaning_subst_all :
  (forall Γ T (t : term Γ T) Δ (σ : substitution _ Γ Δ) δ γ, means σ δ γ -> meaning (subst σ t) δ = meaning t γ) /\
  (forall Γ s (t : parts no_metavariable Γ s) Δ (σ : substitution _ Γ Δ) δ γ, means σ δ γ ->
    forall R (f : taking s R), applied no_valuation (subst_parts σ t) δ f = applied no_valuation t γ f) /\
  (forall Γ s (t : fillers no_metavariable Γ s) Δ (σ : substitution _ Γ Δ) δ γ, means σ δ γ ->
    filled no_valuation (subst_fillers σ t) δ = filled no_valuation t γ).
Proof. meaning_by_induction. now apply H, means_up. Qed.

Fixpoint joined {Θ} (θ : environment Θ) {holes} : environment holes -> environment (Θ +++ holes) :=
  match holes with nothing => fun _ => θ | holes ,, _ => fun δ => (joined θ (fst δ), snd δ) end.

Definition bodies {Θ} (θ : environment Θ) : valuation (open_term Θ) := fun _ _ m δ => meaning m (joined θ δ).

Lemma meaning_fill_all Θ (θ : environment Θ) :
  (forall Γ T (t : schema Θ Γ T) Δ τ (σ : substitution _ Γ Δ) δ γ, means τ δ θ -> means σ δ γ ->
    meaning (fill τ σ t) δ = meaning_in (bodies θ) t γ) /\
  (forall Γ s (t : parts (open_term Θ) Γ s) Δ τ (σ : substitution _ Γ Δ) δ γ, means τ δ θ -> means σ δ γ ->
    forall R (f : taking s R), applied no_valuation (fill_parts τ σ t) δ f = applied (bodies θ) t γ f) /\
  (forall Γ s (t : fillers (open_term Θ) Γ s) Δ τ (σ : substitution _ Γ Δ) δ γ, means τ δ θ -> means σ δ γ ->
    means (fill_holes τ σ t) δ (joined θ (filled (bodies θ) t γ))).
Proof.
  apply pattern_induction; cbn; intros; auto.
  - apply meaning_subst_all; auto.
  - now erewrite H, H0.
  - erewrite H0 by eassumption. do 2 f_equal. extensionality a. apply H; [now apply means_weakened|now apply means_up].
  - each_variable; cbn; [now apply H0|now apply H].
Qed.

Lemma has_meaning {Γ Δ} (σ : substitution _ Γ Δ) δ : exists γ, means σ δ γ.
Proof.
  induction Γ as [|Γ IH B]; [exists tt; intros T []|].
  destruct (IH (fun T x => σ T (older x))) as [γ H]. exists (γ, meaning (σ B newest) δ). each_variable; [easy|apply H].
Qed.

Lemma meaning_expand {Θ T} (t : schema Θ nothing T) θ : meaning (expand t) θ = meaning_in (bodies θ) t tt.
Proof. apply meaning_fill_all; [now intros ? ?|intros ? []]. Qed.

End Substitution.

Arguments bodies : simpl never.

Ltac is_data t := let T := type of t in lazymatch eval hnf in T with forall _, _ => fail | N => fail | _ => idtac end.

(** Proves an equation between meanings, by cases on all that is unknown. *)
Ltac calculate :=
  repeat first
    [ progress cbn
    | reflexivity
    | match goal with p : Uses Divergence, q : Uses Divergence |- _ => pose proof (same_proof p q); subst q end
    | match goal with H : bodies _ _ _ _ _ = _ |- _ => rewrite H end
    | match goal with |- context [match ?v with _ => _ end] =>
        lazymatch v with match _ with _ => _ end => fail | _ => destruct v end end
    | match goal with |- context [bodies ?θ ?h ?T ?m ?δ] =>
        is_data (bodies θ h T m δ); destruct (bodies θ h T m δ) end
    | apply functional_extensionality; intro
    | lia ].

Section Soundness.
Context {L : language} {Q : Quiet}.

Lemma law_is_sound {Θ T} (l r : schema Θ nothing T) θ : law l r ->
  meaning_in (bodies θ) l tt = meaning_in (bodies θ) r tt.
Proof.
  destruct 1; try match goal with p : Uses _ |- _ => exact (match not_loud p I with end) end.
  all: solve [calculate] || match goal with |- ?goal => fail 1 "a law is false in the model:" goal end.
Qed.

Definition same_meaning {Γ T} (l r : term Γ T) := forall γ, meaning l γ = meaning r γ.

Lemma same_meaning_inside {Δ Γ T s T'} (f : former s T') (hole : around Δ Γ T s) l r :
  same_meaning l r -> same_meaning (Node f (put hole l)) (Node f (put hole r)).
Proof.
  intros H δ. cbn. generalize (former_meaning f). clear f.
  induction hole; cbn; intro g; auto; do 2 f_equal; [apply H|extensionality a; apply H].
Qed.

Theorem soundness {Γ T} (l r : term Γ T) : l ≡ r -> same_meaning l r.
Proof.
  induction 1 as [Θ Γ T l r τ σ H| | | |]; [intro δ|easy|now intro|intro; etransitivity;
    eauto|now apply same_meaning_inside].
  destruct (has_meaning τ δ) as [θ Hθ].
  rewrite !(proj1 (meaning_fill_all Θ θ) nothing T _ Γ τ σ δ tt Hθ) by intros ? []. now apply law_is_sound.
Qed.

Lemma meaning_rename {Γ Δ} (ρ : renaming Γ Δ) δ :
  exists γ, forall T (t : term Γ T), meaning (rename ρ t) δ = meaning t γ.
Proof. destruct (has_meaning (variables ρ) δ) as [γ H]. exists γ. intros. now apply meaning_rename_all. Qed.

Lemma same_meaning_plugged {G Γ T} (K : program_context G Γ T) l r : same_meaning l r ->
  same_meaning (plug K l) (plug K r).
Proof.
  induction K; cbn; intro H; [easy|apply IHK..]; [now apply same_meaning_inside|].
  intro δ. destruct (meaning_rename ρ δ) as [γ E]. now rewrite !E.
Qed.

End Soundness.
