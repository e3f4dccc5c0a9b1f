//! How declarations begin and end in other languages.

use super::words::{Words, before};
use super::{Repair, advice, repair};
use crate::syntax::Edit;
use crate::syntax::TYPE_WORDS;
use crate::syntax::tokens::token::Kind;

/// In lower case.
const HEADS: [(&[&str], &str); 9] = [
    (
        &[
            "lemma",
            "theorem",
            "proposition",
            "corollary",
            "claim",
            "example",
            "fact",
            "remark",
            "prove",
            "law",
            "thm",
            "check",
            "assert",
        ],
        "lemma",
    ),
    (&["def", "definition", "define"], "def"),
    (&["axiom", "postulate", "assume", "hypothesis"], "axiom"),
    (&["refute", "disprove", "counterexample"], "refute"),
    (&["type", "vtype", "types", "sort"], "type"),
    (&["ctype", "comptype", "ctypes"], "ctype"),
    (&["cell", "ref", "loc", "location"], "cell"),
    (&["use", "uses", "effect", "effects", "open", "require", "theory"], "use"),
    (&["const", "constant", "parameter", "variable", "variables", "var", "val"], "const"),
];

pub(super) const KINDS: [&str; 8] = ["Type", "Set", "VType", "CType", "type", "ctype", "*", "Sort"];

fn first_word(words: &Words, stuck: usize) -> Option<Repair> {
    let heads: Vec<(usize, &str)> = (0..words.len()).filter_map(|at| Some((at, head(words, at)?))).collect();
    let &(first, _) = heads.first().filter(|&&(at, _)| at <= stuck)?;
    // `variable A : Type` declares a type.
    let kind =
        (first..words.len()).take_while(|&at| at == first || !words.starts_line(at)).find(|&at| gives_kind(words, at));
    if let Some(colon) = kind.filter(|_| heads[0].1 == "const") {
        let names: Vec<&str> =
            (first + 1..colon).filter(|&at| words.kind(at) == Kind::Name).map(|at| words.text(at)).collect();
        let end = (colon..).find(|&at| at >= words.len() || words.starts_line(at))?;
        return repair(
            "a type is declared with `type`",
            [Edit::replace(words.stretch(first, end), format!("type {}", names.join(" ")))],
        );
    }
    let same = heads.iter().filter(|&&(at, _)| words.text(at) == words.text(first));
    repair(
        format!("no declaration begins with `{}`", words.text(first)),
        same.map(|&(at, keyword)| words.replace(at, keyword)),
    )
}

fn head(words: &Words, at: usize) -> Option<&'static str> {
    let written = words.text(at);
    let &(_, keyword) = HEADS.iter().find(|(heads, _)| heads.contains(&written.to_lowercase().as_str()))?;
    let is_own = ["theorem", "proposition", "corollary", "const"].contains(&written) && (at == 0 || written == "const");
    let is_after_stop = words.text(before(at)) == "." && written.starts_with(char::is_uppercase) && written.len() > 4;
    let is_head = words.kind(at) == Kind::Name
        && (words.starts_line(at) || is_after_stop)
        && words.opener(at).is_none()
        && !is_own;
    let is_named = words.text(at + 1).starts_with(char::is_alphabetic) || words.is(at + 1, &[":", "(", "{"]);
    (is_head && is_named && !words.starts_line(at + 1) && !words.is_bound(at)).then_some(keyword)
}

fn gives_kind(words: &Words, at: usize) -> bool {
    words.is(at, &[":", "::"]) && words.is(at + 1, &KINDS)
}

pub(super) fn outline(words: &Words, stuck: usize) -> Option<Repair> {
    first_word(words, stuck).or_else(|| ending(words, stuck)).or_else(|| heading(words, stuck))
}

pub(super) fn ending(words: &Words, stuck: usize) -> Option<Repair> {
    let last = words.len() - 1;
    let has_statement = words.is_claim() && words.level(0).any(|at| at < stuck && words.is_relation(at));
    let proof = words.level(0).find(|&at| at <= stuck + 1 && words.is(at, &["Proof", "Qed", "qed", "Admitted"]));
    let lean = Some(stuck).filter(|_| words.kind(stuck) == Kind::Assign).or_else(|| {
        words.level(0).find(|&at| words.kind(at) == Kind::Assign && words.is(at + 1, &["by", "rfl", "sorry"]))
    });
    if let Some(start) = proof.or(lean).filter(|_| has_statement) {
        let start = start - usize::from(words.kind(start - 1) == Kind::Dot);
        return repair(
            "a claim has no proof after it: it is proved by search, or by a chain",
            [words.remove(start, last + 1)],
        );
    }
    let at = stuck.min(last);
    let is_final = at == last || (words.starts_line(at + 1) && head(words, at + 1).is_some());
    (is_final && words.is(at, &[".", ";", ";;", ","]) && at > 0).then(|| {
        repair(
            format!("nothing ends a declaration, so this `{}` is too much", words.text(at)),
            [words.remove(at, at + 1)],
        )
    })?
}

fn heading(words: &Words, stuck: usize) -> Option<Repair> {
    let is_outermost = words.opener(stuck).is_none();
    match (words.kind(0), words.kind(stuck)) {
        (Kind::Type | Kind::Ctype, _)
            if let Some(colon) = [before(stuck), stuck].into_iter().find(|&at| gives_kind(words, at)) =>
        {
            repair("a type's declaration gives no kind", [words.remove(colon, colon + 2)])
        }
        (Kind::Use, _)
            if stuck > 1 && !words.starts_line(stuck) && words.text(stuck).starts_with(char::is_alphabetic) =>
        {
            let edit = if words.text(stuck) == "and" {
                words.splice(stuck, stuck + 1, ", ")
            } else {
                words.insert_after(stuck - 1, ",")
            };
            repair("commas part the theories", [edit])
        }
        (Kind::Import, _) if words.is(1, &["diverge", "error", "print", "choose", "state", "control", "nat"]) => {
            repair("`import` reads a file, and this is a theory", [words.replace(0, "use")])
        }
        (Kind::Def | Kind::Cell | Kind::Type | Kind::Ctype, Kind::Assign | Kind::Equal)
            if is_outermost && !words.level_before(stuck).any(|at| words.kind(at) == Kind::Is) =>
        {
            repair("a definition is written with a single `=`", [words.replace(stuck, "=")])
        }
        (Kind::Cell, Kind::Is | Kind::Assign) if stuck == 2 => {
            let ty = [(Kind::True, "bool"), (Kind::False, "bool"), (Kind::Number, "nat")]
                .into_iter()
                .find(|&(kind, _)| kind == words.kind(3))?
                .1;
            repair("a cell is declared with its type", [words.replace(2, &format!(": {ty} ="))])
        }
        (Kind::Cell, Kind::End) if words.len() == 4 => {
            let content =
                [("bool", "true"), ("nat", "0"), ("unit", "()")].into_iter().find(|&(ty, _)| ty == words.text(3))?.1;
            repair("a cell is declared with its first content", [words.insert_after(3, &format!(" = {content}"))])
        }
        _ if words.text(stuck) == "::" && is_cons(words, stuck) => {
            advice("there is no `::`", "write `cons x xs`, which `import std` has")
        }
        _ if words.text(stuck) == "::" => repair(
            "a type follows a single `:`",
            (0..words.len()).filter(|&at| words.text(at) == "::").map(|at| words.replace(at, ":")),
        ),
        _ => None,
    }
}

/// Whether a `::` stands in a term, before what is no type.
fn is_cons(words: &Words, sign: usize) -> bool {
    let body = words.level(0).find(|&at| matches!(words.kind(at), Kind::Colon | Kind::Is));
    let next = (sign + 1..words.len()).map(|at| words.text(at)).find(|&word| word != "(").unwrap_or_default();
    body.is_some_and(|body| body < sign) && !next.starts_with(char::is_uppercase) && !TYPE_WORDS.contains(&next)
}
