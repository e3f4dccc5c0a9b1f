//! Some `def expr`s that call each other, as closed expressions. Each holds a `rec` for the others, as in Bekić's rule.

use super::resolve::{Resolver, Surroundings};
use crate::elaborate::Errors;
use crate::kernel::Effects;
use crate::source::language::{Binder, Effectful, Form, Passing, Term};
use crate::stack::deep;
use crate::syntax::{Bind, Diagnostic, Expression, Fix};

/// The copies of each other that the definitions hold can multiply.
const MAX_NODES: usize = 1_000_000;

pub(crate) struct Read {
    pub(crate) ty: Effectful,
    pub(crate) term: Term,
    pub(crate) is_recursive: bool,
}

struct Group<'a> {
    written: &'a [&'a Expression],
    types: Vec<Effectful>,
    /// Each is under a variable for each definition.
    bodies: Vec<Term>,
    room: usize,
}

pub(crate) fn read_group(surroundings: Surroundings, written: &[&Expression]) -> Result<Vec<Read>, Errors> {
    let mut resolver = Resolver::new(Some(surroundings), Passing::Name);
    resolver.widest = Effects::ALL;
    let binds: Vec<Bind> =
        written.iter().map(|own| Bind { name: Some(own.name.name), span: own.name.span, ty: None }).collect();
    let types: Vec<Effectful> = written.iter().map(|own| resolver.effectful(&own.ty)).collect();
    let bodies: Vec<Term> = written.iter().map(|own| resolver.under(&Vec::from_iter(&binds), &own.body)).collect();
    let (name, is_recursive) = (written[0].name, bodies[0].reach() > 0);
    if is_recursive && !surroundings.world.has_recursion() {
        let error =
            Diagnostic::new(name.span, format!("`{}` is recursive, and the theory `rec` is not in use", name.name));
        resolver.fail(error.help("add `use rec` at the top of the file").fix(Fix::Use("rec")));
    }
    if resolver.has_failed {
        return Err(resolver.errors);
    }
    let room = MAX_NODES + bodies.iter().map(Term::size).sum::<usize>();
    let mut group = Group { written, types, bodies, room };
    let read = |at: usize| {
        let term = if is_recursive { group.recursion(at, &mut Vec::new())? } else { group.bodies[at].clone() };
        Some(Read { ty: group.types[at].clone(), term, is_recursive })
    };
    (0..written.len()).map(read).collect::<Option<_>>().ok_or_else(|| {
        let message =
            format!("these definitions call each other in more ways than the limit of {MAX_NODES} nodes allows");
        vec![Diagnostic::new(name.span, message).help("join some of them into one function")]
    })
}

impl Group<'_> {
    /// The definition at `at`, under a variable for each of `outer`.
    fn recursion(&mut self, at: usize, outer: &mut Vec<usize>) -> Option<Term> {
        let (body, count) = (self.bodies[at].clone(), self.bodies.len());
        self.room = self.room.checked_sub(body.size() + count)?;
        outer.push(at);
        let meaning = |other: usize| match outer.iter().rev().position(|&own| own == other) {
            Some(index) => Some(Form::Var(index).leaf()),
            None if body.uses(count - 1 - other) == 0 => Some(Form::Unit.leaf()),
            None => deep(|| self.recursion(other, outer)),
        };
        let whole = body.substitute(&(0..count).map(meaning).collect::<Option<Vec<_>>>()?, 0);
        outer.pop();
        let (name, ty) = (self.written[at].name, Some(self.types[at].clone()));
        (whole.size() <= MAX_NODES + body.size())
            .then(|| Term::build(name.span, Form::Rec, vec![Binder { name: Some(name.name), ty }], [whole]))
    }
}
