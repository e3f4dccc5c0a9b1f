//! Core terms back to surface trees, with short forms shown as such.

pub(crate) mod data;
pub(crate) mod declarations;
mod labelled;
mod names;
mod short_forms;
pub(crate) mod statement;
pub(super) mod types;

use super::{Algebra, surface_type};
use crate::kernel::{MetaRange, Op, Store, Term, Type};
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{self, Binding, Expr, ExprKind, Ident, Order, Piece, Prefix, Side, TypeKind};
use rustc_hash::FxHashMap;

/// A report shows at most this many nodes of one term.
const SHOWN_NODES: usize = 2_000;

/// How many levels above a marked subterm are shown, where the whole term is too large.
const CONTEXT_LEVELS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Annotations {
    /// For reading.
    Omitted,
    /// Enough for the text to elaborate to the same term.
    Complete,
}

/// Child positions from a term down to the subterm to be marked.
type Path<'p> = Option<&'p [usize]>;

pub(crate) struct Surface<'a> {
    store: &'a Store,
    algebra: &'a Algebra,
    annotations: Annotations,
    /// The names of the variables in scope, outermost first, and whether `name` binds each.
    bound: Vec<(Name, bool)>,
    /// Where in `bound` each name was last given. A metavariable's name has no place there.
    owners: FxHashMap<Name, Option<usize>>,
    /// For the variables at these places in `bound`, which a match binds: each field's name, and whether it is used.
    fields: FxHashMap<usize, Vec<(Name, bool)>>,
    renamed: usize,
    limit: usize,
    budget: usize,
    /// Whether any term has been cut short.
    pub(crate) cut_short: bool,
}

impl<'a> Surface<'a> {
    /// No bound variable is given the name of one of `variables`.
    pub(crate) fn new(store: &'a Store, algebra: &'a Algebra, variables: MetaRange, annotations: Annotations) -> Self {
        let owners = variables
            .iter()
            .chain(store.constants().iter().copied())
            .map(|meta| store.meta(meta).name)
            .chain(declarations::declared_names(store))
            .map(|name| (name, None))
            .collect();
        Self {
            store,
            algebra,
            annotations,
            bound: Vec::new(),
            owners,
            fields: FxHashMap::default(),
            renamed: 0,
            limit: SHOWN_NODES,
            budget: 0,
            cut_short: false,
        }
    }

    /// Shows up to this many nodes of each term.
    pub(crate) fn with_limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Names the free variables of the terms to come, outermost first.
    pub(crate) fn under(mut self, names: &[Name]) -> Self {
        for &name in names {
            self.owners.insert(name, Some(self.bound.len()));
            self.bound.push((name, false));
        }
        self
    }

    /// Those that it gives to no variable.
    pub(crate) fn names(&self) -> impl Iterator<Item = Name> {
        self.owners.keys().copied()
    }

    pub(crate) fn expr(&mut self, term: Term) -> Expr {
        self.budget = self.limit;
        self.term(term, false, None)
    }

    /// The same, where its place fixes its type.
    pub(crate) fn typed_expr(&mut self, term: Term) -> Expr {
        self.budget = self.limit;
        self.term(term, true, None)
    }

    /// The term with the subterm at `path` marked. Of a term too large to show, the part around the mark.
    pub(crate) fn marked(&mut self, term: Term, path: &[usize]) -> Expr {
        self.budget = self.limit;
        let Some((&position, rest)) =
            path.split_first().filter(|_| path.len() > CONTEXT_LEVELS && self.is_too_large(term, path))
        else {
            return self.term(term, false, Some(path));
        };
        self.cut_short = true;
        let child = self.store.children(term)[position];
        if self.store.op(term).binds(position) == 0 {
            return deep(|| self.marked(child, rest));
        }
        self.binding(term, position, child, false, |surface| deep(|| surface.marked(child, rest))).1
    }

    fn is_too_large(&self, term: Term, path: &[usize]) -> bool {
        self.store.size(term) as usize > self.limit || (self.cut_short && path.len() > CONTEXT_LEVELS)
    }

    /// `known` says that the context fixes the term's type, so that it needs no annotation.
    fn term(&mut self, term: Term, known: bool, path: Path) -> Expr {
        if path.is_some_and(|path| path.is_empty() || (path == [0] && self.is_short_form(term))) {
            self.budget = self.budget.max(self.limit / 4);
            return ExprKind::Marked(self.term(term, known, None)).into();
        }
        if self.budget == 0 && path.is_none() {
            self.cut_short = true;
            return ExprKind::Elided.into();
        }
        self.budget = self.budget.saturating_sub(1);
        let expr = Expr::from(deep(|| self.former(term, known, path)));
        let open_ended = match (self.store.op(term), expr.kind()) {
            (_, ExprKind::Prefix(Prefix::Absurd | Prefix::Inl | Prefix::Inr, _)) => true,
            (op, _) => matches!(op, Op::Diverge(_) | Op::Error(_) | Op::ChangeStack(_)),
        };
        if open_ended && !known && self.annotations == Annotations::Complete {
            return ExprKind::Ascribe(expr, self.ty(self.store.type_of(term))).into();
        }
        expr
    }

    fn former(&mut self, term: Term, known: bool, path: Path) -> ExprKind {
        let store = self.store;
        let children = store.children(term);
        if let Some(shown) = self.labelled(term, known, path).or_else(|| self.field(term)) {
            return shown;
        }
        let mut child = |position: usize, known: bool| self.term(children[position], known, follow(path, &[position]));
        match store.op(term) {
            Op::Var(index, _) => ExprKind::Var(self.variable(index).0),
            Op::Meta(meta) if children.is_empty() => ExprKind::Var(store.meta(meta).name),
            Op::Meta(meta) => ExprKind::Fill(
                Ident::new(store.meta(meta).name),
                (0..children.len()).map(|hole| child(hole, true)).collect(),
            ),
            Op::Unit => ExprKind::Unit,
            Op::Top => ExprKind::Top,
            Op::Number(_) => ExprKind::Number(store.number(term).unwrap_or_default()),
            Op::Add => ExprKind::Add(child(0, true), child(1, true)),
            Op::Pair => ExprKind::Pair(child(0, known), child(1, known)),
            Op::Both => ExprKind::Both(child(0, known), child(1, known)),
            Op::Fst => ExprKind::Prefix(Prefix::Fst, child(0, false)),
            Op::Snd => ExprKind::Prefix(Prefix::Snd, child(0, false)),
            Op::First => ExprKind::Project(child(0, false), Side::First, Order::OperandLast),
            Op::Second => ExprKind::Project(child(0, false), Side::Second, Order::OperandLast),
            op @ (Op::Inl(Type::UNIT) | Op::Inr(Type::UNIT)) if store.op(children[0]) == Op::Unit && path.is_none() => {
                ExprKind::Bool(matches!(op, Op::Inl(_)))
            }
            Op::Inl(_) => ExprKind::Prefix(Prefix::Inl, child(0, true)),
            Op::Inr(_) => ExprKind::Prefix(Prefix::Inr, child(0, true)),
            Op::Absurd(_) => ExprKind::Prefix(Prefix::Absurd, child(0, true)),
            Op::Thunk => ExprKind::Prefix(Prefix::Thunk, child(0, known)),
            Op::Return => ExprKind::Prefix(Prefix::Return, child(0, known)),
            Op::Diverge(_) => ExprKind::Diverge,
            Op::Error(_) => ExprKind::Error(self.label(children[0])),
            Op::Choose => ExprKind::Choose(child(0, known), child(1, true)),
            Op::ChangeStack(_) => ExprKind::ChangeStack(child(0, false), child(1, true)),
            Op::Write => {
                let (value, rest) = (child(1, true), child(2, known));
                ExprKind::Write(self.label(children[0]), value, rest)
            }
            Op::Print => {
                let rest = child(1, known);
                let mut pieces = Vec::new();
                self.pieces(children[0], &mut pieces);
                ExprKind::Print(pieces, rest)
            }
            Op::Text(_) | Op::Show | Op::Join | Op::ErrorName(_) | Op::Cell(_) => ExprKind::Var(self.label(term).name),
            Op::Force => match store.op(children[0]) {
                Op::Var(index, _) if self.variable(index).1 => ExprKind::Var(self.variable(index).0),
                Op::Absurd(_) => self.former(children[0], known, follow(path, &[0])),
                _ if self.is_short_form(term) => self.case(children[0], true, known, follow(path, &[0])),
                _ => ExprKind::Prefix(Prefix::Force, self.term(children[0], known, follow(path, &[0]))),
            },
            Op::Case | Op::Match => self.case(term, false, known, path),
            Op::Construct(..) | Op::Call(..) => self.applied(term, known, path),
            Op::Apply if self.is_short_form(term) => {
                let bound = self.term(store.children(children[1])[0], false, follow(path, &[1, 0]));
                let body = store.children(children[0])[0];
                let (bind, body) = self
                    .binding(children[0], 0, body, true, |surface| surface.term(body, known, follow(path, &[0, 0])));
                ExprKind::Bind(Binding::Name, bound, bind, body)
            }
            Op::Apply | Op::At => ExprKind::Apply(
                self.term(children[0], false, follow(path, &[0])),
                self.term(children[1], true, follow(path, &[1])),
                Order::OperandLast,
            ),
            op @ (Op::To | Op::Need) => {
                let bound = self.term(children[0], false, follow(path, &[0]));
                let (bind, body) = self.body(term, 1, known, path);
                ExprKind::Bind(if op == Op::To { Binding::To } else { Binding::Need }, bound, bind, body)
            }
            Op::Read => {
                let (bind, rest) = self.body(term, 1, known, path);
                ExprKind::Read(self.label(children[0]), bind, rest)
            }
            Op::Lambda(ty) | Op::Mapping(ty) => {
                let (mut bind, body) = self.body(term, 0, known, path);
                bind.ty =
                    (self.annotations == Annotations::Complete && !(known && store.is_ground(ty))).then(|| self.ty(ty));
                ExprKind::Lambda(bind, body)
            }
            op @ (Op::Rec(ty) | Op::Unrolled(ty)) => {
                let count = (op != Op::Rec(ty)).then(|| self.term(children[0], true, follow(path, &[0])));
                let (mut bind, body) = self.body(term, children.len() - 1, true, path);
                bind.ty = (self.annotations == Annotations::Complete).then(|| TypeKind::Thunk(self.ty(ty)).into());
                ExprKind::Rec(count, bind, body)
            }
            Op::LetStack(ty) => {
                let (mut bind, body) = self.body(term, 0, true, path);
                bind.ty = (self.annotations == Annotations::Complete).then(|| TypeKind::Stack(self.ty(ty)).into());
                ExprKind::LetStack(bind, body)
            }
        }
    }

    fn label(&self, label: Term) -> Ident {
        Ident::new(match self.store.op(label) {
            Op::ErrorName(name) | Op::Text(name) => name,
            Op::Cell(cell) => self.store.cell(cell).name,
            Op::Meta(meta) => self.store.meta(meta).name,
            _ => Name::new("line"),
        })
    }

    fn pieces(&mut self, line: Term, pieces: &mut Vec<Piece>) {
        match (self.store.op(line), self.store.children(line)) {
            (Op::Text(text), _) => pieces.push(Piece::Text(text.to_string())),
            (Op::Join, parts) => parts.iter().for_each(|&part| deep(|| self.pieces(part, pieces))),
            (Op::Show, &[number]) => pieces.push(Piece::Value(self.term(number, true, None))),
            _ => pieces.push(Piece::Value(self.term(line, true, None))),
        }
    }

    fn ty(&self, ty: Type) -> syntax::Type {
        surface_type(self.store, self.algebra, ty)
    }
}

/// The rest of `path` after `steps`. A path that ends on the way marks the subterm that the steps reach.
fn follow<'p>(path: Path<'p>, steps: &[usize]) -> Path<'p> {
    let path = path?;
    let shared = steps.len().min(path.len());
    (path[..shared] == steps[..shared]).then(|| &path[shared..])
}
