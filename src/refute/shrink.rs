//! Makes a counterexample of either language smaller, one subterm at a time, until no such step separates the sides.

use super::Budgeted;
use crate::stack::deep;

/// The most work that shrinking may do.
pub(crate) const SHRINK_WORK: u64 = 20_000_000;

/// A counterexample that is made of terms, its parts.
pub(crate) trait Shrinkable: Budgeted {
    type Term: Clone;

    fn parts(&self) -> Vec<Self::Term>;

    fn child(&self, term: &Self::Term, position: usize) -> Option<Self::Term>;

    fn with_child(&mut self, parent: &Self::Term, position: usize, child: Self::Term) -> Option<Self::Term>;

    /// Simpler terms that might stand for `term`, the simplest first. Unless `thorough`, just the least of its type.
    fn alternatives(&mut self, place: &Place<Self::Term>, term: &Self::Term, thorough: bool) -> Vec<Self::Term>;

    /// Takes `term` for this part, if that is a counterexample too. It may then drop parts that are no longer used.
    fn adopt(&mut self, part: usize, term: Self::Term) -> bool;

    /// Takes a step that replaces no one subterm, if there is one.
    fn rearrange(&mut self) -> bool;
}

/// A subterm of one of the parts.
pub(crate) struct Place<Term> {
    pub(crate) part: usize,
    /// Each term above it, outermost first, with the child to go into.
    pub(crate) path: Vec<(Term, usize)>,
}

pub(crate) fn shrink(found: &mut impl Shrinkable) {
    // Whole parts go first: most of a large instance has nothing to do with the difference.
    pass(found, false);
    while pass(found, true) || found.rearrange() {}
}

/// Goes once over every part, and says whether anything got smaller.
fn pass(found: &mut impl Shrinkable, thorough: bool) -> bool {
    let (mut improved, mut parts) = (false, found.parts());
    // Backwards, since the parts that a step may drop stand late.
    for part in (0..parts.len()).rev() {
        let Some(term) = parts.get(part) else { continue };
        let place = &mut Place { part, path: Vec::new() };
        let smaller = if thorough {
            improve(found, place, term.clone(), parts.len())
        } else {
            replace(found, place, term, false)
        };
        if smaller.is_some() {
            (improved, parts) = (true, found.parts());
        }
    }
    improved
}

/// Shrinks a subterm and then its children. Gives what it became, if it changed.
/// It stops once there are no longer `parts` parts, since they have been renumbered. The next pass takes up the rest.
fn improve<S: Shrinkable>(
    found: &mut S,
    place: &mut Place<S::Term>,
    mut term: S::Term,
    parts: usize,
) -> Option<S::Term> {
    let (mut has_changed, mut position) = (false, 0);
    while let Some(smaller) = replace(found, place, &term, true) {
        (term, has_changed) = (smaller, true);
        if found.parts().len() != parts {
            return Some(term);
        }
    }
    while let Some(child) = found.child(&term, position) {
        place.path.push((term.clone(), position));
        let smaller = deep(|| improve(found, place, child, parts));
        place.path.pop();
        if let Some(smaller) = smaller {
            (term, has_changed) = (found.with_child(&term, position, smaller)?, true);
            if found.parts().len() != parts {
                break;
            }
        }
        position += 1;
    }
    has_changed.then_some(term)
}

/// Puts the simplest alternative that works in the place of `term`.
fn replace<S: Shrinkable>(found: &mut S, place: &Place<S::Term>, term: &S::Term, thorough: bool) -> Option<S::Term> {
    if found.is_over() {
        return None;
    }
    found.alternatives(place, term, thorough).into_iter().find(|other| {
        let mut above = place.path.iter().rev();
        let part =
            above.try_fold(other.clone(), |child, (parent, position)| found.with_child(parent, *position, child));
        part.is_some_and(|part| !found.is_over() && found.adopt(place.part, part))
    })
}
