//! Which tokens belong together. Words such as `if` and `else` count as brackets.

use crate::syntax::tokens::token::{Kind, Token};

/// For each token, the one that closes what it opens, or else itself.
pub(super) fn partners(tokens: &[Token]) -> Vec<usize> {
    let (mut partners, mut open) = (Vec::from_iter(0..tokens.len()), Vec::<usize>::new());
    for (index, token) in tokens.iter().enumerate() {
        use Kind::*;
        if matches!(token.kind, CloseParen | CloseBracket | CloseBrace | CloseAngle | CloseDouble) {
            // A label or a grade may be a word that opens nothing.
            while open.pop_if(|&mut opener| tokens[opener].word.is_some()).is_some() {}
            open.pop().inspect(|&opener| partners[opener] = index);
            continue;
        }
        let closes = |opener: &mut usize| match (tokens[*opener].kind, token.kind) {
            (If, Else) | (Let | LetStrict, In | Be) | (Case, Of) => true,
            (Match, As) => tokens[index - 2].kind != Read,
            _ => false,
        };
        if let Some(opener) = open.pop_if(closes) {
            partners[opener] = index;
        } else if matches!(token.kind, OpenParen | OpenBracket | OpenBrace | OpenAngle | OpenDouble)
            || (matches!(token.kind, If | Let | LetStrict | Case | Match) && !is_label(tokens, index))
        {
            open.push(index);
        }
    }
    partners
}

fn is_label(tokens: &[Token], index: usize) -> bool {
    matches!(tokens[index + 1].kind, Kind::Dot | Kind::Colon | Kind::Comma)
}
