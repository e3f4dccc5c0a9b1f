//! Closed source expressions: what `eval ... in T` runs and `[[ e ]]@T` translates.

use super::display::{surface, surface_type};
use super::explore::explore;
use super::infer::Inference;
use super::interpret::interpret;
use super::outcome::{Behaviour, Unfinished};
use super::resolve::{Resolver, Surroundings};
use super::solver::Solved;
use super::table::Table;
use super::term::Term;
use super::translate::{Translator, uncovered};
use super::types::{Effectful, Former, Ty};
use super::{Strategy, World};
use crate::elaborate::Errors;
use crate::name::Name;
use crate::syntax::{self, Diagnostic, Expr, TypeClass};
use std::sync::Arc;

const EVAL_FUEL: usize = 20_000_000;
/// A traced step costs as much as the program is large, and all of it is printed.
const TRACE_FUEL: usize = 1_000_000;

/// A closed, well-typed expression that its translation covers.
pub(crate) struct Program {
    table: Arc<Table>,
    world: World,
    term: Term,
    ty: Effectful,
}

/// One step of the small-step semantics, and where it leads.
pub(crate) struct TraceStep {
    pub(crate) rule: String,
    pub(crate) program: Expr,
    /// The line that this step printed.
    pub(crate) printed: Option<String>,
    pub(crate) store: Vec<(Name, Expr)>,
}

impl Program {
    pub(crate) fn new(surroundings: Surroundings, table: Arc<Table>, expr: &Expr) -> Result<Self, Errors> {
        let mut resolver = Resolver::new(Some(surroundings), table.strategy);
        let term = resolver.term(expr);
        term.walk(&mut |part| {
            if let Some(key) = part.form().key().filter(|_| !table.covers(part.form()) && !resolver.has_failed) {
                resolver.fail(uncovered(&table, key, part.span()));
            }
        });
        if resolver.has_failed {
            return Err(resolver.errors);
        }
        let (term, ty) = infer(surroundings.world, table.strategy, term).map_err(|error| vec![*error])?;
        Ok(Self { table, world: surroundings.world.clone(), term, ty })
    }

    /// A result must be there to be seen. A type that nothing constrains has no result at all.
    pub(crate) fn require_ground(&self) -> Result<(), Diagnostic> {
        let (mut is_ground, by_value) = (true, self.table.strategy == Strategy::Value);
        self.ty.ty.walk(&mut |ty| {
            is_ground &= !matches!(ty, Ty::Formed(former, _) if !by_value || *former == Former::Function)
        });
        if is_ground {
            return Ok(());
        }
        let ty = syntax::print_type(&surface_type(
            &self.ty.ty.clone().with(self.world.top()),
            &self.world,
            self.table.strategy,
        ));
        let error =
            Diagnostic::new(self.term.span(), format!("a program of the source type `{ty}` has no result to show"));
        Err(error
            .help("use it to compute a `unit`, a `bool` or a `nat`; by value, pairs and sums of these will do too"))
    }

    /// The type, with the least effect.
    pub(crate) fn ty(&self) -> syntax::Type {
        surface_type(&self.ty, &self.world, self.table.strategy)
    }

    /// The translation, and the abstract types that its annotations mention.
    pub(crate) fn translate(&self) -> Result<(Expr, Vec<(Name, TypeClass)>), Errors> {
        let mut translator = Translator::new(&self.table, &self.world, &[], self.term.span());
        let translated = translator.term(&self.term).map_err(|error| vec![*error])?;
        Ok((translated, translator.types.abstracts))
    }

    /// The behaviour under the translation's strategy. The translation itself plays no part.
    pub(crate) fn run(&self) -> Result<Behaviour, Unfinished> {
        interpret(&self.world, self.table.strategy, &self.term, EVAL_FUEL, &mut &self.world)
    }

    /// The same behaviour, from the small-step semantics. After a branch of a choice ends, the next is taken up.
    pub(crate) fn trace(&self, show: &mut dyn FnMut(TraceStep)) -> Result<Behaviour, Unfinished> {
        explore(&self.world, self.table.strategy, &self.term, TRACE_FUEL, &mut |transition| {
            let (before, after) = (transition.before, transition.after);
            let store = self
                .world
                .cells
                .iter()
                .zip(&after.store)
                .map(|(cell, content)| (cell.name, surface(content, &[], &[])));
            show(TraceStep {
                rule: transition.rule.to_owned(),
                program: surface(&after.program, &[], &[]),
                printed: after.output.get(before.output.len()).cloned(),
                store: store.collect(),
            });
        })
    }
}

fn infer(world: &World, strategy: Strategy, term: Term) -> Solved<(Term, Effectful)> {
    let mut inference = Inference::new(world, strategy, &[]);
    let typed = inference.common_type(std::slice::from_ref(&term))?;
    inference.solve()?;
    Ok((inference.completed(&term), inference.read(typed, term.span())?))
}
