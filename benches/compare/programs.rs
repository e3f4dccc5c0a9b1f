//! True claims about programs that are shaped like real ones: a binding may use any earlier one.

use crate::families::claim;

const FUNCTIONS: &str = "(f : U (A -> A -> F A)) (g : U (A -> F A))";

/// One of the first `count` variables, as if at random. Each `salt` gives another.
fn earlier(count: usize, salt: u64) -> usize {
    let mixed = (count as u64 * 4 + salt).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as usize % count
}

/// Both sides of a program, from both sides of each of its lines. The lines are numbered from 1.
fn sides(size: usize, line: impl Fn(usize, usize, usize) -> [String; 2]) -> [String; 2] {
    let lines: Vec<[String; 2]> = (1..=size).map(|at| line(at, earlier(at, 0), earlier(at, 1))).collect();
    [0, 1].map(|side| lines.iter().map(|line| format!("{}\n", line[side])).collect())
}

fn inlined(at: usize, one: usize, other: usize) -> [String; 2] {
    let call = |argument: &str| format!("force g x{one} to t. force f t {argument}");
    [format!("(\\p. {}) x{other} to x{at}.", call("p")), format!("{} to x{at}.", call(&format!("x{other}")))]
}

/// Straight-line code, before and after inlining.
pub fn ssa(size: usize) -> String {
    let [left, right] = sides(size, inlined).map(|lines| format!("{lines} return x{size}"));
    claim(&format!("{FUNCTIONS} (x0 : A)"), &left, &right)
}

/// Need cells that each run the one before and an earlier one, against strict code.
pub fn lets(size: usize) -> String {
    let [lazy, strict] = sides(size, |at, far, _| {
        let last = at - 1;
        [format!("(c{last} to a. c{far} to b. force f a b) need c{at}."), format!("force f x{last} x{far} to x{at}.")]
    });
    let lazy = format!("return x0 need c0. {lazy} c{size}");
    claim(&format!("{FUNCTIONS} (x0 : A)"), &lazy, &format!("{strict} return x{size}"))
}

/// A hypothesis that is used all along a chain.
pub fn cancel(size: usize) -> String {
    let [left, right] = sides(size, |_, _, _| {
        ["force encode x to y. force decode y to x. force g x to x.".into(), "force g x to x.".into()]
    })
    .map(|lines| format!("return a to x. {lines} return x"));
    let given = "(given undo (x : A) : force encode x to y. force decode y == return x)";
    claim(&format!("(encode decode g : U (A -> F A)) (a : A) {given}"), &left, &right)
}

/// A function whose body has calls to inline, cells, tests, local functions, prints and uses of a hypothesis.
pub fn mixed(size: usize) -> String {
    let [left, right] = sides(size, |at, one, other| match at % 6 {
        0 => inlined(at, one, other),
        1 => [
            format!("(force g x{one} need c. c to a. c to b. force f a b) to x{at}."),
            format!("force g x{one} to a. force f a a to x{at}."),
        ],
        2 => [format!("(return x{one} to a. force g a)"), format!("force g x{one}")]
            .map(|call| format!("force test x{other} to b. (if b then {call} else return x{other}) to x{at}.")),
        3 => [
            format!("return thunk (\\p. force f p x{one}) to h. force h x{other} to t. force h t to x{at}."),
            format!("force f x{other} x{one} to t. force f t x{one} to x{at}."),
        ],
        4 => {
            [format!("(print \"step\". force g x{one}) to x{at}."), format!("print \"step\". force g x{one} to x{at}.")]
        }
        _ => [
            format!("force encode x{one} to y. force decode y to z. force f z x{other} to x{at}."),
            format!("force f x{one} x{other} to x{at}."),
        ],
    })
    .map(|lines| format!("\\f : U (A -> A -> F A). \\x0 : A. {lines} return x{size}"));
    let given = "(given undo (x : A) : force encode x to y. force decode y == return x)";
    claim(&format!("(encode decode g : U (A -> F A)) (test : U (A -> F bool)) {given}"), &left, &right)
}

/// Source code by value, before and after inlining.
pub fn source(size: usize) -> String {
    let [left, right] = sides(size, |at, one, other| {
        [format!("let x{at} = (\\p. f (g x{one}) p) x{other} in"), format!("let x{at} = f (g x{one}) x{other} in")]
    })
    .map(|lines| format!("{lines} x{size}"));
    claim("in cbv (f : A -> A -> A) (g : A -> A) (x0 : A)", &left, &right)
}
