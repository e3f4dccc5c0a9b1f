//! `simplify` on random terms.

use super::Single;
use crate::check::load::Script;
use crate::check::settings::Settings;
use crate::check::verdict::Verdict;
use crate::syntax::{Expr, ExprKind, Piece, Prefix, Rewrite, Rewritten, Source, print_expr};
use crate::testing::{Flavour, Sample, for_all};
use std::cell::Cell;
use std::sync::Arc;

/// Counts the eliminations that stand where a value does.
#[derive(Default)]
struct Complex {
    found: usize,
    in_value: bool,
}

impl Complex {
    fn count(term: &Expr) -> usize {
        let mut complex = Self::default();
        complex.visit(term, false);
        complex.found
    }

    fn visit(&mut self, term: &Expr, in_value: bool) {
        let outer = std::mem::replace(&mut self.in_value, in_value);
        self.expr(term).unwrap();
        self.in_value = outer;
    }
}

impl Rewrite for Complex {
    fn expr(&mut self, term: &Expr) -> Rewritten<Expr> {
        let (here, mut parts) = (self.in_value, Vec::new());
        match term.kind() {
            ExprKind::Prefix(prefix, operand) => parts.push((operand, *prefix != Prefix::Thunk)),
            ExprKind::If(test, one, other) => parts.extend([(test, true), (one, here), (other, here)]),
            ExprKind::Case(sum, arms) => parts.extend([(sum, true), (&arms[0].1, here), (&arms[1].1, here)]),
            ExprKind::Unpair(pair, _, body) => parts.extend([(pair, true), (body, here)]),
            ExprKind::Apply(function, argument, _) => parts.extend([(function, here), (argument, true)]),
            ExprKind::Write(_, value, rest) | ExprKind::ChangeStack(value, rest) => {
                parts.extend([(value, true), (rest, false)])
            }
            // The generator's holes are of values.
            ExprKind::Fill(_, fillers) => parts.extend(fillers.iter().map(|filler| (filler, true))),
            _ => _ = self.parts(term)?,
        }
        self.found += usize::from(match term.kind() {
            ExprKind::Prefix(Prefix::Fst | Prefix::Snd, _) => true,
            ExprKind::If(..) | ExprKind::Case(..) | ExprKind::Unpair(..) | ExprKind::Prefix(Prefix::Absurd, _) => here,
            _ => false,
        });
        parts.into_iter().for_each(|(part, in_value)| self.visit(part, in_value));
        Ok(term.clone())
    }

    fn piece(&mut self, value: &Expr) -> Rewritten<Piece> {
        self.visit(value, true);
        Ok(Piece::Value(value.clone()))
    }
}

#[test]
fn simplify_proves_its_result_and_leaves_no_complex_value() {
    let complex_terms = Cell::new(0);
    for_all(1_000, |bytes| {
        let sample = Sample::new(bytes, Flavour { recursive: bytes[2] % 4 == 3, ..Flavour::default() });
        let script = Script::load(Arc::new(Source::new("header", sample.header())), None);
        let (binders, term) = (sample.binders(), sample.text(sample.left));
        let text = if binders.is_empty() { term } else { format!("{binders} : {term}") };
        let source = Arc::new(Source::new("term", text.as_str()));
        let (binders, term) = Single::parse(&source).ok().unwrap();
        let mut single = Single::new(&script, &source, &term, &binders).ok().unwrap();
        let (simple, report) = single
            .simplified(&binders, &Settings::default())
            .map_err(|errors| format!("{}\n{text}", errors[0].diagnostic.message))?;
        let (shown, words) = (print_expr(&simple, 100), |text: &str| text.split_whitespace().count());
        complex_terms.set(complex_terms.get() + usize::from(Complex::count(&term) > 0));
        let fault = match report.verdict {
            _ if Complex::count(&simple) > 0 => "a complex value is left",
            _ if words(&shown) > 8 * words(&text) => "it grew too much",
            Verdict::Proved(_) => return Ok(()),
            _ => "it is not proved",
        };
        Err(format!("{fault}:\n{}{text}\n{shown}", sample.header()))
    });
    println!("{} of 1,000 had a complex value", complex_terms.get());
    assert!(complex_terms.get() >= 200);
}
