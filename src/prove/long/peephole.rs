//! Making a long program smaller a few bindings at a time, all along it at once.
//!
//! A *window* is some bindings in a row, of which only the last is used later. Conversion regroups
//! `M to x. N to y. K` as `(M to x. N) to y. return y to y. K`. That leaves `K` as it is, and makes the window a small
//! term that an assumption or a principle can rewrite.

use crate::kernel::{Joins, Op, Store, Term};
use crate::prove::budget::Search;
use crate::prove::compare::Comparer;
use crate::prove::compare::variants::Variant;
use crate::prove::derivation::part::Part;
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::{RewriteRule, Rule};
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::normalise::Principles;
use crate::stack::deep;
use smallvec::SmallVec;

/// A way to make a window smaller.
enum Rewrite<'a> {
    Assumption(RewriteRule<'a>, Direction),
    /// An assumption whose side is not in normal form as it is written.
    Variant(Variant<'a>),
    /// A computation whose result is not used, and that has no effect to speak of.
    Discard,
    /// A read of what has just been written.
    Store,
}

/// Each rewrite, with the former that starts its window and the number of bindings before the last.
type Rewrites<'a> = [(Rewrite<'a>, Option<Op>, usize)];

/// A term with its windows regrouped, and where rewriting them takes that.
struct Regrouped {
    term: Term,
    rewriting: Rewriting,
}

impl<'a> Comparer<'a> {
    /// A smaller normal form, if some window of this one can be rewritten.
    pub(in crate::prove) fn improve(&mut self, term: Term, joins: Joins) -> Proved {
        let rewrites = self.rewrites(term)?;
        let regrouped = if rewrites.is_empty() { None } else { self.regroup(term, &rewrites)? };
        let Some(Regrouped { term: grouped, rewriting }) = regrouped else { return Ok(None) };
        let (Some(ungrouped), Some(normal)) = (self.evaluated(grouped, joins), self.evaluate(rewriting.term, joins)?)
        else {
            return Ok(None);
        };
        let is_faithful = self.store().alike(ungrouped, term)
            || self.evaluated(term, joins).is_some_and(|own| self.store().alike(own, ungrouped));
        if !is_faithful || self.store().size(normal.term) >= self.store().size(term) {
            return Ok(None);
        }
        let ungrouping = self.convert(grouped, term, joins)?;
        let grouping = self.back(grouped, ungrouping)?;
        [rewriting, normal].into_iter().try_fold(grouping, |whole, step| self.then(whole, step)).map(Some)
    }

    fn rewrites(&mut self, term: Term) -> Search<Vec<(Rewrite<'a>, Option<Op>, usize)>> {
        let assumed =
            self.assumptions().into_iter().flat_map(|rule| Direction::BOTH.map(|direction| (rule, direction)));
        let mut sides: Vec<_> = assumed
            .map(|(rule, direction)| {
                (Rewrite::Assumption(rule, direction), direction.of(rule.statement().left, rule.statement().right))
            })
            .collect();
        let variants = self.variants()?;
        let unframed = variants.iter().filter(|variant| variant.is_unframed());
        sides.extend(unframed.map(|variant| (Rewrite::Variant(variant.clone()), variant.sides())));
        let store = self.store();
        let shrinking = sides.into_iter().filter(|&(_, (from, to))| store.size(from) > store.size(to));
        let mut rewrites: Vec<_> = shrinking
            .map(|(rewrite, (from, _))| {
                let first = Some(store.erase(store.op(from)))
                    .filter(|op| op.annotation().is_none() && !matches!(op, Op::Meta(_)));
                (rewrite, first, bindings(store, from).count())
            })
            .collect();
        rewrites.extend((self.mode.principles != Principles::None).then_some((Rewrite::Discard, Some(Op::To), 0)));
        rewrites.extend(Op::Write.effect().within(store.operations(term)).then_some((
            Rewrite::Store,
            Some(Op::Write),
            1,
        )));
        Ok(rewrites)
    }

    /// Absent if nothing in the term can be rewritten.
    fn regroup(&mut self, term: Term, rewrites: &Rewrites<'a>) -> Search<Option<Regrouped>> {
        self.spend(1)?;
        let (op, mut children) = self.store().open(term);
        for (rewrite, _, before) in rewrites.iter().filter(|(_, first, _)| first.is_none_or(|first| first == op)) {
            if let Some(regrouped) = self.regroup_at(term, rewrite, *before, rewrites)? {
                return Ok(Some(regrouped));
            }
        }
        let mut rewritings: SmallVec<[Rewriting; 4]> = children.iter().map(|&child| Rewriting::at(child)).collect();
        for (child, rewriting) in children.iter_mut().zip(&mut rewritings) {
            if !self.store().children(*child).is_empty()
                && let Some(part) = deep(|| self.regroup(*child, rewrites))?
            {
                (*child, *rewriting) = (part.term, part.rewriting);
            }
        }
        if rewritings.iter().all(|rewriting| rewriting.fact.is_none()) {
            Ok(None)
        } else {
            self.regrouped(term, op, &children, &rewritings)
        }
    }

    /// Rewrites the window that starts here, and then what follows it.
    #[inline(never)]
    fn regroup_at(
        &mut self,
        term: Term,
        rewrite: &Rewrite<'a>,
        before: usize,
        rewrites: &Rewrites<'a>,
    ) -> Search<Option<Regrouped>> {
        let store = self.store();
        let window: SmallVec<[Term; 4]> = bindings(store, term).take(before + 1).collect();
        let Some(&last) = window.get(before).filter(|&&last| matches!(store.op(last), Op::To | Op::Read)) else {
            return self.rewrite_in_place(term, rewrite);
        };
        let (rest, bound) =
            (self.child(last, 1), window.iter().map(|&binding| store.op(binding).binds(1)).sum::<u32>());
        let first_unused = u32::from(!matches!(rewrite, Rewrite::Discard));
        let found = if (first_unused..bound).any(|index| self.mentions(rest, index)) {
            None
        } else {
            self.rewrite_window(&window, rewrite)?
        };
        let Some((grouped, rewritten)) = found else {
            return if before == 0 { self.rewrite_in_place(term, rewrite) } else { Ok(None) };
        };
        let mut tail =
            deep(|| self.regroup(rest, rewrites))?.unwrap_or(Regrouped { term: rest, rewriting: Rewriting::at(rest) });
        for _ in 1..bound {
            let store = self.store_mut();
            let result = store.bound_type(Op::To, 1, store.type_of(grouped))?;
            let variable = store.make(Op::Var(0, result), &[])?;
            let copy = store.make(Op::Return, &[variable])?;
            let Some(longer) =
                self.regrouped(last, Op::To, &[copy, tail.term], &[Rewriting::at(copy), tail.rewriting])?
            else {
                return Ok(None);
            };
            tail = longer;
        }
        self.regrouped(last, Op::To, &[grouped, tail.term], &[rewritten, tail.rewriting])
    }

    /// The window as a term, and its rewriting.
    fn rewrite_window(&mut self, window: &[Term], rewrite: &Rewrite<'a>) -> Search<Option<(Term, Rewriting)>> {
        let (store, Some((&last, earlier))) = (self.store_mut(), window.split_last()) else { return Ok(None) };
        let (op, first) = (store.op(last), store.children(last)[0]);
        let mut term = first;
        if op == Op::Read || matches!(rewrite, Rewrite::Discard) {
            let result =
                if op == Op::Read { Op::Var(0, store.bound_type(op, 1, store.type_of(first))?) } else { Op::Unit };
            let result = store.make(result, &[])?;
            let returned = store.make(Op::Return, &[result])?;
            term = store.make(op, &[first, returned])?;
        }
        for &binding in earlier.iter().rev() {
            let (op, mut children) = store.open(binding);
            children.pop();
            children.push(term);
            term = store.make(op, &children)?;
        }
        let rewriting = match rewrite {
            Rewrite::Discard => self.forward(Rule::Discard, term)?,
            Rewrite::Store => self.forward(Rule::WriteRead, term)?,
            _ => self.rewrite_in_place(term, rewrite)?.map(|rewritten| rewritten.rewriting),
        };
        Ok(rewriting.map(|rewriting| (term, rewriting)))
    }

    /// For a window with nothing after it, and for a value.
    fn rewrite_in_place(&mut self, term: Term, rewrite: &Rewrite<'a>) -> Search<Option<Regrouped>> {
        let rewriting = match rewrite {
            Rewrite::Assumption(rule, direction) => self.rewrite(*rule, *direction, term, None)?,
            Rewrite::Variant(variant) => self.rewrite_variant(variant, term)?,
            Rewrite::Discard | Rewrite::Store => None,
        };
        Ok(rewriting.filter(|rewriting| rewriting.fact.is_some()).map(|rewriting| Regrouped { term, rewriting }))
    }

    fn regrouped(
        &mut self,
        model: Term,
        op: Op,
        children: &[Term],
        rewritings: &[Rewriting],
    ) -> Search<Option<Regrouped>> {
        let Ok(term) = self.store_mut().remake(model, op, children) else { return Ok(None) };
        Ok(self.congruence(term, op, rewritings)?.map(|rewriting| Regrouped { term, rewriting }))
    }
}

/// The term, if it starts with a binding, and then each later binding with what follows it.
fn bindings(store: &Store, term: Term) -> impl Iterator<Item = Term> {
    let terms = std::iter::successors(Some(term), |&binding| store.children(binding).last().copied());
    terms.take_while(|&term| matches!(store.op(term), Op::To | Op::Print | Op::Read | Op::Write))
}
