use super::{reprinted, reprinted_script, shape};
use crate::syntax::{Expr, ExprKind, Order, Prefix, parse_script, parse_term, print_expr, print_marked};

#[test]
fn forms_group_as_the_grammar_says() {
    for (written, grouped) in [
        ("force f a b", "((force f) a) b"),
        ("return x + y + z", "return ((x + y) + z)"),
        ("thunk force f a", "thunk ((force f) a)"),
        ("inl thunk M #1", "inl (thunk (M #1))"),
        ("a ` b ` M to x. N", "(a ` (b ` M)) to x. N"),
        (r"a ` \x. M to y. N", r"a ` (\x. (M to y. N))"),
        ("#1 ` #2 ` M", "#1 ` (#2 ` M)"),
        ("M to x. N need y. P name z. Q", "M to x. (N need y. (P name z. Q))"),
        (r"return thunk \x. M to y. N", r"return (thunk (\x. (M to y. N)))"),
        (r"\x (y : A) _. M", r"\x. \y : A. \_. M"),
        ("(a, b, c)", "(a, (b, c))"),
        ("let (x : A) = V in M", "let x : A = V in M"),
        ("let (x : A) be y. M", "let ((x : A)) be y. M"),
        ("f[f[a]]", "f[ f[a] ]"),
        ("N[[[e]]@need]", "N[⟦e⟧@need]"),
        ("f [[e]]@name", "f (⟦e⟧@name)"),
        ("(x : U F A * B + A -> C & D -> C)", "(x : (((U (F A)) * B) + A) -> ((C & D) -> C))"),
        ("(x : <print> A * B -> <> C)", "(x : (<print> (A * B)) -> (<> C))"),
        ("λx. ⟨x ‘ Ω, c ≔ x. M⟩", r"\x. <x ` diverge, c := x. M>"),
        ("a /- one /- two -/ -/ b -- three", "a b"),
    ] {
        assert_eq!(shape(&parse_term(written).unwrap()), shape(&parse_term(grouped).unwrap()), "{written}");
    }
}

#[test]
fn only_the_parentheses_that_matter_are_printed() {
    for (written, printed) in [
        ("((force f) (a))", "force f a"),
        ("(return x) + y", "(return x) + y"),
        ("(thunk M) + y", "thunk M + y"),
        ("(force (thunk M)) V", "force (thunk M) V"),
        (r"(return (thunk (\x. M))) to f. N", r"return thunk (\x. M) to f. N"),
        ("(M to x. N) to y. (P to z. Q)", "(M to x. N) to y. P to z. Q"),
        ("((a, b), (c, d))", "((a, b), c, d)"),
    ] {
        assert_eq!(reprinted(written), printed);
    }
}

#[test]
fn every_declaration_is_printed_as_it_is_written() {
    let script = r#"use diverge, error, print, nat
import "lib/a.ecbpv"
algebra small {
  grades 1, many;
  unit 1;
  1 <= many;
  many * many = many;
  print, write : many;
}
type A B : ground
ctype C
ctype D = A -> F<1, print> A
cell c : nat = 0
def twice[m : F A] : F A = m to _. m
axiom schema (cell c d : A) (print l) (error E) (numeral m n) (total k) : k == m
lemma chain (need x : F A) (given h (a : A) : f[a] ~= a) (numeral expr : A) :
  x
    == y by h, eta_to
    ~= z using chain
refute source in need (expr e[x : <> A] : A) : let! y = e[a] in y ~= a
eval run in name : 1 + 2
sound need
agree name need
translation mine extends name by need {
  expr <f> A : F<f> [[A]];
  var A : U F [[A]];
  type [[A * B]] = [[A]] * [[B]];
  [[e1 e2]] = [[e1]] to f. force f (thunk [[e2]]);
}
"#;
    assert_eq!(reprinted_script(script), script);
}

#[test]
fn the_words_of_blocks_are_still_names() {
    let script = "lemma algebra (translation extends : A) : case algebra translation of {(x, y). x} == translation x by algebra\n\
                  translation t by name {}";
    let (declarations, errors) = parse_script(script);
    assert_eq!((declarations.len(), errors), (2, vec![]));
}

#[test]
fn a_long_sequence_has_one_bind_a_line() {
    let printed = print_expr(&parse_term(r#"\x. force f x to y. print "a". force g y to z. return z"#).unwrap(), 24);
    assert_eq!(printed, "\\x.\n  force f x to y.\n  print \"a\".\n  force g y to z.\n  return z");
}

#[test]
fn the_marked_subterm_is_found_in_the_text() {
    let marked = Expr::from(ExprKind::Marked(parse_term("α + 1").unwrap()));
    let whole = Expr::from(ExprKind::Apply(parse_term("φ").unwrap(), marked, Order::OperandLast));
    let (text, range) = print_marked(&whole, 80);
    assert_eq!((&text[..], &text[range.unwrap()]), ("φ (α + 1)", "α + 1"));
}

#[test]
fn deep_terms_print_in_linear_space_and_parse_back() {
    const DEPTH: usize = 100_000;
    let variable = parse_term("x").unwrap();
    let wrappers: [&dyn Fn(Expr) -> ExprKind; 4] = [
        &|inner| ExprKind::Apply(inner, variable.clone(), Order::OperandLast),
        &|inner| ExprKind::Pair(inner, variable.clone()),
        &|inner| ExprKind::Choose(variable.clone(), inner),
        &|inner| ExprKind::Prefix(Prefix::Thunk, inner),
    ];
    for wrap in wrappers {
        let text = print_expr(&(0..DEPTH).fold(variable.clone(), |inner, _| wrap(inner).into()), 80);
        assert!(text.len() < 200 * DEPTH);
        assert_eq!(print_expr(&parse_term(&text).unwrap(), 80).len(), text.len());
    }
}
