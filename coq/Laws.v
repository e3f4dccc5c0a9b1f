(** The equations. This file is generated from [axioms/]: see docs/coq.md. *)

From ECBPV Require Import Notation.
From ECBPV Require Export Substitution.

Inductive law {L : language} {X : context -> type -> Set} :
  forall {T}, pattern X nothing T -> pattern X nothing T -> Prop :=

(** The first part of a pair is what was put there. *)
| beta_fst (A B : value_type) (V : X [] A) (W : X [] B) :
    law <{ fst (V[], W[]) }> <{ V[] }>

(** So is the second. *)
| beta_snd (A B : value_type) (V : X [] A) (W : X [] B) :
    law <{ snd (V[], W[]) }> <{ W[] }>

(** A case on a left injection takes its first arm. *)
| beta_inl (A A' B : value_type) (V : X [] A) (W1 : X [A] A') (W2 : X [B] A') :
    law <{ case inl {B} V[] of { inl x, W1[x] | inr y, W2[y] } }> <{ W1[V[]] }>

(** A case on a right injection takes its second arm. *)
| beta_inr (B A' A : value_type) (V : X [] B) (W1 : X [A] A') (W2 : X [B] A') :
    law <{ case inr {A} V[] of { inl x, W1[x] | inr y, W2[y] } }> <{ W2[V[]] }>

(** Forcing a thunk runs what it suspends. *)
| beta_thunk (C : computation_type) (M : X [] C) :
    law <{ force (thunk M[]) }> <{ M[] }>

(** The first projection runs the first computation, and only that. *)
| beta_proj1 (C D : computation_type) (M : X [] C) (N : X [] D) :
    law <{ < M[], N[] > #1 }> <{ M[] }>

(** The second projection runs the second. *)
| beta_proj2 (C D : computation_type) (M : X [] C) (N : X [] D) :
    law <{ < M[], N[] > #2 }> <{ N[] }>

(** A function takes its argument by substitution. *)
| beta_fun (C : computation_type) (A : value_type) (M : X [A] C) (V : X [] A) :
    law <{ (\ x : A, M[x]) @ V[] }> <{ M[V[]] }>

(** A returned value is handed straight on. *)
| beta_to (A : value_type) (C : computation_type) (V : X [] A) (N : X [A] C) :
    law <{ return V[] to x, N[x] }> <{ N[V[]] }>

(** There is one value of type unit. *)
| eta_unit (V : X [] Unit) :
    law <{ V[] }> <{ () }>

(** Where there is a value of type empty, all values are equal. *)
| eta_empty (A : value_type) (V : X [] Empty) (W : X [] A) :
    law <{ W[] }> <{ absurd {A} V[] }>

(** A pair is its two parts. *)
| eta_pair (A B : value_type) (V : X [] (Product A B)) :
    law <{ (fst V[], snd V[]) }> <{ V[] }>

(** A value of a sum type is a left or a right injection. *)
| eta_sum (A B A' : value_type) (V : X [] (Sum A B)) (W : X [Sum A B] A') :
    law <{ case V[] of { inl x, W[inl {B} x] | inr y, W[inr {A} y] } }> <{ W[V[]] }>

(** A thunk is what it does when forced. *)
| eta_thunk (C : computation_type) (V : X [] (U C)) :
    law <{ thunk (force V[]) }> <{ V[] }>

(** A pair of computations is its two projections. *)
| eta_with (C D : computation_type) (M : X [] (With C D)) :
    law <{ < M[] #1, M[] #2 > }> <{ M[] }>

(** There is one computation of type top, since nothing can run it. *)
| eta_top (M : X [] Top) :
    law <{ M[] }> <{ <> }>

(** A function is what it does when applied. *)
| eta_fun (A : value_type) (C : computation_type) (M : X [] (Arrow A C)) :
    law <{ \ x : A, M[] @ x }> <{ M[] }>

(** Returning a result unchanged adds nothing. *)
| eta_to (A : value_type) (M : X [] (F A)) :
    law <{ M[] to x, return x }> <{ M[] }>

(** A pair runs only when projected, so what both sides do first may be done before it. *)
| to_with (A : value_type) (C D : computation_type) (M : X [] (F A)) (N1 : X [A] C) (N2 : X [A] D) :
    law <{ < M[] to x, N1[x], M[] to x, N2[x] > }> <{ M[] to x, < N1[x], N2[x] > }>

(** A function runs only when applied, so what it does first may be done before it. *)
| to_fun (A : value_type) (C : computation_type) (B : value_type) (M : X [] (F A)) (N : X [A; B] C) :
    law <{ \ y : B, M[] to x, N[x, y] }> <{ M[] to x, \ y : B, N[x, y] }>

(** Sequencing is associative. *)
| to_assoc (A B : value_type) (C : computation_type) (M1 : X [] (F A)) (M2 : X [A] (F B)) (M3 : X [B] C) :
    law <{ (M1[] to x, M2[x]) to y, M3[y] }> <{ M1[] to x, M2[x] to y, M3[y] }>

(** A sum of two numerals is the numeral that they add up to. *)
| numerals (m n : number) :
    law <{ {m} + {n} }> <{ {(m + n)%N} }>

(** A cell that would only return a value need not be a cell. *)
| beta_need {has_Cells : Uses Cells} (A : value_type) (C : computation_type) (V : X [] A) (N : X [F A] C) :
    law <{ return V[] need x, N[x] }> <{ N[return V[]] }>

(** A cell that is run at once is run now, and its later uses return the same result. *)
| need_force {has_Cells : Uses Cells} (A : value_type) (C : computation_type) (M : X [] (F A))
    (N : X [F A; A] C) :
    law <{ M[] need x, x to y, N[x, y] }> <{ M[] to y, N[return y, y] }>

(** A cell that nothing mentions never runs. *)
| need_gc {has_Cells : Uses Cells} (A : value_type) (C : computation_type) (M : X [] (F A)) (N : X [] C) :
    law <{ M[] need x, N[] }> <{ N[] }>

(** Only one side of a pair runs, so both may share a cell. *)
| need_with {has_Cells : Uses Cells} (A : value_type) (C D : computation_type) (M : X [] (F A))
    (N1 : X [F A] C) (N2 : X [F A] D) :
    law <{ < M[] need x, N1[x], M[] need x, N2[x] > }> <{ M[] need x, < N1[x], N2[x] > }>

(** A function is applied once, so its cell may be made before it. *)
| need_fun {has_Cells : Uses Cells} (A : value_type) (C : computation_type) (B : value_type) (M : X [] (F A))
    (N : X [F A; B] C) :
    law <{ \ y : B, M[] need x, N[x, y] }> <{ M[] need x, \ y : B, N[x, y] }>

(** Making a cell has no effect, so it may be made earlier or later. *)
| to_need_swap {has_Cells : Uses Cells} (A B : value_type) (C : computation_type) (M1 : X [] (F A))
    (M2 : X [] (F B)) (M3 : X [A; F B] C) :
    law <{ M1[] to x, M2[] need y, M3[x, y] }> <{ M2[] need y, M1[] to x, M3[x, y] }>

(** A cell's scope may grow to take in what runs next. *)
| need_to_assoc {has_Cells : Uses Cells} (A B : value_type) (C : computation_type) (M1 : X [] (F A))
    (M2 : X [F A] (F B)) (M3 : X [B] C) :
    law <{ (M1[] need x, M2[x]) to y, M3[y] }> <{ M1[] need x, M2[x] to y, M3[y] }>

(** A cell that another cell makes may be made before it. *)
| need_assoc {has_Cells : Uses Cells} (A B : value_type) (C : computation_type) (M1 : X [] (F A))
    (M2 : X [F A] (F B)) (M3 : X [F B] C) :
    law <{ (M1[] need x, M2[x]) need y, M3[y] }> <{ M1[] need x, M2[x] need y, M3[y] }>

(** Nothing runs after a computation that diverges. *)
| omega {has_Divergence : Uses Divergence} (C : computation_type) (A : value_type) (N : X [A] C) :
    law <{ diverge {F A} to x, N[x] }> <{ diverge {C} }>

(** Nothing runs after an error. *)
| error_to {has_Errors : Uses Errors} (C : computation_type) (A : value_type) (E : X [] ErrorName)
    (N : X [A] C) :
    law <{ error {F A} E[] to x, N[x] }> <{ error {C} E[] }>

(** Printing commutes with sequencing. *)
| print_to {has_Printing : Uses Printing} (A : value_type) (C : computation_type) (l : X [] Line)
    (M : X [] (F A)) (K : X [A] C) :
    law <{ (print l[], M[]) to y, K[y] }> <{ print l[], M[] to y, K[y] }>

(** Printing commutes with application. *)
| print_apply {has_Printing : Uses Printing} (A : value_type) (C : computation_type) (l : X [] Line)
    (M : X [] (Arrow A C)) (W : X [] A) :
    law <{ (print l[], M[]) @ W[] }> <{ print l[], M[] @ W[] }>

(** Printing commutes with the first projection. *)
| print_proj1 {has_Printing : Uses Printing} (C D : computation_type) (l : X [] Line) (M : X [] (With C D)) :
    law <{ (print l[], M[]) #1 }> <{ print l[], M[] #1 }>

(** Printing commutes with the second projection. *)
| print_proj2 {has_Printing : Uses Printing} (C D : computation_type) (l : X [] Line) (M : X [] (With C D)) :
    law <{ (print l[], M[]) #2 }> <{ print l[], M[] #2 }>

(** A choice between a computation and itself is no choice. *)
| choose_idem {has_Choice : Uses Choice} (C : computation_type) (M : X [] C) :
    law <{ choose { M[] | M[] } }> <{ M[] }>

(** The alternatives have no order. *)
| choose_comm {has_Choice : Uses Choice} (C : computation_type) (M N : X [] C) :
    law <{ choose { M[] | N[] } }> <{ choose { N[] | M[] } }>

(** They have no grouping either. *)
| choose_assoc {has_Choice : Uses Choice} (C : computation_type) (M N P : X [] C) :
    law <{ choose { choose { M[] | N[] } | P[] } }> <{ choose { M[] | choose { N[] | P[] } } }>

(** A choice may be made earlier, unless M has control: if it returns twice, only the left side chooses again. *)
| to_choose {has_Choice : Uses Choice} {_ : Lacks Control} (A : value_type) (C : computation_type)
    (M : X [] (F A)) (N1 N2 : X [A] C) :
    law <{ M[] to x, choose { N1[x] | N2[x] } }> <{ choose { M[] to x, N1[x] | M[] to x, N2[x] } }>

(** Choice commutes with sequencing. *)
| choose_to {has_Choice : Uses Choice} (A : value_type) (C : computation_type) (M N : X [] (F A))
    (K : X [A] C) :
    law <{ choose { M[] | N[] } to y, K[y] }> <{ choose { M[] to y, K[y] | N[] to y, K[y] } }>

(** Choice commutes with application. *)
| choose_apply {has_Choice : Uses Choice} (A : value_type) (C : computation_type) (M N : X [] (Arrow A C))
    (W : X [] A) :
    law <{ choose { M[] | N[] } @ W[] }> <{ choose { M[] @ W[] | N[] @ W[] } }>

(** Choice commutes with the first projection. *)
| choose_proj1 {has_Choice : Uses Choice} (C D : computation_type) (M N : X [] (With C D)) :
    law <{ choose { M[] | N[] } #1 }> <{ choose { M[] #1 | N[] #1 } }>

(** Choice commutes with the second projection. *)
| choose_proj2 {has_Choice : Uses Choice} (C D : computation_type) (M N : X [] (With C D)) :
    law <{ choose { M[] | N[] } #2 }> <{ choose { M[] #2 | N[] #2 } }>

(** An unused read goes. *)
| read_unused {has_State : Uses State} (G : ground) (C : computation_type) (c : string) (M : X [] C) :
    law <{ read cell {c, G} as x, M[] }> <{ M[] }>

(** Two reads of a cell are one. *)
| read_read {has_State : Uses State} (G : ground) (C : computation_type) (c : string) (M : X [G; G] C) :
    law <{ read cell {c, G} as x, read cell {c, G} as y, M[x, y] }> <{ read cell {c, G} as x, M[x, x] }>

(** Writing what was just read does nothing. *)
| read_write {has_State : Uses State} (G : ground) (C : computation_type) (c : string) (M : X [G] C) :
    law <{ read cell {c, G} as x, write cell {c, G} := x, M[x] }> <{ read cell {c, G} as x, M[x] }>

(** A read after a write gives what was written. *)
| write_read {has_State : Uses State} (G : ground) (C : computation_type) (c : string) (V : X [] G)
    (M : X [G] C) :
    law <{ write cell {c, G} := V[], read cell {c, G} as x, M[x] }> <{ write cell {c, G} := V[], M[V[]] }>

(** The later of two writes wins. *)
| write_write {has_State : Uses State} (G : ground) (C : computation_type) (c : string) (V W : X [] G)
    (M : X [] C) :
    law <{ write cell {c, G} := V[], write cell {c, G} := W[], M[] }> <{ write cell {c, G} := W[], M[] }>

(** Reads of different cells commute. *)
| read_read_swap {has_State : Uses State} (G H : ground) (C : computation_type) (c d : string)
    (M : X [G; H] C) (c_is_not_d : c <> d) :
    law <{ read cell {c, G} as x, read cell {d, H} as y, M[x, y] }> <{ read cell {d, H} as y, read cell {c, G} as x,
        M[x, y] }>

(** A write and a read of different cells commute. *)
| write_read_swap {has_State : Uses State} (G H : ground) (C : computation_type) (c d : string) (V : X [] G)
    (M : X [H] C) (c_is_not_d : c <> d) :
    law <{ write cell {c, G} := V[], read cell {d, H} as y, M[y] }> <{ read cell {d, H} as y, write cell {c, G} :=
        V[], M[y] }>

(** Writes to different cells commute. *)
| write_write_swap {has_State : Uses State} (G H : ground) (C : computation_type) (c d : string) (V : X [] G)
    (W : X [] H) (M : X [] C) (c_is_not_d : c <> d) :
    law <{ write cell {c, G} := V[], write cell {d, H} := W[], M[] }> <{ write cell {d, H} := W[], write cell {c, G}
        := V[], M[] }>

(** Reading commutes with sequencing. *)
| read_to {has_State : Uses State} (G : ground) (A : value_type) (C : computation_type) (c : string)
    (M : X [G] (F A)) (K : X [A] C) :
    law <{ (read cell {c, G} as x, M[x]) to y, K[y] }> <{ read cell {c, G} as x, M[x] to y, K[y] }>

(** Reading commutes with application. *)
| read_apply {has_State : Uses State} (G : ground) (A : value_type) (C : computation_type) (c : string)
    (M : X [G] (Arrow A C)) (W : X [] A) :
    law <{ (read cell {c, G} as x, M[x]) @ W[] }> <{ read cell {c, G} as x, M[x] @ W[] }>

(** Reading commutes with the first projection. *)
| read_proj1 {has_State : Uses State} (G : ground) (C D : computation_type) (c : string)
    (M : X [G] (With C D)) :
    law <{ (read cell {c, G} as x, M[x]) #1 }> <{ read cell {c, G} as x, M[x] #1 }>

(** Reading commutes with the second projection. *)
| read_proj2 {has_State : Uses State} (G : ground) (C D : computation_type) (c : string)
    (M : X [G] (With C D)) :
    law <{ (read cell {c, G} as x, M[x]) #2 }> <{ read cell {c, G} as x, M[x] #2 }>

(** Writing commutes with sequencing. *)
| write_to {has_State : Uses State} (G : ground) (A : value_type) (C : computation_type) (c : string)
    (V : X [] G) (M : X [] (F A)) (K : X [A] C) :
    law <{ (write cell {c, G} := V[], M[]) to y, K[y] }> <{ write cell {c, G} := V[], M[] to y, K[y] }>

(** Writing commutes with application. *)
| write_apply {has_State : Uses State} (G : ground) (A : value_type) (C : computation_type) (c : string)
    (V : X [] G) (M : X [] (Arrow A C)) (W : X [] A) :
    law <{ (write cell {c, G} := V[], M[]) @ W[] }> <{ write cell {c, G} := V[], M[] @ W[] }>

(** Writing commutes with the first projection. *)
| write_proj1 {has_State : Uses State} (G : ground) (C D : computation_type) (c : string) (V : X [] G)
    (M : X [] (With C D)) :
    law <{ (write cell {c, G} := V[], M[]) #1 }> <{ write cell {c, G} := V[], M[] #1 }>

(** Writing commutes with the second projection. *)
| write_proj2 {has_State : Uses State} (G : ground) (C D : computation_type) (c : string) (V : X [] G)
    (M : X [] (With C D)) :
    law <{ (write cell {c, G} := V[], M[]) #2 }> <{ write cell {c, G} := V[], M[] #2 }>

(** An unused letstk goes. *)
| letstk_unused {has_Control : Uses Control} (C : computation_type) (M : X [] C) :
    law <{ letstk k : C, M[] }> <{ M[] }>

(** Two in a row name the same stack. *)
| letstk_letstk {has_Control : Uses Control} (C : computation_type) (M : X [Stk C; Stk C] C) :
    law <{ letstk j : C, letstk k : C, M[j, k] }> <{ letstk k : C, M[k, k] }>

(** A jump to the current stack does nothing. *)
| letstk_changestk {has_Control : Uses Control} (C : computation_type) (M : X [Stk C] C) :
    law <{ letstk k : C, changestk {C} k, M[k] }> <{ letstk k : C, M[k] }>

(** After a jump, the current stack is the one jumped to. *)
| changestk_letstk {has_Control : Uses Control} (D C : computation_type) (V : X [] (Stk D)) (M : X [Stk D] D) :
    law <{ changestk {C} V[], letstk k : D, M[k] }> <{ changestk {C} V[], M[V[]] }>

(** The later of two jumps wins. *)
| changestk_changestk {has_Control : Uses Control} (D E C : computation_type) (V : X [] (Stk D))
    (W : X [] (Stk E)) (M : X [] E) :
    law <{ changestk {C} V[], changestk {D} W[], M[] }> <{ changestk {C} W[], M[] }>

(** A jump drops what was to run next. *)
| changestk_to {has_Control : Uses Control} (D C : computation_type) (A : value_type) (V : X [] (Stk D))
    (M : X [] D) (N : X [A] C) :
    law <{ (changestk {F A} V[], M[]) to x, N[x] }> <{ changestk {C} V[], M[] }>

(** What runs last has the stack of the whole. Sabry and Felleisen, Reasoning about Programs in Continuation-Passing
    Style, have this law and the next for call-by-value. *)
| to_letstk {has_Control : Uses Control} (A : value_type) (C : computation_type) (M : X [] (F A))
    (N : X [A; Stk C] C) :
    law <{ M[] to x, letstk k : C, N[x, k] }> <{ letstk k : C, M[] to x, N[x, k] }>

(** A read commutes with printing. *)
| read_print {has_Printing : Uses Printing} {has_State : Uses State} (G : ground) (C : computation_type)
    (c : string) (l : X [] Line) (M : X [G] C) :
    law <{ read cell {c, G} as x, print l[], M[x] }> <{ print l[], read cell {c, G} as x, M[x] }>

(** So does a write. *)
| write_print {has_Printing : Uses Printing} {has_State : Uses State} (G : ground) (C : computation_type)
    (c : string) (l : X [] Line) (V : X [] G) (M : X [] C) :
    law <{ write cell {c, G} := V[], print l[], M[] }> <{ print l[], write cell {c, G} := V[], M[] }>

(** Nothing sees the store of a run that diverges. *)
| write_diverge {has_Divergence : Uses Divergence} {has_State : Uses State} (G : ground)
    (C : computation_type) (c : string) (V : X [] G) :
    law <{ write cell {c, G} := V[], diverge {C} }> <{ diverge {C} }>

(** Nothing catches an error, so nothing sees the store after one. *)
| write_error {has_Errors : Uses Errors} {has_State : Uses State} (G : ground) (C : computation_type)
    (c : string) (E : X [] ErrorName) (V : X [] G) :
    law <{ write cell {c, G} := V[], error {C} E[] }> <{ error {C} E[] }>

(** It is commutative. *)
| add_comm {has_Arithmetic : Uses Arithmetic} (x y : X [] Nat) :
    law <{ x[] + y[] }> <{ y[] + x[] }>

(** It is associative. *)
| add_assoc {has_Arithmetic : Uses Arithmetic} (x y z : X [] Nat) :
    law <{ x[] + y[] + z[] }> <{ x[] + (y[] + z[]) }>

(** Its unit is 0. *)
| add_zero {has_Arithmetic : Uses Arithmetic} (x : X [] Nat) :
    law <{ x[] + {0%N} }> <{ x[] }>

(** Such a function takes its argument by substitution. *)
| beta_value (B A : value_type) (W : X [A] B) (V : X [] A) :
    law <{ (\\ x : A, W[x]) @@ V[] }> <{ W[V[]] }>

(** It is what it gives when applied. *)
| eta_value (A B : value_type) (f : X [] (Map A B)) :
    law <{ \\ x : A, f[] @@ x }> <{ f[] }>.
