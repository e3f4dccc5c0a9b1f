//! Source runs and the obligations of `sound` and `agree`, for a terminal.

use super::human::details;
use super::text::{WIDTH, labelled, prefixed};
use crate::check::{ClaimReport, Verdict};
use crate::name::Name;
use crate::source::TraceStep;
use crate::syntax::{print_expr, quote};
use unicode_width::UnicodeWidthStr;

const MAX_DETAILED: usize = 2;

/// The rule, and the program that it leads to.
pub(crate) fn step_text(step: &TraceStep) -> String {
    let label = match &step.printed {
        Some(line) => format!("print {}", quote(line)),
        None => step.rule.clone(),
    };
    let arrow = if step.rule.is_empty() { "  " } else { "~>" };
    let store: Vec<String> =
        step.store.iter().map(|(cell, content)| format!("{cell} = {}", print_expr(content, WIDTH))).collect();
    let store = if store.is_empty() { String::new() } else { format!("  -- {}", store.join(", ")) };
    labelled(&format!("{label:<20} {arrow} "), &(print_expr(&step.program, WIDTH - 24) + &store + "\n"))
}

/// A column for each translation.
pub(crate) fn side_by_side(columns: &[(Name, String)]) -> String {
    let columns: Vec<Vec<&str>> =
        columns.iter().map(|(name, text)| [name.as_str()].into_iter().chain(text.lines()).collect()).collect();
    let widths: Vec<usize> =
        columns.iter().map(|lines| lines.iter().map(|line| line.width()).max().unwrap_or(0)).collect();
    let row = |row: usize| {
        let cells = columns.iter().zip(&widths).map(|(lines, width)| {
            let cell = lines.get(row).copied().unwrap_or_default();
            cell.to_owned() + &" ".repeat(width - cell.width())
        });
        cells.collect::<Vec<_>>().join(" | ").trim_end().to_owned() + "\n"
    };
    (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect()
}

pub(super) fn failed_obligation(claim: &ClaimReport) -> Option<String> {
    refuted_obligation(claim).map(heading)
}

/// The obligation whose counterexample the claim shows.
pub(super) fn refuted_obligation(claim: &ClaimReport) -> Option<&ClaimReport> {
    let Verdict::Refuted(shown) = &claim.verdict else { return None };
    let shows =
        |obligation: &&ClaimReport| matches!(&obligation.verdict, Verdict::Refuted(own) if own.script == shown.script);
    claim.obligations.iter().find(shows)
}

/// The names of the obligations, by their verdicts.
pub(super) fn grouped(claim: &ClaimReport) -> impl Iterator<Item = (&'static str, Vec<&str>)> {
    ["proved ==", "proved ~=", "refuted", "not proved"].into_iter().enumerate().map(|(position, label)| {
        (label, claim.obligations.iter().filter(|&obligation| group(obligation) == position).map(short_name).collect())
    })
}

fn group(obligation: &ClaimReport) -> usize {
    match &obligation.verdict {
        Verdict::Proved(proved) if proved.relation() == crate::kernel::Relation::Equal => 0,
        Verdict::Proved(_) => 1,
        Verdict::Refuted(_) => 2,
        _ => 3,
    }
}

/// The obligations by their verdicts. Where the claim is unknown, the first few that are say why.
pub(super) fn obligations_text(claim: &ClaimReport) -> String {
    let mut text = String::new();
    for (position, (label, names)) in grouped(claim).enumerate() {
        if !names.is_empty() && (claim.is_ok() || position > 1) {
            text += &labelled(
                &format!("{:>3} {label:<10} ", names.len()),
                &filled(
                    &if position == 0 { folded(&names) } else { names.iter().map(|&name| name.into()).collect() },
                    WIDTH - 21,
                ),
            );
        }
    }
    if !claim.left_out.is_empty() {
        let names: Vec<String> = claim.left_out.iter().map(|own| format!("`{own}`")).collect();
        text += &labelled(&format!("{:>3} left out   ", names.len()), &filled(&names, WIDTH - 21));
    }
    let open = claim
        .obligations
        .iter()
        .filter(|&obligation| matches!(claim.verdict, Verdict::Unknown(_)) && group(obligation) == 3);
    open.take(MAX_DETAILED)
        .for_each(|obligation| text += &(heading(obligation) + &prefixed("  ", &details(obligation))));
    text
}

fn heading(obligation: &ClaimReport) -> String {
    format!("obligation {}:  {}\n", short_name(obligation), obligation.about.as_deref().unwrap_or_default())
}

pub(super) fn short_name(obligation: &ClaimReport) -> &str {
    obligation.name.rsplit(' ').next().unwrap_or_default()
}

/// One entry for an operation's obligations, of which there is one for each frame.
pub(super) fn folded(names: &[&str]) -> Vec<String> {
    let (moved, others): (Vec<&str>, Vec<&str>) = names.iter().partition(|name| name.contains("_out_of_"));
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for operation in moved.iter().filter_map(|name| name.split('_').next()) {
        match counts.iter_mut().find(|(known, _)| *known == operation) {
            Some((_, count)) => *count += 1,
            None => counts.push((operation, 1)),
        }
    }
    let moved = counts.into_iter().map(|(operation, count)| format!("{operation}_out_of_* ({count})"));
    others.into_iter().map(String::from).chain(moved).collect()
}

fn filled(names: &[String], width: usize) -> String {
    let mut lines = vec![String::new()];
    for name in names {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line += name,
            Some(line) if line.len() + name.len() < width => *line += &format!(" {name}"),
            _ => lines.push(name.clone()),
        }
    }
    lines.join("\n") + "\n"
}
