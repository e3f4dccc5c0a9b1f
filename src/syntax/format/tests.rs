//! Layouts, and random space and comments between the tokens of real scripts.

use super::*;
use crate::syntax::{print_decl, words};
use crate::testing::for_all;

const SCRIPTS: [&str; 7] = [
    include_str!("../../../proofs/call-by-push-value.ecbpv"),
    include_str!("../../../proofs/fixed-points.ecbpv"),
    include_str!("../../../proofs/lazy-lists.ecbpv"),
    include_str!("../../../proofs/hypotheses.ecbpv"),
    include_str!("../../../proofs/counting.ecbpv"),
    include_str!("../../../axioms/models.ecbpv"),
    include_str!("../../../tests/fixtures/layout.ecbpv"),
];

fn formatted(name: &str, text: &str) -> String {
    let edits = format(&Source::new(name, text)).unwrap_or_else(|errors| panic!("{errors:?}\n{text}")).edits;
    Edit::applied(&edits, text)
}

fn meaning(text: &str) -> Vec<String> {
    parse_script(text).0.iter().map(|decl| print_decl(decl, usize::MAX)).collect()
}

#[test]
fn the_sample_of_every_layout_is_found_again_from_its_tokens() {
    let sample = SCRIPTS[6];
    assert_eq!(formatted("a", sample), sample);
    for decl in
        parse_script(sample).0.iter().map(|decl| &sample[decl.span.range()]).filter(|own| comments(own).is_empty())
    {
        let tokens = Vec::from_iter(words(decl).iter().map(|word| &decl[word.span.range()]));
        assert_eq!(formatted("a", &tokens.join("  ")), format!("{decl}\n"));
    }
}

#[test]
fn any_space_and_comments_are_kept_apart_from_the_meaning() {
    let decls = SCRIPTS.iter().flat_map(|text| parse_script(text).0.into_iter().map(|decl| &text[decl.span.range()]));
    let decls = Vec::from_iter(decls);
    let gaps = ["\n", "\n\n\n ", " -- one\n", "\n  -- two \n\n", " /- a /- b -/ -/ ", "\n/- c\n  d -/\n", "\t"];
    for_all(1_500, |bytes| {
        let decl = decls[(usize::from(bytes[0]) << 8 | usize::from(bytes[1])) % decls.len()];
        let rarity = usize::from(bytes[2]) % 100 + gaps.len();
        let gap = |byte: &u8| *gaps.get(usize::from(*byte) % rarity).unwrap_or(&" ");
        let pieces = words(decl).into_iter().zip(bytes[3..].iter().cycle());
        let text: String = pieces.flat_map(|(word, byte)| [&decl[word.span.range()], gap(byte)]).collect();
        let once = formatted("a", &text);
        let is_kept = meaning(&once) == meaning(decl) && comments(&once).len() == comments(&text).len();
        let twice = formatted("a", &once);
        if is_kept && twice == once { Ok(()) } else { Err(format!("{text}\n{once}\n{twice}")) }
    });
}

#[test]
fn a_document_keeps_its_prose_and_its_margins() {
    let markdown =
        "a  b\n> - c\n>\n>   ```ecbpv\n>      type  A lemma l:1==1 /- x\n>    y -/\n>\n>\n>   type B\n>   ```\n";
    let wanted =
        "a  b\n> - c\n>\n>   ```ecbpv\n>   type A\n>   lemma l : 1 == 1 /- x\n>    y -/\n>\n>   type B\n>   ```\n";
    let latex =
        "a  b \\begin{ecbpv}type  A\\end{ecbpv}\n\\begin{ecbpv}\n  type B /- x\n   y -/ type C -- z\n\\end{ecbpv}";
    let laid_out =
        "a  b \\begin{ecbpv}type A\\end{ecbpv}\n\\begin{ecbpv}\n  type B /- x\n   y -/\n  type C -- z\n\\end{ecbpv}";
    for (name, text, wanted) in [("a.md", markdown, wanted), ("a.tex", latex, laid_out)] {
        assert_eq!([text, wanted].map(|text| formatted(name, text)), [wanted; 2]);
    }
}

#[test]
fn a_declaration_in_two_blocks_is_left_with_a_warning() {
    let text = "```ecbpv\nlemma  l : 1\n```\nwhich is\n```ecbpv\n  ==  1\n```\n";
    let Formatted { edits, warnings } = format(&Source::new("a.md", text)).unwrap();
    assert_eq!((edits.len(), warnings.len()), (0, 2));
}

#[test]
fn deep_terms_stay_in_proportion() {
    for (opening, closing) in [("f (", ")"), ("if b then ", " else y"), ("\\x. M to y. ", ""), ("case v of {a. ", "}")]
    {
        let text = format!("eval e : {}x{}", opening.repeat(20_000), closing.repeat(20_000));
        assert!(formatted("a", &text).len() < 12 * text.len());
    }
}
