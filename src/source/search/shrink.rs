//! Making a counterexample smaller, until no smaller step still separates the sides.

use super::instance::Instance;
use super::problem::{Effort, Problem};
use crate::source::language::{Form, Term, Ty};
use crate::source::typing::has_type;
use crate::stack::deep;

/// Each round takes one step, so this bounds the work on a counterexample that is large to begin with.
const MAX_ROUNDS: usize = 500;

pub(super) fn shrink(
    problem: &Problem,
    mut best: Instance,
    effort: &Effort,
    separates: &mut dyn FnMut(&Instance) -> bool,
) -> Instance {
    for _ in 0..MAX_ROUNDS {
        let smaller = steps(problem, &best).take_while(|_| !(effort.is_late)()).find(|candidate| separates(candidate));
        match smaller {
            Some(smaller) => best = smaller,
            None => break,
        }
    }
    best
}

/// The well-typed instances that are one step smaller.
fn steps<'a>(problem: &'a Problem, instance: &'a Instance) -> impl Iterator<Item = Instance> {
    let (world, strategy) = (problem.world, problem.tables[0].strategy);
    let contexts = smaller(&instance.context, &instance.result).into_iter().filter(move |context| {
        context.contains(|form| *form == Form::Meta(instance.bodies.len()))
            && has_type(world, strategy, &instance.metas, &[], context, &instance.result.clone().with(world.top()))
    });
    let bodies = instance.bodies.iter().zip(&instance.metas).enumerate().flat_map(move |(position, (body, meta))| {
        let holes: Vec<_> = meta.holes.iter().map(|(_, ty)| ty.clone()).collect();
        let bodies = smaller(body, &meta.ty.ty).into_iter();
        bodies.filter(move |body| has_type(world, strategy, &instance.metas, &holes, body, &meta.ty)).map(move |body| {
            let mut candidate = instance.clone();
            candidate.bodies[position] = body;
            candidate
        })
    });
    let changed = world
        .cells
        .iter()
        .enumerate()
        .filter(|&(position, cell)| cell.content.form() != instance.contents[position].form());
    let contents = changed.map(|(position, cell)| {
        let mut candidate = instance.clone();
        candidate.contents[position] = cell.content.clone();
        candidate
    });
    contexts.map(|context| Instance { context, ..instance.clone() }).chain(bodies).chain(contents)
}

/// Smaller terms, the smallest first, whatever their types.
fn smaller(term: &Term, ty: &Ty) -> Vec<Term> {
    let mut candidates = replacements(term);
    candidates.push(ty.least_value());
    candidates.retain(|candidate| candidate.size() < term.size());
    candidates.sort_by_key(Term::size);
    candidates
}

fn replacements(term: &Term) -> Vec<Term> {
    let constants = [Form::Bool(true), Form::Bool(false), Form::Unit, Form::Number(Default::default())];
    let mut candidates: Vec<Term> = constants.into_iter().filter(|_| term.size() > 1).map(Form::leaf).collect();
    if *term.form() == Form::If {
        candidates.extend(
            [1, 2].map(|arm| Form::LetStrict.binding(&["r"], [term.child(0).clone(), term.child(arm).shift(1)])),
        );
    }
    for (position, child) in term.children().iter().enumerate() {
        let bound = term.form().binds(position).len();
        if (0..bound).all(|index| child.uses(index) == 0) {
            candidates.push(child.rename(|index| index - bound));
        } else if matches!(term.form(), Form::Let | Form::LetStrict) {
            candidates.push(child.substitute(&term.children()[..1], 0));
        }
        let inside = deep(|| replacements(child));
        candidates.extend(inside.iter().map(|replacement| term.graft(&[position], replacement)));
    }
    candidates
}
