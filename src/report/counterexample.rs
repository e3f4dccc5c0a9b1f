//! A counterexample for a terminal, and the table of its two runs for every format.

use super::human::{ending, outcome_line_with};
use super::text::{BAD, WIDTH, labelled, printable, styled};
use crate::check::{Choice, ClaimReport, Outcome, Refutation};
use crate::syntax::{print_expr, print_type, quote};
use std::collections::{BTreeMap, BTreeSet};
use unicode_width::UnicodeWidthStr;

/// A line of the two behaviours side by side.
pub(super) struct Row {
    pub(super) sides: [String; 2],
    pub(super) differs: bool,
}

/// A longer table is cut to the rows around the first difference.
const MAX_ROWS: usize = 24;
/// A longer script is left to the JSON report.
const MAX_SCRIPT_LINES: usize = 30;

pub(super) fn text(claim: &ClaimReport, refutation: &Refutation) -> String {
    let mut text = false_step(claim, refutation).map_or(String::new(), |step| step + "\n");
    let choices = refutation.choices.iter().map(|choice| {
        let (name, verb, meaning) = parts(choice, WIDTH - 30);
        labelled(&format!("{name} {verb} "), &meaning)
    });
    let choices: String = choices.collect();
    text.extend((!choices.is_empty()).then(|| labelled("with     ", &choices)));
    text.extend(refutation.context.iter().map(|context| labelled("context  ", &print_expr(context, WIDTH - 15))));
    text += &table(refutation);
    let loops: String = loops(refutation).map(|(words, round)| format!("{words} `{}`\n", printable(round))).collect();
    text.extend((!loops.is_empty()).then(|| labelled("loops    ", &loops)));
    if !claim.is_ok() && refutation.script.lines().count() <= MAX_SCRIPT_LINES {
        text += &labelled("script   ", &refutation.script);
    }
    text
}

/// For each side that is shown to be endless, the words that say so and the recursion that follows them.
pub(super) fn loops(refutation: &Refutation) -> impl Iterator<Item = (String, &str)> {
    let sides = ["left", "right"].into_iter().zip(&refutation.loops);
    sides.filter_map(|(side, round)| Some((format!("{side} comes back to the same state of"), round.as_deref()?)))
}

/// In a chain of several steps.
pub(super) fn false_step(claim: &ClaimReport, refutation: &Refutation) -> Option<String> {
    let step = refutation.step?;
    Some(format!("step {}, at line {}, is false", step.number, claim.source.position(step.span.end).0))
}

/// The name, how it is bound, and what to.
pub(super) fn parts(choice: &Choice, width: usize) -> (String, &'static str, String) {
    match choice {
        Choice::Type(name, ty) => (name.to_string(), "=", print_type(ty)),
        Choice::Term(head, body) => (print_expr(head, usize::MAX), "=", print_expr(body, width)),
        Choice::NeedCell(name, body) => (name.to_string(), "is a need cell for", print_expr(body, width)),
        Choice::Stack(name, stack) => (name.to_string(), "is the stack", print_expr(stack, width)),
        Choice::StorageCell(name, content) => (name.to_string(), "is a storage cell with", print_expr(content, width)),
    }
}

/// The headings of the two columns.
pub(super) fn headings(refutation: &Refutation) -> [&'static str; 2] {
    if refutation.behaviours().iter().all(|side| side.len() == 1) {
        ["left", "right"]
    } else {
        ["left may", "right may"]
    }
}

/// A row for each event where neither side chooses, and otherwise for each outcome.
pub(super) fn rows(refutation: &Refutation) -> Vec<Row> {
    let look_alikes = look_alikes(refutation);
    let quote = |line: &str| match look_alikes.contains(line) {
        true => quote(line)
            .chars()
            .map(|letter| if letter.is_ascii() { letter.to_string() } else { letter.escape_unicode().to_string() })
            .collect(),
        false => quote(line),
    };
    let mut rows = match refutation.behaviours().each_ref().map(Vec::as_slice) {
        [[left], [right]] => event_rows([left, right], &quote),
        sides => outcome_rows(sides, &quote),
    };
    let gap = |count: usize| Row { sides: [(); 2].map(|()| format!("… {count} more")), differs: false };
    if rows.len() > MAX_ROWS {
        let before = rows.iter().position(|row| row.differs).unwrap_or(0).saturating_sub(MAX_ROWS / 4);
        rows.splice(..before, (before > 0).then(|| gap(before)));
        let after = rows.len().saturating_sub(MAX_ROWS);
        rows.splice(rows.len() - after.., (after > 0).then(|| gap(after)));
    }
    rows
}

/// The printed lines that a reader could take for another of them, as a Cyrillic `а` for a Latin `a`.
fn look_alikes(refutation: &Refutation) -> BTreeSet<&str> {
    let mut by_look = BTreeMap::<String, BTreeSet<&str>>::new();
    for line in
        refutation.behaviours().iter().flatten().flat_map(|outcome| outcome.output.iter().chain(&outcome.repeats))
    {
        by_look.entry(unicode_security::skeleton(line).collect()).or_default().insert(line);
    }
    by_look.into_values().filter(|lines| lines.len() > 1).flatten().collect()
}

/// What the two runs start with and end with in common is lined up.
fn event_rows(sides: [&Outcome; 2], quote: &dyn Fn(&str) -> String) -> Vec<Row> {
    let [one, other] = sides.map(|outcome| outcome.output.iter().chain(outcome.repeats.iter().cycle()));
    let enough = sides.iter().map(|outcome| outcome.output.len() + outcome.repeats.len()).sum();
    let shared = one.zip(other).take(enough).take_while(|(one, other)| one == other).count();
    let [left, right] = sides.map(|outcome| unrolled(outcome, shared)).map(|outcome| {
        let lines = outcome.output.iter().map(|line| format!("print {}", quote(line)));
        lines.chain([ending(&outcome, quote)]).collect::<Vec<String>>()
    });
    let start = left.iter().zip(&right).take_while(|(left, right)| left == right).count();
    let end =
        left[start..].iter().rev().zip(right[start..].iter().rev()).take_while(|(left, right)| left == right).count();
    let same = |event: &String| Row { sides: [event.clone(), event.clone()], differs: false };
    let middles = [&left, &right].map(|events| &events[start..events.len() - end]);
    let middle = (0..middles[0].len().max(middles[1].len()))
        .map(|at| Row { sides: middles.map(|events| events.get(at).cloned().unwrap_or_default()), differs: true });
    left[..start].iter().map(same).chain(middle).chain(left[left.len() - end..].iter().map(same)).collect()
}

/// The same outcome, with endless output written out to at least this many lines.
fn unrolled(outcome: &Outcome, lines: usize) -> Outcome {
    let (mut unrolled, more) = (outcome.clone(), lines.saturating_sub(outcome.output.len()));
    unrolled.output.extend(outcome.repeats.iter().cycle().take(more).cloned());
    unrolled.repeats.rotate_left(more % outcome.repeats.len().max(1));
    unrolled
}

fn outcome_rows(sides: [&[Outcome]; 2], quote: &dyn Fn(&str) -> String) -> Vec<Row> {
    let sets = sides.map(BTreeSet::from_iter);
    let row = |outcome: &&Outcome| {
        let has = sets.each_ref().map(|set| set.contains(outcome));
        let line = outcome_line_with(outcome, quote);
        Row {
            sides: has.map(|has| if has { line.trim_end().to_owned() } else { String::new() }),
            differs: has[0] != has[1],
        }
    };
    sets[0].union(&sets[1]).map(row).collect()
}

fn table(refutation: &Refutation) -> String {
    let heading = Row { sides: headings(refutation).map(String::from), differs: false };
    let rows: Vec<Row> = [heading].into_iter().chain(rows(refutation)).collect();
    let width = rows.iter().map(|row| row.sides[0].width()).max().unwrap_or(0).min(WIDTH);
    let line = |Row { sides: [left, right], differs }: &Row| {
        let line = format!("{left}{} | {right}", " ".repeat(width.saturating_sub(left.width())));
        if *differs { styled(BAD, &format!("> {}", line.trim_end())) + "\n" } else { format!("  {line}\n") }
    };
    labelled("runs   ", &rows.iter().map(line).collect::<String>())
}
