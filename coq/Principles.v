(** The principles, where divergence is the only effect. This file is generated from [axioms/]: see docs/coq.md. *)

From ECBPV Require Import Notation Approximation.

(** What can at most diverge may be run again instead of being shared. The result must be quiet, or each run could
    hand out a cell of its own. McDermott and Mycroft, Extended Call-by-Push-Value, Theorem 1 and section 4.3. *)
Theorem name_need {L : language} {is_quiet : Quiet} {has_Cells : Uses Cells} Γ (Q : value_type)
    (C : computation_type) (M : open_term Γ [] (F Q)) (N : open_term Γ [F Q] C) :
  Γ ⊢ <{ M[] need x, N[x] }> ~= <{ N[M[]] }>.
Proof. principle. Qed.

(** So may what can at most diverge or fail. A script cites this too as name_need. *)
Theorem name_need' {L : language} {is_quiet : Quiet} {has_Cells : Uses Cells} Γ (R : value_type)
    (C : computation_type) (M : open_term Γ [] (F R)) (N : open_term Γ [F R] C) :
  Γ ⊢ <{ M[] need x, N[x] }> ~= <{ N[M[]] }>.
Proof. principle. Qed.

(** What never returns runs at most once, so it need not be shared. *)
Theorem need_never {L : language} {is_quiet : Quiet} {has_Cells : Uses Cells} Γ (C : computation_type)
    (A : value_type) (M : open_term Γ [] (F Empty)) (N : open_term Γ [F A] C) :
  Γ ⊢ <{ (M[] to z, force (absurd {U (F A)} z)) need x, N[x] }> ~= <{ N[M[] to z, force (absurd {U (F A)} z)] }>.
Proof. principle. Qed.

(** What can at most choose may be run at once. The same paper conjectures this in section 6. *)
Theorem need_value {L : language} {is_quiet : Quiet} {has_Cells : Uses Cells} Γ (A : value_type)
    (C : computation_type) (M : open_term Γ [] (F A)) (N : open_term Γ [F A] C) :
  returns Γ [] <{ M[] }> -> Γ ⊢ <{ M[] need x, N[x] }> ~= <{ M[] to y, N[return y] }>.
Proof. principle. Qed.

(** Independent cells may be made in either order. *)
Theorem need_swap {L : language} {is_quiet : Quiet} {has_Cells : Uses Cells} Γ (A B : value_type)
    (C : computation_type) (M1 : open_term Γ [] (F A)) (M2 : open_term Γ [] (F B)) (N : open_term Γ [F A; F B] C) :
  Γ ⊢ <{ M1[] need x, M2[] need y, N[x, y] }> ~= <{ M2[] need y, M1[] need x, N[x, y] }>.
Proof. principle. Qed.

(** A cell that has run returns the same result ever after. *)
Theorem need_share {L : language} {is_quiet : Quiet} {has_Cells : Uses Cells} Γ (A : value_type)
    (C : computation_type) (x : open_term Γ [] (F A)) (N : open_term Γ [F A; A] C) :
  Γ ⊢ <{ x[] to y, N[x[], y] }> ~= <{ x[] to y, N[return y, y] }>.
Proof. principle. Qed.

(** A cell that only runs another cell is that cell. *)
Theorem need_alias {L : language} {is_quiet : Quiet} {has_Cells : Uses Cells} Γ (A : value_type)
    (C : computation_type) (x : open_term Γ [] (F A)) (N : open_term Γ [F A] C) :
  Γ ⊢ <{ x[] need y, N[y] }> ~= <{ N[x[]] }>.
Proof. principle. Qed.

(** What can at most choose need not run if its result is unused. A read must: it may run a cell, and so fix that
    cell's result before a later write. *)
Theorem discard {L : language} {is_quiet : Quiet} Γ (A : value_type) (C : computation_type)
    (M : open_term Γ [] (F A)) (N : open_term Γ [] C) :
  returns Γ [] <{ M[] }> -> Γ ⊢ <{ M[] to x, N[] }> ~= <{ N[] }>.
Proof. principle. Qed.

(** What can be seen only by diverging need not run before a computation that diverges. *)
Theorem to_diverge {L : language} {is_quiet : Quiet} {has_Divergence : Uses Divergence} Γ (A : value_type)
    (C : computation_type) (M : open_term Γ [] (F A)) :
  Γ ⊢ <{ M[] to x, diverge {C} }> ~= <{ diverge {C} }>.
Proof. principle. Qed.

(** A second run gives the same result if nothing can have changed. *)
Theorem copy {L : language} {is_quiet : Quiet} Γ (Q : value_type) (C : computation_type)
    (M : open_term Γ [] (F Q)) (N : open_term Γ [Q; Q] C) :
  Γ ⊢ <{ M[] to x, M[] to y, N[x, y] }> ~= <{ M[] to x, N[x, x] }>.
Proof. principle. Qed.

(** A pure computation commutes with any other. A script cites this and the next three as swap. *)
Theorem swap {L : language} {is_quiet : Quiet} Γ (A B : value_type) (C : computation_type)
    (M1 : open_term Γ [] (F A)) (M2 : open_term Γ [] (F B)) (N : open_term Γ [A; B] C) :
  returns Γ [] <{ M1[] }> -> Γ ⊢ <{ M1[] to x, M2[] to y, N[x, y] }> ~= <{ M2[] to y, M1[] to x, N[x, y] }>.
Proof. principle. Qed.

(** A choice commutes with anything that returns at most once. *)
Theorem swap' {L : language} {is_quiet : Quiet} Γ (A B : value_type) (C : computation_type)
    (M1 : open_term Γ [] (F A)) (M2 : open_term Γ [] (F B)) (N : open_term Γ [A; B] C) :
  returns Γ [] <{ M1[] }> -> Γ ⊢ <{ M1[] to x, M2[] to y, N[x, y] }> ~= <{ M2[] to y, M1[] to x, N[x, y] }>.
Proof. principle. Qed.

(** Computations that at most read or diverge commute. *)
Theorem swap'' {L : language} {is_quiet : Quiet} Γ (A B : value_type) (C : computation_type)
    (M1 : open_term Γ [] (F A)) (M2 : open_term Γ [] (F B)) (N : open_term Γ [A; B] C) :
  Γ ⊢ <{ M1[] to x, M2[] to y, N[x, y] }> ~= <{ M2[] to y, M1[] to x, N[x, y] }>.
Proof. principle. Qed.

(** What only uses the store commutes with what does not use it. Both may choose. *)
Theorem swap''' {L : language} {is_quiet : Quiet} Γ (A B : value_type) (C : computation_type)
    (M1 : open_term Γ [] (F A)) (M2 : open_term Γ [] (F B)) (N : open_term Γ [A; B] C) :
  returns Γ [] <{ M1[] }> -> Γ ⊢ <{ M1[] to x, M2[] to y, N[x, y] }> ~= <{ M2[] to y, M1[] to x, N[x, y] }>.
Proof. principle. Qed.

(** Anything does all that divergence does. *)
Theorem bottom {L : language} {is_quiet : Quiet} {has_Divergence : Uses Divergence} Γ (C : computation_type)
    (M : open_term Γ [] C) :
  Γ ⊢ <{ diverge {C} }> <= <{ M[] }>.
Proof. principle. Qed.

(** What can at most diverge need not run if its result is unused. *)
Theorem drop {L : language} {is_quiet : Quiet} {has_Divergence : Uses Divergence} Γ (A : value_type)
    (C : computation_type) (M : open_term Γ [] (F A)) (N : open_term Γ [] C) :
  Γ ⊢ <{ M[] to x, N[] }> <= <{ N[] }>.
Proof. principle. Qed.

(** Two programs that are each below the other cannot be told apart. This fails where both print and choose are in
    use. *)
Theorem antisymmetry {L : language} {is_quiet : Quiet} {has_Divergence : Uses Divergence} Γ
    (C : computation_type) (L' R : open_term Γ [] C) (up : Γ ⊢ <{ L'[] }> <= <{ R[] }>)
    (down : Γ ⊢ <{ R[] }> <= <{ L'[] }>) :
  Γ ⊢ <{ L'[] }> ~= <{ R[] }>.
Proof. principle. Qed.
