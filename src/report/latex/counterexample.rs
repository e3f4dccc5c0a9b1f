//! What each name stands for in a counterexample, and its two runs.

use super::layout::{Line, MAX_IN_PROOF, WIDTH, display};
use super::math::{Row, Typesetter};
use super::text::prose;
use crate::check::{Choice, Refutation};
use crate::name::Name;
use crate::report::counterexample::{headings, loops, parts, rows};
use crate::syntax::print_expr;

/// In characters. If no event is longer, the columns are as narrow as their content.
const SHORT_EVENT: usize = 18;

pub(super) fn counterexample(mut math: Typesetter, refutation: &Refutation) -> String {
    let cell = |choice: &Choice| if let Choice::NeedCell(name, _) = choice { Some(*name) } else { None };
    math.free.extend(refutation.choices.iter().filter_map(cell).map(|name: Name| name.to_string()));
    let line = |choice: &Choice| {
        let (name, verb, meaning) = parts(choice, WIDTH);
        let mut rows = match choice {
            Choice::Type(..) => vec![Row { indent: 0, math: math.ty(&meaning) }],
            _ => math.bounded(&meaning, None, MAX_IN_PROOF),
        };
        let verb = if verb == "=" { "=".into() } else { format!("\\text{{ {verb} }}") };
        rows[0].math.insert_str(0, &format!("{}{verb}\\ecbpvBreak{{100}}", math.formula(&name)));
        rows[1..].iter_mut().for_each(|row| row.indent += 4);
        Line::plain(rows)
    };
    let mut text = String::new();
    if !refutation.choices.is_empty() {
        text += &format!("Take\n{}", display(refutation.choices.iter().map(line)));
    }
    // The empty context goes without saying.
    if let Some(context) = refutation.context.as_ref().map(|own| print_expr(own, WIDTH)).filter(|own| own != "[]") {
        let context = Line::plain(math.bounded(&context, None, MAX_IN_PROOF));
        text += &format!("Put each side in the context\n{}", display([context]));
    }
    text += &format!("The two sides run as follows.\n{}", runs(&math, refutation));
    text.extend(loops(refutation).map(|(words, round)| format!("The {words} {}.\n", math.inline(round))));
    text
}

fn runs(math: &Typesetter, refutation: &Refutation) -> String {
    let (events, [left, right]) = (rows(refutation), headings(refutation));
    let is_short = events.iter().flat_map(|row| &row.sides).all(|side| side.len() <= SHORT_EVENT);
    let columns = if is_short { "l|l" } else { "p{.38\\linewidth}|p{.38\\linewidth}" };
    let mut text = format!("\\begin{{tabular}}{{r@{{\\ }}{columns}}}\n& {left} & {right} \\\\ \\hline\n");
    let cell = |side: String| if side.starts_with('…') { prose(&side) } else { math.inline(&side) };
    for row in events {
        let ([left, right], mark) = (row.sides.map(cell), if row.differs { "$\\triangleright$" } else { "" });
        text += &format!("{mark} & \\raggedright {left} & \\raggedright {right} \\tabularnewline\n");
    }
    format!("\\ecbpvDisplay{{\\centering{text}\\end{{tabular}}\\par}}%\n")
}
