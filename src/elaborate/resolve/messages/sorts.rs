//! What is said of a value that stands for a computation, or the other way round.

use crate::elaborate::resolve::draft::{Draft, NodeId};
use crate::elaborate::resolve::former::Former;
use crate::kernel::Sort;
use crate::name::Name;
use crate::syntax::{Diagnostic, Edit, Expr, ExprKind, Order, Prefix, Side, Span, print_expr};

/// A suggestion quotes a term up to this many bytes long.
const QUOTED: usize = 60;

impl Draft<'_> {
    /// `is_taken_apart` says that the term is applied, projected or bound.
    #[cold]
    pub(in crate::elaborate::resolve) fn wrong_sort(
        &mut self,
        expr: &Expr,
        node: NodeId,
        wanted: Sort,
        is_taken_apart: bool,
    ) -> NodeId {
        let shape = self.shape(node);
        let ty = self.shapes.show(self.store, shape);
        let wrapped = |prefix: Prefix, stand_in: &str| {
            let operand = if is_short(expr) { expr.clone() } else { ExprKind::Var(Name::new(stand_in)).into() };
            print_expr(&ExprKind::Prefix(prefix, operand).into(), usize::MAX)
        };
        let edits = |word: &str| match expr.as_named() {
            Some(_) if wanted == Sort::Computation => vec![Edit::insert(expr.span().start, format!("{word} "))],
            _ if wanted == Sort::Computation => Edit::surround(expr.span(), format!("{word} ("), ")"),
            _ => Edit::surround(expr.span(), format!("({word} ("), "))"),
        };
        let error = |message: String| Diagnostic::new(expr.span(), message);
        let error = match self.shapes.sort(self.store, shape) {
            Some(Sort::Label) | None => error("this can stand only where its operation takes it".into()),
            _ if wanted == Sort::Value => {
                let (error, suspended) = (
                    error(format!("expected a value, found a computation of type `{ty}`")),
                    wrapped(Prefix::Thunk, "M"),
                );
                if matches!(expr.kind(), ExprKind::Lambda(..) | ExprKind::Record(_)) {
                    error.help(format!("write `{suspended}` to suspend it")).edit(edits("thunk"))
                } else {
                    error.help(format!("write `{suspended}` to suspend it, or run it first with `to`"))
                }
            }
            _ => {
                let error = error(format!("expected a computation, found a value of type `{ty}`"));
                let (returned, forced) = (wrapped(Prefix::Return, "V"), wrapped(Prefix::Force, "V"));
                match (self.shapes.parts(self.store, shape, Former::Thunk), is_taken_apart) {
                    (Some(_), true) => error.help(format!("write `{forced}` to run it")).edit(edits("force")),
                    (Some(_), false) => error.help(format!("write `{forced}` to run it, or `{returned}`")),
                    (None, true) => error.help(format!("write `{returned}`")),
                    (None, false) => error.help(format!("write `{returned}`")).edit(edits("return")),
                }
            }
        };
        self.error(error);
        self.missing(expr.span())
    }

    /// Two operands of the sort `wanted`. If both have the other, `instead` is the form that was meant.
    pub(in crate::elaborate::resolve) fn operands(
        &mut self,
        whole: &Expr,
        parts: [&Expr; 2],
        wanted: Sort,
        instead: fn(Expr, Expr) -> ExprKind,
    ) -> Option<[NodeId; 2]> {
        let nodes = parts.map(|part| self.term(part));
        let fits = nodes.map(|node| self.shapes.require_sort(self.store, self.shape(node), wanted));
        if fits == [false; 2] {
            let found = if wanted == Sort::Value { "computations" } else { "values" };
            self.respell(whole, format!("both parts of this are {found}"), instead(parts[0].clone(), parts[1].clone()));
            return None;
        }
        Some([0, 1].map(|at| if fits[at] { nodes[at] } else { self.wrong_sort(parts[at], nodes[at], wanted, false) }))
    }

    /// Reports `fst M` of a pair of computations, and `V #1` of a pair of values.
    pub(in crate::elaborate::resolve) fn is_other_pair(
        &mut self,
        whole: &Expr,
        pair: &Expr,
        node: NodeId,
        side: Side,
    ) -> bool {
        let (former, message, meant) = match whole.kind() {
            ExprKind::Prefix(..) => (
                Former::With,
                "this is a pair of computations",
                ExprKind::Project(pair.clone(), side, Order::OperandLast),
            ),
            _ => (
                Former::Product,
                "this is a pair of values",
                ExprKind::Prefix([Prefix::Fst, Prefix::Snd][side as usize], pair.clone()),
            ),
        };
        let is_other = self.shapes.parts(self.store, self.shape(node), former).is_some();
        if is_other {
            self.respell(whole, message.into(), meant);
        }
        is_other
    }

    /// Reports ``1 ` M`` and ``get ` M`` of a product.
    pub(in crate::elaborate::resolve) fn is_unmarked_label(&mut self, function: NodeId, argument: &Expr) -> bool {
        let is_label = match argument.kind() {
            ExprKind::Number(number) => [1_u32.into(), 2_u32.into()].contains(number),
            ExprKind::Var(name) => !self.names.contains_key(name),
            _ => false,
        };
        let is_unmarked = is_label && self.shapes.parts(self.store, self.shape(function), Former::With).is_some();
        if is_unmarked {
            let error = Diagnostic::new(argument.span(), "a projection begins with `#`");
            let help = format!("write `#{}`", print_expr(argument, usize::MAX));
            self.error(error.help(help).edit([Edit::insert(argument.span().start, "#")]));
        }
        is_unmarked
    }

    /// Reports that `meant` should stand in the place of `whole`.
    pub(in crate::elaborate::resolve) fn respell(&mut self, whole: &Expr, message: String, meant: ExprKind) {
        let is_atom =
            matches!(meant, ExprKind::Both(..) | ExprKind::Pair(..) | ExprKind::Choose(..) | ExprKind::Fill(..));
        let (error, meant) = (Diagnostic::new(whole.span(), message), print_expr(&meant.into(), usize::MAX));
        let shown =
            if is_short(whole) { meant.clone() } else { format!("{}…", &meant[..meant.floor_char_boundary(QUOTED)]) };
        self.error(error.help(format!("write `{shown}`")).replace(if is_atom { meant } else { format!("({meant})") }));
    }
}

fn is_short(expr: &Expr) -> bool {
    expr.span().range().len() <= QUOTED && expr.span() != Span::default()
}
