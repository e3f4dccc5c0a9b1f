//! Writing the proof that was found into a lemma. What the lemma states stays as it is.

use super::requests::{Question, Refusal};
use super::writing::{margin, with_margin};
use crate::check::{self, ClaimReport, Input, Report, Settings, Verdict, Wants};
use crate::report::proof_text;
use crate::syntax::{self, Claim, Decl, DeclKind, Edit, Reason, Source, Span, comments, words};
use lsp_types::TextEdit;
use std::sync::Arc;

/// What the printer writes, and what an author may prefer.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 8] =
    [("==", "≡"), ("~=", "≅"), ("~=", "≃"), ("<=", "⊑"), ("<=", "≤"), ("->", "→"), ("\\", "λ"), ("*", "×")];

/// For the lemma that starts at `offset`. It is given only if it checks as it is written.
pub(super) fn written_proof(Question { document, workspace, .. }: &Question, offset: u32) -> Result<TextEdit, Refusal> {
    let (index, source) = (workspace.index(document), &document.source);
    let start = index.script.source.offset_of(&source.path, offset);
    let Some(Decl { span, kind: DeclKind::Claim(claim) }) =
        index.script.decls.iter().find(|decl| Some(decl.span.start) == start)
    else {
        return Err(Refusal::because("there is no lemma here"));
    };
    let (name, cancelled) = (claim.name.name.as_str(), Some(Arc::clone(&document.is_old)));
    let check = |source: Source, explanations: bool| {
        let wants = Wants { explanations, ..Wants::default() };
        let settings = Settings {
            only: vec![name.into()],
            wants,
            files: workspace.files(),
            cancelled: cancelled.clone(),
            ..Settings::default()
        };
        check::run(vec![Input::Text(source, document.path.clone())], &settings, &())
    };
    let found = check(Source::clone(source), true);
    let report = proved(&found).ok_or_else(|| Refusal::because(format!("`{name}` is not proved")))?;
    let (code, place) = (index.script.code(), index.script.source.locate(*span).1);
    let checks = |edit: &Edit| {
        let again = check(source.with_text(Edit::applied(std::slice::from_ref(edit), &source.text)), false);
        proved(&again).is_some() && again.errors.len() <= found.errors.len()
    };
    let edits = [as_chain(report, claim, &code[span.range()], (source, place)), as_citation(report, claim, place)];
    let edit = edits.into_iter().flatten().find(checks);
    let none = || {
        Refusal::because(
            "there is no step that could be written into this lemma; `ecbpv check --explain` shows its proof",
        )
    };
    edit.map(|edit| document.text_edit(source, &edit)).ok_or_else(none)
}

fn proved(report: &Report) -> Option<&ClaimReport> {
    report.claims().next().filter(|claim| matches!(claim.verdict, Verdict::Proved(_)))
}

/// In place of the whole lemma, which reads as `old` with a document's prose blanked.
fn as_chain(report: &ClaimReport, claim: &Claim, old: &str, (source, place): (&Source, Span)) -> Option<Edit> {
    let written = source.text.get(place.range()).filter(|written| written.len() == old.len())?;
    let has_prose = written.bytes().zip(old.bytes()).any(|(own, kept)| own != kept && !b" \t\r>".contains(&own));
    let proof = proof_text(report).filter(|_| !has_prose && !claim.is_property())?;
    let mut last = syntax::parse_script(&proof).0.pop()?;
    let DeclKind::Claim(chain) = &mut last.kind else { return None };
    // The chain of a source claim is mostly about its translation.
    (chain.translation.is_some() == claim.translation.is_some()).then_some(())?;
    // A proof may show more than was claimed.
    if chain.relation() < claim.relation() {
        chain.steps.last_mut()?.relation = claim.relation();
    }
    let proof = respelt(&(proof[..last.span.start as usize].to_owned() + &syntax::print_decl(&last, usize::MAX)), old);
    (!signs(&proof).eq(signs(old))).then_some(())?;
    let (line_start, layout) =
        (format!("\n{}", margin(source, place.start)), syntax::format(&Source::new("", &*proof)).ok()?);
    let remark = |comment: std::ops::Range<usize>| written[comment].trim_end().replace(&line_start, "\n") + "\n";
    let remarks: String = comments(old).into_iter().map(remark).collect();
    let proof = Edit::applied(&layout.edits, &proof);
    Some(Edit::replace(place, with_margin(&(remarks + proof.trim_end()), source, place.start)))
}

/// A `by` with the laws of the proof, after a statement that has no reason yet.
fn as_citation(report: &ClaimReport, claim: &Claim, place: Span) -> Option<Edit> {
    let ([syntax::Step { reason: Reason::Bare, .. }], Verdict::Proved(proved)) = (&claim.steps[..], &report.verdict)
    else {
        return None;
    };
    let laws = Vec::from_iter(proved.laws.iter().map(|law| law.as_str()));
    (!laws.is_empty()).then(|| Edit::insert(place.end, format!(" by {}", laws.join(", "))))
}

/// With each sign as the author spelt it in `model`.
fn respelt(script: &str, model: &str) -> String {
    let preferred = Vec::from_iter(SPELLINGS.into_iter().filter(|(_, own)| signs(model).any(|sign| sign == *own)));
    let edit = |span: Span| {
        preferred.iter().find(|(plain, _)| *plain == &script[span.range()]).map(|&(_, own)| Edit::replace(span, own))
    };
    let edits = Vec::from_iter(words(script).into_iter().filter_map(|word| edit(word.span)));
    Edit::applied(&edits, script)
}

fn signs(script: &str) -> impl Iterator<Item = &str> {
    words(script).into_iter().map(|word| &script[word.span.range()])
}
