//! Words that mean something elsewhere, and nothing here.

use super::words::{self, Words};
use super::{Repair, advice, arms, declarations, repair, sequences, substitution, terms, types};
use crate::syntax::tokens::token::Kind;
use crate::syntax::{Edit, Span};

const SPELLINGS: [(&[&str], &str); 11] = [
    (&["produce", "ret", "pure", "Return", "Ret", "val", "η", "eta", "Produce"], "return"),
    (&["raise", "throw", "Raise", "Error", "failwith", "abort"], "error"),
    (&["bot", "bottom", "undefined", "loop", "omega", "Omega", "ω", "div", "Diverge"], "diverge"),
    (&["delay", "suspend", "susp", "Thunk", "lazy"], "thunk"),
    (&["Force", "run"], "force"),
    (&["π1", "π₁", "pi1", "proj1", "proj₁", "Fst", "first"], "fst"),
    (&["π2", "π₂", "pi2", "proj2", "proj₂", "Snd", "second"], "snd"),
    (&["putStrLn", "println", "print_endline", "output", "Print", "tell"], "print"),
    (&["unit", "star"], "()"),
    (&["skip"], "(return ())"),
    (&["exfalso", "elim0"], "absurd"),
];

const READS: [&str; 6] = ["get", "deref", "lookup", "load", "readIORef", "Get"];
const WRITES: [&str; 8] = ["put", "set", "write", "update", "store", "assign", "writeIORef", "Put"];

/// Such a word where parsing stopped just after it.
pub(super) fn before(words: &Words, stuck: usize) -> Option<Repair> {
    let previous = words::before(stuck);
    let at = if words.kind(previous) == Kind::OpenParen { words::before(previous) } else { previous };
    (words.kind(at) == Kind::Name && !words.is_bound(at) && !words.is_in_type(at)).then(|| unknown(words, at, &[]))?
}

/// The name at `at` is not declared. The script has these cells.
pub(super) fn unknown(words: &Words, at: usize, cells: &[&str]) -> Option<Repair> {
    let written = words.text(at);
    if words.is_in_type(at) {
        return types::unknown(words, at);
    }
    let spelling = SPELLINGS.iter().find(|(spellings, _)| spellings.contains(&written)).map(|&(_, own)| own);
    match spelling.or_else(|| arms::constructor(written)) {
        _ if words.kind(at + 1) == Kind::Assign => {
            let has_proof = words.is(at + 2, &["rfl", "sorry"]);
            if has_proof { declarations::ending(words, at + 1) } else { substitution::substitution(words, at) }
        }
        Some("return" | "thunk" | "force") if words.is_source() => None,
        Some("true") if written == "tt" && !mentions(words, &["ff", "if", "bool", "Bool", "𝔹"]) => {
            if mentions(words, &["unit", "Unit", "⊤"]) {
                repair("the value of type `unit` is `()`", [words.replace(at, "()")])
            } else {
                advice("`tt` means two things elsewhere", "write `true`, or `()` for the value of type `unit`")
            }
        }
        Some(own) => {
            let own = if words.is_source() && written == "skip" { "()" } else { own };
            let is_same = |&other: &usize| {
                other == at
                    || words.text(other) == written && other > 1 && !words.is_bound(at) && !words.is_in_type(other)
            };
            repair(
                format!("`{written}` is written `{own}` here"),
                (0..words.len()).filter(is_same).map(|other| words.replace(other, own)),
            )
        }
        None if READS.contains(&written) || WRITES.contains(&written) => store(words, at, cells),
        None => match written {
            "or" if words.start_of_operand(at) < at => terms::infix_choice(words, at),
            "or" | "amb" | "choice" => terms::prefix_choice(words, at),
            "do" => sequences::without_do(words, at),
            "putStr" | "print_string" | "printf" => {
                advice(format!("there is no `{written}`"), "write `print`, which prints a whole line")
            }
            "fail" => repair("an error is written `error E`, with a name", [words.replace(at, "error Fail")]),
            "not" | "negb" => advice("there is no `not`", "write `if b then false else true`"),
            "callcc" | "call_cc" | "callCC" | "letcc" => advice(
                format!("there is no `{written}`; `letstk` names the current stack, and `changestk` jumps to one"),
                "under `use control`, write `def callcc[f : U (U (A -> F B) -> F A)] : F A = \
                 letstk k. force f (thunk \\x. changestk k. return x)`, and then `callcc[thunk \\k. M]`",
            ),
            _ => None,
        },
    }
}

fn mentions(words: &Words, texts: &[&str]) -> bool {
    (0..words.len()).any(|at| words.is(at, texts))
}

/// `get c`, `put c V` and `put (c, V)`, and both without the cell where there is only one.
fn store(words: &Words, at: usize, cells: &[&str]) -> Option<Repair> {
    let is_read = words.is(at, &READS);
    let (message, help) = if is_read {
        ("a cell is read by `!c` or `read c as x. M`", "write `!c`")
    } else {
        ("a cell is written by `c := V`", "write `c := V`")
    };
    let bound: Vec<&str> =
        (1..words.len()).filter(|&word| words.kind(word - 1) == Kind::Cell).map(|word| words.text(word)).collect();
    let cells = [cells, &bound].concat();
    let is_bracketed = words.kind(at + 1) == Kind::OpenParen && words.is(at + 3, &[if is_read { ")" } else { "," }]);
    let named = at + 1 + usize::from(is_bracketed);
    let has_value = is_bracketed || words.kind(words.end_of_atom(named)).starts_atom();
    let (cell, end) = match cells[..] {
        _ if words.kind(named) == Kind::Name && (is_read || has_value) => {
            (words.text(named), named + 1 + usize::from(is_bracketed))
        }
        [only] => (only, at + 1 + 2 * usize::from(is_read && words.is(at + 1, &["("]) && words.is(at + 2, &[")"]))),
        [] if !words.is_bound(at) => ("c", at + 1),
        _ => return advice(message, format!("{help}, with one of the cells for `c`")),
    };
    let span = Span { start: words.span(at).start, end: words.span(end - 1).end };
    let closer = (is_bracketed && !is_read).then(|| words.replace(words.skip(at + 1) - 1, ""));
    let typed =
        if is_read { format!("!{cell}") } else { format!("{cell} :={}", if words.is_joined(end) { " " } else { "" }) };
    repair(message, [Edit::replace(span, typed)].into_iter().chain(closer))
}
