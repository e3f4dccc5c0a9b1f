//! Surface terms to source expressions.

use super::outline::{Outline, outline, throwing};
use crate::elaborate::{Errors, Names, Theory, View};
use crate::kernel::{Effects, Store};
use crate::name::Name;
use crate::source::language::{
    Binder, DataType, Definition, Effectful, Form, JUMP, Meta, MetaKind, Passing, Term, Ty, World,
};
use crate::stack::deep;
use crate::syntax::{self, Bind, Diagnostic, Expr, Fix, Ident, Span, TypeKind};
use rustc_hash::FxHashMap;

/// More errors than this in one declaration are mostly echoes.
const MAX_UNBOUND: usize = 20;

/// The declarations that a source expression is read against.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) view: View<'a>,
    pub(crate) store: &'a Store,
    pub(crate) world: &'a World,
    pub(crate) definitions: &'a Names<Definition>,
    pub(crate) position: usize,
}

pub(crate) struct Resolver<'a> {
    /// Absent for a pattern, whose free names declare themselves.
    pub(super) surroundings: Option<Surroundings<'a>>,
    /// In a pattern, `C1_0` is the first constructor of the second of these.
    pub(super) numbered: &'a [DataType],
    pub(super) passing: Passing,
    /// The effects of a type that has no annotation.
    pub(super) widest: Effects,
    pub(crate) metas: Vec<Meta>,
    pub(crate) names: FxHashMap<Name, Meaning>,
    depth: usize,
    pub(crate) errors: Errors,
    /// There may be no error to show, if the fault is that of an earlier declaration.
    pub(crate) has_failed: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    /// Bound under this many other binders.
    Level(usize),
    Meta(usize),
}

/// Reads rules that the program itself states. A free name's first letter says what it stands for.
pub(crate) fn patterns<const COUNT: usize>(texts: [&str; COUNT]) -> (Vec<Meta>, [Term; COUNT]) {
    patterns_with(&[], texts)
}

/// The same for rules about these data types.
pub(crate) fn patterns_with<const COUNT: usize>(
    numbered: &[DataType],
    texts: [&str; COUNT],
) -> (Vec<Meta>, [Term; COUNT]) {
    let mut resolver = Resolver { numbered, ..Resolver::new(None, Passing::Name) };
    let terms = texts.map(|text| resolver.term(&syntax::parse_term(text).expect("a built-in rule parses")));
    assert!(!resolver.has_failed, "a built-in rule is a source expression");
    (resolver.metas, terms)
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(surroundings: Option<Surroundings<'a>>, passing: Passing) -> Self {
        Self {
            surroundings,
            numbered: &[],
            passing,
            widest: surroundings.map_or(Effects::ALL, |own| own.world.top()),
            metas: Vec::new(),
            names: FxHashMap::default(),
            depth: 0,
            errors: Vec::new(),
            has_failed: false,
        }
    }

    pub(crate) fn fail(&mut self, error: Diagnostic) {
        self.errors.push(error);
        self.has_failed = true;
    }

    pub(crate) fn term(&mut self, expr: &Expr) -> Term {
        let span = expr.span();
        if let Some(term) = self.with_data(expr) {
            return term;
        }
        let (form, binds, operands) = match self.outline(expr) {
            Ok(Outline::Named(name, arguments)) => (self.named(name, arguments.len()), Vec::new(), arguments),
            Ok(Outline::Ascribed(inner, ty)) => {
                let Effectful { effects, ty: read } = self.effectful(ty);
                let written = matches!(ty.kind(), TypeKind::Effectful(..)).then_some(effects);
                (Form::Ascribe(read, written), Vec::new(), vec![inner])
            }
            Ok(Outline::Formed(form, binds, operands)) => (form, binds, operands),
            Ok(Outline::Matched(subject, arms)) => return self.matching(subject, arms, span),
            Err(error) => {
                self.fail(error);
                return Form::Unit.leaf();
            }
        };
        self.require_declared(&form, span);
        let read = if form == Form::Rec { Self::effectful } else { Self::of_variable };
        let binders = binds
            .iter()
            .map(|bind| Binder { name: bind.name, ty: bind.ty.as_ref().map(|ty| read(self, ty)) })
            .collect();
        let children =
            operands.iter().enumerate().map(|(position, operand)| self.under(&binds[form.binds(position)], operand));
        let children: Vec<Term> = children.collect();
        if let (&Form::Meta(meta), None) = (&form, self.surroundings) {
            let is_jump =
                |filler: &Term| *filler.form() == Form::Lambda && filler.binders()[0].name == Some(Name::new("t"));
            self.metas[meta]
                .holes
                .iter_mut()
                .zip(&children)
                .filter(|(_, filler)| is_jump(filler))
                .for_each(|(hole, _)| hole.0 = Name::new(JUMP));
        }
        Term::build(span, form, binders, children)
    }

    /// `throw` is a name like any other, unless nothing binds it.
    fn outline<'e>(&self, expr: &'e Expr) -> Result<Outline<'e>, Diagnostic> {
        let is_free = |name| {
            !self.names.contains_key(&name)
                && self.surroundings.is_none_or(|own| own.definitions.find(own.position, name).is_none())
        };
        throwing(expr)
            .filter(|_| is_free(Name::new("throw")))
            .map_or_else(|| outline(expr, self.surroundings.is_none()), Ok)
    }

    /// A variable's type. By value an effect means nothing there.
    pub(crate) fn of_variable(&mut self, ty: &syntax::Type) -> Effectful {
        let read = self.effectful(ty);
        if self.passing == Passing::Value { read.ty.with(Effects::NONE) } else { read }
    }

    pub(crate) fn effectful(&mut self, ty: &syntax::Type) -> Effectful {
        self.read_type(ty, ty.span(), &mut 0).unwrap_or_else(|errors| {
            self.errors.extend(errors);
            self.has_failed = true;
            Ty::Unit.with(Effects::NONE)
        })
    }

    pub(super) fn under(&mut self, binds: &[&Bind], body: &Expr) -> Term {
        let Some((bind, rest)) = binds.split_first() else { return deep(|| self.term(body)) };
        let hidden = bind.name.map(|name| (name, self.names.insert(name, Meaning::Level(self.depth))));
        self.depth += 1;
        let term = self.under(rest, body);
        self.depth -= 1;
        match hidden {
            Some((name, Some(meaning))) => self.names.insert(name, meaning),
            Some((name, None)) => self.names.remove(&name),
            None => None,
        };
        term
    }

    fn named(&mut self, Ident { name, span }: Ident, given: usize) -> Form {
        let (form, holes) = match self.names.get(&name) {
            Some(Meaning::Level(level)) => (Form::Var(self.depth - 1 - level), 0),
            Some(&Meaning::Meta(meta)) => (Form::Meta(meta), self.metas[meta].holes.len()),
            None if self.surroundings.is_none() => return self.declare_in_pattern(name, given),
            None if let Some(entry) = self.surroundings.and_then(|own| own.definitions.find(own.position, name)) => {
                self.has_failed |= entry.item.is_none();
                (entry.item.clone().map_or(Form::Unit, Form::Defined), 0)
            }
            None => {
                let error =
                    Diagnostic::new(span, format!("`{name}` is not bound in this source expression")).help(format!(
                        "a source claim binds it with `({name} : A)` or `(expr {name} : A)`; only a `def expr` is source"
                    ));
                let known = self.names.keys().map(|name| name.as_str()).chain(["true", "false"]);
                let known =
                    known.chain(self.surroundings.into_iter().flat_map(|own| own.definitions.names(own.position)));
                let error = if name.as_str().chars().count() > 1 { error.suggest(name.as_str(), known) } else { error };
                let error = match self.surroundings.is_some_and(|own| own.view.has_term(name)) {
                    true => error.help(format!("the `{name}` in scope is a definition of ECBPV; give the source language its own, with `def expr`")),
                    false => error,
                };
                if self.errors.iter().all(|earlier| earlier.message != error.message) && self.errors.len() < MAX_UNBOUND
                {
                    self.fail(error.fix(Fix::Foreign));
                }
                return Form::Unit;
            }
        };
        if holes != given {
            let wanted =
                if holes == 0 { name.to_string() } else { format!("{name}[{}]", vec!["…"; holes].join(", ")) };
            let message =
                format!("`{name}` has {holes} hole{}, but is given {given}", if holes == 1 { "" } else { "s" });
            self.fail(Diagnostic::new(span, message).help(format!("write `{wanted}`")));
        }
        form
    }

    fn declare_in_pattern(&mut self, name: Name, holes: usize) -> Form {
        let kind = match name.as_str().as_bytes()[0] {
            b'x' => MetaKind::Variable,
            b'v' => MetaKind::Value,
            b'm' | b'n' => MetaKind::Numeral,
            b'k' => MetaKind::Total,
            b's' => MetaKind::Successor,
            b'w' => MetaKind::Result,
            _ => MetaKind::Expression,
        };
        let unknown = Ty::Unit.with(Effects::NONE);
        let hole =
            |at: usize| Name::new(&["x", "y", "z"].get(at).map_or_else(|| format!("x{at}"), |&own| own.to_owned()));
        let holes = (0..holes).map(|at| (hole(at), unknown.clone())).collect();
        self.names.insert(name, Meaning::Meta(self.metas.len()));
        self.metas.push(Meta { name, span: Span::default(), kind, holes, ty: unknown });
        Form::Meta(self.metas.len() - 1)
    }

    fn require_declared(&mut self, form: &Form, span: Span) {
        let Some(Surroundings { view, world, .. }) = self.surroundings else { return };
        if let Some(theory) = form.missing_theory(world).map(Theory::name) {
            let message = format!("this needs the theory `{theory}`, which is not in use");
            self.fail(
                Diagnostic::new(span, message)
                    .help(format!("add `use {theory}` at the top of the file"))
                    .fix(Fix::Use(theory)),
            );
        } else if let &(Form::Read(cell) | Form::Write(cell)) = form
            && world.cell_position(cell).is_none()
        {
            self.fail(match view.cell(cell) {
                Some(_) => {
                    Diagnostic::new(span, format!("a source cell holds `unit`, `bool` or `nat`, and `{cell}` does not"))
                }
                None => Diagnostic::new(span, format!("there is no cell `{cell}`"))
                    .help(format!("declare it above, as in `cell {cell} : bool = true`")),
            });
        }
    }
}
