//! Surface trees to source expressions and source types.

use super::meta::{Meta, MetaKind};
use super::outline::{Outline, outline};
use super::term::{Binder, Form, Term};
use super::types::{Effectful, Former, MAX_SOURCE_TYPE_SIZE, Passing, Ty};
use super::world::World;
use crate::elaborate::{Errors, Theory, View, show_type};
use crate::kernel::{Effects, Store, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Bind, Diagnostic, Expr, Fix, Ident, Span, TypeClass, TypeKind};
use rustc_hash::FxHashMap;

/// More errors than this in one declaration are mostly echoes.
const MAX_UNBOUND: usize = 20;

/// The declarations that a source expression is read against.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) view: View<'a>,
    pub(crate) store: &'a Store,
    pub(crate) world: &'a World,
}

pub(crate) struct Resolver<'a> {
    /// Absent for a pattern, whose free names declare themselves.
    surroundings: Option<Surroundings<'a>>,
    passing: Passing,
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
    let mut resolver = Resolver::new(None, Passing::Name);
    let terms = texts.map(|text| resolver.term(&syntax::parse_term(text).expect("a built-in rule parses")));
    assert!(!resolver.has_failed, "a built-in rule is a source expression");
    (resolver.metas, terms)
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(surroundings: Option<Surroundings<'a>>, passing: Passing) -> Self {
        Self {
            surroundings,
            passing,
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
        let (form, binds, operands) = match outline(expr, self.surroundings.is_none()) {
            Ok(Outline::Named(name, arguments)) => (self.named(name, arguments.len()), Vec::new(), arguments),
            Ok(Outline::Ascribed(inner, ty)) => {
                let Effectful { effects, ty: read } = self.effectful(ty);
                let written = matches!(ty.kind(), TypeKind::Effectful(..)).then_some(effects);
                (Form::Ascribe(read, written), Vec::new(), vec![inner])
            }
            Ok(Outline::Formed(form, binds, operands)) => (form, binds, operands),
            Err(error) => {
                self.fail(error);
                return Form::Unit.leaf();
            }
        };
        self.require_declared(&form, span);
        let binders =
            binds.iter().map(|bind| Binder { name: bind.name, ty: bind.ty.as_ref().map(|ty| self.of_variable(ty)) });
        let binders = binders.collect();
        let children =
            operands.iter().enumerate().map(|(position, operand)| self.under(&binds[form.binds(position)], operand));
        let children: Vec<Term> = children.collect();
        Term::build(span, form, binders, children)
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

    fn under(&mut self, binds: &[&Bind], body: &Expr) -> Term {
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
            None => {
                let error =
                    Diagnostic::new(span, format!("`{name}` is not bound in this source expression")).help(format!(
                        "a source claim binds it with `({name} : A)` or `(expr {name} : A)`; a `def` is not source"
                    ));
                let known = self.names.keys().map(|name| name.as_str()).chain(["true", "false"]);
                let error = if name.as_str().chars().count() > 1 { error.suggest(name.as_str(), known) } else { error };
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
            _ => MetaKind::Expression,
        };
        let unknown = Ty::Unit.with(Effects::NONE);
        let holes = ["x", "y", "z"].iter().take(holes).map(|hole| (Name::new(hole), unknown.clone())).collect();
        self.names.insert(name, Meaning::Meta(self.metas.len()));
        self.metas.push(Meta { name, span: Span::default(), kind, holes, ty: unknown });
        Form::Meta(self.metas.len() - 1)
    }

    fn require_declared(&mut self, form: &Form, span: Span) {
        let Some(Surroundings { view, world, .. }) = self.surroundings else { return };
        if let Some(theory) = Theory::of(form.effect().without(world.top())).map(Theory::name) {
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

    /// `place` is where the type stands, since one that an alias gives has no place of its own.
    fn read_type(&self, ty: &syntax::Type, place: Span, size: &mut usize) -> Result<Effectful, Errors> {
        let place = if ty.span() == Span::default() { place } else { ty.span() };
        let fail = |message: String, help: &str| Err(vec![Diagnostic::new(place, message).help(help)]);
        let Some(Surroundings { view, store, world }) = self.surroundings else {
            return fail("a pattern has no types in it".into(), "remove the annotation");
        };
        *size += 1;
        if *size > MAX_SOURCE_TYPE_SIZE {
            return Err(vec![too_large(place)]);
        }
        let mut read = |part| deep(|| self.read_type(part, place, size));
        let mut formed =
            |former, first, second| Ok::<_, Errors>(Ty::formed(self.passing, former, [read(first)?, read(second)?]));
        let read = match ty.kind() {
            TypeKind::Unit | TypeKind::One => Ty::Unit,
            TypeKind::Bool => Ty::Bool,
            TypeKind::Nat => Ty::Nat,
            TypeKind::Function(from, to) => formed(Former::Function, from, to)?,
            TypeKind::Product(first, second) => formed(Former::Product, first, second)?,
            TypeKind::Sum(first, second) => formed(Former::Sum, first, second)?,
            TypeKind::Effectful(effects, inner) => return Ok(read(inner)?.ty.with(view.operations(effects)?)),
            &TypeKind::Named(name) => {
                self.named_type(view.skeleton(store, Ident { name, span: place })?, place, size)?
            }
            _ => return Err(not_a_source_type(place, &syntax::print_type(ty))),
        };
        Ok(read.with(world.top()))
    }

    /// What a type's name stands for. The names in an alias are not looked up again, since they may be another file's.
    fn named_type(&self, ty: Type, place: Span, size: &mut usize) -> Result<Ty, Errors> {
        let Some(Surroundings { view, store, world }) = self.surroundings else { return Err(Vec::new()) };
        *size += 1;
        if *size > MAX_SOURCE_TYPE_SIZE {
            return Err(vec![too_large(place)]);
        }
        let mut formed = |former, parts: [Type; 2]| {
            let [first, second] =
                parts.map(|part| deep(|| self.named_type(part, place, size)).map(|ty| ty.with(world.top())));
            Ok(Ty::formed(self.passing, former, [first?, second?]))
        };
        match (store.type_node(ty), view.abstract_name(store, ty)) {
            _ if ty == Type::BOOL => Ok(Ty::Bool),
            (TypeNode::Unit, _) => Ok(Ty::Unit),
            (TypeNode::Nat, _) => Ok(Ty::Nat),
            (TypeNode::Product(first, second), _) => formed(Former::Product, [first, second]),
            (TypeNode::Sum(first, second), _) => formed(Former::Sum, [first, second]),
            (_, Some((name, TypeClass::Computation))) => {
                let error = Diagnostic::new(place, format!("`{name}` is a computation type"));
                Err(vec![error.help("declare a source type with `type`")])
            }
            (_, Some((_, TypeClass::Failing))) => Err(not_a_source_type(place, "quiet<error>")),
            (_, Some((name, class))) => Ok(Ty::Abstract(name, class)),
            _ => Err(not_a_source_type(place, &show_type(store, &world.language.algebra, ty))),
        }
    }
}

fn not_a_source_type(place: Span, ty: &str) -> Errors {
    let error = Diagnostic::new(place, format!("`{ty}` is not a source type"));
    vec![error.help("source types are `unit`, `bool`, `nat`, `A * B`, `A + B` and `<effects> A -> <effects> B`")]
}

pub(crate) fn too_large(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("this type is larger than the limit of {MAX_SOURCE_TYPE_SIZE} nodes on a source type"),
    )
}
