//! The first pass: `\` and application. Both serve computations and the pure functions of `=>`.

use super::LATER;
use super::draft::{Draft, NodeId};
use super::former::Former;
use super::messages::misnamed::miscounted;
use crate::elaborate::scope::MAX_FIELDS;
use crate::kernel::{Op, Sort};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Bind, Expr, ExprKind, Ident, Order, Span, TypeKind};

impl Draft<'_> {
    /// It has the sort of its body. `wanted` decides where the body could have either.
    pub(super) fn lambda(&mut self, bind: &Bind, body: &Expr, span: Span, wanted: Option<Sort>) -> NodeId {
        let applied = self.with_type_arguments(bind, body);
        let (bind, body) = applied.as_ref().map_or((bind, body), |(bind, body)| (bind, *body));
        let from = self.shapes.unknown(Some(Sort::Value));
        let local = self.new_local(bind, from);
        let body = self.with_local(local, |draft| match (wanted, body.kind()) {
            (Some(Sort::Computation), _) => draft.sorted(body, Sort::Computation),
            (_, ExprKind::Lambda(bind, inner)) => deep(|| draft.lambda(bind, inner, body.span(), wanted)),
            _ => draft.term(body),
        });
        self.shapes.require_sort(self.store, self.shape(body), wanted.unwrap_or(Sort::Computation));
        let (op, former) = match self.shapes.sort(self.store, self.shape(body)) {
            Some(Sort::Value) => (Op::Mapping(LATER), Former::Map),
            _ => (Op::Lambda(LATER), Former::Function),
        };
        let shape = self.shapes.formed(former, [from, self.shape(body)]);
        let node = self.core(op, &[body], span, shape);
        self.nodes[node.0 as usize].local = local;
        node
    }

    /// The parser reads `\x : List A. M` as binding `A` too. This gives the type its arguments back.
    fn with_type_arguments<'e>(&self, bind: &Bind, mut body: &'e Expr) -> Option<(Bind, &'e Expr)> {
        let (written, mut arguments) = (bind.ty.as_ref()?, Vec::new());
        let (&TypeKind::Named(name), span) = (written.last_part().kind(), written.last_part().span()) else {
            return None;
        };
        let data = self.view.scope.types.find(self.view.position, name)?.item.as_ref()?.awaits_arguments?;
        for _ in &self.store.data(data).parameters {
            let ExprKind::Lambda(Bind { name: Some(name), span, ty: None }, rest) = body.kind() else { return None };
            // One with a `\` of its own is a variable.
            (body.span().start == span.start).then(|| arguments.push(syntax::Type::new(*span, type_word(*name))))?;
            body = rest;
        }
        let applied = syntax::Type::new(span, TypeKind::Applied(Ident { name, span }, arguments));
        Some((Bind { ty: Some(with_last_part(written, applied)), ..*bind }, body))
    }

    #[inline(never)]
    pub(super) fn application(&mut self, whole: &Expr, written: &Expr, argument: &Expr) -> NodeId {
        if self.is_unfilled(whole) {
            return self.missing(whole.span());
        }
        if let Some(constructed) = self.construction(whole) {
            return constructed;
        }
        let function = self.term(written);
        let shape = self.shape(function);
        let is_value = self.shapes.sort(self.store, shape) == Some(Sort::Value);
        let (op, former) = if is_value { (Op::At, Former::Map) } else { (Op::Apply, Former::Function) };
        let (function, [from, to]) = match self.shapes.open(self.store, shape, former) {
            Some(parts) => (function, parts),
            None if self.is_unmarked_label(function, argument) => return self.missing(whole.span()),
            None => self.wrong_former(written, function, Former::Function, "an application"),
        };
        let argument = self.fitting(argument, from, "the argument");
        self.core(op, &[function, argument], whole.span(), to)
    }

    /// A constructor with its fields.
    fn construction(&mut self, whole: &Expr) -> Option<NodeId> {
        let (mut head, mut fields) = (self.view.scope.has_data.then_some(whole)?, Vec::new());
        while let ExprKind::Apply(function, field, Order::OperandLast) = head.kind()
            && fields.len() <= MAX_FIELDS
        {
            fields.push(field.clone());
            head = function;
        }
        let &ExprKind::Var(name) = head.kind() else { return None };
        fields.reverse();
        let Some(def) = self.view.constructor(name).filter(|_| !self.names.contains_key(&name)) else {
            return self.lacks_brackets(whole, name, fields).then(|| self.missing(whole.span()));
        };
        Some(self.definition(Ident { name, span: head.span() }, def, &fields, whole.span()))
    }

    #[cold]
    pub(super) fn wrong_fields(&mut self, name: Name, wanted: usize, given: usize, span: Span) -> NodeId {
        let help = format!("a constructor takes all its fields, each an atom: `({name}{})`", " …".repeat(wanted));
        self.error(miscounted(name, wanted, given, span).help(help));
        self.missing(span)
    }
}

fn type_word(name: Name) -> TypeKind {
    match name.as_str() {
        "unit" => TypeKind::Unit,
        "empty" => TypeKind::Empty,
        "bool" => TypeKind::Bool,
        "nat" => TypeKind::Nat,
        _ => TypeKind::Named(name),
    }
}

fn with_last_part(ty: &syntax::Type, last: syntax::Type) -> syntax::Type {
    let (former, first, rest): (fn(_, _) -> TypeKind, _, _) = match ty.kind() {
        TypeKind::Product(first, rest) => (TypeKind::Product, first, rest),
        TypeKind::Sum(first, rest) => (TypeKind::Sum, first, rest),
        TypeKind::Map(first, rest) => (TypeKind::Map, first, rest),
        _ => return last,
    };
    syntax::Type::new(ty.span(), former(first.clone(), deep(|| with_last_part(rest, last))))
}
