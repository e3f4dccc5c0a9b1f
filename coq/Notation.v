(** Patterns with named variables, between [<{] and [}>].

    They read as a script does, but a binder ends in a comma, and a metavariable always has its brackets:
    [<{ M[] need x, x to a, N[a] }>]. A type in braces is one that the parts do not show. *)

From ECBPV Require Export Substitution.

Notation "[ ]" := nothing.
Notation "[ T ]" := (extend nothing T).
Notation "[ T ; T' ; .. ; T'' ]" := (extend .. (extend (extend nothing T) T') .. T'').

(** A name is the newest variable where it is bound. Each use finds how many binders have come since. *)
Definition name (Γ : context) (T : type) := variable (Γ ,, T) T.
Definition bound (Γ : context) (T : type) : name Γ T := newest.

Class Reaches (Γ Δ : context) := reach : renaming Γ Δ.
#[export] Instance reaches_here Γ : Reaches Γ Γ | 0 := fun _ x => x.
#[export] Instance reaches_further Γ Δ T (ρ : Reaches Γ Δ) : Reaches Γ (Δ ,, T) | 1 := fun _ x => older (ρ _ x).

Definition use {L : language} {X Γ Δ T} (x : name Γ T) {ρ : Reaches (Γ ,, T) Δ} : pattern X Δ T := Var (ρ T x).
Definition scope {L : language} {X Γ B T} (t : name Γ B -> pattern X (Γ ,, B) T) := t (bound Γ B).

Declare Custom Entry ecbpv.
Notation "<{ t }>" := t (t custom ecbpv at level 99).
Notation "( t )" := t (in custom ecbpv at level 0, t at level 99).
Notation "x" := (use x) (in custom ecbpv at level 0, x ident).
Notation "m [ ]" := (Meta m Unfilled) (in custom ecbpv at level 0, m ident).
Notation "m [ a , .. , b ]" := (Meta m (Filler .. (Filler Unfilled a) .. b))
  (in custom ecbpv at level 0, m ident, a at level 99, b at level 99).

Notation "()" := (node0 Tt) (in custom ecbpv at level 0).
Notation "'true'" := (node1 (Inl (B := Unit)) (node0 Tt)) (in custom ecbpv at level 0).
Notation "'false'" := (node1 (Inr (A := Unit)) (node0 Tt)) (in custom ecbpv at level 0).
Notation "{ n }" := (node0 (Numeral n)) (in custom ecbpv at level 0, n constr).
Notation "( V , W )" := (node2 Pair V W) (in custom ecbpv at level 0, V at level 99, W at level 99).
Notation "< M , N >" := (node2 Both M N) (in custom ecbpv at level 0, M at level 99, N at level 99).
Notation "<>" := (node0 Neither) (in custom ecbpv at level 0).
Notation "'diverge' { T }" := (node0 (Diverge (C := T))) (in custom ecbpv at level 0, T constr).
Notation "'choose' { M | N }" := (node2 Choose M N) (in custom ecbpv at level 0, M at level 99, N at level 99).
Notation "'case' V 'of' { 'inl' x , W1 | 'inr' y , W2 }" := (case_of V (scope (fun x => W1)) (scope (fun y => W2)))
  (in custom ecbpv at level 0, V at level 99, x name, y name, W1 at level 99, W2 at level 99).
Notation "'text' { s }" := (node0 (Text s)) (in custom ecbpv at level 0, s constr).
Notation "'named' { s }" := (node0 (NamedError s)) (in custom ecbpv at level 0, s constr).
Notation "'cell' { s , G }" := (node0 (NamedCell s G)) (in custom ecbpv at level 0, s constr, G constr).

Notation "'fst' V" := (node1 Fst V) (in custom ecbpv at level 10, V at level 0).
Notation "'snd' V" := (node1 Snd V) (in custom ecbpv at level 10, V at level 0).
Notation "'inl' { T } V" := (node1 (Inl (B := T)) V) (in custom ecbpv at level 10, T constr, V at level 0).
Notation "'inr' { T } V" := (node1 (Inr (A := T)) V) (in custom ecbpv at level 10, T constr, V at level 0).
Notation "'absurd' { T } V" := (node1 (Absurd (A := T)) V) (in custom ecbpv at level 10, T constr, V at level 0).
Notation "'error' { T } E" := (node1 (Error (C := T)) E) (in custom ecbpv at level 10, T constr, E at level 0).
Notation "'thunk' M" := (node1 Thunk M) (in custom ecbpv at level 10, M at level 0).
Notation "'force' V" := (node1 Force V) (in custom ecbpv at level 10, V at level 0).
Notation "'return' V" := (node1 Return V) (in custom ecbpv at level 10, V at level 0).
Notation "'show' V" := (node1 Show V) (in custom ecbpv at level 10, V at level 0).

Notation "M @ V" := (node2 Apply M V) (in custom ecbpv at level 20, left associativity).
Notation "V @@ W" := (node2 At V W) (in custom ecbpv at level 20, left associativity).
Notation "M '#1'" := (node1 First M) (in custom ecbpv at level 20, left associativity).
Notation "M '#2'" := (node1 Second M) (in custom ecbpv at level 20, left associativity).
Notation "V + W" := (node2 Add V W) (in custom ecbpv at level 20, left associativity).
Notation "V ++ W" := (node2 Join V W) (in custom ecbpv at level 20, left associativity).

Notation "M 'to' x , N" := (binder2 To M (scope (fun x => N)))
  (in custom ecbpv at level 90, x name, N at level 90, right associativity).
Notation "M 'need' x , N" := (binder2 Need M (scope (fun x => N)))
  (in custom ecbpv at level 90, x name, N at level 90, right associativity).
Notation "\ x : T , M" := (binder1 (Lambda (A := T)) (scope (fun x => M)))
  (in custom ecbpv at level 90, x name, T constr at level 99, M at level 90).
Notation "\\ x : T , V" := (binder1 (Mapping (A := T)) (scope (fun x => V)))
  (in custom ecbpv at level 90, x name, T constr at level 99, V at level 90).
Notation "'print' l , M" := (node2 Print l M) (in custom ecbpv at level 90, l at level 20, M at level 90).
Notation "'read' c 'as' x , M" := (binder2 Read c (scope (fun x => M)))
  (in custom ecbpv at level 90, c at level 0, x name, M at level 90).
Notation "'write' c := V , M" := (Node Write (Plain c (Plain V (Plain M Done))))
  (in custom ecbpv at level 90, c at level 0, V at level 20, M at level 90).
Notation "'letstk' k : T , M" := (binder1 (LetStack (C := T)) (scope (fun k => M)))
  (in custom ecbpv at level 90, k name, T constr at level 99, M at level 90).
Notation "'changestk' { T } V , M" := (node2 (ChangeStack (C := T)) V M)
  (in custom ecbpv at level 90, T constr, V at level 20, M at level 90).
