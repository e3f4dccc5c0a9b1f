//! An e-graph for Graphviz: a box for each class, with its terms inside.

use crate::check::decide::claim::ElaboratedClaim;
use crate::elaborate::Annotations;
use crate::kernel::{Goal, Term};
use crate::name::Name;
use crate::prove::Class;
use crate::syntax::print_filled;
use std::collections::VecDeque;
use std::fmt::Write;

/// In characters. Graphviz fails on a very long label.
const WIDTH: usize = 56;
const MAX_LINE: usize = 120;
const MAX_LINES: usize = 8;
const MAX_NODES: usize = 60;
const MAX_MEMBERS: usize = 12;

impl ElaboratedClaim<'_> {
    /// Each class is one box with a field for each term. Graphviz often fails to lay out clusters with cycles among them.
    pub(in crate::check::decide) fn dot(&self, classes: &[Class], goal: &Goal) -> String {
        let sides = [goal.left, goal.right];
        let shown = |class: usize| {
            let members = classes[class].members.iter().enumerate();
            members
                .filter(move |(rank, (term, _))| *rank < MAX_MEMBERS || sides.contains(term))
                .map(|(_, member)| member)
        };
        // A lone variable or constant can be read in the terms that have it.
        let is_drawn = |class: &Class| {
            class.holds != [false; 2] || !matches!(&class.members[..], [(_, parts)] if parts.is_empty())
        };
        let mut dot = String::from(
            "digraph egraph {\n  rankdir = LR\n  node [shape = Mrecord, fontname = monospace, fontsize = 11]\n  edge [color = gray40]\n",
        );
        let roots = (0..classes.len()).filter(|&class| classes[class].holds != [false; 2]);
        let mut pending: VecDeque<(usize, Vec<Name>)> = roots.map(|class| (class, Vec::new())).collect();
        let mut is_reached: Vec<bool> = classes.iter().map(|class| class.holds != [false; 2]).collect();
        while let Some((class, bound)) = pending.pop_front() {
            let mut fields = Vec::new();
            for (field, (term, children)) in shown(class).enumerate() {
                fields.push(format!("<n{field}>{}", self.label(*term, &bound)));
                for (position, &child) in children.iter().enumerate().filter(|&(_, &child)| is_drawn(&classes[child])) {
                    _ = writeln!(dot, "  c{class}:n{field}:e -> c{child}");
                    if !std::mem::replace(&mut is_reached[child], true) {
                        pending.push_back((child, self.names_inside(*term, position, &bound)));
                    }
                }
            }
            let (own, hidden) = (&classes[class], classes[class].members.len() - fields.len());
            fields.extend((hidden > 0).then(|| format!("and {hidden} more")));
            let title = [["", "right"], ["left", "left = right"]][usize::from(own.holds[0])][usize::from(own.holds[1])];
            let (title, emphasis) = match title {
                "" => Default::default(),
                _ => (format!("{title}|"), ", penwidth = 3, style = filled, fillcolor = lightyellow"),
            };
            _ = writeln!(dot, "  c{class} [label = \"{title}{}\"{emphasis}]", fields.join("|"));
        }
        dot + "}\n"
    }

    /// What the variables are called in one child of a term, outermost first.
    fn names_inside(&self, term: Term, position: usize, outer: &[Name]) -> Vec<Name> {
        let own = self.store.hints(term)[usize::from(position == 2)].filter(|hint| !hint.as_str().contains([' ', '|']));
        let mut surface = self.surface(self.claim.law.variables, Annotations::Omitted).under(outer);
        let name =
            (self.store.op(term).binds(position) > 0).then(|| surface.unused_name(own.map_or("x", Name::as_str)));
        outer.iter().copied().chain(name).collect()
    }

    fn label(&self, term: Term, bound: &[Name]) -> String {
        let surface = self.surface(self.claim.law.variables, Annotations::Omitted);
        let text = print_filled(&surface.with_limit(MAX_NODES).under(bound).expr(term), WIDTH).0;
        let line = |line: &str| match line.char_indices().nth(MAX_LINE) {
            Some((end, _)) => escape(&line[..end]) + "…\\l",
            None => escape(line) + "\\l",
        };
        text.lines().take(MAX_LINES).chain(text.lines().nth(MAX_LINES).map(|_| "…")).map(line).collect()
    }
}

/// Graphviz gives these characters a meaning in the label of a record.
fn escape(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '\\' | '"' | '{' | '}' | '|' | '<' | '>' | ' ' => format!("\\{letter}"),
        '&' => "&amp;".to_string(),
        _ if letter.is_control() => escape(&letter.escape_default().to_string()),
        _ => letter.to_string(),
    };
    text.chars().map(escaped).collect()
}
