//! Source expressions and types back to surface trees. Annotations on terms are left out.

use super::data::Constructor;
use super::form::Form;
use super::meta::Meta;
use super::term::Term;
use super::types::{Effectful, Former, Passing, Ty};
use super::world::World;
use crate::kernel::Effects;
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::FreshNames;
use crate::syntax::{self, Bind, Binding, Expr, ExprKind, Ident, Order, Pattern, Piece, Prefix, Side, Span, TypeKind};

/// What the search calls the context of a whole program.
pub(crate) const EXIT: &str = "exit";

/// The surface tree of a term whose free variables, outermost first, are called `free`.
pub(crate) fn surface(term: &Term, metas: &[Meta], free: &[Name]) -> Expr {
    let mut names = FreshNames::avoiding(metas.iter().map(|meta| meta.name).chain(free.iter().copied()));
    term.walk(&mut |part| match part.form() {
        Form::Construct(data, index) => names.reserve([data.constructors[*index as usize].name]),
        Form::Match(data) => names.reserve(data.constructors.iter().map(|own| own.name)),
        Form::Throw | Form::Exit(_) => names.reserve([Name::new("throw")]),
        Form::Defined(definition) => names.reserve([definition.name]),
        _ => {}
    });
    Display { metas, names, scope: free.iter().map(|&name| (name, false)).collect() }.term(term)
}

/// A type as a binder of a claim would have it.
pub(crate) fn surface_type(typed: &Effectful, world: &World, passing: Passing) -> syntax::Type {
    let part = |position: usize| {
        let Effectful { effects, ty } = typed.ty.parts()[position].clone();
        let is_result = matches!(typed.ty, Ty::Formed(Former::Function, _)) && position == 1;
        let effects = if passing == Passing::Value && !is_result { world.top() } else { effects };
        deep(|| surface_type(&ty.with(effects), world, passing))
    };
    let ty = syntax::Type::from(match typed.ty {
        Ty::Unit => TypeKind::Unit,
        Ty::Bool => TypeKind::Bool,
        Ty::Nat => TypeKind::Nat,
        Ty::Abstract(name, _) => TypeKind::Named(name),
        Ty::Formed(former, _) => former.surface(part(0), part(1)),
        Ty::Data(ref own) => applied(own.0.name, (0..own.1.len()).map(part).collect()),
    });
    match annotation(world, typed.effects) {
        Some(effects) => TypeKind::Effectful(effects, ty).into(),
        None => ty,
    }
}

/// A data type with its arguments.
pub(crate) fn applied(name: Name, arguments: Vec<syntax::Type>) -> TypeKind {
    if arguments.is_empty() { TypeKind::Named(name) } else { TypeKind::Applied(Ident::new(name), arguments) }
}

/// What stands between `<` and `>`, or nothing for the top effect.
pub(crate) fn annotation(world: &World, effects: Effects) -> Option<Vec<Ident>> {
    let names = world.language.algebra.annotation(effects & world.top())?;
    Some(names.iter().map(|name| Ident::new(Name::new(name))).collect())
}

impl Former {
    pub(crate) fn surface(self, first: syntax::Type, second: syntax::Type) -> TypeKind {
        match self {
            Self::Function => TypeKind::Function(first, second),
            Self::Product => TypeKind::Product(first, second),
            Self::Sum => TypeKind::Sum(first, second),
        }
    }
}

struct Display<'a> {
    metas: &'a [Meta],
    names: FreshNames,
    /// Each variable's name, and whether it has been used.
    scope: Vec<(Name, bool)>,
}

impl Display<'_> {
    fn term(&mut self, term: &Term) -> Expr {
        let (mut binds, mut operands) = (Vec::new(), Vec::new());
        for (position, child) in term.children().iter().enumerate() {
            let binders = &term.binders()[term.form().binds(position)];
            for binder in binders {
                let name = self.names.enter(binder.name.unwrap_or_else(|| Name::new("x")));
                self.scope.push((name, binder.name.is_some() && term.span() != Span::default()));
            }
            operands.push(deep(|| self.term(child)));
            for (name, used) in self.scope.split_off(self.scope.len() - binders.len()) {
                self.names.leave();
                binds.push(Bind { name: used.then_some(name), span: Span::default(), ty: None });
            }
        }
        self.assemble(term.form(), &binds, operands)
    }

    #[inline(never)]
    fn assemble(&mut self, form: &Form, binds: &[Bind], operands: Vec<Expr>) -> Expr {
        let (operand, bind) = (|position: usize| operands[position].clone(), |position: usize| binds[position].clone());
        let bound = |binding| ExprKind::Bind(binding, operand(0), bind(0), operand(1));
        Expr::from(match form {
            Form::Var(index) => {
                let level = self.scope.len() - 1 - index;
                self.scope[level].1 = true;
                ExprKind::Var(self.scope[level].0)
            }
            &Form::Meta(meta) if operands.is_empty() => ExprKind::Var(self.metas[meta].name),
            &Form::Meta(meta) => ExprKind::Fill(Ident::new(self.metas[meta].name), operands),
            Form::Hole(_) => ExprKind::Elided,
            Form::Unit => ExprKind::Unit,
            Form::Bool(truth) => ExprKind::Bool(*truth),
            Form::Number(number) => ExprKind::Number(number.clone()),
            Form::Add => ExprKind::Add(operand(0), operand(1)),
            Form::Pair => ExprKind::Pair(operand(0), operand(1)),
            Form::Project(Side::First) => ExprKind::Prefix(Prefix::Fst, operand(0)),
            Form::Project(Side::Second) => ExprKind::Prefix(Prefix::Snd, operand(0)),
            Form::Inject(Side::First) => ExprKind::Prefix(Prefix::Inl, operand(0)),
            Form::Inject(Side::Second) => ExprKind::Prefix(Prefix::Inr, operand(0)),
            Form::Lambda => ExprKind::Lambda(bind(0), operand(0)),
            Form::Apply => ExprKind::Apply(operand(0), operand(1), Order::OperandLast),
            Form::Let => bound(Binding::LetIn),
            Form::LetStrict => bound(Binding::LetStrict),
            Form::Then => bound(Binding::To),
            Form::If => ExprKind::If(operand(0), operand(1), operand(2)),
            Form::Case => ExprKind::Case(operand(0), Box::new([(bind(0), operand(1)), (bind(1), operand(2))])),
            Form::Unpair => ExprKind::Unpair(operand(0), Box::new([bind(0), bind(1)]), operand(1)),
            Form::Construct(data, index) => {
                return Expr::constructed(data.constructors[*index as usize].name, operands, Span::default());
            }
            Form::Match(data) => {
                let arm = |(at, own): (usize, &Constructor)| {
                    (
                        Pattern::flat(
                            own.name,
                            binds[own.binders.clone()].iter().map(|bind| bind.name),
                            Span::default(),
                        ),
                        operand(at + 1),
                    )
                };
                ExprKind::Match(operand(0), data.constructors.iter().enumerate().map(arm).collect())
            }
            Form::Count => ExprKind::Match(
                operand(0),
                Pattern::of_numbers(bind(0).name, Span::default()).into_iter().zip([1, 2].map(operand)).collect(),
            ),
            Form::Rec => ExprKind::Rec(None, bind(0), operand(0)),
            Form::Callcc => ExprKind::Callcc(bind(0), operand(0)),
            Form::Throw => return Expr::constructed(Name::new("throw"), operands, Span::default()),
            Form::Exit(ty) => {
                return Expr::constructed(
                    Name::new("throw"),
                    [ExprKind::Var(Name::new(EXIT)).into(), self.term(&ty.exit_value())],
                    Span::default(),
                );
            }
            Form::Defined(definition) => ExprKind::Var(definition.name),
            Form::Diverge => ExprKind::Diverge,
            Form::Error(error) => ExprKind::Error(Ident::new(Name::new(error))),
            Form::Print(line) => ExprKind::Print(vec![Piece::Text((*line).to_owned())], operand(0)),
            Form::Choose => ExprKind::Choose(operand(0), operand(1)),
            Form::Read(cell) => ExprKind::Read(Ident::new(*cell), bind(0), operand(0)),
            Form::Write(cell) => ExprKind::Write(Ident::new(*cell), operand(0), operand(1)),
            Form::Ascribe(..) => return operand(0),
        })
    }
}
