//! What terms denote. A former of computations follows its clause, and any other value denotes itself.

use super::clause::Site;
use super::table::{Model, term_key};
use crate::kernel::{MetaId, MetaKind, Op, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, FreshNames, Ident, Order, Pattern, Prefix, Rewrite, Span};

/// A clause may use a part twice, so a denotation can be exponentially larger than its term.
const MAX_NODES: usize = 4_000_000;

/// An error with no place is about what is denoted, and not about a clause.
pub(super) type Denoted<T> = Result<T, Box<Diagnostic>>;

pub(super) struct Denoter<'a> {
    pub(super) model: &'a Model,
    pub(super) store: &'a Store,
    pub(super) own_names: Vec<Name>,
    pub(super) names: FreshNames,
    /// What each variable in scope denotes.
    pub(super) scope: Vec<Expr>,
    /// The abstract types that have been met. Each becomes an abstract value type.
    pub(super) abstracts: Vec<Name>,
    /// The variable for the operations of each abstract computation type that needs them.
    pub(super) algebras: Vec<(Type, Name)>,
    /// The constructor for each error, and then for each line.
    pub(super) literals: [Vec<(String, Name)>; 2],
    /// The cells that make up a store, and whether it has a further part.
    pub(super) cells: (Vec<Op>, bool),
    /// The statement's variables, for those that are said in terms of the others.
    pub(super) variables: Vec<MetaId>,
    pub(super) nodes: usize,
}

pub(super) fn not_covered(reason: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Span::default(), reason.into())
}

/// The text of a line that has no variable in it.
pub(super) fn text_of(store: &Store, line: Term) -> Option<String> {
    match (store.op(line), store.children(line)) {
        (Op::Text(text), _) => Some(text.to_string()),
        (Op::Show, &[number]) => store.number(number).map(|number| number.to_string()),
        (Op::Join, parts) => parts.iter().map(|&part| deep(|| text_of(store, part))).collect(),
        _ => None,
    }
}

impl Denoter<'_> {
    pub(super) fn count_node(&mut self) -> Denoted<()> {
        self.nodes += 1;
        if self.nodes <= MAX_NODES {
            Ok(())
        } else {
            Err(not_covered(format!("the denotation is larger than the limit of {MAX_NODES} nodes")).into())
        }
    }

    /// A name that nothing else is given.
    pub(super) fn global(&mut self, hint: Name) -> Name {
        let name = self.names.enter(hint);
        self.names.leave();
        self.names.reserve([name]);
        name
    }

    pub(super) fn under(&mut self, variable: Option<Expr>, term: Term) -> Denoted<Expr> {
        let outer = self.scope.len();
        self.scope.extend(variable);
        let denoted = deep(|| self.term(term));
        self.scope.truncate(outer);
        denoted
    }

    pub(super) fn term(&mut self, term: Term) -> Denoted<Expr> {
        self.count_node()?;
        let (store, op, children) = (self.store, self.store.op(term), self.store.children(term));
        if let Some(key) = term_key(op) {
            let row = self.model.terms.get(key).ok_or_else(|| not_covered(format!("it has no clause for `{key}`")))?;
            return Site { denoter: self, row, term: Some(term), types: Vec::new(), bound: Vec::new() }.expr(&row.body);
        }
        if self.cells.0.contains(&op) {
            return Ok(self.lens(op));
        }
        let mut child = |position: usize| self.under(None, children[position]);
        Ok(Expr::from(match op {
            Op::Var(index, _) => return Ok(self.scope[self.scope.len() - 1 - index as usize].clone()),

            Op::Meta(meta) => return self.meta(meta, children),
            Op::Unit => ExprKind::Unit,
            Op::Number(_) => ExprKind::Number(store.number(term).unwrap_or_default()),
            Op::Add => ExprKind::Add(child(0)?, child(1)?),
            Op::Pair => ExprKind::Pair(child(0)?, child(1)?),
            Op::Fst => ExprKind::Prefix(Prefix::Fst, child(0)?),
            Op::Snd => ExprKind::Prefix(Prefix::Snd, child(0)?),
            Op::Inl(_) => ExprKind::Prefix(Prefix::Inl, child(0)?),
            Op::Inr(_) => ExprKind::Prefix(Prefix::Inr, child(0)?),
            Op::Absurd(_) => ExprKind::Ascribe(
                ExprKind::Prefix(Prefix::Absurd, child(0)?).into(),
                self.judgement(store.type_of(term))?,
            ),
            Op::At => ExprKind::Apply(child(0)?, child(1)?, Order::OperandLast),
            Op::Case => ExprKind::Case(child(0)?, Box::new([self.binding(children[1])?, self.binding(children[2])?])),
            Op::Mapping(ty) => {
                let (bind, body) = self.binding(children[0])?;
                ExprKind::Lambda(Bind { ty: Some(self.ty(ty)?), ..bind }, body)
            }
            Op::Match => ExprKind::Match(child(0)?, self.arms(term)?),
            Op::Construct(index, ty) if let TypeNode::Data(data, _) = store.type_node(ty) => {
                let own = &store.data(data).constructors[index as usize];
                return Ok(Expr::constructed(own.name, components(child(0)?, own.fields.len()), Span::default()));
            }
            Op::Call(definition, _) => {
                named(store.definition(definition).name, (0..children.len()).map(child).collect::<Denoted<_>>()?)
            }
            Op::ErrorName(name) => return self.literal(0, name.as_str()),
            _ => {
                return self.literal(
                    1,
                    &text_of(store, term).ok_or_else(|| not_covered("a line has a variable for one of its pieces"))?,
                );
            }
        }))
    }

    fn meta(&mut self, meta: MetaId, fillers: &[Term]) -> Denoted<Expr> {
        let (store, own) = (self.store, self.store.meta(meta));
        let others =
            |kind| self.variables.iter().map(|&other| store.meta(other)).filter(move |other| other.kind == kind);
        let said = match own.kind {
            MetaKind::Stack => {
                return Err(
                    not_covered(format!("`{}` is a variable for a stack; write the stack out", own.name)).into()
                );
            }
            MetaKind::Total => others(MetaKind::Numeral)
                .map(|own| ExprKind::Var(own.name))
                .reduce(|sum, next| ExprKind::Add(sum.into(), next.into())),
            MetaKind::Spelling => {
                others(MetaKind::Term).find(|other| other.ty == own.ty).map(|own| ExprKind::Var(own.name))
            }
            _ => None,
        };
        let fillers = fillers.iter().map(|&filler| self.under(None, filler)).collect::<Denoted<_>>()?;
        Ok(said.unwrap_or_else(|| named(own.name, fillers)).into())
    }

    fn binding(&mut self, body: Term) -> Denoted<(Bind, Expr)> {
        let name = self.names.enter(Name::new("x"));
        let body = self.under(Some(ExprKind::Var(name).into()), body)?;
        self.names.leave();
        Ok((Bind { name: Some(name), span: Span::default(), ty: None }, body))
    }

    /// In the kernel an arm binds the tuple of its fields.
    fn arms(&mut self, term: Term) -> Denoted<Vec<(Pattern, Expr)>> {
        let (store, children, span) = (self.store, self.store.children(term), Span::default());
        let data = if let TypeNode::Data(data, _) = store.type_node(store.type_of(children[0])) {
            Some(store.data(data))
        } else {
            None
        };
        let arm = |(index, &body): (usize, &Term)| {
            let count = data.map_or(index, |data| data.constructors[index].fields.len());
            let names: Vec<Name> = (0..count).map(|_| self.names.enter(Name::new("x"))).collect();
            let tuple = names
                .iter()
                .rev()
                .map(|&name| ExprKind::Var(name))
                .reduce(|rest, first| ExprKind::Pair(first.into(), rest.into()));
            let body = self.under(Some(tuple.unwrap_or_default().into()), body)?;
            names.iter().for_each(|_| self.names.leave());
            Ok(match data {
                Some(data) => (Pattern::flat(data.constructors[index].name, names.into_iter().map(Some), span), body),
                None => (Pattern::of_numbers(names.first().copied(), span)[index].clone(), body),
            })
        };
        children[1..].iter().enumerate().map(arm).collect()
    }

    fn literal(&self, sort: usize, text: &str) -> Denoted<Expr> {
        let (_, name) = self.literals[sort]
            .iter()
            .find(|(own, _)| own == text)
            .ok_or_else(|| not_covered("a cell is not in the store"))?;
        Ok(ExprKind::Var(*name).into())
    }

    /// The functions that get a cell's content from a store, and that put one there.
    fn lens(&mut self, cell: Op) -> Expr {
        let (position, count) = (
            self.cells.0.iter().take_while(|&&own| own != cell).count(),
            self.cells.0.len() + usize::from(self.cells.1),
        );
        let [store, content] = ["s", "v"].map(|hint| self.names.enter(Name::new(hint)));
        (0..2).for_each(|_| self.names.leave());
        let function =
            |name, body| Expr::from(ExprKind::Lambda(Bind { name: Some(name), span: Span::default(), ty: None }, body));
        let mut parts = components(ExprKind::Var(store).into(), count);
        let old = std::mem::replace(&mut parts[position], ExprKind::Var(content).into());
        let new =
            parts.into_iter().rev().reduce(|rest, first| ExprKind::Pair(first, rest).into()).unwrap_or(old.clone());
        ExprKind::Pair(function(store, old), function(content, function(store, new))).into()
    }
}

fn named(name: Name, fillers: Vec<Expr>) -> ExprKind {
    if fillers.is_empty() { ExprKind::Var(name) } else { ExprKind::Fill(Ident::new(name), fillers) }
}

/// The parts of a tuple, which nests to the right.
fn components(mut tuple: Expr, count: usize) -> Vec<Expr> {
    let mut parts = Vec::new();
    for _ in 1..count {
        let [first, rest] = match tuple.kind() {
            ExprKind::Pair(first, rest) => [first.clone(), rest.clone()],
            _ => [Prefix::Fst, Prefix::Snd].map(|side| ExprKind::Prefix(side, tuple.clone()).into()),
        };
        parts.push(first);
        tuple = rest;
    }
    parts.extend((count > 0).then_some(tuple));
    parts
}
