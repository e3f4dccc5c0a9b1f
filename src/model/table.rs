//! A model as data: its clauses, by the former that each is for.

use crate::kernel::{Op, TypeNode};
use crate::name::Name;
use crate::syntax::{
    self, Binding, Clause, Decl, DeclKind, Diagnostic, Expr, ExprKind, Piece, Prefix, Side, Span, TypeKind,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The types that every model is given: of errors, of lines and of stores.
pub(super) const GIVEN: [&str; 3] = ["E", "line", "S"];

#[derive(Clone)]
pub(crate) struct Model {
    pub(crate) name: Name,
    /// With those of its base before its own.
    clauses: Vec<Clause>,
    /// What `GIVEN` are called in it.
    pub(super) given: [Name; 3],
    pub(super) declarations: Vec<Decl>,
    /// By `type_key`, with the `expr` and `algebra` clauses under those words.
    pub(super) types: BTreeMap<&'static str, Row<syntax::Type>>,
    /// The operations of each computation type, by `type_key`.
    pub(super) structures: BTreeMap<&'static str, Row<Expr>>,
    /// By `term_key`.
    pub(super) terms: BTreeMap<&'static str, Row<Expr>>,
}

#[derive(Clone)]
pub(super) struct Row<T> {
    /// A name for each part, in the kernel's order.
    pub(super) parts: Vec<Name>,
    pub(super) binder: Option<Name>,
    pub(super) span: Span,
    pub(super) body: T,
}

impl Model {
    pub(super) fn read(written: &syntax::Model, base: Option<&Self>) -> Result<Self, Diagnostic> {
        let clauses = base.iter().flat_map(|base| &base.clauses).chain(&written.clauses).cloned().collect();
        let mut model = Self::of_clauses(written.name.name, clauses, GIVEN.map(Name::new))?;
        // An inherited clause may stand in another file.
        let own = Self::of_clauses(model.name, written.clauses.clone(), model.given)?;
        for (rows, own) in [(&mut model.terms, own.terms), (&mut model.structures, own.structures)] {
            rows.iter_mut()
                .filter(|(key, _)| !own.contains_key(*key))
                .for_each(|(_, row)| row.span = written.name.span);
        }
        Ok(model)
    }

    fn of_clauses(name: Name, clauses: Vec<Clause>, given: [Name; 3]) -> Result<Self, Diagnostic> {
        let (mut declarations, mut types, mut structures, mut terms) =
            (Vec::new(), BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for clause in &clauses {
            match clause {
                Clause::Declaration(decl) => declarations.push((**decl).clone()),
                Clause::Expression(pattern, body) => _ = types.insert("expr", row_of(&[pattern], pattern, body)?),
                Clause::Algebra(pattern, body) => _ = types.insert("algebra", row_of(&[pattern], pattern, body)?),
                Clause::Type(pattern, body) => types.extend([type_row(pattern, body)?]),
                Clause::Structure(pattern, body) => structures.extend([type_row(pattern, body)?]),
                Clause::Term(pattern, body) => terms.extend([term_row(pattern, body)?]),
                Clause::Variable(ty, _) => return Err(not_a_pattern(ty.span(), "`var` in a translation")),
                Clause::Run(name, _) => return Err(not_a_pattern(name.span, "`run` in a translation")),
            }
        }
        Ok(Self { name, clauses, given, declarations, types, structures, terms })
    }

    pub(super) fn text(&self) -> String {
        let model = syntax::Model { name: syntax::Ident::new(self.name), base: None, clauses: self.clauses.clone() };
        syntax::print_decl(&Decl { span: Span::default(), kind: DeclKind::Model(model) }, usize::MAX)
    }

    /// The types that it is given, and all that it declares.
    pub(super) fn own_names(&self) -> Vec<Name> {
        self.declarations.iter().flat_map(syntax::declared).map(|(_, own)| own.name).chain(self.given).collect()
    }

    pub(super) fn words(&self) -> FxHashSet<Name> {
        let text = self.text();
        syntax::lexemes(&text).map(|(_, word)| Name::new(&text[word])).collect()
    }

    /// The same model with primes on those of its own names that are taken. Nothing if none is.
    pub(super) fn avoiding(&self, taken: &FxHashSet<Name>) -> Option<Self> {
        let (mut words, mut renamed) = (self.words(), FxHashMap::default());
        for name in self.own_names().into_iter().filter(|name| taken.contains(name)) {
            let mut new = name;
            while taken.contains(&new) || !words.insert(new) {
                new = Name::new(&format!("{new}'"));
            }
            renamed.insert(name, new);
        }
        let (mut text, rename) = (self.text(), |name: Name| renamed.get(&name).copied().unwrap_or(name));
        for (_, word) in Vec::from_iter(syntax::lexemes(&text)).into_iter().rev() {
            text.replace_range(word.clone(), rename(Name::new(&text[word])).as_str());
        }
        let DeclKind::Model(model) = syntax::parse_script(&text).0.pop().filter(|_| !renamed.is_empty())?.kind else {
            return None;
        };
        Self::of_clauses(self.name, model.clauses, self.given.map(rename)).ok()
    }
}

/// The name of the clause for a type, if it needs one.
pub(super) fn type_key(node: TypeNode) -> Option<&'static str> {
    Some(match node {
        TypeNode::Thunk(_) => "U C",
        TypeNode::Stack(_) => "stk C",
        TypeNode::Returner(..) => "F A",
        TypeNode::Function(..) => "A -> C",
        TypeNode::With(..) => "C & D",
        TypeNode::Top => "top",
        _ => return None,
    })
}

/// The same for a term.
pub(super) fn term_key(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::Thunk => "thunk M",
        Op::Force => "force V",
        Op::Return => "return V",
        Op::To => "M to x. N",
        Op::Need => "M need x. N",
        Op::Lambda(_) => r"\x. M",
        Op::Apply => "M V",
        Op::Both => "<M, N>",
        Op::First => "M #1",
        Op::Second => "M #2",
        Op::Top => "<>",
        Op::Diverge(_) => "diverge",
        Op::Error(_) => "error e",
        Op::Print => "print l. M",
        Op::Choose => "choose {M | N}",
        Op::Read => "read c as x. M",
        Op::Write => "c := V. M",
        Op::LetStack(_) => "letstk k. M",
        Op::ChangeStack(_) => "changestk V. M",
        Op::Rec(_) | Op::Unrolled(_) => "rec x. M",
        _ => return None,
    })
}

fn type_row<T: Clone>(pattern: &syntax::Type, body: &T) -> Result<(&'static str, Row<T>), Diagnostic> {
    let (key, parts) = match pattern.kind() {
        TypeKind::Thunk(part) => ("U C", vec![part]),
        TypeKind::Stack(part) => ("stk C", vec![part]),
        TypeKind::Returner(None, part) => ("F A", vec![part]),
        TypeKind::Function(from, to) => ("A -> C", vec![from, to]),
        TypeKind::With(first, second) => ("C & D", vec![first, second]),
        TypeKind::Top => ("top", vec![]),
        _ => return Err(not_a_pattern(pattern.span(), "`U C`, `stk C`, `F A`, `A -> C`, `C & D` or `top`")),
    };
    Ok((key, row_of(&parts, pattern, body)?))
}

fn row_of<T: Clone>(parts: &[&syntax::Type], pattern: &syntax::Type, body: &T) -> Result<Row<T>, Diagnostic> {
    let name = |part: &&syntax::Type| if let TypeKind::Named(name) = *part.kind() { Some(name) } else { None };
    row(parts.iter().map(name).collect(), None, pattern.span(), body)
}

fn term_row(pattern: &Expr, body: &Expr) -> Result<(&'static str, Row<Expr>), Diagnostic> {
    use ExprKind::*;
    let (label, any) = (|own: &syntax::Ident| Some(own.name), crate::kernel::Type::UNIT);
    let name = |part: &Expr| if let Var(name) = *part.kind() { Some(name) } else { None };
    let (op, parts, bind) = match pattern.kind() {
        ExprKind::Prefix(self::Prefix::Thunk, part) => (Op::Thunk, vec![name(part)], None),
        ExprKind::Prefix(self::Prefix::Force, part) => (Op::Force, vec![name(part)], None),
        ExprKind::Prefix(self::Prefix::Return, part) => (Op::Return, vec![name(part)], None),
        Bind(Binding::To, first, bind, rest) => (Op::To, vec![name(first), name(rest)], Some(bind)),
        Bind(Binding::Need, first, bind, rest) => (Op::Need, vec![name(first), name(rest)], Some(bind)),
        Lambda(bind, rest) => (Op::Lambda(any), vec![name(rest)], Some(bind)),
        Apply(function, argument, _) => (Op::Apply, vec![name(function), name(argument)], None),
        Both(first, second) => (Op::Both, vec![name(first), name(second)], None),
        Project(part, side, _) => (if *side == Side::First { Op::First } else { Op::Second }, vec![name(part)], None),
        Top => (Op::Top, vec![], None),
        Diverge => (Op::Diverge(any), vec![], None),
        Error(error) => (Op::Error(any), vec![label(error)], None),
        Print(pieces, rest) if let [Piece::Value(line)] = &pieces[..] => {
            (Op::Print, vec![name(line), name(rest)], None)
        }
        Choose(first, second) => (Op::Choose, vec![name(first), name(second)], None),
        Read(cell, bind, rest) => (Op::Read, vec![label(cell), name(rest)], Some(bind)),
        Write(cell, content, rest) => (Op::Write, vec![label(cell), name(content), name(rest)], None),
        LetStack(bind, rest) => (Op::LetStack(any), vec![name(rest)], Some(bind)),
        ChangeStack(stack, rest) => (Op::ChangeStack(any), vec![name(stack), name(rest)], None),
        _ => {
            return Err(not_a_pattern(
                pattern.span(),
                "one former of computations, or `thunk M`; other values denote themselves",
            ));
        }
    };
    let parts = parts.into_iter().collect::<Option<_>>().filter(|_| bind.is_none_or(|bind| bind.name.is_some()));
    Ok((term_key(op).unwrap_or_default(), row(parts, bind.and_then(|bind| bind.name), pattern.span(), body)?))
}

fn row<T: Clone>(parts: Option<Vec<Name>>, binder: Option<Name>, span: Span, body: &T) -> Result<Row<T>, Diagnostic> {
    let are_distinct = |parts: &Vec<Name>| {
        FxHashSet::from_iter(parts.iter().chain(&binder)).len() == parts.len() + binder.iter().len()
    };
    let parts = parts.filter(are_distinct).ok_or_else(|| not_a_pattern(span, "a different name for each part"))?;
    Ok(Row { parts, binder, span, body: body.clone() })
}

fn not_a_pattern(span: Span, expected: &str) -> Diagnostic {
    Diagnostic::new(span, "this is not the pattern of a model's clause").help(format!("write {expected}"))
}
