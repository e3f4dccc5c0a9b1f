//! Closed source expressions: what `eval ... in T` runs and `[[ e ]]@T` translates.

use super::definitions::check_uses;
use crate::elaborate::Errors;
use crate::name::Name;
use crate::source::language::{
    Effectful, Form, Former, Resolver, Surroundings, Term, Ty, World, surface, surface_type,
};
use crate::source::semantics::{Behaviour, Seen, Strategy, Transition, Unfinished, Whole, evaluate, observe, trace};
use crate::source::translation::{Table, Translator, uncovered};
use crate::source::typing::{Inference, Solved};
use crate::syntax::{self, Diagnostic, Expr, TypeClass};
use std::ops::ControlFlow;
use std::sync::Arc;

const EVAL_FUEL: usize = 20_000_000;
/// In all the programs of a trace.
const TRACE_NODES: usize = 1_000_000;
/// How much of a loop is shown.
const LOOP_NODES: usize = 40;

/// A closed, well-typed expression that its translation covers.
pub(crate) struct Program {
    pub(in crate::source) table: Arc<Table>,
    pub(in crate::source) world: World,
    pub(in crate::source) term: Term,
    ty: Effectful,
}

/// One step of the small-step semantics, and where it leads.
pub(crate) struct TraceStep {
    /// Empty before the first step.
    pub(crate) rule: String,
    pub(crate) program: Expr,
    /// The line that this step printed.
    pub(crate) printed: Option<String>,
    pub(crate) store: Vec<(Name, Expr)>,
}

impl Program {
    pub(crate) fn new(surroundings: Surroundings, table: Arc<Table>, expr: &Expr) -> Result<Self, Errors> {
        let mut resolver = Resolver::new(Some(surroundings), table.strategy.passing);
        let term = resolver.term(expr);
        term.walk(&mut |part| {
            if let Some(key) = part.form().key().filter(|_| !table.covers(part.form()) && !resolver.has_failed) {
                resolver.fail(uncovered(&table, key, part.span()));
            }
        });
        if resolver.has_failed {
            return Err(resolver.errors);
        }
        check_uses(surroundings.world, &table, [&term]).map_err(|error| vec![*error])?;
        let (term, ty) = infer(surroundings.world, table.strategy, term).map_err(|error| vec![*error])?;
        Ok(Self { table, world: surroundings.world.clone(), term, ty })
    }

    /// A result must be there to be seen. A type that nothing constrains has no result at all.
    pub(crate) fn require_ground(&self) -> Result<(), Diagnostic> {
        let (mut is_ground, by_value) = (true, self.table.strategy.by_value());
        self.ty.ty.walk(&mut |ty| {
            is_ground &= match ty {
                Ty::Formed(Former::Function, _) => false,
                Ty::Formed(..) | Ty::Data(_) => by_value,
                _ => true,
            }
        });
        if is_ground {
            return Ok(());
        }
        let ty = syntax::print_type(&surface_type(
            &self.ty.ty.clone().with(self.world.top()),
            &self.world,
            self.table.strategy.passing,
        ));
        let error =
            Diagnostic::new(self.term.span(), format!("a program of the source type `{ty}` has no result to show"));
        Err(error
            .help("use it to compute a `unit`, a `bool` or a `nat`; by value, pairs, sums and data types of these will do too"))
    }

    /// The translation, and the abstract types that its annotations mention.
    pub(crate) fn translate(&self, labels: &[Name], outer: &[Name]) -> Result<(Expr, Vec<(Name, TypeClass)>), Errors> {
        let mut translator = Translator::new(&self.table, &self.world, &[], self.term.span());
        (translator.bound_errors, translator.outer) = (labels, outer);
        translator.types.make_room(&self.term);
        let translated = translator.term(&self.term).map_err(|error| vec![*error])?;
        Ok((translated, translator.types.abstracts))
    }

    /// The behaviour under the translation's strategy. The translation itself plays no part.
    pub(crate) fn run(&self, deadline: Option<std::time::Instant>) -> Result<Behaviour, Unfinished> {
        evaluate(&self.world, self.table.strategy, &self.term, &mut { EVAL_FUEL }, &mut Whole(&self.world, deadline))
    }

    /// What is seen of it with this much fuel, and the recursion that comes round again, if one does.
    pub(crate) fn observe(&self, fuel: usize) -> Result<(Behaviour, Option<String>), Unfinished> {
        let mut whole = Whole(&self.world, None);
        let Seen { behaviour, round } =
            observe(&self.world, self.table.strategy, &self.term, &mut fuel.min(EVAL_FUEL), &mut whole)?;
        let text = |term: Term| {
            let shown = if term.size() > LOOP_NODES { term.over([Form::Hole(0).leaf()]) } else { term };
            syntax::print_expr(&surface(&shown, &[], &vec![Name::new("…"); shown.reach()]), usize::MAX)
        };
        Ok((behaviour, round.map(text)))
    }

    /// Shows the program, and then each step of the small-step semantics. When a branch of a choice ends,
    /// the next is taken up. Says whether the trace was cut short for the size of its programs.
    pub(crate) fn trace(&self, show: &mut dyn FnMut(TraceStep) -> ControlFlow<()>) -> bool {
        let is_used = |cell: Name| {
            self.term.contains(|form| matches!(*form, Form::Read(used) | Form::Write(used) if used == cell))
        };
        let used: Vec<usize> =
            (0..self.world.cells.len()).filter(|&cell| is_used(self.world.cells[cell].name)).collect();
        let mut show_at = |step: Transition| {
            let cells =
                used.iter().map(|&cell| (&self.world.cells[cell], step.store.get(cell).and_then(Option::as_ref)));
            let store = cells.map(|(cell, written)| (cell.name, surface(written.unwrap_or(&cell.content), &[], &[])));
            show(TraceStep {
                rule: step.rule.to_owned(),
                program: surface(&step.program, &[], &[]),
                printed: step.printed.map(str::to_owned),
                store: store.collect(),
            })
        };
        if show_at(Transition { rule: "", program: self.term.clone(), printed: None, store: &[] }).is_break() {
            return false;
        }
        let limits = (EVAL_FUEL, TRACE_NODES);
        matches!(trace(&self.world, self.table.strategy, &self.term, limits, &mut show_at), Err(Unfinished::Fuel(_)))
    }
}

fn infer(world: &World, strategy: Strategy, term: Term) -> Solved<(Term, Effectful)> {
    let mut inference = Inference::new(world, strategy, &[]);
    let typed = inference.common_type(std::slice::from_ref(&term))?;
    inference.solve()?;
    Ok((inference.completed(&term, false)?, inference.read(typed, term.span())?))
}
