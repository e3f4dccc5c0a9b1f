//! The first pass: the forms that bind a variable to what they run or take apart.

use super::draft::{Draft, Form, NodeId};
use super::former::Former;
use super::unification::Shape;
use crate::kernel::{Op, Sort};
use crate::syntax::{Bind, Binding, Diagnostic, Expr, Fix, Span};

impl Draft<'_> {
    pub(super) fn binding(&mut self, binding: Binding, bound: &Expr, bind: &Bind, body: &Expr, span: Span) -> NodeId {
        let (form, bound, shape) = match binding {
            Binding::To | Binding::Then(_) => {
                let (bound, [result, _]) =
                    self.opened(bound, Former::Returner, if binding == Binding::To { "`to`" } else { "a sequence" });
                (Form::Core(Op::To), bound, result)
            }
            Binding::Need => {
                self.require_need(bind.span);
                let (bound, _) = self.opened(bound, Former::Returner, "`need`");
                (Form::Core(Op::Need), bound, self.shape(bound))
            }
            Binding::Name => {
                let bound = self.sorted(bound, Sort::Computation);
                (Form::Name, bound, self.shape(bound))
            }
            Binding::LetBe | Binding::LetIn => {
                let node = self.term(bound);
                let bound = match self.shapes.parts(self.store, self.shape(node), Former::Returner) {
                    Some([result, _]) if binding == Binding::LetIn => {
                        return self.let_of_computation(bound, bind, result, body);
                    }
                    _ if self.shapes.require_sort(self.store, self.shape(node), Sort::Value) => node,
                    _ => self.wrong_sort(bound, node, Sort::Value, false),
                };
                let local = self.new_local(bind, self.shape(bound));
                let body = self.with_local(local, |draft| draft.term(body));
                return self.ending(Form::Let, local, &[bound, body], span);
            }
            Binding::LetStrict => return self.source_only("`let!`", span),
        };
        let (local, body) = self.computation_under(bind, shape, body);
        self.ending(form, local, &[bound, body], span)
    }

    /// `let x = M in N` is `let x <- M in N` if `N` uses `x` as a value.
    #[cold]
    fn let_of_computation(&mut self, bound: &Expr, bind: &Bind, result: Shape, body: &Expr) -> NodeId {
        let error = Diagnostic::new(bound.span(), "expected a value, found a computation");
        self.error(error.help("to run it now, write `let x <- M in N`; to run it at its first use, `M need x. N`"));
        let (count, local) = (self.errors.len(), self.new_local(bind, result));
        let body = self.with_local(local, |draft| draft.term(body));
        let is_likewise =
            |error: &Diagnostic| matches!(error.fix.as_deref(), Some(Fix::Respell(..) | Fix::Foreign | Fix::Use(_)));
        if self.errors[count..].iter().all(is_likewise) {
            self.errors[count - 1].fix = Some(Box::new(Fix::Respell("=", "<-")));
        }
        self.errors.truncate(count.max(self.gaps.errors_in_use()));
        body
    }

    pub(super) fn branches(&mut self, sum: NodeId, arms: [(&Bind, Shape, &Expr); 2], span: Span) -> NodeId {
        let locals = arms.map(|(bind, shape, _)| self.new_local(bind, shape));
        let first = self.with_local(locals[0], |draft| draft.term(arms[0].2));
        let second = self
            .with_local(locals[1], |draft| draft.fitting(arms[1].2, draft.shape(first), "like the first arm, this"));
        self.ending(Form::Core(Op::Case), locals[0], &[sum, first, second], span)
    }

    /// `case V of {(x, y). M}` is `let V be p. let fst p be x. let snd p be y. M`.
    pub(super) fn unpair(&mut self, pair: &Expr, binds: &[Bind; 2], body: &Expr, span: Span) -> NodeId {
        let (pair, parts) = self.opened(pair, Former::Product, "`case`");
        let whole = self.new_local(&Bind { name: None, span, ty: None }, self.shape(pair));
        let locals = [0, 1].map(|part| self.new_local(&binds[part], parts[part]));
        let mut body = self.with_local(locals[0], |draft| draft.with_local(locals[1], |draft| draft.term(body)));
        for (part, op) in [(1, Op::Snd), (0, Op::Fst)] {
            let variable = self.push(Form::Local(whole), &[], span, self.shape(pair));
            let component = self.core(op, &[variable], span, parts[part]);
            body = self.ending(Form::Let, locals[part], &[component, body], span);
        }
        self.ending(Form::Let, whole, &[pair, body], span)
    }
}
