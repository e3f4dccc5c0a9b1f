//! Terms, equations and declarations as displays.

use super::math::{Row, Typesetter};
use super::symbols::keyword;
use crate::syntax::{Decl, DeclKind, Expr, print_decl, print_expr, print_marked};
use std::ops::Range;

/// In characters of the script. A longer `case` or `if` has a row for each arm.
pub(super) const WIDTH: usize = 66;
/// TeX's memory is small, so the text of a term is cut short after this many bytes.
pub(super) const MAX_STATED: usize = 12_000;
pub(super) const MAX_IN_PROOF: usize = 1_600;

/// A term of a display, with what stands at its left and at its right.
pub(super) struct Line {
    pub(super) relation: String,
    pub(super) rows: Vec<Row>,
    pub(super) remark: String,
}

impl Line {
    pub(super) fn plain(rows: Vec<Row>) -> Self {
        Self { relation: String::new(), rows, remark: String::new() }
    }
}

impl Typesetter {
    pub(super) fn bounded(&self, text: &str, marked: Option<Range<usize>>, limit: usize) -> Vec<Row> {
        if text.len() <= limit {
            return self.rows(text, marked);
        }
        let mut rows = self.rows(&text[..text.floor_char_boundary(limit)], marked);
        rows.push(Row { indent: 0, math: "\\ecbpvCutShort".into() });
        rows
    }

    pub(super) fn stated(&self, expr: &Expr) -> Vec<Row> {
        self.bounded(&print_expr(expr, WIDTH), None, MAX_STATED)
    }

    pub(super) fn in_proof(&self, expr: &Expr, is_marked: bool) -> Vec<Row> {
        let (text, marked) = print_marked(expr, WIDTH);
        self.bounded(&text, marked.filter(|_| is_marked), MAX_IN_PROOF)
    }

    /// In running text.
    pub(super) fn inline(&self, text: &str) -> String {
        let rows = self.bounded(text, None, MAX_IN_PROOF).into_iter().map(|row| row.math);
        format!("${{}}{}$", rows.collect::<Vec<_>>().join("\\;"))
    }
}

pub(super) fn display(lines: impl IntoIterator<Item = Line>) -> String {
    let mut text = String::from("\\ecbpvDisplay{%\n");
    for Line { relation, rows, remark } in lines {
        for (position, Row { indent, math }) in rows.iter().enumerate() {
            let relation = if position == 0 { &relation[..] } else { "" };
            let remark = if position + 1 == rows.len() { &remark[..] } else { "" };
            text += &format!("\\ecbpvRow{{{relation}}}{{{indent}}}{{{math}}}{{{remark}}}%\n");
        }
    }
    text + "}%\n"
}

/// On one line if TeX finds that it fits.
pub(super) fn equation(left: Vec<Row>, relation: &str, right: Vec<Row>, remark: &str) -> String {
    match (&left[..], &right[..]) {
        ([left], [right]) => format!("\\ecbpvEquation{{{}}}{{{relation}}}{{{}}}{{{remark}}}%\n", left.math, right.math),
        _ => display([Line::plain(left), Line { relation: relation.into(), rows: right, remark: remark.into() }]),
    }
}

/// Those that claim nothing.
pub(super) fn declarations<'a>(decls: impl IntoIterator<Item = &'a Decl>) -> String {
    let math = Typesetter { is_declaration: true, ..Typesetter::default() };
    let line = |decl: &Decl| match &decl.kind {
        DeclKind::Use(theories) => {
            let names: Vec<String> = theories.iter().map(|theory| keyword(theory.name.as_str())).collect();
            Line::plain(vec![Row {
                indent: 0,
                math: format!("{}\\;{}", keyword("use"), names.join(",\\ecbpvBreak{0}")),
            }])
        }
        _ => Line::plain(math.bounded(&print_decl(decl, WIDTH), None, MAX_STATED)),
    };
    let lines: Vec<Line> = decls.into_iter().map(line).collect();
    if lines.is_empty() { String::new() } else { display(lines) }
}
