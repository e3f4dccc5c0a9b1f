//! Equality saturation on egg.
//!
//! Every e-node stands for one concrete term, and every union for one fact that the kernel has accepted.
//! So nothing about freshness or types is read off a class, and an explanation is a certificate.

mod classes;
mod explain;
mod language;
mod rewrite;

pub(crate) use classes::Class;

use super::budget::{Search, Stop};
use super::compare::Comparer;
use super::derivation::part::Part;
use super::derivation::rewrite::Direction;
use super::derivation::rules::{RewriteRule, Rule};
use super::derivation::{Proved, Rewriting};
use super::matching::occurs;
use super::terms::subterms;
use crate::elaborate::shipped;
use crate::kernel::{Origin, Term};
use language::{Graph, Terms, add, choose_representatives, concrete_nodes, join};
use rewrite::{Action, Compiled, compile};

/// Rewrites that make terms larger run only when the others have stopped, or once in this many rounds.
const ROUNDS_BETWEEN_EXPANSIONS: usize = 6;

/// What one rewrite may match in the first round. It doubles whenever it is reached.
const FIRST_MATCH_LIMIT: usize = 256;

/// The normaliser sees one term of each class. These find a redex whose parts are other members of their classes,
/// and show an operation as the `to` that an assumption may speak of.
const ALONGSIDE_THE_NORMALISER: [Rule; 15] = {
    use Rule::*;
    [
        BetaFst, BetaSnd, BetaInl, BetaInr, BetaThunk, BetaProj1, BetaProj2, BetaFun, BetaTo, BetaNeed, PrintAsTo,
        ReadAsTo, WriteAsTo, OmegaAsTo, ErrorAsTo,
    ]
};

/// How many of the goal's subterms are tried for a variable that a side lacks.
const MAX_SEEDS: usize = 6;

/// Shows that two terms are equal by rewriting both in every way at once.
/// If `normalising`, the normaliser stands in for the laws of the calculus.
pub(super) fn saturate(prover: &mut Comparer, left: Term, right: Term, normalising: bool) -> Proved {
    prover.with_last_resort(false, |prover| {
        let actions = actions(prover, normalising)?;
        let mut graph = Terms::graph(prover, actions);
        if run(&mut graph, left, right, normalising)? {
            explain::explain(&mut graph, left, right)?.map(Some).ok_or(Stop::Unexplained)
        } else {
            Ok(None)
        }
    })
}

/// The goal's e-graph, once it is proved, saturated, or too large to look at.
pub(super) fn draw(prover: &mut Comparer, normalising: bool) -> Vec<Class> {
    const DRAWING_STEPS: usize = 10_000;
    let (left, right) = (prover.goal.left, prover.goal.right);
    let actions = actions(prover, normalising).unwrap_or_default();
    let drawn = prover.with_budget(DRAWING_STEPS, Stop::GraphBudget, |prover| {
        let mut graph = Terms::graph(prover, actions);
        // A graph that ran out of steps is still worth drawing.
        run(&mut graph, left, right, normalising).ok();
        graph.rebuild();
        Ok(classes::classes(&graph, [left, right]))
    });
    drawn.unwrap_or_default()
}

/// For a direction whose side lacks the law's first variable: that direction with each of the goal's smallest
/// subterms in its place.
fn seeded<'a>(prover: &Comparer<'a>, rule: RewriteRule<'a>) -> Vec<Action<'a>> {
    let (store, law) = (prover.store(), rule.statement());
    let Some(first) = law.variables.get(0).filter(|&first| store.meta(first).holes.is_empty()) else {
        return Vec::new();
    };
    let lacks = |direction: &Direction| {
        let (from, to) = direction.of(law.left, law.right);
        !occurs(store, from, first) && occurs(store, to, first)
    };
    let Some(direction) = Direction::BOTH.into_iter().find(lacks) else { return Vec::new() };
    let stated = store.meta(first).ty;
    let fits = |ty| !law.types.is_empty() || store.skeleton(ty) == store.skeleton(stated);
    let mut seeds = subterms(store, &[prover.goal.left, prover.goal.right]);
    seeds.retain(|&seed| {
        store.reach(store.free(seed)) == 0
            && store.sort(store.type_of(seed)) == store.sort(stated)
            && fits(store.type_of(seed))
    });
    seeds.sort_by_key(|&seed| store.size(seed));
    seeds.into_iter().take(MAX_SEEDS).map(|seed| Action::Seeded(rule, direction, seed)).collect()
}

fn actions<'a>(prover: &mut Comparer<'a>, normalising: bool) -> Search<Vec<Action<'a>>> {
    let is_left_to_normaliser = normalising && prover.has_every_law();
    let of_the_calculus = |rule: &RewriteRule| {
        rule.statement().origin == Origin::Definition
            || shipped().laws.iter().any(|law| law.is_of_the_calculus() && std::ptr::eq(&law.law, rule.statement()))
    };
    let mut laws: Vec<RewriteRule> =
        prover.laws().filter(|rule| !is_left_to_normaliser || !of_the_calculus(rule)).collect();
    if !is_left_to_normaliser {
        laws.extend(prover.derived_lemmas());
    }
    let mut actions: Vec<Action> =
        laws.into_iter().flat_map(|rule| Direction::BOTH.map(|direction| Action::Rewrite(rule, direction))).collect();
    if is_left_to_normaliser && !prover.assumptions().is_empty() {
        actions.extend(
            ALONGSIDE_THE_NORMALISER
                .iter()
                .filter_map(|&rule| prover.available(rule))
                .map(|rule| Action::Rewrite(rule, Direction::Forward)),
        );
    }
    for rule in prover.assumptions() {
        actions.extend(seeded(prover, rule));
    }
    if normalising {
        actions.extend(prover.variants()?.iter().cloned().map(Action::Variant));
    }
    Ok(actions)
}

/// Whether the two terms come to be in one class. False means that the graph is saturated.
fn run(graph: &mut Graph, left: Term, right: Term, normalising: bool) -> Search<bool> {
    let actions = &graph.analysis.actions;
    let mut rewrites: Vec<Compiled> =
        (0..actions.len()).filter_map(|index| compile(graph.analysis.prover.store(), index, &actions[index])).collect();
    let roots = [add(graph, left)?, add(graph, right)?];
    let mut limit = FIRST_MATCH_LIMIT;
    let mut stalled = false;
    for round in 1.. {
        let unions = graph.analysis.facts.len();
        graph.rebuild();
        choose_representatives(graph)?;
        if normalising {
            normalise_classes(graph, roots)?;
        }
        if graph.find(roots[0]) == graph.find(roots[1]) {
            return Ok(true);
        }
        let expanding = stalled || round % ROUNDS_BETWEEN_EXPANSIONS == 0;
        let mut found = Vec::new();
        for (index, compiled) in rewrites.iter_mut().enumerate().filter(|(_, compiled)| expanding || !compiled.expands)
        {
            graph.analysis.allowance.set(graph.analysis.prover.steps_left());
            let matches: Vec<_> = compiled
                .rewrite
                .search_with_limit(graph, limit)
                .into_iter()
                .map(|found| (found.eclass, found.substs))
                .collect();
            let spent = graph.analysis.prover.steps_left() - graph.analysis.allowance.get();
            graph.analysis.prover.spend(spent + 1)?;
            found.push((index, matches));
        }
        let mut was_cut = false;
        for (index, matches) in found {
            was_cut |= matches.iter().map(|(_, substs)| substs.len()).sum::<usize>() >= limit;
            let matches: Vec<_> =
                matches.into_iter().map(|(eclass, substs)| egg::SearchMatches { eclass, substs, ast: None }).collect();
            rewrites[index].rewrite.apply(graph, &matches);
            if graph.find(roots[0]) == graph.find(roots[1]) {
                graph.rebuild();
                return Ok(true);
            }
            graph.analysis.stop.map_or(Ok(()), Err)?;
        }
        limit *= if was_cut { 2 } else { 1 };
        stalled = graph.analysis.facts.len() == unions && !was_cut;
        if stalled && expanding {
            break;
        }
    }
    Ok(false)
}

/// Joins each node's term to its normal form, and the two roots if the normaliser can.
fn normalise_classes(graph: &mut Graph, roots: [egg::Id; 2]) -> Search<()> {
    let sides = roots.map(|root| graph.analysis.representative(graph.find(root)));
    for term in concrete_nodes(graph)? {
        let rewriting = graph.analysis.prover.normalise(term)?;
        join(graph, term, rewriting)?;
    }
    if let [Some(left), Some(right)] = sides
        && let Some(rewriting) = graph.analysis.prover.equate(left, right)?
    {
        join(graph, left, Rewriting { term: right, ..rewriting })?;
    }
    graph.rebuild();
    choose_representatives(graph)
}
