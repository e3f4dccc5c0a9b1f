mod errors;
mod grammar;
mod round_trip;
mod text;

use super::{Diagnostic, parse_script, parse_term, print_decl, print_expr};

/// A tree's structure, without its places.
fn shape(tree: &impl std::fmt::Debug) -> String {
    format!("{tree:?}").split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect()
}

fn reprinted(term: &str) -> String {
    print_expr(&parse_term(term).unwrap_or_else(|errors| panic!("{term}: {errors:?}")), 200)
}

fn reprinted_script(script: &str) -> String {
    let (declarations, errors) = parse_script(script);
    assert_eq!(errors, []);
    declarations.iter().map(|declaration| print_decl(declaration, 80) + "\n").collect()
}

fn only_error(script: &str) -> Diagnostic {
    let (_, errors) = parse_script(script);
    let [error] = &errors[..] else { panic!("{script}: {errors:?}") };
    error.clone()
}
