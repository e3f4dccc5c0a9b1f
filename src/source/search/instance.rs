//! A choice for everything that a claim leaves open, and the programs that it makes.

use super::Problem;
use crate::name::Name;
use crate::source::meta::Meta;
use crate::source::term::{Form, Term};
use crate::source::types::Ty;

#[derive(Clone)]
pub(in crate::source) struct Instance {
    pub(in crate::source) types: Vec<(Name, Ty)>,
    /// The claim's variables at those types, and last the hole of the context.
    pub(in crate::source) metas: Vec<Meta>,
    /// A body may mention the source variables that come before it.
    pub(in crate::source) bodies: Vec<Term>,
    /// What each cell holds at the start.
    pub(in crate::source) contents: Vec<Term>,
    pub(in crate::source) context: Term,
    pub(in crate::source) result: Ty,
}

impl Instance {
    /// The closed program that has this side in the context's hole.
    pub(in crate::source) fn program(&self, problem: &Problem, side: &Term) -> Term {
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
        program
    }

    /// Puts before `rest` the writes that give the cells which `programs` read their contents.
    pub(in crate::source) fn with_first_writes(&self, problem: &Problem, mut rest: Term, programs: &[Term; 2]) -> Term {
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
