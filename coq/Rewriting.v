(** The laws that adequacy needs, stated for terms, and a few that follow from them. *)

From Coq Require Export Setoid.
From ECBPV Require Export Congruence.

#[export] Instance equal_is_equivalence {L : language} Γ T : Equivalence (@equal L Γ T).
Proof. split; intro; [apply equal_refl|apply equal_sym|apply equal_trans]. Qed.

(** A term under a binder, moved under one more binder outside that one. *)
Notation weaken_second t := (rename (lift (fun _ => older)) t).

Definition swap {Γ A B} : renaming (Γ ,, A ,, B) (Γ ,, B ,, A) :=
  fun T x => match x with inl same => inr (inl same) | inr (inl same) => inl same | inr (inr y) => inr (inr y) end.

Section Rewriting.
Context {L : language} {Γ : context}.
Implicit Types (A B : value_type) (C D : computation_type).

Notation here := (open_term Γ).

Lemma fst_pair {A B} (V : term Γ A) (W : term Γ B) : node1 Fst (node2 Pair V W) ≡ V.
Proof. instance of (beta_fst (X := here) _ _ V W). Qed.

Lemma snd_pair {A B} (V : term Γ A) (W : term Γ B) : node1 Snd (node2 Pair V W) ≡ W.
Proof. instance of (beta_snd (X := here) _ _ V W). Qed.

Lemma case_inl {A B} {R : value_type} (V : term Γ A) (W1 : term (Γ ,, A) R) (W2 : term (Γ ,, B) R) :
  case_of (node1 Inl V) W1 W2 ≡ replace_newest W1 V.
Proof. instance of (beta_inl (X := here) _ _ _ V W1 W2). Qed.

Lemma case_inr {A B} {R : value_type} (V : term Γ B) (W1 : term (Γ ,, A) R) (W2 : term (Γ ,, B) R) :
  case_of (node1 Inr V) W1 W2 ≡ replace_newest W2 V.
Proof. instance of (beta_inr (X := here) _ _ _ V W1 W2). Qed.

Lemma at_mapping {A B} (W : term (Γ ,, A) B) (V : term Γ A) : node2 At (binder1 Mapping W) V ≡ replace_newest W V.
Proof. instance of (beta_value (X := here) _ _ W V). Qed.

Lemma add_numerals m n : node2 Add (node0 (Numeral m)) (node0 (Numeral n)) ≡ (node0 (Numeral (m + n)%N) : term Γ Nat).
Proof. instance of (numerals (X := here) m n). Qed.

Lemma unit_is_tt (V : term Γ Unit) : V ≡ node0 Tt.
Proof. instance of (eta_unit (X := here) V). Qed.

Lemma pair_of_parts {A B} (V : term Γ (Product A B)) : node2 Pair (node1 Fst V) (node1 Snd V) ≡ V.
Proof. instance of (eta_pair (X := here) _ _ V). Qed.

Lemma force_thunk {C} (M : term Γ C) : node1 Force (node1 Thunk M) ≡ M.
Proof. instance of (beta_thunk (X := here) _ M). Qed.

Lemma first_both {C D} (M : term Γ C) (N : term Γ D) : node1 First (node2 Both M N) ≡ M.
Proof. instance of (beta_proj1 (X := here) _ _ M N). Qed.

Lemma second_both {C D} (M : term Γ C) (N : term Γ D) : node1 Second (node2 Both M N) ≡ N.
Proof. instance of (beta_proj2 (X := here) _ _ M N). Qed.

Lemma both_of_parts {C D} (M : term Γ (With C D)) : node2 Both (node1 First M) (node1 Second M) ≡ M.
Proof. instance of (eta_with (X := here) _ _ M). Qed.

Lemma apply_lambda {A C} (M : term (Γ ,, A) C) (V : term Γ A) : node2 Apply (binder1 Lambda M) V ≡ replace_newest M V.
Proof. instance of (beta_fun (X := here) _ _ M V). Qed.

Lemma lambda_of_apply {A C} (M : term Γ (Arrow A C)) : binder1 Lambda (node2 Apply (weaken M) (Var newest)) ≡ M.
Proof. instance of (eta_fun (X := here) _ _ M). Qed.

Lemma return_to {A C} (V : term Γ A) (N : term (Γ ,, A) C) : binder2 To (node1 Return V) N ≡ replace_newest N V.
Proof. instance of (beta_to (X := here) _ _ V N). Qed.

Lemma to_return {A} (M : term Γ (F A)) : binder2 To M (node1 Return (Var newest)) ≡ M.
Proof. instance of (eta_to (X := here) _ M). Qed.

Lemma to_to {A B C} (M1 : term Γ (F A)) (M2 : term (Γ ,, A) (F B)) (M3 : term (Γ ,, B) C) :
  binder2 To (binder2 To M1 M2) M3 ≡ binder2 To M1 (binder2 To M2 (weaken_second M3)).
Proof. instance of (to_assoc (X := here) _ _ _ M1 M2 M3). Qed.

Lemma to_lambda {A B C} (M : term Γ (F A)) (N : term (Γ ,, A ,, B) C) :
  binder1 Lambda (binder2 To (weaken M) (rename swap N)) ≡ binder2 To M (binder1 Lambda N).
Proof. instance of (to_fun (X := here) _ _ _ M N). Qed.

Lemma to_both {A C D} (M : term Γ (F A)) (N1 : term (Γ ,, A) C) (N2 : term (Γ ,, A) D) :
  node2 Both (binder2 To M N1) (binder2 To M N2) ≡ binder2 To M (node2 Both N1 N2).
Proof. instance of (to_with (X := here) _ _ _ M N1 N2). Qed.

Lemma diverge_to {p : Uses Divergence} {A C} (N : term (Γ ,, A) C) : binder2 To (node0 Diverge) N ≡ node0 Diverge.
Proof. instance of (omega (X := here) _ _ N). Qed.

Context {cells : Uses Cells}.

Lemma return_need {A C} (V : term Γ A) (N : term (Γ ,, F A) C) :
  binder2 Need (node1 Return V) N ≡ replace_newest N (node1 Return V).
Proof. instance of (beta_need (X := here) _ _ V N). Qed.

Lemma need_run {A C} (M : term Γ (F A)) (N : term (Γ ,, F A ,, A) C) :
  exists N', binder2 Need M (binder2 To (Var newest) N) ≡ binder2 To M N'.
Proof.
  exists (subst (push (push (variables (fun _ => older)) (node1 Return (Var newest))) (Var newest)) N).
  instance of (need_force (X := here) _ _ M N).
Qed.

Lemma need_unused {A C} (M : term Γ (F A)) (N : term Γ C) : binder2 Need M (weaken N) ≡ N.
Proof. instance of (need_gc (X := here) _ _ M N). Qed.

Lemma need_lambda {A B C} (M : term Γ (F A)) (N : term (Γ ,, F A ,, B) C) :
  binder1 Lambda (binder2 Need (weaken M) (rename swap N)) ≡ binder2 Need M (binder1 Lambda N).
Proof. instance of (need_fun (X := here) _ _ _ M N). Qed.

Lemma need_both {A C D} (M : term Γ (F A)) (N1 : term (Γ ,, F A) C) (N2 : term (Γ ,, F A) D) :
  node2 Both (binder2 Need M N1) (binder2 Need M N2) ≡ binder2 Need M (node2 Both N1 N2).
Proof. instance of (need_with (X := here) _ _ _ M N1 N2). Qed.

Lemma need_past_to {A B C} (M1 : term Γ (F A)) (M2 : term Γ (F B)) (M3 : term (Γ ,, F B ,, A) C) :
  binder2 Need M2 (binder2 To (weaken M1) M3) ≡ binder2 To M1 (binder2 Need (weaken M2) (rename swap M3)).
Proof. symmetry. instance of (to_need_swap (X := here) _ _ _ M1 M2 (rename swap M3)). Qed.

Lemma need_to {A B C} (M1 : term Γ (F A)) (M2 : term (Γ ,, F A) (F B)) (M3 : term (Γ ,, B) C) :
  binder2 To (binder2 Need M1 M2) M3 ≡ binder2 Need M1 (binder2 To M2 (weaken_second M3)).
Proof. instance of (need_to_assoc (X := here) _ _ _ M1 M2 M3). Qed.

Lemma need_need {A B C} (M1 : term Γ (F A)) (M2 : term (Γ ,, F A) (F B)) (M3 : term (Γ ,, F B) C) :
  binder2 Need (binder2 Need M1 M2) M3 ≡ binder2 Need M1 (binder2 Need M2 (weaken_second M3)).
Proof. instance of (need_assoc (X := here) _ _ _ M1 M2 M3). Qed.

End Rewriting.

(** * Bindings leave an application or a projection

    The proofs are the same for [to] and for [need]. *)
Section Binding.
Context {L : language} {Γ : context} {A : value_type} {B : type}.
Variable binding : forall C : computation_type, former (plain (F A) (under B C done)) C.

Lemma binding_apply {A' C} (M : term Γ (F A)) (N : term (Γ ,, B) (Arrow A' C)) V :
  (forall N' : term (Γ ,, B ,, A') C,
    binder1 Lambda (binder2 (binding _) (weaken M) (rename swap N')) ≡ binder2 (binding _) M (binder1 Lambda N')) ->
  node2 Apply (binder2 (binding _) M N) V ≡ binder2 (binding _) M (node2 Apply N (weaken V)).
Proof.
  intro commutes. etransitivity.
  - apply (related_node Equal), partwise_plain, partwise_refl. cbn. symmetry.
    etransitivity; [apply commutes|]. part_by_part. apply lambda_of_apply.
  - eapply equal_by; [apply (apply_lambda (A := A'))|reflexivity|same_term].
Qed.

Lemma binding_project {C D} (M : term Γ (F A)) (N : term (Γ ,, B) (With C D)) :
  (forall N1 N2, node2 Both (binder2 (binding C) M N1) (binder2 (binding D) M N2) ≡ binder2 (binding _) M (node2 Both
    N1 N2)) ->
  node1 First (binder2 (binding _) M N) ≡ binder2 (binding _) M (node1 First N) /\
  node1 Second (binder2 (binding _) M N) ≡ binder2 (binding _) M (node1 Second N).
Proof.
  intro commutes.
  assert (E : binder2 (binding _) M N ≡ node2 Both (binder2 (binding _) M (node1 First N)) (binder2 (binding _) M
    (node1 Second N))).
  { rewrite commutes. part_by_part. symmetry. apply both_of_parts. }
  split; (etransitivity; [apply (related_node Equal), partwise_plain, partwise_done; exact E|]);
    [apply first_both|apply second_both].
Qed.

End Binding.
