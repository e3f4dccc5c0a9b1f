//! An e-graph for Graphviz: a box for each class, with its nodes inside.

use super::language::Graph;
use crate::kernel::{Op, Store, Term};
use std::fmt::Write;

/// In characters. Graphviz fails on a very long label.
const MAX_LABEL: usize = 500;

/// Each class is one box with a field for each node. Graphviz often fails to lay out clusters with cycles among them.
pub(super) fn draw(graph: &Graph, sides: [Term; 2]) -> String {
    let store = graph.analysis.prover.store();
    let mut classes: Vec<_> = graph.classes().collect();
    classes.sort_by_key(|class| class.id);
    let mut dot = String::from("digraph egraph {\n  node [shape = Mrecord]\n  edge [fontsize = 9]\n");
    for class in classes {
        let holds = |side: usize| graph.analysis.ids.get(&sides[side]).is_some_and(|&id| graph.find(id) == class.id);
        let title = [["", "right"], ["left", "left = right"]][usize::from(holds(0))][usize::from(holds(1))];
        let field =
            |(position, node)| format!("<n{position}> {}", escape(&shortened(label(store, graph.analysis.op(node)))));
        let fields: Vec<String> = class.nodes.iter().enumerate().map(field).collect();
        let emphasis = if title.is_empty() { String::new() } else { format!(", xlabel = \"{title}\", penwidth = 3") };
        _ = writeln!(dot, "  c{} [label = \"{}\"{emphasis}]", class.id, fields.join(" | "));
        for (position, node) in class.nodes.iter().enumerate() {
            for (number, child) in (1..).zip(node.children.iter().map(|&child| graph.find(child))) {
                _ = writeln!(dot, "  c{}:n{position} -> c{child} [label = \"{number}\"]", class.id);
            }
        }
    }
    dot + "}\n"
}

fn label(store: &Store, op: Op) -> String {
    match op {
        Op::Var(index, _) => format!("variable {index}"),
        Op::Meta(meta) => store.meta(meta).name.to_string(),
        Op::Cell(cell) => store.cell(cell).name.to_string(),
        Op::Number(name) | Op::ErrorName(name) => name.to_string(),
        Op::Text(text) => format!("\"{text}\""),
        _ => format!("{op:?}").split('(').next().unwrap_or_default().to_lowercase(),
    }
}

fn shortened(label: String) -> String {
    label.char_indices().nth(MAX_LABEL).map_or(label.clone(), |(end, _)| format!("{}…", &label[..end]))
}

/// Graphviz gives these characters a meaning in the label of a record.
fn escape(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '\\' | '"' | '{' | '}' | '|' | '<' | '>' => format!("\\{letter}"),
        '&' => "&amp;".to_string(),
        _ if letter.is_control() => escape(&letter.escape_default().to_string()),
        _ => letter.to_string(),
    };
    text.chars().map(escaped).collect()
}
