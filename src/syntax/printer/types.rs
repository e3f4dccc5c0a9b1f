//! The layout of types and bound variables.

use super::{Doc, Printer};
use crate::stack::deep;
use crate::syntax::{Bind, Ident, Param, Type, TypeKind};
use pretty::DocAllocator;

/// How tightly a type holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Strength {
    Function,
    Effectful,
    With,
    Map,
    Sum,
    Product,
    Applied,
    Tight,
}

impl<'a> Printer<'a> {
    pub(super) fn ty(&self, ty: &Type) -> Doc<'a> {
        self.type_at(ty, Strength::Function)
    }

    pub(super) fn bind(&self, bind: &Bind) -> Doc<'a> {
        let name = self.text(bind.name.map_or("_", |name| name.as_str()));
        match &bind.ty {
            Some(ty) => name.append(" : ").append(self.ty(ty)),
            None => name,
        }
    }

    pub(super) fn with_params(&self, name: &Ident, params: &[Param]) -> Doc<'a> {
        if params.is_empty() {
            return self.ident(name);
        }
        let params = params.iter().map(|param| self.ident(&param.name).append(" : ").append(self.ty(&param.ty)));
        self.ident(name).append(self.arena.intersperse(params, ", ").brackets())
    }

    /// A data type with its arguments, or a constructor with its fields.
    pub(super) fn applied(&self, name: &Ident, arguments: &[Type]) -> Doc<'a> {
        let argument = |ty: &Type| match ty.kind() {
            TypeKind::Thunk(_) | TypeKind::Stack(_) | TypeKind::Returner(..) => self.ty(ty).parens(),
            _ => self.type_at(ty, Strength::Tight),
        };
        arguments.iter().fold(self.ident(name), |doc, ty| doc.append(" ").append(argument(ty)))
    }

    fn type_at(&self, ty: &Type, wanted: Strength) -> Doc<'a> {
        let (strength, doc) = deep(|| self.bare_type(ty));
        if strength < wanted { doc.parens() } else { doc }
    }

    fn bare_type(&self, ty: &Type) -> (Strength, Doc<'a>) {
        let word = |word| (Strength::Tight, self.text(word));
        let prefix = |head: Doc<'a>, operand| (Strength::Tight, head.append(self.type_at(operand, Strength::Tight)));
        let infix = |left, tighter, sign: &'static str, right, own| {
            (own, self.type_at(left, tighter).append(sign).append(self.type_at(right, own)))
        };
        let effects = |effects| self.idents(effects, ", ").angles().append(" ");
        match ty.kind() {
            TypeKind::Unit => word("unit"),
            TypeKind::Empty => word("empty"),
            TypeKind::Bool => word("bool"),
            TypeKind::Nat => word("nat"),
            TypeKind::Top => word("top"),
            TypeKind::One => word("1"),
            TypeKind::Zero => word("0"),
            TypeKind::Named(name) | TypeKind::Labels(name) => word(name.as_str()),
            TypeKind::Record(fields) => {
                let fields = fields.iter().map(|(label, ty)| self.ident(label).append(" : ").append(self.ty(ty)));
                (Strength::Tight, self.arena.intersperse(fields, ", ").angles())
            }
            TypeKind::Linear(takes, gives) => infix(takes, Strength::Function, " -o ", gives, Strength::Function),
            TypeKind::Product(left, right) => infix(left, Strength::Applied, " * ", right, Strength::Product),
            TypeKind::Sum(left, right) => infix(left, Strength::Product, " + ", right, Strength::Sum),
            TypeKind::Map(left, right) => infix(left, Strength::Sum, " => ", right, Strength::Map),
            TypeKind::Applied(name, arguments) => (Strength::Applied, self.applied(name, arguments)),
            TypeKind::With(left, right) => infix(left, Strength::Map, " & ", right, Strength::With),
            TypeKind::Function(left, right) => infix(left, Strength::Effectful, " -> ", right, Strength::Function),
            TypeKind::Thunk(operand) => prefix(self.text("U "), operand),
            TypeKind::Stack(operand) => prefix(self.text("stk "), operand),
            TypeKind::Returner(None, operand) => prefix(self.text("F "), operand),
            TypeKind::Returner(Some(listed), operand) => prefix(self.text("F").append(effects(listed)), operand),
            TypeKind::Effectful(listed, operand) => {
                (Strength::Effectful, effects(listed).append(self.type_at(operand, Strength::With)))
            }
            TypeKind::Translate(source) => (Strength::Tight, self.ty(source).enclose("[[", "]]")),
        }
    }
}
