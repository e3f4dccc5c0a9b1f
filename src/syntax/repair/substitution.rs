//! Substitution, which here is the filling of holes.

use super::words::{Words, before};
use super::{Repair, advice, repair};
use crate::syntax::Edit;
use crate::syntax::tokens::token::Kind;

/// `M[V/x]` and `M[x := V]`. A parser takes the second for a write, so it comes here by its unknown cell.
pub(super) fn substitution(words: &Words, stuck: usize) -> Option<Repair> {
    let opener = if words.is(stuck, &["[", "{"]) { stuck } else { words.opener(stuck)? };
    let (closer, is_slash) = (words.skip(opener) - 1, |at: usize| words.text(at) == "/");
    let sign = words.level(opener + 1).find(|&at| is_slash(at) || words.text(at) == ":=" || words.is_arrow(at))?;
    let (target, message) =
        (before(opener), "there is no substitution: a metavariable has holes, and `M[V]` fills them");
    if !words.is(opener, &["[", "{"]) || words.is(target, &["choose", "of", "as"]) {
        return None;
    }
    let bounds: Vec<usize> = [opener]
        .into_iter()
        .chain(words.level(opener + 1).filter(|&at| words.kind(at) == Kind::Comma))
        .chain([closer])
        .collect();
    let pair = |bounds: &[usize]| {
        let sign = words.level(bounds[0] + 1).find(|&at| at < bounds[1] && words.text(at) == words.text(sign))?;
        let (left, right) = (words.quoted(bounds[0] + 1, sign), words.quoted(sign + 1, bounds[1]));
        Some(if is_slash(sign) { (right, left) } else { (left, right) })
    };
    let pairs = bounds.windows(2).map(pair).collect::<Option<Vec<(&str, &str)>>>();
    let colon = words.colon()?;
    let declared = (2..colon).find(|&at| words.text(at) == words.text(target) && words.kind(at) == Kind::Name);
    let edits = pairs.zip(declared).and_then(|(pairs, declared)| {
        let mut edits = Vec::new();
        let holes: Vec<&str> = if words.kind(declared + 1) == Kind::OpenBracket {
            words.level(declared + 2).filter(|&at| words.kind(at + 1) == Kind::Colon).map(|at| words.text(at)).collect()
        } else {
            let typed = |&(hole, value): &(&str, &str)| {
                Some(format!("{hole} : {}", type_of(words, colon, value).or(type_of(words, colon, hole))?))
            };
            edits.push(words.insert_after(
                declared,
                &format!("[{}]", pairs.iter().map(typed).collect::<Option<Vec<_>>>()?.join(", ")),
            ));
            pairs.iter().map(|&(hole, _)| hole).collect()
        };
        let is_complete = pairs.iter().all(|(hole, _)| holes.contains(hole));
        let fillers: Vec<&str> =
            holes.iter().map(|&hole| pairs.iter().find(|pair| pair.0 == hole).map_or(hole, |pair| pair.1)).collect();
        edits.push(Edit::replace(words.stretch(opener, closer + 1), format!("[{}]", fillers.join(", "))));
        is_complete.then_some(edits)
    });
    edits.map_or_else(
        || advice(message, "bind `(M[x : A] : C)`, and write `M[x]` and `M[V]`"),
        |edits| repair(message, edits),
    )
}

/// The type that a binder before `colon` gives this name.
fn type_of<'t>(words: &Words<'t>, colon: usize, name: &str) -> Option<&'t str> {
    let declared = (2..colon).find(|&at| words.text(at) == name && !words.is_in_type(at))?;
    let own = words.level(declared).find(|&at| words.kind(at) == Kind::Colon)?;
    let last = words.level(own + 1).take_while(|&at| words.kind(at) != Kind::Comma).last()?;
    Some(words.quoted(own + 1, words.skip(last)))
}
