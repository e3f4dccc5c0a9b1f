//! Statements, proofs and counterexamples as LaTeX.

mod math;
mod text;

use super::counterexample::{false_step, headings, loops, parts, rows};
use super::human::{explanation, outcome_line};
use crate::check::{Choice, ClaimReport, ExplainedCase, ExplainedStep, Explanation, Refutation, Report, Verdict};
use crate::name::Name;
use crate::syntax::{Binder, Claim, DeclKind, Expr, Rel, Role, print_binder, print_expr, print_marked};
use math::Typesetter;
use text::{code, prose};

/// In characters of the script, for a line with the laws beside it.
const WIDTH: usize = 56;
/// A longer chain has its runs of β steps folded.
const UNFOLDED_STEPS: usize = 6;
/// TeX's memory is small, so these bound each display.
const MAX_STEPS: usize = 60;
const MAX_LINES: usize = 24;
const MAX_LINE: usize = 400;

pub(crate) fn latex(report: &Report) -> String {
    let mut text = format!("{}{}", include_str!("notation.tex"), math::keyword_macros());
    for file in report.files.iter().filter(|file| !file.claims.is_empty()) {
        text += &format!("\n\\ecbpvLanguage{{{}}}\n", file.language());
        for claim in &file.claims {
            text += &claim_text(claim, file.decls.get(claim.position).map(|decl| &decl.kind));
        }
    }
    text + "\\ecbpvEnd\n"
}

/// A term of a chain, and how it is reached from the one before.
struct Link<'a> {
    relation: Option<Rel>,
    term: &'a Expr,
    laws: Vec<Name>,
}

fn claim_text(report: &ClaimReport, declaration: Option<&DeclKind>) -> String {
    let (word, verdict) = (report.kind.word(), report.verdict.word());
    let heading = if word == "refute" { "Non-equivalence".into() } else { word[..1].to_uppercase() + &word[1..] };
    let mut text = format!("\n\\ecbpvClaim{{{heading}}}{{{}}}{{{verdict}}}\n", code(&report.name));
    let claim = if let Some(DeclKind::Claim(claim)) = declaration { Some(claim) } else { None };
    let math = Typesetter { free: claim.map(need_variables).unwrap_or_default() };
    text.extend(claim.map(|claim| statement(&math, claim)));
    if let Some(DeclKind::Eval { body, .. }) = declaration {
        text += &chain(&math, &[Link { relation: None, term: body, laws: Vec::new() }]);
    }
    match &report.verdict {
        Verdict::Proved(proved) => {
            text.extend(explanation(report).map(|explanation| argument(&math, explanation)));
            let trusted: Vec<Name> = proved.tested().iter().chain(&proved.axioms).copied().collect();
            text.extend((!trusted.is_empty()).then(|| format!("\\ecbpvPart{{Trusts}} {}.\n", names(&trusted))));
            text.extend(
                (!report.constants.is_empty())
                    .then(|| format!("\\ecbpvPart{{Constants}} {}.\n", names(&report.constants))),
            );
        }
        Verdict::Refuted(refutation) => text += &counterexample(math, report, refutation),
        Verdict::Unknown(unknown) => text += &format!("\\ecbpvPart{{Undecided:}} {}.\n", prose(&unknown.reason)),
        Verdict::Evaluated(outcomes) => {
            let shown = outcomes.iter().take(MAX_LINES).map(|outcome| inline(&math, outcome_line(outcome).trim_end()));
            let more = (outcomes.len() > MAX_LINES).then(|| format!("{} more", outcomes.len() - MAX_LINES));
            text += &format!("\\ecbpvPart{{Outcomes:}} {}.\n", shown.chain(more).collect::<Vec<_>>().join("; "));
        }
        Verdict::Assumed { .. } => {}
    }
    text + &obligations(report)
}

/// There may be hundreds, so they are only named.
fn obligations(report: &ClaimReport) -> String {
    let groups = super::source::grouped(report).filter(|(_, names)| !names.is_empty());
    let line = |(label, names): (&str, Vec<&str>)| {
        let label = label.replace("==", "up to $\\ecbpvEqual$").replace("~=", "up to $\\ecbpvEquivalent$");
        let label = label.replace("<=", "up to $\\ecbpvBelow$");
        let names: Vec<String> = names.into_iter().map(code).collect();
        format!("\\ecbpvPart{{Obligations {label}:}} {{\\raggedright {}.\\par}}\n", names.join(", "))
    };
    let left_out: Vec<String> = report.left_out.iter().map(|own| code(own)).collect();
    let left_out = (!left_out.is_empty())
        .then(|| format!("\\ecbpvPart{{Left out:}} {{\\raggedright {}.\\par}}\n", left_out.join(", ")));
    groups.map(line).chain(left_out).collect()
}

fn need_variables(claim: &Claim) -> Vec<String> {
    let names = claim.binders.iter().flat_map(|binder| match binder {
        Binder::Variables { role: Role::Need, names, .. } => &names[..],
        _ => &[],
    });
    names.map(|(name, _)| name.name.to_string()).collect()
}

fn statement(math: &Typesetter, claim: &Claim) -> String {
    let (mut variables, mut hypotheses) = (Vec::new(), String::new());
    for binder in &claim.binders {
        match binder {
            Binder::Variables { .. } => variables.push(inline(math, &print_binder(binder, usize::MAX))),
            Binder::Given { name, binders, left, relation, right } => {
                let binders: Vec<String> =
                    binders.iter().map(|binder| inline(math, &print_binder(binder, usize::MAX))).collect();
                let quantifier =
                    if binders.is_empty() { String::new() } else { format!(" for all {}", binders.join(", ")) };
                hypotheses += &format!(
                    "Suppose ({}) that{quantifier}\n{}",
                    code(name.name.as_str()),
                    equation(math, left, *relation, right)
                );
            }
        }
    }
    let mut text = claim.translation.map_or(String::new(), |name| format!("Under {}. ", code(name.name.as_str())));
    text.extend((!variables.is_empty()).then(|| format!("Let {}.\n", variables.join(", "))));
    text.extend((!hypotheses.is_empty()).then(|| hypotheses + "The claim is\n"));
    let relation = claim.relation();
    text + &equation(math, &claim.first, relation, claim.steps.last().map_or(&claim.first, |step| &step.term))
}

fn equation(math: &Typesetter, left: &Expr, relation: Rel, right: &Expr) -> String {
    if right.is_other_side() {
        return chain(math, &[Link { relation: None, term: left, laws: Vec::new() }]);
    }
    let [one, other] = [left, right].map(|side| print_expr(side, WIDTH));
    if one.len() + other.len() <= WIDTH + 12 && !one.contains('\n') && !other.contains('\n') {
        return format!("\\[ {} {} {} \\]\n", math.inline(&one), sign(relation), math.inline(&other));
    }
    chain(
        math,
        &[(None, left), (Some(relation), right)].map(|(relation, term)| Link { relation, term, laws: Vec::new() }),
    )
}

fn argument(math: &Typesetter, explanation: &Explanation) -> String {
    let lemma = |lemma: &Explanation| {
        format!(
            "\\ecbpvPart{{Lemma}} {}. {}{}",
            code(lemma.chain.name.name.as_str()),
            statement(math, &lemma.chain),
            argument(math, lemma)
        )
    };
    let case = |case: &ExplainedCase| {
        let parts = case.heading.split('`').enumerate();
        let heading: String =
            parts.map(|(at, part)| if at % 2 == 1 { inline(math, part) } else { part.into() }).collect();
        format!("{heading}:\n{}", proof(math, &case.steps))
    };
    let (lemmas, cases) = (explanation.lemmas.iter().map(lemma), explanation.cases.iter().map(case));
    let whose = if explanation.lemmas.is_empty() { "" } else { " of the claim" };
    let steps = if explanation.steps.is_empty() { String::new() } else { proof(math, &explanation.steps) };
    lemmas.chain([format!("\\ecbpvPart{{Proof{whose}.}}\n{steps}")]).chain(cases).collect()
}

/// Each term has a box around what the next step rewrites.
fn proof(math: &Typesetter, steps: &[ExplainedStep]) -> String {
    let is_routine = |step: &ExplainedStep| step.laws.iter().all(|law| law.as_str().starts_with("beta_"));
    let runs = steps.chunk_by(|one, next| steps.len() > UNFOLDED_STEPS && is_routine(one) && is_routine(next));
    let (mut links, mut reached) = (Vec::new(), (None, Vec::new()));
    for run in runs {
        links.push(Link { relation: reached.0, term: &run[0].before, laws: reached.1 });
        let mut laws = Vec::new();
        run.iter().flat_map(|step| &step.laws).for_each(|law| laws.extend((!laws.contains(law)).then_some(*law)));
        reached = (Some(run[0].relation), laws);
    }
    links.extend(steps.last().map(|last| Link { relation: reached.0, term: &last.after, laws: reached.1 }));
    let hidden = links.len().saturating_sub(MAX_STEPS);
    let rest = if hidden > 0 { format!("and {hidden} more steps.\n") } else { String::new() };
    display(math, &links[..links.len() - hidden], hidden > 0) + &rest
}

fn chain(math: &Typesetter, links: &[Link]) -> String {
    display(math, links, false)
}

/// The last term has nothing marked, unless the chain `goes_on`.
fn display(math: &Typesetter, links: &[Link], goes_on: bool) -> String {
    let mut rows = Vec::new();
    for (position, link) in links.iter().enumerate() {
        let (text, marked) = print_marked(link.term, WIDTH);
        let lines = bounded_lines(math, &text, marked.filter(|_| goes_on || position + 1 < links.len()));
        for (number, line) in lines.into_iter().enumerate() {
            let relation = link.relation.filter(|_| number == 0).map_or("", sign);
            let laws =
                (number == 0 && !link.laws.is_empty()).then(|| format!(" && \\ecbpvLaws{{{}}}", names(&link.laws)));
            rows.push(format!("{relation}\\;& {line}{}", laws.unwrap_or_default()));
        }
    }
    format!("{{\\allowdisplaybreaks\\begin{{align*}}\n{}\n\\end{{align*}}}}%\n", rows.join(" \\\\\n"))
}

fn counterexample(mut math: Typesetter, report: &ClaimReport, refutation: &Refutation) -> String {
    let cells = refutation
        .choices
        .iter()
        .filter_map(|choice| if let Choice::NeedCell(name, _) = choice { Some(name) } else { None });
    math.free.extend(cells.map(Name::to_string));
    let step = false_step(report, refutation).map_or(String::new(), |step| format!(" ({step})"));
    let mut rows_of_choices = Vec::new();
    let mut add = |left: String, lines: Vec<String>| {
        let lefts = [left].into_iter().chain(std::iter::repeat(String::new()));
        rows_of_choices.extend(lefts.zip(lines).map(|(left, line)| format!("{left}\\;& {line}")));
    };
    for choice in &refutation.choices {
        let (name, verb, meaning) = parts(choice, WIDTH);
        let verb = if verb == "=" { "={}".into() } else { format!("\\text{{ {verb}}}") };
        let lines =
            if let Choice::Type(..) = choice { vec![math.ty(&meaning)] } else { bounded_lines(&math, &meaning, None) };
        add(math.inline(&name) + &verb, lines);
    }
    if let Some(context) = &refutation.context {
        add("\\text{context:}".into(), bounded_lines(&math, &print_expr(context, WIDTH), None));
    }
    let mut text = format!("\\ecbpvPart{{Counterexample{step}.}}\n");
    if !rows_of_choices.is_empty() {
        text += &format!(
            "{{\\allowdisplaybreaks\\begin{{align*}}\n{}\n\\end{{align*}}}}%\n",
            rows_of_choices.join(" \\\\\n")
        );
    }
    let [left, right] = headings(refutation);
    text += &format!("\\[ \\begin{{tabular}}{{rl|l}}\n& {left} & {right} \\\\ \\hline\n");
    for row in rows(refutation) {
        let [left, right] =
            row.sides.map(|side| if side.starts_with('…') { prose(&side) } else { inline(&math, &side) });
        text += &format!("{} & {left} & {right} \\\\\n", if row.differs { "$\\triangleright$" } else { "" });
    }
    text += "\\end{tabular} \\]\n";
    text.extend(loops(refutation).map(|(words, round)| format!("The {words} {}.\n", inline(&math, round))));
    text
}

fn bounded_lines(math: &Typesetter, text: &str, marked: Option<std::ops::Range<usize>>) -> Vec<String> {
    let fits = text.split_inclusive('\n').take(MAX_LINES).take_while(|line| line.len() <= MAX_LINE);
    let length: usize = fits.map(str::len).sum();
    let mut lines = math.lines(&text[..length], marked);
    lines.extend((length < text.len()).then(|| "\\ldots".into()));
    lines
}

fn inline(math: &Typesetter, text: &str) -> String {
    format!("${{}}{}$", bounded_lines(math, text, None).join("\\;"))
}

fn sign(relation: Rel) -> &'static str {
    ["\\ecbpvEqual", "\\ecbpvEquivalent", "\\ecbpvBelow"][relation as usize]
}

fn names(names: &[Name]) -> String {
    names.iter().map(|name| code(name.as_str())).collect::<Vec<_>>().join(", ")
}
