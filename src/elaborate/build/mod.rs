//! The third pass: core terms, with short forms and definitions unfolded.

mod definitions;
mod patterns;
mod properties;

use super::effects::Grader;
use super::resolve::draft::{Form, NodeId, refused};
use crate::kernel::{Children, MAX_TERMS, Meta, MetaRange, Op, Refusal, Sort, Store, Term, Type, TypeNode};
use crate::stack::deep;
use crate::syntax::Diagnostic;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How many new subterms one term may unfold to, beyond those that are written out.
const MAX_UNFOLDED: usize = 1_500_000;

/// What a bound name stands for, as it would be written under `depth` binders.
#[derive(Clone, Copy)]
enum Meaning {
    Variable(Type),
    /// Bound by `name`: the variable, forced.
    Suspended(Type),
    Value(Term),
}

/// The short forms whose unfolding takes steps, which a `by` list need not mention.
#[derive(Clone, Copy, Default)]
pub(super) struct ShortForms {
    pub(super) forces_a_thunk: bool,
    pub(super) applies_a_function: bool,
    pub(super) matches: bool,
}

pub(super) struct Builder<'a> {
    pub(super) grader: Grader<'a>,
    pub(super) short_forms: ShortForms,
    /// Whether the places of metavariables are kept among the sites, since they stand for recursive calls.
    pub(super) notes_calls: bool,
    meanings: Vec<(Meaning, u32)>,
    /// How many arms of matches have been built.
    arms: usize,
    retyped: FxHashMap<(Vec<Type>, Vec<Type>), FxHashMap<Term, Term>>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(mut grader: Grader<'a>) -> Self {
        grader.draft.shapes = Default::default();
        grader.types.flows.forget_constraints();
        Self {
            meanings: vec![(Meaning::Variable(Type::UNIT), 0); grader.locals.len()],

            short_forms: ShortForms::default(),
            notes_calls: false,
            arms: 0,

            retyped: FxHashMap::default(),
            grader,
        }
    }

    /// The term, under the variables `params`, outermost first.
    pub(super) fn term(&mut self, node: NodeId, params: &[u32]) -> Result<Term, Diagnostic> {
        let span = self.grader.draft.node(node).span;
        let written = self.grader.draft.nodes.len();
        self.store().allow_terms(MAX_UNFOLDED + 2 * written);
        let built = (|| {
            for (&param, depth) in params.iter().zip(1..) {
                self.meanings[param as usize] = (Meaning::Variable(self.local_type(param)?), depth);
            }
            self.build(node, params.len() as u32)
        })();
        self.store().allow_terms(MAX_TERMS);
        built.map_err(|refusal| match refusal {
            Refusal::TooManyTerms => Diagnostic::new(
                span,
                format!("with definitions unfolded, this has more than {MAX_UNFOLDED} different subterms, or the file more than {MAX_TERMS}, which is the limit"),
            ),
            other => refused(span, other),
        })
    }

    /// Declares the metavariables at `signatures` and then `more`, so that they make one range.
    pub(super) fn declare(&mut self, signatures: Range<usize>, more: Vec<Meta>) -> MetaRange {
        let draft = &mut self.grader.draft;
        let own = &mut draft.signatures[signatures];
        let range = draft.store.declare_metas(own.iter().map(|signature| signature.meta.clone()).chain(more));
        own.iter_mut().zip(range.iter()).for_each(|(signature, meta)| signature.declared = Some(meta));
        range
    }

    pub(super) fn store(&mut self) -> &mut Store {
        self.grader.draft.store
    }

    fn local_type(&mut self, local: u32) -> Result<Type, Refusal> {
        self.grader.types.to_core(self.grader.draft.store, self.grader.locals[local as usize])
    }

    fn build(&mut self, id: NodeId, depth: u32) -> Result<Term, Refusal> {
        let node = self.grader.draft.node(id);
        match (node.form, self.grader.draft.children(id)) {
            (Form::Local(local), _) => self.variable(local, depth),
            (Form::Match(index), _) => deep(|| self.matching(id, index as usize, depth)),
            (_, []) => self.assemble(id, &[], depth),
            (form, children) => {
                let count = children.len();
                deep(|| self.compound(id, form, count, depth))
            }
        }
    }

    fn compound(&mut self, id: NodeId, form: Form, count: usize, depth: u32) -> Result<Term, Refusal> {
        let mut children = Children::new();
        for position in 0..count {
            let child = self.grader.draft.children(id)[position];
            let inside = if form.binds(position) {
                self.enter(id, form, position, children.first().copied(), depth)?
            } else {
                depth
            };
            children.push(self.build(child, inside)?);
        }
        self.assemble(id, &children, depth)
    }

    fn variable(&mut self, local: u32, depth: u32) -> Result<Term, Refusal> {
        let ((meaning, bound_at), store) = (self.meanings[local as usize], self.store());
        match meaning {
            Meaning::Value(value) => store.shift(value, depth - bound_at),
            Meaning::Variable(ty) => store.make(Op::Var(depth - bound_at, ty), &[]),
            Meaning::Suspended(ty) => {
                let thunk = store.make(Op::Var(depth - bound_at, ty), &[])?;
                store.make(Op::Force, &[thunk])
            }
        }
    }

    /// Gives a meaning to the variable that the child at `position` sees, and gives that child's depth.
    #[inline(never)]
    fn enter(
        &mut self,
        id: NodeId,
        form: Form,
        position: usize,
        first: Option<Term>,
        depth: u32,
    ) -> Result<u32, Refusal> {
        let local = self.grader.draft.node(id).local + position.saturating_sub(1) as u32;
        let store = &mut *self.grader.draft.store;
        let (meaning, inside) = match (form, first) {
            (Form::Let, Some(value)) => (Meaning::Value(value), depth),
            (Form::Name, Some(bound)) => {
                (Meaning::Suspended(store.make_type(TypeNode::Thunk(store.type_of(bound)))?), depth + 1)
            }
            (Form::Core(op), Some(first)) if !matches!(op, Op::Unrolled(_)) => {
                (Meaning::Variable(store.bound_type(op, position, store.type_of(first))?), depth + 1)
            }
            _ => (Meaning::Variable(self.local_type(local)?), depth + 1),
        };
        self.meanings[local as usize] = (meaning, inside);
        Ok(inside)
    }

    #[inline(never)]
    fn assemble(&mut self, id: NodeId, children: &[Term], depth: u32) -> Result<Term, Refusal> {
        let node = self.grader.draft.node(id);
        let local = node.local;
        match node.form {
            Form::Core(op @ (Op::To | Op::Need)) => {
                let (span, term) = (self.grader.draft.span_of_child(id, 0), self.binder(op, children, local)?);
                self.grader.draft.sites.push((term, span));
                Ok(term)
            }
            Form::Core(op) if op == Op::Case || op.annotation().is_some() => self.typed_former(id, op, children),
            Form::Core(op) => self.binder(op, children, local),
            Form::Let | Form::Ascribe(_) => Ok(children[children.len() - 1]),
            Form::Select(index) => {
                let draft = &mut self.grader.draft;
                draft.selections[index as usize]
                    .path
                    .iter()
                    .try_fold(children[0], |whole, &op| draft.store.make(op, &[whole]))
            }
            Form::Missing | Form::Match(_) => Err(Refusal::Unbound),
            Form::Variable(variable) => {
                let meta = self.grader.draft.signatures[variable as usize].declared.ok_or(Refusal::Unbound)?;
                let (term, span) =
                    (self.grader.draft.store.make(Op::Meta(meta), children)?, self.grader.draft.node(id).span);
                self.grader.draft.sites.extend(self.notes_calls.then_some((term, span)));
                Ok(term)
            }
            Form::Local(local) => self.variable(local, depth),
            Form::Name => {
                self.short_forms = ShortForms { forces_a_thunk: true, applies_a_function: true, ..self.short_forms };
                let thunk = self.store().make(Op::Thunk, &children[..1])?;
                let ty = self.store().type_of(thunk);
                let function = self.binder(Op::Lambda(ty), &children[1..], local)?;
                self.store().make(Op::Apply, &[function, thunk])
            }
            Form::Def(index) => {
                let body = self.instance_of_def(index as usize)?;
                self.short_forms = ShortForms { forces_a_thunk: true, ..self.short_forms };
                self.store().substitute(body, children, 0)
            }
        }
    }

    /// A former that needs an annotation, or whose sort decides whether it is a short form.
    fn typed_former(&mut self, id: NodeId, op: Op, children: &[Term]) -> Result<Term, Refusal> {
        let node = self.grader.draft.node(id);
        let (local, own) = (node.local, self.grader.nodes[id.0 as usize]);

        let (types, store) = (&self.grader.types, &mut *self.grader.draft.store);
        let is_computation = store.sort(own.skeleton) == Sort::Computation;
        let annotation = match op {
            Op::Inl(_) => types.part(store, own, 1),
            Op::Inr(_) | Op::Lambda(_) | Op::Mapping(_) => types.part(store, own, 0),
            Op::LetStack(_) => types.part(store, self.grader.locals[local as usize], 0),
            _ => own,
        };
        let op = if op.annotation().is_some() { op.annotated(types.to_core(store, annotation)?) } else { op };
        let suspended = match op {
            Op::Absurd(ty) if is_computation => {
                let thunk = store.make_type(TypeNode::Thunk(ty))?;
                store.make(Op::Absurd(thunk), children)?
            }
            Op::Case if is_computation => {
                let arms = [store.make(Op::Thunk, &children[1..2])?, store.make(Op::Thunk, &children[2..])?];
                self.binder(op, &[children[0], arms[0], arms[1]], local)?
            }
            _ => return self.binder(op, children, local),
        };
        self.short_forms.forces_a_thunk = true;
        self.store().make(Op::Force, &[suspended])
    }

    /// Makes a term, and names the variables that it binds, if any.
    fn binder(&mut self, op: Op, children: &[Term], local: u32) -> Result<Term, Refusal> {
        let term = self.store().make(op, children)?;
        if op.binds(1) > 0 {
            let name = |local: u32| self.grader.draft.locals[local as usize].name;
            let hints = [name(local), if op == Op::Case { name(local + 1) } else { None }];
            self.store().offer_hints(term, hints);
        }
        Ok(term)
    }
}
