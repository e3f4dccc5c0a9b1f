use super::only_error;
use crate::syntax::{DeclKind, MAX_NESTING, MAX_NUMERAL_DIGITS, MAX_SYNTAX_ERRORS, parse_script};

#[test]
fn an_error_says_what_was_expected_and_how_to_mend_it() {
    for (script, at, message, help) in [
        ("lemma a : x = y", "=", "expected `==` or `~=`, found `=`", "write `==`"),
        (r"lemma a : \x -> x == y", "->", "expected `.` after the bound variable, found `->`", "write `.`"),
        ("lemma a : force f thunk M == y", "thunk", "stands in parentheses", "(thunk M)"),
        (r"lemma a : return \x. x == y", "\\", "stands in parentheses", r"(\x. x)"),
        ("lemma a (name : A) : x == y", "name", "the reserved word `name`", "rename it"),
        ("lemma a : x == y\nlema b : x == y", ":", "the end of the declaration", "write `lemma`"),
        ("eval a : print \"a. M\n", "\"a. M", "not closed", "end it"),
        (r#"eval a : print "a\tb". M"#, r"\t", r"`\t` is not an escape", r"`\n`"),
        ("eval a : x /- /- -/", "/-", "never closed", "nest"),
        ("type F", "F", "already has a meaning", "another name"),
    ] {
        let error = only_error(script);
        assert_eq!(&script[error.span.range()], at, "{script}");
        assert!(
            error.message.contains(message) && error.help.as_ref().is_some_and(|found| found.contains(help)),
            "{error:?}"
        );
    }
}

#[test]
fn an_unclosed_bracket_is_shown_on_its_own_line() {
    let script = "lemma a : x == (f y\n\n\nlemma b : x == x";
    let error = only_error(script);
    assert_eq!((&script[error.span.range()], &script[error.related[0].0.range()]), ("y", "("));
}

#[test]
fn parsing_goes_on_at_the_next_declaration() {
    let script =
        "lemma a (x) (cell c : A) : x == x def b : A = x\ntranslation t { [[x] = x; type [[nat]] = nat }\n) eval c : ?";
    let (declarations, errors) = parse_script(script);
    let broken = declarations.iter().map(|declaration| match &declaration.kind {
        DeclKind::Broken(names) => names.first().map(|ident| ident.name.as_str()),
        _ => None,
    });
    assert_eq!((broken.collect::<Vec<_>>(), errors.len()), (vec![Some("a"), None, Some("t"), Some("c")], 3));
}

#[test]
fn each_limit_is_named() {
    let levels = MAX_NESTING as usize + 1;
    for (term, limit) in [
        ("(".repeat(levels), "nesting limit"),
        ("x ".repeat(levels), "nesting limit"),
        ("x + ".repeat(levels) + "x", "nesting limit"),
        ("x to x. ".repeat(levels) + "x", "nesting limit"),
        (format!("({0}) {0}", "x ".repeat(levels / 2 + 1)), "nesting limit"),
        (format!("(x : {}A)", "U ".repeat(levels)), "nesting limit"),
        ("9".repeat(MAX_NUMERAL_DIGITS + 1), "digits"),
    ] {
        assert!(only_error(&format!("eval a : {term}")).message.contains(limit));
    }
    assert!(only_error(&format!("lemma a {}", "(given h ".repeat(100))).message.contains("limit of 64"));
    let (_, errors) = parse_script(&"def\n".repeat(2 * MAX_SYNTAX_ERRORS));
    assert!(errors.len() == MAX_SYNTAX_ERRORS + 1 && errors[MAX_SYNTAX_ERRORS].message.contains("limit"));
}
