(** The equational theory, contextual equivalence and approximation.

    McDermott and Mycroft, "Extended Call-by-Push-Value", section 2.3 and Definition 2. *)

From ECBPV Require Export Laws.

Section Relations.
Context {L : language}.

(** The parts of a former in [Δ], with a hole for one of them. That one has the type [T] in [Γ]. *)
Inductive around (Δ : context) : context -> type -> shape -> Set :=
| at_plain {T s} (ps : parts no_metavariable Δ s) : around Δ Δ T (plain T s)
| at_under {B T s} (ps : parts no_metavariable Δ s) : around Δ (Δ ,, B) T (under B T s)
| past_plain {Γ T T' s} (t : term Δ T') (rest : around Δ Γ T s) : around Δ Γ T (plain T' s)
| past_under {Γ T B T' s} (t : term (Δ ,, B) T') (rest : around Δ Γ T s) : around Δ Γ T (under B T' s).

Fixpoint put {Δ Γ T s} (hole : around Δ Γ T s) : term Γ T -> parts no_metavariable Δ s :=
  match hole with
  | at_plain _ ps => fun t => Plain t ps
  | at_under _ ps => fun t => Under t ps
  | past_plain _ first rest => fun t => Plain first (put rest t)
  | past_under _ first rest => fun t => Under first (put rest t)
  end.

(** The least congruence that has every instance of the laws. *)
Inductive equal : forall {Γ T}, term Γ T -> term Γ T -> Prop :=
| equal_law {Θ Γ T} (l r : schema Θ nothing T) (τ : substitution _ Θ Γ) σ : law l r -> equal (fill τ σ l) (fill τ σ r)
| equal_refl {Γ T} (t : term Γ T) : equal t t
| equal_sym {Γ T} (l r : term Γ T) : equal l r -> equal r l
| equal_trans {Γ T} (l m r : term Γ T) : equal l m -> equal m r -> equal l r
| equal_inside {Δ Γ T s T'} (f : former s T') (hole : around Δ Γ T s) l r :
    equal l r -> equal (Node f (put hole l)) (Node f (put hole r)).

(** A closed program that returns a [G], with one hole, from the hole outwards. It may bind the hole's variables in any
    order, and bind others too. *)
Inductive program_context (G : ground) : context -> type -> Set :=
| whole : program_context G nothing (F G)
| inside {Δ Γ T s T'} (f : former s T') (hole : around Δ Γ T s) (K : program_context G Δ T') : program_context G Γ T
| renamed {Δ Γ T} (ρ : renaming Γ Δ) (K : program_context G Δ T) : program_context G Γ T.

Fixpoint plug {G Γ T} (K : program_context G Γ T) : term Γ T -> term nothing (F G) :=
  match K with
  | whole _ => fun t => t
  | inside _ f hole K => fun t => plug K (Node f (put hole t))
  | renamed _ ρ K => fun t => plug K (rename ρ t)
  end.

(** Contextual equivalence. *)
Definition equivalent {Γ T} (l r : term Γ T) : Prop :=
  forall G (K : program_context G Γ T), equal (plug K l) (plug K r).

(** Approximation, for a language whose only effect is divergence. *)
Definition below {Γ T} (l r : term Γ T) : Prop :=
  forall G (K : program_context G Γ T),
    (exists _ : Uses Divergence, equal (plug K l) (node0 Diverge)) \/ equal (plug K l) (plug K r).

Inductive relation := Equal | Equivalent | Below.

Definition related (sign : relation) {Γ T} : term Γ T -> term Γ T -> Prop :=
  match sign with Equal => equal | Equivalent => equivalent | Below => below end.

(** The terms that two schemas stand for are related. The schemas may use [Γ], and their metavariables [Θ]. *)
Definition holds (sign : relation) (Θ Γ : context) {T} (l r : schema Θ Γ T) : Prop :=
  related sign (expand l) (expand r).

End Relations.

Infix "≡" := equal (at level 70).
Infix "≅" := equivalent (at level 70).
Infix "⊑" := below (at level 70).
Notation "Θ ⊢ l == r" := (holds Equal Θ nothing l r) (at level 70, l at level 0, r at level 0).
Notation "Θ ⊢ l ~= r" := (holds Equivalent Θ nothing l r) (at level 70, l at level 0, r at level 0).
Notation "Θ ⊢ l <= r" := (holds Below Θ nothing l r) (at level 70, l at level 0, r at level 0).
Notation "Θ & Γ ⊢ l == r" := (holds Equal Θ Γ l r) (at level 70, Γ at level 0, l at level 0, r at level 0).
Notation "Θ & Γ ⊢ l ~= r" := (holds Equivalent Θ Γ l r) (at level 70, Γ at level 0, l at level 0, r at level 0).
Notation "Θ & Γ ⊢ l <= r" := (holds Below Θ Γ l r) (at level 70, Γ at level 0, l at level 0, r at level 0).
