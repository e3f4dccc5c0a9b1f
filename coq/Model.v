(** A model of the languages whose only effect is divergence.

    A computation returns a value or diverges, and a need variable is passed by name. It is [partial] of
    [axioms/models.ecbpv]. *)

From ECBPV Require Export Equivalence.

(** The language has cells, and no effect but perhaps divergence. *)
Class Quiet {L : language} :=
  quiet : (uses Errors || uses Printing || uses Choice || uses State || uses Control || negb (uses Cells))%bool = false.
#[export] Hint Extern 1 Quiet => exact eq_refl : typeclass_instances.

Definition is_loud (t : theory) : Prop := match t with Cells | Divergence | Arithmetic => False | _ => True end.

Lemma not_loud {L : language} {Q : Quiet} {t} (p : Uses t) : is_loud t -> False.
Proof.
  unfold Quiet, Uses in *. destruct t; try easy; rewrite p in Q; now rewrite ?Bool.orb_true_r in Q.
Qed.

Lemma has_cells {L : language} {Q : Quiet} : Uses Cells.
Proof. unfold Quiet, Uses in *. destruct (uses Cells); [easy|now rewrite Bool.orb_true_r in Q]. Qed.

Section Model.
Context {L : language} {Q : Quiet}.

Inductive outcome (R : Set) : Set := Returns (result : R) | Diverges (_ : Uses Divergence).
Arguments Returns {R}. Arguments Diverges {R}.

Fixpoint values (A : value_type) : Set :=
  match A with
  | Unit | Stk _ => unit | Empty => Empty_set | Nat => N
  | Product A B => values A * values B
  | Sum A B => values A + values B
  | Map A B => values A -> values B
  | U C => computations C
  end
with computations (C : computation_type) : Set :=
  match C with
  | F A => outcome (values A)
  | Arrow A C => values A -> computations C
  | With C D => computations C * computations D
  | Top => unit
  end.

Definition meanings (T : type) : Set :=
  match T with Value A => values A | Computation C => computations C | _ => unit end.

Fixpoint diverging (p : Uses Divergence) (C : computation_type) : computations C :=
  match C with
  | F _ => Diverges p
  | Arrow _ C => fun _ => diverging p C
  | With C D => (diverging p C, diverging p D)
  | Top => tt
  end.

(** A function of the meanings of a former's parts. *)
Fixpoint taking (s : shape) (R : Set) : Set :=
  match s with
  | done => R
  | plain T s => meanings T -> taking s R
  | under B T s => (meanings B -> meanings T) -> taking s R
  end.

Definition former_meaning {s T} (f : former s T) : taking s (meanings T) :=
  match f in former s T return taking s (meanings T) with
  | Tt | Neither | Text _ | NamedError _ | NamedCell _ _ => tt
  | Numeral n => n
  | Add => N.add
  | Pair | Both => fun a b => (a, b)
  | Fst | First => fun p => fst p
  | Snd | Second => fun p => snd p
  | Inl => fun a => inl a
  | Inr => fun b => inr b
  | Case => fun v f g => match v with inl a => f a | inr b => g b end
  | Absurd => fun v => match v with end
  | Mapping | Lambda | Thunk | Force => fun m => m
  | At | Apply => fun f a => f a
  | Return => fun a => Returns a
  | @To _ _ C => fun m n => match m with Returns a => n a | Diverges p => diverging p C end
  | Need => fun m n => n m
  | @Diverge _ p C => diverging p C
  | Show => fun _ => tt
  | Join => fun _ _ => tt
  | @Error _ p _ | @Print _ p _ | @Choose _ p _ | @Read _ p _ _ | @Write _ p _ _
  | @LetStack _ p _ | @ChangeStack _ p _ _ => match not_loud p I with end
  end.

Fixpoint environment (Γ : context) : Set :=
  match Γ with nothing => unit | Γ ,, T => environment Γ * meanings T end.

Fixpoint lookup {Γ T} : variable Γ T -> environment Γ -> meanings T :=
  match Γ with
  | nothing => fun x => match x with end
  | Γ ,, _ => fun x γ => match x with inl same => match same with eq_refl => snd γ end | inr y => lookup y (fst γ) end
  end.

(** What each metavariable means, as a function of its holes. *)
Definition valuation (X : context -> type -> Set) := forall holes T, X holes T -> environment holes -> meanings T.

Fixpoint meaning_in {X} (μ : valuation X) {Γ T} (t : pattern X Γ T) (γ : environment Γ) : meanings T :=
  match t with
  | Var x => lookup x γ
  | Node f ps => applied μ ps γ (former_meaning f)
  | Meta m fs => μ _ _ m (filled μ fs γ)
  end
with applied {X} (μ : valuation X) {Γ s} (ps : parts X Γ s) (γ : environment Γ) {R : Set} : taking s R -> R :=
  match ps with
  | Done => fun r => r
  | Plain t ps => fun f => applied μ ps γ (f (meaning_in μ t γ))
  | Under t ps => fun f => applied μ ps γ (f (fun a => meaning_in μ t (γ, a)))
  end
with filled {X} (μ : valuation X) {Γ holes} (fs : fillers X Γ holes) (γ : environment Γ) : environment holes :=
  match fs with Unfilled => tt | Filler fs t => (filled μ fs γ, meaning_in μ t γ) end.

Definition no_valuation : valuation no_metavariable := fun _ _ m => match m with end.

Notation meaning := (meaning_in no_valuation).

(** The computation never diverges. It is what the library takes the type [F<> A] to say. *)
Definition returns Θ Γ {A} (M : schema Θ Γ (F A)) : Prop := forall γ, exists a, meaning (expand M) γ = Returns a.

Lemma always_returns {lacks : Lacks Divergence} {Θ Γ A} (M : schema Θ Γ (F A)) : returns Θ Γ M.
Proof. intro γ. destruct (meaning (expand M) γ) as [a|p]; [eauto|unfold Uses, Lacks in *; congruence]. Qed.

End Model.

Arguments Returns {L R}. Arguments Diverges {L R}.
Notation meaning := (meaning_in no_valuation).
