//! The smaller source programs that shrinking tries.

use super::instance::Instance;
use super::problem::Search;
use crate::refute::{Budgeted, Place, Progress, Shrinkable};
use crate::source::language::{Form, Term};
use crate::source::typing::has_type;

/// Its parts are the bodies of the metavariables, and then the context.
pub(super) struct Shrinker<'a> {
    pub(super) search: Search<'a>,
    pub(super) best: Instance,
}

impl Shrinker<'_> {
    fn attempt(&mut self, candidate: Instance) -> bool {
        let separates = self.search.separates(&candidate);
        if separates {
            self.best = candidate;
        }
        separates
    }
}

impl Budgeted for Shrinker<'_> {
    fn progress(&mut self) -> &mut Progress {
        self.search.progress()
    }

    fn is_cancelled(&self) -> bool {
        self.search.is_cancelled()
    }
}

impl Shrinkable for Shrinker<'_> {
    type Term = Term;

    fn parts(&self) -> Vec<Term> {
        self.best.bodies.iter().chain([&self.best.context]).cloned().collect()
    }

    fn child(&self, term: &Term, position: usize) -> Option<Term> {
        term.children().get(position).cloned()
    }

    fn with_child(&mut self, parent: &Term, position: usize, child: Term) -> Option<Term> {
        Some(parent.graft(&[position], &child))
    }

    /// They may have any type.
    fn alternatives(&mut self, place: &Place<Term>, term: &Term, thorough: bool) -> Vec<Term> {
        let ty =
            if place.part < self.best.bodies.len() { &self.best.metas[place.part].ty.ty } else { &self.best.result };
        let mut found = if thorough { replacements(term) } else { Vec::new() };
        found.extend(place.path.is_empty().then(|| ty.least_value()));
        found.retain(|other| other.size() < term.size());
        found.sort_by_key(Term::size);
        found
    }

    fn adopt(&mut self, part: usize, term: Term) -> bool {
        let (world, strategy) = (self.search.problem.world, self.search.problem.tables[0].strategy);
        let Instance { metas, bodies, result, .. } = &self.best;
        self.search.progress().work += (term.size() + metas.len()) as u64;
        let is_typed = if part < bodies.len() {
            let holes: Vec<_> = metas[part].holes.iter().map(|(_, ty)| ty.clone()).collect();
            has_type(world, strategy, metas, &holes, &term, &metas[part].ty)
        } else {
            term.contains(|form| *form == Form::Meta(part))
                && has_type(world, strategy, metas, &[], &term, &result.clone().with(world.top()))
        };
        is_typed && {
            let mut candidate = self.best.clone();
            *candidate.bodies.get_mut(part).unwrap_or(&mut candidate.context) = term;
            self.attempt(candidate)
        }
    }

    /// Gives a cell back the content that it was declared with.
    fn rearrange(&mut self) -> bool {
        self.search.problem.world.cells.iter().enumerate().any(|(position, cell)| {
            cell.content.form() != self.best.contents[position].form() && !self.is_over() && {
                let mut candidate = self.best.clone();
                candidate.contents[position] = cell.content.clone();
                self.attempt(candidate)
            }
        })
    }
}

/// Constants, the term's operands, and what a `let` or an `if` comes to.
fn replacements(term: &Term) -> Vec<Term> {
    let constants = [Form::Bool(true), Form::Bool(false), Form::Unit, Form::Number(Default::default())];
    let mut found = Vec::from(constants.map(Form::leaf));
    if *term.form() == Form::If {
        found.extend(
            [1, 2].map(|arm| Form::LetStrict.binding(&["r"], [term.child(0).clone(), term.child(arm).shift(1)])),
        );
    }
    for (position, child) in term.children().iter().enumerate() {
        let bound = term.form().binds(position).len();
        if (0..bound).all(|index| child.uses(index) == 0) {
            found.push(child.rename(|index| index - bound));
        } else if matches!(term.form(), Form::Let | Form::LetStrict) {
            found.push(child.substitute(&term.children()[..1], 0));
        }
    }
    found
}
