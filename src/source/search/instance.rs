//! A choice for everything that a claim leaves open, and the programs that it makes.

use super::problem::Problem;
use crate::name::Name;
use crate::source::language::{EXIT, Form, Meta, Term, Ty};

#[derive(Clone)]
pub(super) struct Instance {
    pub(super) types: Vec<(Name, Ty)>,
    /// The claim's variables at those types, and last the hole of the context.
    pub(super) metas: Vec<Meta>,
    /// A body may mention the source variables that come before it.
    pub(super) bodies: Vec<Term>,
    /// What each cell holds at the start.
    pub(super) contents: Vec<Term>,
    pub(super) context: Term,
    pub(super) result: Ty,
}

impl Instance {
    /// The closed program that has this side in the context's hole.
    pub(super) fn program(&self, problem: &Problem, side: &Term) -> Term {
        let expressions =
            self.metas.iter().zip(&self.bodies).map(|(meta, body)| (!meta.kind.is_variable()).then(|| body.clone()));
        let mut program =
            self.context.fill(&only(self.bodies.len(), side.clone())).fill(&expressions.collect::<Vec<_>>());
        for (position, body) in self.bodies.iter().enumerate().rev() {
            if program.contains(|form| *form == Form::Meta(position)) {
                let scope = program.fill(&only(position, Form::Var(0).leaf()));
                program = problem.binding(self.metas[position].name.as_str(), body.clone(), scope);
            }
        }
        if program.contains(|form| matches!(form, Form::Exit(_))) {
            Form::Callcc.binding(&[EXIT], [thrown(&program, 0)])
        } else {
            program
        }
    }

    /// Puts before `rest` the writes that give the cells which `programs` read their contents.
    pub(super) fn with_first_writes(&self, problem: &Problem, mut rest: Term, programs: &[Term; 2]) -> Term {
        for (cell, content) in problem.world.cells.iter().zip(&self.contents).rev() {
            let is_read = programs.iter().any(|program| program.contains(|form| *form == Form::Read(cell.name)));
            if is_read && content.form() != cell.content.form() {
                rest = Form::Write(cell.name).of([content.clone(), rest]);
            }
        }
        rest
    }
}

/// A body for one metavariable and no other.
fn only(position: usize, body: Term) -> Vec<Option<Term>> {
    std::iter::repeat_n(None, position).chain([Some(body)]).collect()
}

/// With a `throw` for each exit, to the variable just outside the `depth` binders around the term.
fn thrown(term: &Term, depth: usize) -> Term {
    match term.form() {
        Form::Exit(ty) => Form::Throw.of([Form::Var(depth).leaf(), ty.exit_value()]),
        _ => term.map(|child, bound| thrown(child, depth + bound)),
    }
}
