(** The main theorems, for extended call-by-push-value with complex values and divergence.

    The paper is McDermott and Mycroft, "Extended Call-by-Push-Value: Reasoning About Effectful Programs and Evaluation
    Order". To check that these are its theorems, read this page and the definitions that it rests on:

    - [Syntax.v]: [term Γ T], the terms of type [T] in the context [Γ];
    - [Substitution.v]: [replace_newest N M], which is [N] with [M] for its newest variable;
    - [Laws.v]: the equations, in the notation of [Notation.v];
    - [Equivalence.v]: [≡], the equational theory, and [≅], contextual equivalence.

    [Principles.v] has the other principles. *)

From ECBPV Require Import Approximation.

#[local] Instance with_divergence : language := only (Cells :: Divergence :: nil).

(** Definition 2: no closed program of ground type tells the two terms apart. *)
Theorem definition_2 Γ T (l r : term Γ T) :
  l ≅ r <-> forall (G : ground) (K : program_context G Γ T), plug K l ≡ plug K r.
Proof. reflexivity. Qed.

(** Theorem 1: [M need x. N] and [M name x. N] are contextually equivalent. The second is [N] with [M] for [x]. *)
Theorem theorem_1 Γ (A : value_type) (C : computation_type) (M : term Γ (F A)) (N : term (Γ ,, F A) C) :
  binder2 Need M N ≅ replace_newest N M.
Proof.
  apply same_meaning_equivalent. intro γ. symmetry.
  apply (proj1 meaning_subst_all _ _ N _ _ γ (γ, meaning M γ)). now each_variable.
Qed.

Definition return_true : term nothing (F Bool) := node1 Return (node1 Inl (node0 Tt)).
Definition return_false : term nothing (F Bool) := node1 Return (node1 Inr (node0 Tt)).

(** The equations are consistent. *)
Theorem consistency : ~ return_true ≡ return_false.
Proof. intro H. discriminate (soundness _ _ H tt). Qed.

(** So is contextual equivalence, and it tells divergence from a result. *)
Theorem contexts_tell_apart : ~ return_true ≅ return_false /\ ~ return_true ≅ node0 Diverge.
Proof. split; intro H; discriminate (soundness _ _ (H _ (whole (GSum GUnit GUnit))) tt). Qed.

(** Equal terms are contextually equivalent. *)
Theorem equality_is_finer Γ T (l r : term Γ T) : l ≡ r -> l ≅ r.
Proof. apply equal_equivalent. Qed.

(** The equations run every closed program of ground type. *)
Theorem programs_have_outcomes (G : ground) (M : term nothing (F G)) :
  M ≡ node0 Diverge \/ exists V, M ≡ node1 Return V.
Proof.
  pose proof (adequacy M) as E. destruct (meaning M tt) as [a|p]; [right; eauto|left].
  now rewrite (same_proof p eq_refl) in E.
Qed.
