//! Running programs: `eval` declarations and single terms.

use super::claim::Job;
use super::{Outcome, Script, Unknown, Verdict, source_term};
use crate::elaborate::{Errors, Options, Typed, View};
use crate::kernel::{Sort, Store, Type, TypeNode};
use crate::machine::{self, Behaviour, Limits, Unfinished};
use crate::syntax::{DeclKind, Diagnostic, Expr, Span, print_type};

pub(super) fn evaluate(job: Job, body: &Expr) -> Result<Verdict, Errors> {
    Ok(match outcomes(job.script, job.position, body, job.clock.deadline)? {
        Ok(outcomes) => Verdict::Evaluated(outcomes),
        Err(_) if job.clock.has_run_out() => Verdict::timed_out(),
        Err(unfinished) => {
            let budget = if let Unfinished::Branches(_) = unfinished { "branches" } else { "fuel" };
            Verdict::Unknown(Box::new(Unknown {
                reason: unfinished.to_string(),
                budgets: vec![budget],
                ..Unknown::default()
            }))
        }
    })
}

/// Runs `body`, the term of the `eval` at `position`.
pub(super) fn outcomes(
    script: &Script,
    position: usize,
    body: &Expr,
    deadline: Option<std::time::Instant>,
) -> Result<Result<Vec<Outcome>, Unfinished>, Errors> {
    if let DeclKind::Eval { translation: Some(name), .. } = script.decls[position].kind {
        let program = script.lowering(position).program(name, body)?;
        program.require_ground().map_err(|error| vec![error])?;
        return Ok(source_term::listed(program.run(deadline)));
    }
    let (view, mut store) = (script.scope.at(position), script.store.clone());
    let (body, types) = &script.lowering(position).term(body)?;
    let typed = view.term(&mut store, body, Options { types, ..Options::default() })?;
    require_program(view, &store, &typed, body.span()).map_err(|error| vec![error])?;
    Ok(machine::run(&store, typed.term, Limits { deadline, ..Limits::EVAL })
        .map(|behaviour| listed(&store, store.type_of(typed.term), behaviour)))
}

/// The outcomes of a program of type `ty`, as text.
pub(super) fn listed(store: &Store, ty: Type, behaviour: Behaviour) -> Vec<Outcome> {
    behaviour.into_iter().map(|outcome| Outcome { end: outcome.end.text(store, ty), output: outcome.output }).collect()
}

/// A program is closed and has the type `F G`, with `G` ground. A type that nothing constrains could be ground.
pub(super) fn require_program(view: View, store: &Store, typed: &Typed, span: Span) -> Result<(), Diagnostic> {
    let is_open =
        |ty: Type| matches!(store.type_node(ty), TypeNode::Abstract(variable) if !view.has_type(variable.name));
    let is_printable = |result: Type| {
        let mut rest = vec![result];
        while let Some(ty) = rest.pop() {
            match store.type_node(ty) {
                _ if store.is_ground(ty) || is_open(ty) => {}
                TypeNode::Product(first, second) | TypeNode::Sum(first, second) => rest.extend([first, second]),
                _ => return false,
            }
        }
        true
    };
    let ty = store.type_of(typed.term);
    let help = match store.type_node(ty) {
        _ if typed.variables.iter().len() > 0 => return Err(Diagnostic::new(span, "only a closed term can be run")),
        TypeNode::Returner(_, result) if is_printable(result) => return Ok(()),
        _ if store.sort(ty) == Sort::Value => "this is a value; write `return` before it",
        _ if is_open(ty) => return Ok(()),
        TypeNode::Function(..) => "apply it to an argument",
        TypeNode::With(..) => "project it with `#1` or `#2`",
        _ => "a ground type is made of `unit`, `empty`, `bool`, `nat`, `*` and `+`",
    };
    let message = format!(
        "`eval` runs a computation of type `F G` with `G` ground, but this has type `{}`",
        print_type(&typed.ty)
    );
    Err(Diagnostic::new(span, message).help(help))
}
