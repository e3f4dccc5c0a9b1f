use super::shape;
use crate::name::Name;
use crate::syntax::tokens::token::RESERVED;
use crate::syntax::{
    Bind, Binding, Expr, ExprKind, Ident, Order, Piece, Prefix, Sequencing, Side, Span, Type, TypeKind,
};
use crate::syntax::{parse_script, parse_term, print_expr};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const ARROWS: [Sequencing; 3] = [Sequencing::Arrow, Sequencing::Do, Sequencing::Let];

fn ident() -> impl Strategy<Value = Ident> {
    select(&["x", "M'", "α₁", "algebra", "given"][..]).prop_map(|name| Ident::new(Name::new(name)))
}

fn ty() -> impl Strategy<Value = Type> {
    let leaf = select(vec![TypeKind::Unit, TypeKind::Top, TypeKind::Named(Name::new("A"))]).prop_map(Type::from);
    leaf.prop_recursive(3, 8, 2, |part| {
        (0..9, part.clone(), part, prop::collection::vec(ident(), 0..3)).prop_map(|(form, first, second, effects)| {
            Type::from(match form {
                0 => TypeKind::Product(first, second),
                1 => TypeKind::Sum(first, second),
                2 => TypeKind::With(first, second),
                3 => TypeKind::Function(first, second),
                4 => TypeKind::Thunk(first),
                5 => TypeKind::Stack(first),
                6 => TypeKind::Returner(None, first),
                7 => TypeKind::Returner(Some(effects), first),
                _ => TypeKind::Effectful(effects, first),
            })
        })
    })
}

fn bind() -> impl Strategy<Value = Bind> {
    let name = prop::option::of(ident().prop_map(|ident| ident.name));
    (name, prop::option::weighted(0.2, ty())).prop_map(|(name, ty)| Bind { name, span: Span::default(), ty })
}

/// Any tree, well typed or not.
fn expr() -> impl Strategy<Value = Expr> {
    use {Binding::*, Prefix::*};
    let constant = select(vec![ExprKind::Unit, ExprKind::Top, ExprKind::Diverge, ExprKind::Number(7_u32.into())]);
    let leaf =
        prop_oneof![constant, ident().prop_map(|ident| ExprKind::Var(ident.name)), ident().prop_map(ExprKind::Error)];
    leaf.prop_map(Expr::from).prop_recursive(5, 48, 2, |part| {
        let details = (
            select(&[Force, Fst, Snd, Inl, Inr, Absurd, Return, Thunk][..]),
            select(
                [To, Need, Binding::Name, LetBe, LetIn, LetStrict]
                    .into_iter()
                    .chain(ARROWS.map(Then))
                    .collect::<Vec<_>>(),
            ),
            select(&[Order::OperandLast, Order::OperandFirst][..]),
            ident(),
            ty(),
            "\\PC{0,2}[\\x00-\\x22\\\\]?",
        );
        (0..28, [part.clone(), part.clone(), part], [bind(), bind()], details).prop_map(
            |(form, parts, binds, details)| {
                let ([first, second, third], [one, other], (prefix, binding, order, name, ty, text)) =
                    (parts, binds, details);
                Expr::from(match form {
                    0 => ExprKind::Fill(name, vec![first, second]),
                    1 => ExprKind::Pair(first, second),
                    2 => ExprKind::Ascribe(first, ty),
                    3 => ExprKind::Add(first, second),
                    4 => ExprKind::Lambda(one, first),
                    5 | 6 => ExprKind::Apply(first, second, order),
                    7 => ExprKind::Project(first, Side::Second, order),
                    8 => ExprKind::Both(first, second),
                    9 | 10 => ExprKind::Bind(binding, first, one, second),
                    11 => ExprKind::If(first, second, third),
                    12 => ExprKind::Case(first, Box::new([(one, second), (other, third)])),
                    13 => ExprKind::Unpair(first, Box::new([one, other]), second),
                    14 => ExprKind::Print(vec![Piece::Text(text), Piece::Value(first), Piece::Value(second)], third),
                    15 => ExprKind::Choose(first, second),
                    16 => ExprKind::Read(name, one, first),
                    17 => ExprKind::Write(name, first, second),
                    18 if one.name.is_some() => ExprKind::Rec(one.ty.is_some().then_some(second), one, first),
                    18 => ExprKind::LetStack(one, first),
                    19 => ExprKind::ChangeStack(first, second),
                    20 => ExprKind::Translate(first, Some(name)),
                    21 => ExprKind::Record(vec![(name, first), (Ident::new(crate::name::Name::new("put")), second)]),
                    22 => ExprKind::Select(first, name, order),
                    23 => {
                        ExprKind::Bind(Then(Sequencing::Semicolon), first, Bind { name: None, ty: None, ..one }, second)
                    }
                    _ => ExprKind::Prefix(prefix, first),
                })
            },
        )
    })
}

fn token_soup() -> impl Strategy<Value = String> {
    let signs = r#"( ) [ ] ⟦ ⟧ { } < > \ == -> * ` := <= = + . , : ; | @ #1 # " “ /- -/ -- x F 1 <- ! do pm const prop fun match => >>= let! algebra translation é"#;
    let words: Vec<&str> = RESERVED.into_iter().chain(signs.split(' ')).chain(["\n"]).collect();
    prop::collection::vec(select(words), 0..24).prop_map(|words| words.join(" "))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_printed_term_parses_back_to_itself(term in expr(), width in 1..120_usize) {
        let text = print_expr(&term, width);
        prop_assert_eq!(parse_term(&text).map(|parsed| shape(&parsed)), Ok(shape(&term)), "{}", text);
    }

    #[test]
    fn every_error_points_into_the_text(text in prop_oneof![token_soup(), any::<String>()]) {
        for error in parse_script(&text).1 {
            prop_assert!(text.get(error.span.range()).is_some(), "{:?}", error);
        }
    }
}
