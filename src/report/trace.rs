//! One state of the machine, for a terminal.

use super::text::{STRONG, WIDTH, labelled, printable, styled};
use crate::check::{Content, ShownState, Waiting};
use crate::syntax::{Expr, print_expr, print_type, quote};

/// Of a longer stack or heap, only this many of the newest entries are shown.
const SHOWN_ENTRIES: usize = 12;

pub(crate) fn state_text(number: usize, state: &ShownState) -> String {
    let show = |expr: &Expr| print_expr(expr, WIDTH - 20);
    let frames = state.stack.iter().map(|(frame, ty)| match frame {
        Waiting::Around(frame) => format!("{}   where [] : {}", show(frame), print_type(ty)),
        Waiting::Remember(cell) => format!("remember [] in {cell}   where [] : {}", print_type(ty)),
    });
    let cells = state.heap.iter().rev().map(|(cell, content)| match content {
        Content::Pending(body) => labelled(&format!("{cell} will run "), &show(body)),
        Content::Running => format!("{cell} is running"),
        Content::Remembered(value) => labelled(&format!("{cell} remembers "), &show(value)),
    });
    let storage = state.storage.iter().map(|(cell, content)| format!("{cell} = {}", show(content)));
    let mut text = labelled(&format!("{number:>4}  "), &show(&state.computation));
    text += &(entries("stack", frames) + &entries("heap", cells) + &entries("store", storage));
    text.extend(state.prints.iter().map(|line| format!("      {} {}\n", styled(STRONG, "prints"), quote(line))));
    if state.loops {
        return text + &format!("      {}  the run has been in this state before\n", styled(STRONG, "loops"));
    }
    text.extend(state.end.iter().map(|end| format!("      {}   {}\n", styled(STRONG, "ends"), printable(end))));
    text
}

fn entries(title: &str, entries: impl ExactSizeIterator<Item = String>) -> String {
    let hidden = entries.len().saturating_sub(SHOWN_ENTRIES);
    let mut lines: Vec<String> = entries.take(SHOWN_ENTRIES).map(|entry| entry.trim_end().to_owned()).collect();
    lines.extend((hidden > 0).then(|| format!("and {hidden} more")));
    if lines.is_empty() { String::new() } else { labelled(&format!("      {title:<7}"), &lines.join("\n")) }
}
