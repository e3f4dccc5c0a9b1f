//! What stands behind a verdict: a proof, a counterexample, or where the search stopped.

use super::code::{WIDTH, code, prose, term};
use crate::check::{ClaimReport, ExplainedStep, Explanation, Proved, Refutation, Unknown, claim_statement};
use crate::name::Name;
use crate::report::counterexample::{false_step, headings, loops, parts, rows};
use crate::report::text::{counted, greek, printable};
use crate::syntax::print_filled;
use maud::{Markup, html};

/// This keeps a page quick to open, whatever was checked.
const MAX_STEPS: usize = 300;

pub(super) fn trusts(proved: &Proved, law: &dyn Fn(Name) -> Markup) -> Markup {
    html! {
        div.by.trusts {
            span { "Trusts the equations" @if proved.principles.is_empty() && proved.axioms.is_empty() { " alone" } }
            @if !proved.proved_in_coq.is_empty() { span { "and, proved in Coq," } @for &name in &proved.proved_in_coq { (law(name)) } }
            @if !proved.tested().is_empty() { span { "and the principles" } @for name in proved.tested() { (law(name)) } }
            @if !proved.axioms.is_empty() { span { "and the axioms" } @for &name in &proved.axioms { (law(name)) } }
        }
    }
}

pub(super) fn proof(whole: &Explanation, law: &dyn Fn(Name) -> Markup) -> Markup {
    html! {
        @for lemma in &whole.lemmas {
            h4 { "A lemma that was found" }
            (code(&claim_statement(&lemma.chain), None))
            (argument(lemma, law))
        }
        @if !whole.lemmas.is_empty() { h4 { "The claim itself" } }
        (argument(whole, law))
    }
}

fn argument(explanation: &Explanation, law: &dyn Fn(Name) -> Markup) -> Markup {
    html! {
        (chain(&explanation.steps, law))
        @for case in &explanation.cases { @if let Some(opening) = &case.opening { p { (prose(opening)) "." } } p.case { (prose(&case.heading)) ":" } (chain(&case.steps, law)) }
    }
}

fn chain(steps: &[ExplainedStep], law: &dyn Fn(Name) -> Markup) -> Markup {
    html! {
        @if let Some(last) = steps.last() {
            ol.proof {
                @for step in steps.iter().take(MAX_STEPS) {
                    li {
                        (term(&step.before))
                        div.by { span.relation { (["≡", "≅", "⊑"][step.relation as usize]) } @for &name in &step.laws { (law(name)) } }
                    }
                }
                @if steps.len() > MAX_STEPS { p { "… and " (counted(steps.len() - MAX_STEPS, "more step")) } }
                li { (code(&print_filled(&last.after, WIDTH).0, None)) }
            }
        }
    }
}

/// A law's name, which opens to show its statement.
pub(super) fn law(name: Name, statement: Option<String>) -> Markup {
    let shown =
        html! { @if let Some((letter, rest)) = greek(name) { (letter) sub { (rest) } } @else { (name.as_str()) } };
    html! {
        @match statement {
            Some(statement) => details.law { summary { (shown) } (code(&statement, None)) },
            None => code.law { (shown) },
        }
    }
}

pub(super) fn counterexample(report: &ClaimReport, refutation: &Refutation) -> Markup {
    html! {
        @if let Some(step) = false_step(report, refutation) { p { "Its " (step) "." } }
        table.choices {
            @for (name, verb, meaning) in refutation.choices.iter().map(|choice| parts(choice, WIDTH - 20)) {
                tr { th { code { (name) } " " (verb) } td { (code(&meaning, None)) } }
            }
            @if let Some(context) = &refutation.context { tr { th { "context" } td { (term(context)) } } }
        }
        table.runs {
            tr { @for heading in headings(refutation) { th { (heading) } } }
            @for row in rows(refutation) { tr.differs[row.differs] { @for side in &row.sides { td { (code(side, None)) } } } }
        }
        @for (words, round) in loops(refutation) { p.note { "The " (words) " " code { (printable(round)) } } }
        details.script { summary { "As a script" } (code(&refutation.script, None)) }
    }
}

pub(super) fn undecided(unknown: &Unknown) -> Markup {
    html! {
        p { @if let Some(step) = unknown.step { "Step " (step.number) ": " } (prose(&unknown.reason)) }
        @if let Some(case) = &unknown.case { p { (prose(case)) } }
        @for given in &unknown.hypotheses { (code(&format!("given {given}"), None)) }
        @if let Some(forms) = &unknown.normal_forms {
            table.runs {
                tr { th { "left normal form" } th { "right normal form" } }
                tr { @for form in forms { td { (term(form)) } } }
            }
        }
        @if let Some(help) = &unknown.help { p.note { (prose(help)) } }
        @if let Some(lemma) = &unknown.lemma { (code(lemma.trim_end(), None)) }
    }
}
