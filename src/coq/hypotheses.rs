//! Using a hypothesis. Coq has it with a variable for each binder, so `N[a]` is there `force n a`.
//! An instance of that has the β-normal form of the kernel's instance.

use super::Written;
use super::definitions::{Definitions, Scope, Shown, filling};
use crate::kernel::{Instance, Law, Op, Relation, Sort, Term, Type, TypeNode};
use crate::stack::deep;

impl Definitions<'_> {
    /// `name` is the hypothesis `given`, and the instance takes that to `sides`.
    pub(super) fn hypothesis(
        &mut self,
        name: &str,
        given: &Law,
        instance: &Instance,
        sides: [Term; 2],
        scope: Scope,
    ) -> Written<Shown> {
        let (mut through_values, mut names, mut name) = (instance.clone(), Vec::new(), name.to_owned());
        for (&variable, &ty) in given.types.iter().zip(&instance.types) {
            name = format!("({name} {})", self.names.types.argument(self.store, variable, ty)?);
        }
        for (position, body) in through_values.bodies.iter_mut().enumerate() {
            let holes = self.holes(given, instance, position)?;
            let value = self.as_value(&holes, *body)?;
            names.push(self.term(value, scope)?);
            *body = if value == *body { value } else { self.called(value, &holes)? };
        }
        let list = filling(&names, ["Replay.no_value", "Replay.value"]);
        let proof = format!("Replay.at_values (Δ := {}) {list} {name} eq_refl", self.scope_name(scope));
        if through_values == *instance {
            return self.step(given.relation, sides, scope, proof);
        }
        let left = given.fill(self.store, &through_values, given.left)?;
        let right = given.fill(self.store, &through_values, given.right)?;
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
            taken.push(if is_computation { store.make_type(TypeNode::Thunk(hole))? } else { hole });
            let variable = store.make(Op::Var((holes.len() - 1 - position) as u32, taken[position]), &[])?;
            fillers.push(if is_computation { store.make(Op::Force, &[variable])? } else { variable });
        }
        let body = store.substitute(body, &fillers, holes.len() as u32)?;
        let function = taken.into_iter().rev().try_fold(body, |body, ty| store.make(Op::Lambda(ty), &[body]))?;
        Ok(store.make(Op::Thunk, &[function])?)
    }

    /// `force V x`, with the holes for its arguments.
    fn called(&mut self, value: Term, holes: &[Type]) -> Written<Term> {
        let store = &mut *self.store;
        let mut call = store.shift(value, holes.len() as u32).and_then(|value| store.make(Op::Force, &[value]))?;
        for (position, &hole) in holes.iter().enumerate() {
            let mut argument = store.make(Op::Var((holes.len() - 1 - position) as u32, hole), &[])?;
            if store.sort(hole) == Sort::Computation {
                argument = store.make(Op::Thunk, &[argument])?;
            }
            call = store.make(Op::Apply, &[call, argument])?;
        }
        Ok(call)
    }

    /// The types of the holes of a law's metavariable, in an instance.
    pub(super) fn holes(&mut self, law: &Law, instance: &Instance, position: usize) -> Written<Vec<Type>> {
        let store = &mut *self.store;
        let holes = law.variables.get(position).map_or(Vec::new(), |variable| store.meta(variable).holes.to_vec());
        let filled =
            holes.into_iter().map(|hole| store.substitute_types(hole, &law.types, &instance.types, store.top()));
        Ok(filled.collect::<Result<_, _>>()?)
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
