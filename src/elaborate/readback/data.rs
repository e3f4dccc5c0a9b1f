//! Constructors, matches and calls. A match binds a tuple, which is shown as a name for each field.

use super::{Annotations, Path, Surface, follow};
use crate::kernel::{Op, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{Expr, ExprKind, Ident, Order, Pattern, PatternKind, Prefix, Side};

impl Surface<'_> {
    /// A constructor with its fields, or a call.
    pub(super) fn applied(&mut self, term: Term, known: bool, path: Path) -> ExprKind {
        let (store, ty) = (self.store, self.store.type_of(term));
        let (name, variables, stated, result): (_, _, Vec<Type>, _) = match (store.op(term), store.arguments(ty)) {
            (Op::Construct(index, _), Some((data, _))) => {
                let (data, own) = (store.data(data), &store.data(data).constructors[index as usize]);
                (own.name, &data.parameters, own.fields.clone(), None)
            }
            (Op::Call(definition, _), _) => {
                let own = store.definition(definition);
                (own.name, &own.types, own.parameters.iter().map(|&(_, ty)| ty).collect(), Some(own.result))
            }
            _ => return ExprKind::Elided,
        };
        let is_in_result = |variable: &Type| result.is_none_or(|result| store.has_any(result, &[*variable]));
        let is_given = |variable: &Type| stated.iter().any(|&ty| store.has_any(ty, &[*variable]));
        let is_ascribed = !known
            && self.annotations == Annotations::Complete
            && variables.iter().any(|own| is_in_result(own) && !is_given(own));
        let mut open: Vec<Type> =
            variables.iter().copied().filter(|own| !((known || is_ascribed) && is_in_result(own))).collect();
        let mut is_known = |ty: Type| {
            let count = open.len();
            open.retain(|&variable| !store.has_any(ty, &[variable]));
            open.len() == count
        };
        let known: Vec<bool> = stated.iter().map(|&ty| is_known(ty)).collect();
        let kind = if result.is_none() {
            let apply = |function: ExprKind, field: Expr| ExprKind::Apply(function.into(), field, Order::OperandLast);
            self.components(store.children(term)[0], &known, follow(path, &[0]))
                .into_iter()
                .fold(ExprKind::Var(name), apply)
        } else if stated.is_empty() {
            ExprKind::Var(name)
        } else {
            let argument = |(at, &argument): (usize, &Term)| self.term(argument, known[at], follow(path, &[at]));
            ExprKind::Fill(Ident::new(name), store.children(term).iter().enumerate().map(argument).collect())
        };
        if is_ascribed { ExprKind::Ascribe(kind.into(), self.ty(ty)) } else { kind }
    }

    /// The parts of a tuple, one for each of `known`.
    fn components(&mut self, tuple: Term, known: &[bool], path: Path) -> Vec<Expr> {
        match (known, self.store.op(tuple), self.store.children(tuple)) {
            ([], ..) => Vec::new(),
            (&[known], ..) => vec![self.term(tuple, known, path)],
            ([first, later @ ..], Op::Pair, &[part, rest]) => {
                let part = self.term(part, *first, follow(path, &[0]));
                [vec![part], self.components(rest, later, follow(path, &[1]))].concat()
            }
            _ => {
                let mut rest = self.term(tuple, false, path);
                let part = |later: usize| {
                    let [own, next] = match rest.kind() {
                        _ if later == 0 => [rest.clone(), rest.clone()],
                        ExprKind::Pair(first, second) => [first.clone(), second.clone()],
                        _ => [Prefix::Fst, Prefix::Snd].map(|side| ExprKind::Prefix(side, rest.clone()).into()),
                    };
                    rest = next;
                    own
                };
                (0..known.len()).rev().map(part).collect()
            }
        }
    }

    /// Some fields of what a match has bound.
    pub(super) fn field(&mut self, term: Term) -> Option<ExprKind> {
        let (store, is_first) = (self.store, self.store.op(term) == Op::Fst);
        let (mut inner, mut skipped) = (Some(term).filter(|_| !self.fields.is_empty())?, 0);
        if is_first {
            inner = store.children(term)[0];
        }
        while store.op(inner) == Op::Snd && skipped < crate::elaborate::scope::MAX_FIELDS {
            (inner, skipped) = (store.children(inner)[0], skipped + 1);
        }
        let Op::Var(index, _) = store.op(inner) else { return None };
        let fields = self.fields.get_mut(&self.bound.len().checked_sub(index as usize + 1)?)?;
        let shown = match fields.len().checked_sub(skipped)? {
            0 => return (skipped == 0).then_some(ExprKind::Unit),
            1 if is_first => return None,
            _ if is_first => &mut fields[skipped..=skipped],
            _ => &mut fields[skipped..],
        };
        let used = shown.iter_mut().rev().map(|(name, is_used)| {
            *is_used = true;
            ExprKind::Var(*name)
        });
        used.reduce(|rest, field| ExprKind::Pair(field.into(), rest.into()))
    }

    pub(super) fn arms(&mut self, matching: Term, suspended: bool, known: bool, path: Path) -> Vec<(Pattern, Expr)> {
        let (store, children) = (self.store, self.store.children(matching));
        let data = if let TypeNode::Data(data, _) = store.type_node(store.type_of(children[0])) {
            Some(store.data(data))
        } else {
            None
        };
        let mut hints = store.hints(matching)[0].map_or("", Name::as_str).split('|');
        let arm = |(index, &arm): (usize, &Term)| {
            let count = data.map_or(index, |data| data.constructors[index].fields.len());
            let stems = hints.next().unwrap_or_default().split(' ').chain(std::iter::repeat(""));
            let names: Vec<Name> =
                stems.take(count).map(|stem| self.unused_name(if stem.is_empty() { "x" } else { stem })).collect();
            self.fields.insert(self.bound.len(), names.iter().map(|&name| (name, false)).collect());
            self.bound.push((Name::new("_"), false));
            let (arm, steps) = (if suspended { store.children(arm)[0] } else { arm }, [index + 1, 0]);
            let body = self.term(arm, known || index > 0, follow(path, &steps[..1 + usize::from(suspended)]));
            self.bound.pop();
            names.iter().for_each(|name| _ = self.owners.remove(name));
            let fields = self.fields.remove(&self.bound.len()).unwrap_or_default();
            let fields = fields.into_iter().map(|(name, is_used)| is_used.then_some(name)).collect();
            (flat_pattern(store, store.type_of(children[0]), index, fields), body)
        };
        children[1..].iter().enumerate().map(arm).collect()
    }

    /// Takes a name that nothing in scope has.
    pub(crate) fn unused_name(&mut self, stem: &str) -> Name {
        let numbered = (self.bound.len().saturating_sub(8) + 1..).map(|number| format!("{stem}{number}"));
        let mut names = [stem.to_owned()].into_iter().chain(numbered).map(|name| Name::new(&name));
        let name = names.find(|name| !self.owners.contains_key(name)).unwrap_or_else(|| Name::new(stem));
        self.owners.insert(name, None);
        name
    }
}

/// The pattern for the way at `index` of making a value of this type.
pub(crate) fn flat_pattern(store: &Store, ty: Type, index: usize, fields: Vec<Option<Name>>) -> Pattern {
    let mut fields: Vec<Pattern> = fields.into_iter().map(|name| PatternKind::Name(name).into()).collect();
    Pattern::from(match store.type_node(ty) {
        _ if ty == Type::BOOL => PatternKind::Bool(index == 0),
        TypeNode::Data(data, _) => {
            let name = store.data(data).constructors[index].name;
            if fields.is_empty() {
                PatternKind::Name(Some(name))
            } else {
                PatternKind::Constructor(Ident::new(name), fields)
            }
        }
        TypeNode::Sum(..) => PatternKind::Injection([Side::First, Side::Second][index], fields.remove(0)),
        TypeNode::Product(..) => PatternKind::Pair(fields.remove(0), fields.remove(0)),
        _ => fields.pop().map_or(PatternKind::Number(0_u32.into()), |less| PatternKind::Plus(less, 1_u32.into())),
    })
}
