//! Identifiers, strings and lines as Coq reads them.

use rustc_hash::FxHashSet;

const WIDTH: usize = 118;

/// Coq's keywords, those of the library's notation, and the names that an exported file uses.
const RESERVED: &str = "_ Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable
    as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using where with
    absurd case cell changestk choose diverge error false force fst inl inr letstk named need of print read show snd text
    thunk to true write Γ L X λ
    Unit Empty Nat Product Sum Map U Stk F Arrow With Top Bool GUnit GEmpty GNat GProduct GSum Line ErrorName Cell
    Tt Numeral Add Pair Fst Snd Inl Inr Case Absurd Mapping At Thunk Force Return To Need Lambda Apply Both First Second
    Neither Diverge Error Print Choose Read Write LetStack ChangeStack Text Show Join NamedError NamedCell
    Var Node Meta Done Plain Under Unfilled Filler Equal Equivalent Below Uses Lacks Quiet
    Cells Divergence Arithmetic Errors Printing Choice State Control
    value_type computation_type ground context string number open_term schema body local bound newest older nothing
    holds lower returns law proof eq_refl";

/// A valid identifier that reads like `name`, and is not yet `taken`. Those with a `'` before a digit are ours.
pub(crate) fn identifier(name: &str, taken: &mut FxHashSet<String>) -> String {
    let is_kept =
        |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '\'' | '₀'..='₉') || is_letter(letter);
    let mut text: String = name.chars().map(|letter| if is_kept(letter) { letter } else { '_' }).collect();
    for digit in '0'..='9' {
        text = text.replace(&format!("'{digit}"), &format!("'_{digit}"));
    }
    if !text.starts_with(|first: char| first.is_alphabetic()) {
        text.insert(0, 'x');
    }
    while RESERVED.split_whitespace().any(|word| word == text) || taken.contains(&text) {
        text.push('\'');
    }
    taken.insert(text.clone());
    text
}

/// Of the scripts that Coq 8.16 is known to take.
fn is_letter(letter: char) -> bool {
    letter.is_alphabetic() && matches!(letter, 'À'..='ſ' | 'Α'..='ω' | 'А'..='я' | 'ぁ'..='ん' | '一'..='龥')
}

/// Different texts stay different.
pub(super) fn string(text: &str) -> String {
    format!("\"{}\"%string", text.escape_default().to_string().replace('"', "\"\""))
}

/// A sentence that starts with `head`, with a line break only between binders.
pub(super) fn with_binders(head: &str, binders: &[(String, String)], end: &str) -> String {
    let mut lines = vec![head.to_owned()];
    for group in binders.chunk_by(|one, other| one.1 == other.1) {
        let binder = format!("({} : {})", Vec::from_iter(group.iter().map(|own| own.0.as_str())).join(" "), group[0].1);
        match lines.last_mut() {
            Some(line) if line.chars().count() + binder.chars().count() + 8 < WIDTH => *line += &format!(" {binder}"),
            _ => lines.push(binder),
        }
    }
    let text = String::from_iter(lines.iter().enumerate().map(|(at, line)| wrapped(if at == 0 { 0 } else { 4 }, line)));
    format!("{}{end}\n", text.trim_end())
}

/// One sentence over several lines. The first has this indent, and the others more.
pub(crate) fn wrapped(indent: usize, sentence: &str) -> String {
    let (mut lines, mut line, mut in_string) = (String::new(), " ".repeat(indent), false);
    for (position, word) in sentence.split(' ').enumerate() {
        if !in_string && position > 0 && line.chars().count() + word.chars().count() >= WIDTH {
            lines += &(std::mem::replace(&mut line, " ".repeat(indent + 4)) + "\n");
        } else if position > 0 {
            line.push(' ');
        }
        line += word;
        in_string ^= word.matches('"').count() % 2 == 1;
    }
    lines + &line + "\n"
}
