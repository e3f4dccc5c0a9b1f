//! A shortcut past the three passes, for terms that leave nothing to infer or unfold, as generated ones often do.
//!
//! Each form here is one core former, and the kernel types it. Any other form, and any error, is left to the passes.

use super::Theory;
use super::draft::{Draft, Meaning};
use crate::kernel::{Children, Op, Sort, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{Bind, Binding, Expr, ExprKind, Piece, Prefix, Side, Span};
use rustc_hash::FxHashMap;

struct Direct<'d, 'a> {
    draft: &'d mut Draft<'a>,
    known: FxHashMap<Name, Known>,
    sites: Vec<(Term, Span)>,
}

#[derive(Clone, Copy, Default)]
enum Known {
    #[default]
    NotYet,
    /// The depth at which it was bound, and its type.
    Bound(u32, Type),
    /// One of the claim's variables, which has no holes.
    Variable(Term),
}

impl Draft<'_> {
    /// The terms of a chain, and the type at which they are compared.
    pub(super) fn directly<'e>(&mut self, sides: impl Iterator<Item = &'e Expr>) -> Option<(Vec<Term>, Type)> {
        let mut direct = Direct { draft: self, known: FxHashMap::default(), sites: Vec::new() };
        let terms: Vec<Term> = sides.map(|side| direct.term(side, 0)).collect::<Option<_>>()?;
        let (sites, store) = (direct.sites, &mut *self.store);
        let ty =
            terms.iter().try_fold(store.type_of(terms[0]), |ty, &term| store.join(ty, store.type_of(term)).ok())?;
        (store.sort(ty) != Sort::Label).then(|| {
            self.sites.extend(sites);
            (terms, ty)
        })
    }
}

impl Direct<'_, '_> {
    fn term(&mut self, expr: &Expr, depth: u32) -> Option<Term> {
        match expr.kind() {
            &ExprKind::Var(name) => match self.known.get(&name) {
                Some(&Known::Bound(level, ty)) => self.draft.store.make(Op::Var(depth - level, ty), &[]).ok(),
                Some(&Known::Variable(term)) => Some(term),
                _ => self.filled(name, &[], depth).inspect(|&term| _ = self.known.insert(name, Known::Variable(term))),
            },
            _ => deep(|| self.compound(expr, depth)),
        }
    }

    fn compound(&mut self, expr: &Expr, depth: u32) -> Option<Term> {
        let language = self.draft.view.language();
        match expr.kind() {
            ExprKind::Bind(Binding::To, bound, bind, body) => self.binding(Op::To, bound, bind, body, depth),
            ExprKind::Bind(Binding::Need, bound, bind, body) if language.allows_need => {
                self.binding(Op::Need, bound, bind, body, depth)
            }
            ExprKind::Prefix(Prefix::Force, operand) => self.former(Op::Force, [operand], depth),
            ExprKind::Prefix(Prefix::Return, operand) => self.former(Op::Return, [operand], depth),
            ExprKind::Prefix(Prefix::Thunk, operand) => self.former(Op::Thunk, [operand], depth),
            ExprKind::Prefix(Prefix::Fst, operand) => self.former(Op::Fst, [operand], depth),
            ExprKind::Prefix(Prefix::Snd, operand) => self.former(Op::Snd, [operand], depth),
            ExprKind::Project(pair, Side::First, _) => self.former(Op::First, [pair], depth),
            ExprKind::Project(pair, Side::Second, _) => self.former(Op::Second, [pair], depth),
            ExprKind::Apply(function, argument, _) => self.former(Op::Apply, [function, argument], depth),
            ExprKind::Pair(first, second) => self.former(Op::Pair, [first, second], depth),
            ExprKind::Both(first, second) => self.former(Op::Both, [first, second], depth),
            ExprKind::Unit => self.former(Op::Unit, [], depth),
            ExprKind::Fill(name, arguments) => self.filled(name.name, arguments, depth),
            ExprKind::Print(pieces, rest) if language.uses(Theory::Print) => {
                let [Piece::Text(text)] = &pieces[..] else { return None };
                let children = [self.former(Op::Text(Name::new(text)), [], depth)?, self.term(rest, depth)?];
                self.draft.store.make(Op::Print, &children).ok()
            }
            _ => None,
        }
    }

    fn former<const N: usize>(&mut self, op: Op, operands: [&Expr; N], depth: u32) -> Option<Term> {
        let mut children = Children::new();
        for operand in operands {
            children.push(self.term(operand, depth)?);
        }
        self.draft.store.make(op, &children).ok()
    }

    fn filled(&mut self, name: Name, arguments: &[Expr], depth: u32) -> Option<Term> {
        let op = match (self.known.get(&name), self.draft.names.get(&name)?) {
            (Some(Known::Bound(..)), _) => return None,
            (_, &Meaning::Variable(variable)) => Op::Meta(self.draft.signatures[variable as usize].meta),
            _ => return None,
        };
        let mut children = Children::new();
        for argument in arguments {
            children.push(self.term(argument, depth)?);
        }
        self.draft.store.make(op, &children).ok()
    }

    fn binding(&mut self, op: Op, bound: &Expr, bind: &Bind, body: &Expr, depth: u32) -> Option<Term> {
        let first = self.term(bound, depth).filter(|_| bind.ty.is_none())?;
        let ty = self.draft.store.bound_type(op, 1, self.draft.store.type_of(first)).ok()?;
        let hidden = bind.name.and_then(|name| self.known.insert(name, Known::Bound(depth + 1, ty)));
        let rest = self.term(body, depth + 1)?;
        if let Some(name) = bind.name {
            self.known.insert(name, hidden.unwrap_or_default());
        }
        let term = self.draft.store.make(op, &[first, rest]).ok()?;
        self.draft.store.offer_hints(term, [bind.name, None]);
        self.sites.push((term, bound.span()));
        Some(term)
    }
}
