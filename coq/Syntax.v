(** Types and well-typed terms of extended call-by-push-value, with complex values.

    A bound variable is a de Bruijn index. Types carry no effects. *)

From Coq Require List.
From Coq Require Export String NArith.

(** * Languages

    A language says which theories are in use. [Cells] is that of [need]. *)

Inductive theory := Cells | Divergence | Arithmetic | Errors | Printing | Choice | State | Control.

Scheme Equality for theory.

Class language := uses : theory -> bool.

Definition only (theories : list theory) : language := fun t => List.existsb (theory_beq t) theories.

Class Uses {L : language} (t : theory) := in_use : uses t = true.
Class Lacks {L : language} (t : theory) := not_in_use : uses t = false.
#[export] Hint Extern 1 (Uses _) => exact eq_refl : typeclass_instances.
#[export] Hint Extern 1 (Lacks _) => exact eq_refl : typeclass_instances.

(** * Types *)

Inductive value_type :=
| Unit | Empty | Nat
| Product (A B : value_type) | Sum (A B : value_type) | Map (A B : value_type)
| U (C : computation_type) | Stk (C : computation_type)
with computation_type :=
| F (A : value_type) | Arrow (A : value_type) (C : computation_type) | With (C D : computation_type) | Top.

Scheme value_type_induction := Induction for value_type Sort Prop
with computation_type_induction := Induction for computation_type Sort Prop.
Combined Scheme type_induction from value_type_induction, computation_type_induction.

Notation Bool := (Sum Unit Unit).

(** The types with no thunk in them. *)
Inductive ground := GUnit | GEmpty | GNat | GProduct (G H : ground) | GSum (G H : ground).

Fixpoint of_ground (G : ground) : value_type :=
  match G with
  | GUnit => Unit | GEmpty => Empty | GNat => Nat
  | GProduct G H => Product (of_ground G) (of_ground H)
  | GSum G H => Sum (of_ground G) (of_ground H)
  end.
Coercion of_ground : ground >-> value_type.

(** The last three are the types of what an operation is given. *)
Inductive type := Value (A : value_type) | Computation (C : computation_type) | Line | ErrorName | Cell (G : ground).
Coercion Value : value_type >-> type.
Coercion Computation : computation_type >-> type.

(** * Variables

    A variable of a computation type is a need variable. *)

Inductive context := nothing | extend (Γ : context) (T : type).
Infix ",," := extend (at level 61, left associativity).

Fixpoint concat (Γ Δ : context) : context :=
  match Δ with nothing => Γ | Δ ,, T => concat Γ Δ ,, T end.
Infix "+++" := concat (at level 61, left associativity).

Fixpoint variable (Γ : context) (T : type) : Set :=
  match Γ with nothing => Empty_set | Γ ,, T' => (T' = T) + variable Γ T end.

Definition newest {Γ T} : variable (Γ ,, T) T := inl eq_refl.
Definition older {Γ T' T} (x : variable Γ T) : variable (Γ ,, T') T := inr x.

(** * The typing rules

    [former (plain (F A) (under A C done)) C] says: from a term of type [F A], and one of type [C] under a new variable
    of type [A], make one of type [C]. *)

Inductive shape := done | plain (T : type) (rest : shape) | under (bound T : type) (rest : shape).

Definition number := N.

Section Terms.
Context {L : language}.
Implicit Types (A B : value_type) (C D : computation_type) (G : ground).

Inductive former : shape -> type -> Set :=
| Tt : former done Unit
| Numeral (n : number) : former done Nat
| Add : former (plain Nat (plain Nat done)) Nat
| Pair {A B} : former (plain A (plain B done)) (Product A B)
| Fst {A B} : former (plain (Product A B) done) A
| Snd {A B} : former (plain (Product A B) done) B
| Inl {A B} : former (plain A done) (Sum A B)
| Inr {A B} : former (plain B done) (Sum A B)
| Case {A B} {R : value_type} : former (plain (Sum A B) (under A R (under B R done))) R
| Absurd {A} : former (plain Empty done) A
| Mapping {A B} : former (under A B done) (Map A B)
| At {A B} : former (plain (Map A B) (plain A done)) B
| Thunk {C} : former (plain C done) (U C)

| Force {C} : former (plain (U C) done) C
| Return {A} : former (plain A done) (F A)
| To {A C} : former (plain (F A) (under A C done)) C
| Need {_ : Uses Cells} {A C} : former (plain (F A) (under (F A) C done)) C
| Lambda {A C} : former (under A C done) (Arrow A C)
| Apply {A C} : former (plain (Arrow A C) (plain A done)) C
| Both {C D} : former (plain C (plain D done)) (With C D)
| First {C D} : former (plain (With C D) done) C
| Second {C D} : former (plain (With C D) done) D
| Neither : former done Top

| Diverge {_ : Uses Divergence} {C} : former done C
| Error {_ : Uses Errors} {C} : former (plain ErrorName done) C
| Print {_ : Uses Printing} {C} : former (plain Line (plain C done)) C
| Choose {_ : Uses Choice} {C} : former (plain C (plain C done)) C
| Read {_ : Uses State} {G C} : former (plain (Cell G) (under G C done)) C
| Write {_ : Uses State} {G C} : former (plain (Cell G) (plain G (plain C done))) C
| LetStack {_ : Uses Control} {C} : former (under (Stk C) C done) C
| ChangeStack {_ : Uses Control} {C D} : former (plain (Stk D) (plain D done)) C

| Text (text : string) : former done Line
| Show : former (plain Nat done) Line
| Join : former (plain Line (plain Line done)) Line
| NamedError (name : string) : former done ErrorName
| NamedCell (name : string) G : former done (Cell G).

(** * Terms

    A [pattern] may also have metavariables. [X holes T] is the set of those of type [T] with these holes. *)

Inductive pattern (X : context -> type -> Set) (Γ : context) : type -> Set :=
| Var {T} (x : variable Γ T) : pattern X Γ T
| Node {s T} (f : former s T) (ps : parts X Γ s) : pattern X Γ T
| Meta {holes T} (m : X holes T) (fs : fillers X Γ holes) : pattern X Γ T
with parts (X : context -> type -> Set) (Γ : context) : shape -> Set :=
| Done : parts X Γ done
| Plain {T s} (t : pattern X Γ T) (ps : parts X Γ s) : parts X Γ (plain T s)
| Under {bound T s} (t : pattern X (Γ ,, bound) T) (ps : parts X Γ s) : parts X Γ (under bound T s)
with fillers (X : context -> type -> Set) (Γ : context) : context -> Set :=
| Unfilled : fillers X Γ nothing
| Filler {holes T} (fs : fillers X Γ holes) (t : pattern X Γ T) : fillers X Γ (holes ,, T).

Scheme pattern_only := Induction for pattern Sort Prop
with parts_only := Induction for parts Sort Prop
with fillers_only := Induction for fillers Sort Prop.

Definition pattern_induction X P Q R var node meta done plain under unfilled filler := conj
  (pattern_only X P Q R var node meta done plain under unfilled filler) (conj
  (parts_only X P Q R var node meta done plain under unfilled filler)
  (fillers_only X P Q R var node meta done plain under unfilled filler)).

Definition no_metavariable (_ : context) (_ : type) : Set := Empty_set.

(** What a metavariable stands for where [Γ] is in scope: something that may also use its holes. *)
Definition body X (Γ holes : context) (T : type) : Set := pattern X (Γ +++ holes) T.

End Terms.

Arguments Var {L X Γ T}. Arguments Node {L X Γ s T}. Arguments Meta {L X Γ holes T}.
Arguments Done {L X Γ}. Arguments Plain {L X Γ T s}. Arguments Under {L X Γ bound T s}.
Arguments Unfilled {L X Γ}. Arguments Filler {L X Γ holes T}.

(** A [term] has no metavariable. An [open_term] is a term with holes, and a [schema] has those for metavariables. *)
Notation term := (pattern no_metavariable).
Notation open_term := (body no_metavariable).
Notation schema Γ := (pattern (open_term Γ)).

Notation node0 f := (Node f Done).
Notation node1 f a := (Node f (Plain a Done)).
Notation node2 f a b := (Node f (Plain a (Plain b Done))).
Notation binder1 f a := (Node f (Under a Done)).
Notation binder2 f a b := (Node f (Plain a (Under b Done))).
Notation case_of v a b := (Node Case (Plain v (Under a (Under b Done)))).
