//! The normal form of a closed term, by evaluation with environments.
//!
//! A law's instance substitutes in all the rest of a program, so a step for each binding would cost the square of
//! its length. Here nothing is substituted. Each move is derivable from the laws that [`Rule`] lists for it.
//!
//! What cannot run is kept as a *residual* binding. A need cell waits until it is run, and is kept only if a
//! residual term mentions it.

mod cells;
mod computations;
mod environment;
mod residual;
mod values;

use super::{Context, Refusal, Store, Term};
use cells::Cell;
use computations::Region;
use environment::{Environment, Environments};
use residual::{Residual, Residuals};
use rustc_hash::FxHashSet;

/// Evaluation may take this many steps, and this many more for each node of the term.
const STEPS: (usize, usize) = (1 << 20, 8);
/// A larger term is mostly sharing, which evaluation would unfold.
const MAX_SIZE: u32 = 1 << 24;
const MODEST_SIZE: usize = 1 << 18;

/// What becomes of the code after a `case` or a choice that cannot be decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Joins {
    Kept,
    /// It is copied into both arms.
    Copied,
    /// It is kept, but a `case` whose arms only return becomes the `return` of a `case` between values.
    Gathered,
}

#[derive(Clone, Copy)]
pub(crate) struct NormalForm {
    pub(crate) term: Term,
    /// A bit for each [`Rule`] that was used.
    pub(super) rules: u32,
}

#[derive(Clone, Copy)]
enum Rule {
    Fst,
    Snd,
    Inl,
    Inr,
    Numerals,
    Thunk,
    Projection,
    Function,
    Return,
    Expand,
    Result,
    Sequence,
    Frame,
    Case,
    Need,
    Print,
    Read,
    Write,
    Choose,
    Diverge,
    Error,
}

/// The laws that derive each rule, in the order of [`Rule`].
const LAWS: [&str; Rule::Error as usize + 1] = [
    "beta_fst",
    "beta_snd",
    "beta_inl",
    "beta_inr",
    "numerals",
    "beta_thunk",
    "beta_proj1 beta_proj2",
    "beta_fun",
    "beta_to",
    "eta_fun",
    "eta_to",
    "to_assoc",
    "to_fun eta_fun beta_fun to_with eta_with beta_proj1 beta_proj2",
    "eta_sum eta_thunk beta_thunk beta_inl beta_inr",
    "need_force need_gc beta_need to_need_swap need_to_assoc need_fun need_with eta_to beta_to beta_thunk",
    "print_to print_apply print_proj1 print_proj2",
    "read_to read_apply read_proj1 read_proj2",
    "write_to write_apply write_proj1 write_proj2",
    "choose_to choose_apply choose_proj1 choose_proj2 to_choose",
    "omega",
    "error_to",
];

/// A value whose outermost former is a constructor, or is stuck. Its parts are evaluated when they are needed.
#[derive(Clone, Copy)]
enum Value {
    Closure(Term, Environment),
    /// A variable of the normal form.
    Bound(u32),
    /// What a need variable stands for: a position in `Evaluator::cells`.
    Cell(u32),
    /// A `case` between values, which is in normal form already.
    Gathered(Residual),
}

struct Evaluator<'a> {
    store: &'a mut Store,
    joins: Joins,
    environments: Environments,
    residuals: Residuals,
    cells: Vec<Cell>,
    /// The computations that are being evaluated, each inside the one before.
    regions: Vec<Region>,
    /// Eliminations that are stuck on another. Without these, reading back a chain would evaluate each of its tails.
    stuck: FxHashSet<(Term, Environment)>,
    rules: u32,
    steps: usize,
}

pub(super) fn normal_form(store: &mut Store, term: Term, joins: Joins) -> Result<NormalForm, Refusal> {
    let size = Some(store.size(term)).filter(|&size| size <= MAX_SIZE).ok_or(Refusal::TooManySteps)? as usize;
    if store.free(term) != Context::EMPTY {
        return Err(Refusal::Unbound);
    }
    // Sharing lets a short script make a large term, and that must not buy time or memory.
    let size = if size > MODEST_SIZE { size.min(16 * store.distinct_subterms(term, size.div_ceil(16))) } else { size };
    let (environments, residuals, steps) = (Environments::new(size), Residuals::new(size), STEPS.0 + STEPS.1 * size);
    let (cells, regions, stuck) = Default::default();
    let mut evaluator = Evaluator { store, joins, environments, residuals, cells, regions, stuck, rules: 0, steps };
    let residual = evaluator.residual(term, Environment::EMPTY)?;
    let Evaluator { store, mut residuals, rules, steps, .. } = evaluator;
    residuals.allow_copies(steps);
    Ok(NormalForm { term: residuals.build(store, residual, 0)?, rules })
}

impl NormalForm {
    /// The names of the laws that take the term here.
    pub(super) fn laws(self) -> impl Iterator<Item = &'static str> {
        (0..).zip(LAWS).filter(move |(rule, _)| self.rules >> rule & 1 == 1).flat_map(|(_, names)| names.split(' '))
    }
}

impl Evaluator<'_> {
    #[inline]
    fn by(&mut self, rule: Rule) {
        self.rules |= 1 << rule as u32;
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.steps = self.steps.checked_sub(steps).ok_or(Refusal::TooManySteps)?;
        Ok(())
    }

    #[inline]
    fn child(&self, term: Term, position: usize) -> Term {
        self.store.children(term)[position]
    }
}
