//! Using a hypothesis. Coq has it with a variable for each binder, so `N[a]` is there `force n a`.
//! An instance of that has the β-normal form of the kernel's instance.

use super::Written;
use super::definitions::{Definitions, Scope, Shown, filling};
use crate::kernel::{Law, Op, Premise, Relation, Sort, Term, Type};
use crate::stack::deep;

impl Definitions<'_> {
    /// `name` proves `generic`, and `bodies` take `given` to `sides`.
    pub(super) fn hypothesis(
        &mut self,
        (name, given, generic): (&str, &Law, &Premise),
        bodies: &[Term],
        sides: [Term; 2],
        scope: Scope,
    ) -> Written<Shown> {
        let (mut values, mut names) = (Vec::new(), Vec::new());
        for (variable, &body) in given.variables.iter().zip(bodies) {
            values.push(self.as_value(&self.store.meta(variable).holes.clone(), body)?);
            names.push(self.term(values[values.len() - 1], scope)?);
        }
        let list = filling(&names, ["Replay.no_value", "Replay.value"]);
        let proof = format!("Replay.at_values (Δ := {}) {list} {name} eq_refl", self.scope_name(scope));
        if values == bodies {
            return self.step(given.relation, sides, scope, proof);
        }
        let left = self.store.substitute(generic.equation.left, &values, 0)?;
        let right = self.store.substitute(generic.equation.right, &values, 0)?;
        let middle = self.step(given.relation, [left, right], scope, proof)?;
        let (before, after) = (self.converted(sides[0], left, scope)?, self.converted(right, sides[1], scope)?);
        let most = self.then(&before, &middle, scope)?;
        self.then(&most, &after, scope)
    }

    /// `thunk \x. M[x]`, where a hole for a computation takes its thunk.
    fn as_value(&mut self, holes: &[Type], body: Term) -> Written<Term> {
        let store = &mut *self.store;
        if store.sort(store.type_of(body)) != Sort::Computation {
            return Ok(body);
        }
        let (mut taken, mut fillers) = (Vec::new(), Vec::new());
        for (position, &hole) in holes.iter().enumerate() {
            let is_computation = store.sort(hole) == Sort::Computation;
            taken.push(if is_computation { store.make_type(crate::kernel::TypeNode::Thunk(hole))? } else { hole });
            let variable = store.make(Op::Var((holes.len() - 1 - position) as u32, taken[position]), &[])?;
            fillers.push(if is_computation { store.make(Op::Force, &[variable])? } else { variable });
        }
        let body = store.substitute(body, &fillers, holes.len() as u32)?;
        let function = taken.into_iter().rev().try_fold(body, |body, ty| store.make(Op::Lambda(ty), &[body]))?;
        Ok(store.make(Op::Thunk, &[function])?)
    }

    /// Between two terms with one β-normal form.
    fn converted(&mut self, from: Term, to: Term, scope: Scope) -> Written<Shown> {
        let (there, other) = (self.reduced(from, scope)?, self.reduced(to, scope)?);
        let back = self.reversed(&other, scope)?;
        self.then(&there, &back, scope)
    }

    fn reduced(&mut self, term: Term, scope: Scope) -> Written<Shown> {
        let ((op, children), mut parts) = (self.store.open(term), Vec::new());
        for (position, &child) in children.iter().enumerate() {
            let inside = self.inside(scope, term, position)?;
            parts.push(deep(|| self.reduced(child, inside))?);
        }
        let reduced = Vec::from_iter(parts.iter().map(|part| part.sides[1]));
        let inner = self.store.remake(term, op, &reduced)?;
        let inside =
            self.congruence(Relation::Equal, [term, inner], scope, if inner == term { &[] } else { &parts })?;
        let Some((&head, &[body])) = reduced.first().map(|head| (head, self.store.children(*head))) else {
            return Ok(inside);
        };
        let (local, within) = (format!("(X := local Γ {})", self.scope_name(scope)), self.inside(scope, head, 0)?);
        let (result, law) = match (op, self.store.op(head)) {
            (Op::Force, Op::Thunk) => (body, format!("beta_thunk {local} _ {}", self.term(body, scope)?)),
            (Op::Apply, Op::Lambda(_)) => {
                let arguments = format!("_ _ {} {}", self.term(body, within)?, self.term(reduced[1], scope)?);
                (self.store.substitute(body, &reduced[1..], 0)?, format!("beta_fun {local} {arguments}"))
            }
            _ => return Ok(inside),
        };
        let step = self.step(Relation::Equal, [inner, result], scope, format!("Replay.by_law (Laws.{law})"))?;
        let (most, rest) = (self.then(&inside, &step, scope)?, deep(|| self.reduced(result, scope))?);
        self.then(&most, &rest, scope)
    }
}
