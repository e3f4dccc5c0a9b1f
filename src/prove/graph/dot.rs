//! An e-graph for Graphviz: a box for each class, with its nodes inside.

use super::language::Graph;
use crate::kernel::{Op, Store, Term};
use std::fmt::Write;

pub(super) fn draw(graph: &Graph, sides: [Term; 2]) -> String {
    let store = graph.analysis.prover.store();
    let mut classes: Vec<_> = graph.classes().collect();
    classes.sort_by_key(|class| class.id);
    let mut dot = String::from("digraph egraph {\n  compound = true\n  node [shape = box, style = rounded]\n");
    for class in &classes {
        let holds = |side: usize| graph.analysis.ids.get(&sides[side]).is_some_and(|&id| graph.find(id) == class.id);
        let title = [["", "right"], ["left", "left = right"]][usize::from(holds(0))][usize::from(holds(1))];
        _ = writeln!(dot, "  subgraph cluster_{} {{\n    style = dashed\n    label = \"{title}\"", class.id);
        for (position, node) in class.nodes.iter().enumerate() {
            _ = writeln!(
                dot,
                "    n{}_{position} [label = \"{}\"]",
                class.id,
                escape(&label(store, graph.analysis.op(node)))
            );
        }
        dot.push_str("  }\n");
    }
    for class in &classes {
        for (position, node) in class.nodes.iter().enumerate() {
            for (number, child) in (1..).zip(node.children.iter().map(|&child| graph.find(child))) {
                let head = if child == class.id { String::new() } else { format!("lhead = cluster_{child}, ") };
                _ = writeln!(dot, "  n{}_{position} -> n{child}_0 [{head}label = \"{number}\"]", class.id);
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

/// Graphviz reads `\`, `"` and `&` in a label.
fn escape(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '\\' | '"' => format!("\\{letter}"),
        '&' => "&amp;".to_string(),
        _ if letter.is_control() => letter.escape_default().to_string().replace('\\', "\\\\"),
        _ => letter.to_string(),
    };
    text.chars().map(escaped).collect()
}
