//! The report for a terminal.

use super::errors::note_text;
use super::source;
use super::text::{
    BAD, DOUBTFUL, GOOD, STRONG, WIDTH, counted, labelled, listed, plain, prefixed, printable, styled, underlined,
};
use crate::check::{ClaimReport, Explanation, FileReport, Kind, Outcome, Report, Timings, Unknown, Verdict};
use crate::syntax::{Decl, DeclKind, Keyword, Span, print_decl, quote};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Default)]
pub(crate) struct HumanOptions {
    /// Write each proof as a chain, and everything else as comments, so that the whole is a script.
    pub(crate) as_script: bool,
}

/// The verdicts. The errors are not in it.
pub(crate) fn human(report: &Report, options: HumanOptions) -> String {
    let mut text = String::new();
    for file in report.files.iter().filter(|file| !file.claims.is_empty()) {
        if options.as_script {
            text += &as_script(report, file);
            continue;
        }
        text += &format!("{}  ({})\n", styled(STRONG, &printable(&file.source.path)), file.language());
        // Over several files, the counterexamples that were asked for would bury those that were not.
        file.claims.iter().for_each(|claim| text += &prefixed("  ", &claim_text(claim, report.files.len() == 1)));
    }
    let summary = summary(report) + &report.timings.map_or(String::new(), timings);
    text + &prefixed(if options.as_script { "-- " } else { "" }, &summary)
}

/// A claim's verdict on one line, and below it what there is to say.
fn claim_text(claim: &ClaimReport, in_full: bool) -> String {
    let style = match claim.verdict {
        Verdict::Unknown(_) => DOUBTFUL,
        _ if claim.is_ok() => GOOD,
        _ => BAD,
    };
    let word = claim.verdict.word();
    let mut text = format!("{}{}{}", styled(style, word), " ".repeat(11 - word.len()), printable(&claim.name));
    let mut remarks = remarks(claim);
    if !claim.is_ok() {
        remarks.insert(0, format!("{}:{}", printable(claim.path()), claim.line()));
    }
    text += &if remarks.is_empty() { "\n".to_string() } else { format!("  ({})\n", remarks.join("; ")) };
    if in_full || !claim.is_ok() {
        text += &prefixed("    ", &details(claim));
    }
    text
}

/// A claim's verdict and what there is to remark on it, with no styles.
pub(crate) fn headline(claim: &ClaimReport) -> String {
    let remarks = remarks(claim);
    let remarks = if remarks.is_empty() { String::new() } else { format!(" ({})", plain(&remarks.join("; "))) };
    format!("{} is {}{remarks}", printable(&claim.name), claim.verdict.word())
}

pub(crate) fn plain_details(claim: &ClaimReport) -> String {
    plain(&details(claim))
}

fn remarks(claim: &ClaimReport) -> Vec<String> {
    let mut remarks = Vec::new();
    let strategies: Vec<String> = claim.strategies.iter().map(|name| format!("by {name}")).collect();
    remarks.extend((!strategies.is_empty()).then(|| strategies.join(" and ")));
    remarks.extend(claim.model.map(|model| format!("in the model {model}")));
    match &claim.verdict {
        Verdict::Proved(proved) => {
            remarks.extend((claim.kind == Kind::Refute).then(|| {
                let advice = if claim.obligations.is_empty() { "make it a `lemma`" } else { "take out the `refute`" };
                format!("so it has no counterexample: {advice}")
            }));
            let (in_coq, tested) = (&proved.proved_in_coq, proved.tested());
            remarks.extend((!in_coq.is_empty()).then(|| format!("uses {}, proved in Coq", listed(in_coq))));
            remarks.extend((!tested.is_empty()).then(|| format!("trusts {}", listed(&tested))));
            remarks.extend((!proved.axioms.is_empty()).then(|| format!("assumes {}", listed(&proved.axioms))));
            remarks.extend((!claim.constants.is_empty()).then(|| format!("about {}", listed(&claim.constants))));
        }
        Verdict::Refuted(_) if claim.is_ok() => remarks.push("as claimed".into()),
        Verdict::Assumed { .. } if !claim.constants.is_empty() => {
            remarks.push(format!("says what is meant by {}", listed(&claim.constants)))
        }
        Verdict::Assumed { instances: 0 } => remarks.push(styled(DOUBTFUL, "warning: no instance of it was run")),
        Verdict::Assumed { instances } => remarks.push(format!("no difference in {}", counted(*instances, "instance"))),
        _ => {}
    }
    remarks
}

/// What stands below a claim's first line.
pub(super) fn details(claim: &ClaimReport) -> String {
    let mut text = match &claim.verdict {
        Verdict::Refuted(refutation) => super::counterexample::text(claim, refutation),
        Verdict::Unknown(unknown) => unknown_text(claim, unknown),
        Verdict::Evaluated(outcomes) => outcomes.iter().map(outcome_line).collect(),
        Verdict::Proved(_) | Verdict::Assumed { .. } => String::new(),
    };
    claim.notes.iter().for_each(|(span, note)| text += &note_text(&claim.source, *span, note));
    claim.faults.iter().for_each(|fault| text += &format!("a fault in ecbpv, worth reporting: {}\n", printable(fault)));
    source::failed_obligation(claim).unwrap_or_default() + &text + &source::obligations_text(claim)
}

fn unknown_text(claim: &ClaimReport, unknown: &Unknown) -> String {
    let mut text = match unknown.step {
        Some(step) => format!("step {}, at line {}: ", step.number, claim.source.position(step.span.end).0),
        None => String::new(),
    };
    text += &(printable(&unknown.reason).replace("; ", ";\n") + "\n");
    text.extend(unknown.case.iter().map(|case| format!("{}\n", printable(case))));
    text.extend(unknown.hypotheses.iter().map(|given| format!("  given {}\n", printable(given))));
    if let Some(forms) = &unknown.normal_forms {
        text += if unknown.cut_short { "normal forms, cut short at `…`:\n" } else { "normal forms:\n" };
        ["  left:  ", "  right: "]
            .iter()
            .zip(forms)
            .for_each(|(label, form)| text += &labelled(label, &underlined(form, WIDTH - 15)));
    }
    unknown.help.iter().for_each(|help| text += &format!("help: {}\n", printable(help)));
    unknown.lemma.iter().flat_map(|lemma| lemma.lines()).for_each(|line| text += &format!("  {}\n", printable(line)));
    text
}

pub(crate) fn outcome_line(outcome: &Outcome) -> String {
    outcome_line_with(outcome, &quote)
}

pub(super) fn outcome_line_with(outcome: &Outcome, quote: &dyn Fn(&str) -> String) -> String {
    let printed: String = outcome.output.iter().map(|line| format!("print {}. ", quote(line))).collect();
    format!("{printed}{}\n", ending(outcome, quote))
}

/// What comes after an outcome's output.
pub(super) fn ending(outcome: &Outcome, quote: &dyn Fn(&str) -> String) -> String {
    let cycle: String = outcome.repeats.iter().map(|line| format!("print {}. ", quote(line))).collect();
    match outcome.end.as_str() {
        _ if !cycle.is_empty() => format!("rec x. {cycle}force x"),
        "unknown" => "…".into(),
        end => printable(end).into_owned(),
    }
}

/// The file's declarations, with a chain for each lemma that was proved.
fn as_script(report: &Report, file: &FileReport) -> String {
    let mut text = format!("-- {}  ({})\n", printable(&file.source.path), file.language());
    let is_own = |claim: &&std::sync::Arc<ClaimReport>| std::sync::Arc::ptr_eq(&claim.source, &file.source);
    let supporting: FxHashSet<usize> = report.supporting.iter().filter(is_own).map(|claim| claim.position).collect();
    let (mut claims, mut declared) = (file.claims.iter().peekable(), FxHashSet::default());
    for (position, decl) in file.decls.iter().enumerate() {
        let claim = claims.next_if(|claim| claim.position == position);
        if let Some(claim) = claim {
            text += &format!("\n{}", prefixed("-- ", &claim_text(claim, true)));
            claim.words.iter().for_each(|sentence| text += &format!("--   {}\n", printable(sentence)));
        }
        // As a script, the proof of a `refute` would fail again.
        let denied = claim.filter(|claim| !claim.is_ok()).and_then(|claim| explanation(claim));
        text.extend(denied.map(|proof| prefixed("-- ", &(chain_text(proof) + "\n"))));
        let parts = claim.into_iter().flat_map(|claim| [&**claim].into_iter().chain(&claim.obligations));
        let chains: Vec<&Explanation> = parts.filter(|part| part.is_ok()).filter_map(explanation).collect();
        for chain in &chains {
            // A denotation has types of its own, which this script does not declare.
            if claim.is_some_and(|claim| claim.model.is_some()) {
                text += &prefixed("-- ", &(chain_text(chain) + "\n"));
                continue;
            }
            let types = chain.types.iter().map(|ty| print_decl(ty, WIDTH) + "\n");
            text.extend(types.filter(|line| declared.insert(line.clone())));
            // `adequate` has the obligations of `sound` among its own.
            let own = chain_text(chain) + "\n";
            text.extend(declared.insert(own.clone()).then_some(own));
        }
        let is_needed = match &decl.kind {
            DeclKind::Claim(claim) => claim.keyword == Keyword::Axiom || supporting.contains(&position),
            kind => !matches!(kind, DeclKind::Eval { .. } | DeclKind::Whole(_) | DeclKind::Broken(_)),
        };
        if is_needed {
            text += &(print_decl(decl, WIDTH) + "\n");
        }
    }
    text + "\n"
}

pub(super) fn explanation(claim: &ClaimReport) -> Option<&Explanation> {
    if let Verdict::Proved(proved) = &claim.verdict { proved.explanation.as_deref() } else { None }
}

/// A claim's proof as a script, if it has an explanation.
pub(crate) fn proof_text(claim: &ClaimReport) -> Option<String> {
    explanation(claim)
        .map(|own| own.types.iter().map(|ty| print_decl(ty, WIDTH) + "\n").collect::<String>() + &chain_text(own))
}

pub(super) fn chain_text(explanation: &Explanation) -> String {
    explanation.lemmas.iter().map(|lemma| chain_text(lemma) + "\n").collect::<String>()
        + &print_decl(&Decl { span: Span::default(), kind: DeclKind::Claim(explanation.chain.clone()) }, WIDTH)
}

pub(super) fn summary(report: &Report) -> String {
    let count = |word: &str| report.claims().filter(|claim| claim.verdict.word() == word).count();
    let counts = ["proved", "refuted", "assumed", "evaluated", "unknown"].map(|word| (count(word), word));
    let counts: Vec<String> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}")).collect();
    let failed = report.claims().filter(|claim| !claim.is_ok()).count();
    let mut ends = Vec::new();
    ends.extend((failed > 0).then(|| styled(BAD, &format!("{failed} not as claimed"))));
    ends.extend((!report.errors.is_empty()).then(|| styled(BAD, &counted(report.errors.len(), "error"))));
    let mut end = if ends.is_empty() { styled(GOOD, "all as claimed") } else { ends.join(", ") };
    if !report.warnings.is_empty() {
        end += &format!(
            ", {}",
            styled(if report.denies_warnings { BAD } else { DOUBTFUL }, &counted(report.warnings.len(), "warning"))
        );
    }
    match counts.is_empty() {
        true if report.errors.is_empty() => "0 claims\n".into(),
        true => format!("{end}\n"),
        false => format!("{}: {}; {end}\n", counted(report.claims().count(), "claim"), counts.join(", ")),
    }
}

fn timings(Timings { parsing, typing, search, kernel }: Timings) -> String {
    format!("parsing {parsing:.1?}, typing {typing:.1?}, search {search:.1?}, kernel {kernel:.1?}\n")
}
