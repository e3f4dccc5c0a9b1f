//! Running a closed program, of ECBPV or of the source language.

use super::load::Script;
use super::verdict::Outcome;
use crate::elaborate::{Annotations, Errors, Options, Surface, Typed, View};
use crate::kernel::{MetaRange, Sort, Store, Term, Type, TypeNode};
use crate::machine::{self, Behaviour, Limits, Machine, Unfinished};
use crate::name::Name;
use crate::source::{self};
use crate::syntax::{DeclKind, Diagnostic, Expr, Span, print_expr, print_type};

/// How much of a loop is shown.
const LOOP_NODES: usize = 40;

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
        return Ok(source_outcomes(program.run(deadline)));
    }
    let (store, term) = program(script, position, body)?;
    Ok(machine::run(&store, term, Limits { deadline, ..Limits::EVAL })
        .map(|behaviour| listed(&store, store.type_of(term), behaviour)))
}

/// What can be seen of that `eval` with this much fuel, and the loop that shows it to be endless, if one does.
pub(super) fn observed(
    script: &Script,
    position: usize,
    body: &Expr,
    fuel: u64,
) -> Option<(Vec<Outcome>, Option<String>)> {
    if let DeclKind::Eval { translation: Some(name), .. } = script.decls[position].kind {
        let program = script.lowering(position).program(name, body).ok()?;
        let (behaviour, round) = program.observe(fuel as usize).ok()?;
        return Some((source_outcomes(Ok(behaviour)).ok()?, round));
    }
    let ((store, term), mut machine) = (program(script, position, body).ok()?, Machine::default());
    let behaviour = machine.observe(&mut &store, term, Limits { fuel, ..Limits::EVAL }).ok()?;
    let round = machine.round.map(|recursion| {
        let surface = Surface::new(&store, &script.scope.language.algebra, MetaRange::NONE, Annotations::Omitted);
        print_expr(
            &surface
                .with_limit(LOOP_NODES)
                .under(&vec![Name::new("…"); store.reach(store.free(recursion)) as usize])
                .expr(recursion),
            usize::MAX,
        )
    });
    Some((listed(&store, store.type_of(term), behaviour), round))
}

fn program(script: &Script, position: usize, body: &Expr) -> Result<(Store, Term), Errors> {
    let (view, mut store) = (script.scope.at(position), script.store.clone());
    let (body, types) = &script.lowering(position).term(body)?;
    let typed = view.term(&mut store, body, Options { types, ..Options::default() })?;
    require_program(view, &store, &typed, body.span()).map_err(|error| vec![error])?;
    Ok((store, typed.term))
}

/// The outcomes of a program of type `ty`, as text.
pub(super) fn listed(store: &Store, ty: Type, behaviour: Behaviour) -> Vec<Outcome> {
    behaviour.into_iter().map(|outcome| Outcome::of_machine(store, ty, outcome)).collect()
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
                TypeNode::Data(data, _) if store.data(data).profile.is_ground => {
                    rest.extend(store.arguments(ty).into_iter().flat_map(|(_, arguments)| arguments))
                }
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
        _ => "a ground type is made of `unit`, `empty`, `bool`, `nat`, `*`, `+` and data types of those",
    };
    let message = format!(
        "`eval` runs a computation of type `F G` with `G` ground, but this has type `{}`",
        print_type(&typed.ty)
    );
    Err(Diagnostic::new(span, message).help(help))
}

/// A source run, as a run of the machine is reported.
pub(super) fn source_outcomes(run: Result<source::Behaviour, source::Unfinished>) -> Result<Vec<Outcome>, Unfinished> {
    match run {
        Ok(behaviour) => Ok(behaviour.into_iter().collect()),
        Err(source::Unfinished::Fuel(steps)) => Err(Unfinished::Fuel(steps as u64)),
        Err(source::Unfinished::Loop) => Err(Unfinished::Loop),
        Err(source::Unfinished::Stuck | source::Unfinished::Interrupted) => Err(Unfinished::Stuck),
    }
}
