//! The words that are keywords only by their place. Each is marked only where it cannot be a name.

use super::token::{Kind, Token};

const SOFT_WORDS: [(&str, Kind); 7] = [
    ("theorem", Kind::Theorem),
    ("proposition", Kind::Theorem),
    ("corollary", Kind::Theorem),
    ("const", Kind::Const),
    ("prop", Kind::Prop),
    ("data", Kind::Data),
    ("pm", Kind::Match),
];

/// The declarations that may extend another, and have a block.
pub(in crate::syntax) const BLOCKS: [(&str, Kind); 3] =
    [("translation", Kind::Translation), ("strategy", Kind::Strategy), ("model", Kind::Model)];

pub(in crate::syntax) fn is_soft(written: &str) -> bool {
    written == "adequate" || SOFT_WORDS.iter().any(|(word, _)| *word == written)
}

pub(in crate::syntax) fn soft_kind(token: Token) -> Option<Kind> {
    let written = token.word.filter(|_| token.kind == Kind::Name)?.as_str();
    SOFT_WORDS.iter().find(|(word, _)| *word == written).map(|&(_, kind)| kind)
}

/// Marks each word that begins a declaration outside brackets, and each `pm` that has an `as`.
pub(in crate::syntax) fn mark_soft_words(tokens: &mut [Token]) {
    // The names after `\` and `type` may be followed by a `:` of their own.
    let (mut depth, mut list) = (0_usize, None);
    let mut matches: Vec<(usize, usize)> = Vec::new();
    for index in 0..tokens.len() {
        let previous = index.checked_sub(1).map(|previous| tokens[previous].kind);
        match (tokens[index].kind, soft_kind(tokens[index])) {
            (Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace | Kind::OpenDouble, _) => depth += 1,
            (Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseDouble, _) => {
                depth = depth.saturating_sub(1);
                matches.truncate(matches.partition_point(|&(_, own)| own <= depth));
            }
            (Kind::As, _) if index < 2 || tokens[index - 2].kind != Kind::Read => {
                // In `pm pm as`, the second is a variable.
                matches.pop_if(|&mut (word, _)| word + 1 == index);
                if let Some((word, _)) = matches.pop_if(|&mut (_, own)| own == depth) {
                    tokens[word].kind = Kind::Match;
                }
            }
            (_, Some(Kind::Match)) => matches.push((index, depth)),
            (_, Some(_))
                if depth == 0 && list != Some(Kind::Lambda) && !previous.is_some_and(Kind::starts_declaration) =>
            {
                let is_type = |end| list == Some(Kind::Type) && gives_class(&tokens[end..]);
                if let Some((kind, _)) = heading(tokens, index).filter(|&(_, end)| !is_type(end)) {
                    (tokens[index].kind, list) = (kind, None);
                }
            }
            (Kind::Lambda, _) if depth == 0 => list = Some(Kind::Lambda),
            (Kind::Dot | Kind::Is, _) if depth == 0 => list = None,
            (Kind::Colon, _) if list == Some(Kind::Type) => list = None,
            (Kind::Cell | Kind::Type, _) if depth > 0 => {}
            (kind, _) if kind.starts_declaration() => (depth, list) = (0, Some(kind)),
            _ => {}
        }
    }
}

/// Marks each `adequate T` that stands as a whole declaration. A term or a list of names may end so too. There it is
/// a declaration only if the layout, the translation's name and the file's other uses of the word leave no doubt.
pub(in crate::syntax) fn mark_adequate(tokens: &mut [Token], text: &str) {
    let has_word =
        |token: &Token, word: &str| token.kind == Kind::Name && token.word.is_some_and(|own| own.as_str() == word);
    let declared = tokens.windows(2).filter(|pair| pair[0].kind == Kind::Translation).filter_map(|pair| pair[1].word);
    let known: Vec<&str> = declared.map(|name| name.as_str()).chain(["cbv", "cbn", "name", "lazy", "need"]).collect();
    let (mut headings, mut is_a_name) = (Vec::new(), false);
    for index in (0..tokens.len()).rev().filter(|&index| has_word(&tokens[index], "adequate")) {
        let follows_keyword =
            tokens[..index].last().is_some_and(|own| own.kind.starts_declaration() && own.kind != Kind::Refute);
        let ends = |next: &Token| {
            next.kind == Kind::End || next.kind.starts_declaration() || headings.last() == Some(&(index + 2))
        };
        let is_named = matches!(tokens[index + 1].kind, Kind::Name | Kind::Need | Kind::ByName);
        if !follows_keyword && is_named && ends(&tokens[index + 2]) { headings.push(index) } else { is_a_name = true }
    }
    for index in headings {
        let previous = tokens[..index].last().map(|own| own.kind);
        let starts_line = text[..tokens[index].span.start as usize].ends_with(['\n', '\r']);
        let is_known = tokens[index + 1].word.is_some_and(|name| known.contains(&name.as_str()));
        let signs = [starts_line, is_known, !is_a_name].into_iter().filter(|&sign| sign).count();
        if signs >= 2 || matches!(previous, None | Some(Kind::Refute | Kind::String)) {
            tokens[index].kind = Kind::Adequate;
        }
    }
}

/// If a soft word and the rest of its heading stand here: its kind, and the position after the heading's `:` or `=`.
pub(in crate::syntax) fn heading(tokens: &[Token], start: usize) -> Option<(Kind, usize)> {
    let kind = soft_kind(tokens[start]).filter(|&kind| kind != Kind::Match)?;
    let is = |index: usize, wanted: Kind| tokens.get(index).is_some_and(|token| token.kind == wanted);
    let mut next = start + 2;
    if !is(start + 1, Kind::Name) {
        return None;
    }
    if kind == Kind::Theorem && is(next, Kind::In) {
        next += 2;
    }
    loop {
        let token = *tokens.get(next)?;
        next = match (kind, token.kind) {
            (Kind::Data, Kind::Is) => return Some((kind, next + 1)),
            (Kind::Data, Kind::Name) if soft_kind(token) != Some(Kind::Data) => next + 1,
            (Kind::Data, _) => return None,
            (_, Kind::Colon) => return Some((kind, next + 1)),
            (Kind::Theorem | Kind::Prop, Kind::OpenParen) | (Kind::Const | Kind::Prop, Kind::OpenBracket) => {
                after_brackets(tokens, next)?
            }
            (Kind::Const, Kind::Name | Kind::Comma) if soft_kind(token).is_none() => next + 1,
            _ => return None,
        };
    }
}

fn after_brackets(tokens: &[Token], opener: usize) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate().skip(opener) {
        match token.kind {
            Kind::OpenParen | Kind::OpenBracket => depth += 1,
            Kind::CloseParen | Kind::CloseBracket => depth -= 1,
            kind if kind.starts_declaration() && kind != Kind::Cell => return None,
            _ => {}
        }
        if depth == 0 {
            return Some(index + 1);
        }
    }
    None
}

/// Whether these tokens end a `type` declaration after its `:`.
fn gives_class(rest: &[Token]) -> bool {
    let is_class = rest[0].word.is_some_and(|word| ["ground", "quiet"].contains(&word.as_str()));
    is_class && (rest[1].kind == Kind::End || rest[1].kind.starts_declaration() || heading(rest, 1).is_some())
}

/// Looks back from a `<-` for the variable or the pattern that it binds, and for a `do` before that.
pub(in crate::syntax) fn mark_arrow(tokens: &mut [Token]) {
    let mut depth = 0_usize;
    for index in (0..tokens.len()).rev() {
        match tokens[index].kind {
            Kind::CloseParen => depth += 1,
            Kind::OpenParen if depth > 0 => depth -= 1,
            Kind::LeftArrow => return,
            Kind::Name | Kind::Wildcard => {}
            _ if depth == 0 => return,
            _ => {}
        }
        if depth == 0 {
            tokens[index].starts_arrow = true;
            let is_do = |before: &&mut Token| before.word.is_some_and(|word| word.as_str() == "do");
            tokens[..index].last_mut().filter(is_do).into_iter().for_each(|before| before.starts_arrow = true);
            return;
        }
    }
}

/// Looks back from a `{` for the heading of an algebra, a model, a translation or a strategy.
/// In a term only `of` and `choose` stand before a `{`, so none of those words has to be reserved.
pub(in crate::syntax) fn mark_block_declaration(tokens: &mut [Token]) {
    if tokens.last().is_none_or(|last| matches!(last.kind, Kind::Of | Kind::Choose)) {
        return;
    }
    let has_word = |index: Option<usize>, word: &str| {
        index.filter(|&index| tokens[index].word.is_some_and(|name| name.as_str() == word))
    };
    let mut end = tokens.len();
    if let Some(head) = has_word(end.checked_sub(2), "algebra") {
        tokens[head].kind = Kind::Algebra;
        return;
    }

    for option in ["passes", "by", "extends"] {
        end = has_word(end.checked_sub(2), option).unwrap_or(end);
    }

    if let Some((head, kind)) =
        BLOCKS.into_iter().find_map(|(word, kind)| Some((has_word(end.checked_sub(2), word)?, kind)))
    {
        tokens[head].kind = kind;
    }
}
