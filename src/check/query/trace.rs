//! Running a single term, with the machine's states as surface trees.

use super::single::Single;
use crate::check::programs::{listed, require_program};
use crate::check::verdict::{Error, Outcome};
use crate::elaborate::{Algebra, Annotations, Surface, surface_type};
use crate::kernel::{MetaRange, Store, Term, Type};
use crate::machine::{self, Limits, State, Unfinished};
pub(crate) use crate::machine::{Content, Waiting};
use crate::syntax::{self, Expr, Span};
use std::ops::ControlFlow;

/// A state shows this many nodes of each term.
const SHOWN_NODES: usize = 200;

pub(crate) type ShownState = State<Expr, syntax::Type, String>;

impl Single<'_> {
    /// Runs the term. `watch` sees each state, until it has seen enough.
    pub(crate) fn run(
        &mut self,
        span: Span,
        mut watch: Option<&mut dyn FnMut(ShownState) -> ControlFlow<()>>,
    ) -> Result<Result<Vec<Outcome>, Unfinished>, Error> {
        let (term, algebra) = (self.typed.term, &self.script.scope.language.algebra);
        require_program(self.script.scope.at(usize::MAX), &self.store, &self.typed, span)
            .map_err(|error| Error::new(&self.source, error))?;
        let ty = self.store.type_of(term);
        let behaviour = match &mut watch {
            Some(watch) => machine::trace(&mut self.store, term, Limits::EVAL, |store, state| {
                watch(shown(store, algebra, ty, state))
            }),
            None => machine::run(&self.store, term, Limits::EVAL),
        };
        Ok(behaviour.map(|behaviour| listed(&self.store, ty, behaviour)))
    }
}

fn shown(store: &Store, algebra: &Algebra, program: Type, state: State) -> ShownState {
    let expr = |term: Term| {
        Surface::new(store, algebra, MetaRange::NONE, Annotations::Omitted).with_limit(SHOWN_NODES).expr(term)
    };
    let frame = |(frame, ty)| {
        let frame = match frame {
            Waiting::Around(term) => Waiting::Around(expr(term)),
            Waiting::Remember(cell) => Waiting::Remember(cell),
        };
        (frame, surface_type(store, algebra, ty))
    };
    let cell = |(name, content)| match content {
        Content::Pending(term) => (name, Content::Pending(expr(term))),
        Content::Running => (name, Content::Running),
        Content::Remembered(term) => (name, Content::Remembered(expr(term))),
    };
    State {
        branch: state.branch,
        computation: expr(state.computation),
        stack: state.stack.into_iter().map(frame).collect(),
        heap: state.heap.into_iter().map(cell).collect(),
        storage: state.storage.into_iter().map(|(name, content)| (name, expr(content))).collect(),
        prints: state.prints,
        loops: state.loops,
        end: state.end.map(|end| end.text(store, program)),
    }
}
