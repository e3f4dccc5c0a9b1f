//! A statement or a term in a model, as a script of pure values that stands alone.

use super::table::Model;
use super::terms::{Denoted, Denoter, not_covered, text_of};
use crate::elaborate::{Algebra, Needs};
use crate::kernel::{Effects, Law, MetaId, MetaKind, MetaRange, Op, Sort, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::prove::subterms;
use crate::syntax::{
    self, Binder, Decl, DeclKind, Expr, ExprKind, FreshNames, Ident, Keyword, Param, Reason, Rel, Role, Span, Step,
    TypeClass, TypeKind,
};
use rustc_hash::FxHashSet;

const WIDTH: usize = 120;

/// Terms of one type, with what they range over.
pub(crate) struct Subject<'a> {
    pub(crate) store: &'a Store,
    pub(crate) variables: MetaRange,
    pub(crate) premises: &'a [Law],
    pub(crate) terms: Vec<Term>,
    pub(crate) ty: Type,
}

pub(crate) struct Denotation {
    /// Those that the rest needs, as text.
    pub(crate) declarations: String,
    pub(crate) binders: Vec<Binder>,
    /// Each is annotated with `judgement`.
    pub(crate) terms: Vec<Expr>,
    pub(crate) ty: syntax::Type,
    /// The type of what a term denotes. For a computation it need not be what its type does.
    pub(crate) judgement: syntax::Type,
}

impl<'a> Subject<'a> {
    pub(crate) fn of_law(store: &'a Store, law: &'a Law) -> Self {
        Self { store, variables: law.variables, premises: &law.premises, terms: vec![law.left, law.right], ty: law.ty }
    }
}

impl Denotation {
    /// The script whose last declaration says that the terms are equal.
    pub(crate) fn script(&self, keyword: Keyword, name: Name) -> String {
        let step = |term: &Expr| Step { relation: Rel::Equal, term: term.clone(), reason: Reason::Bare };
        let (binders, first, steps) =
            (self.binders.clone(), self.terms[0].clone(), self.terms[1..].iter().map(step).collect());
        let claim =
            syntax::Claim { keyword, synonym: None, name: Ident::new(name), translation: None, binders, first, steps };
        format!("{}{}", self.declarations, line(DeclKind::Claim(claim)))
    }
}

impl Model {
    /// An error with no place says why the model does not cover the subject.
    pub(crate) fn denote(&self, subject: &Subject) -> Denoted<Denotation> {
        let (denotation, taken) = self.denote_as_named(subject)?;
        self.avoiding(&taken).map_or(Ok(denotation), |renamed| Ok(renamed.denote_as_named(subject)?.0))
    }

    /// Also gives the names that the subject has a use for.
    fn denote_as_named(&self, subject: &Subject) -> Denoted<(Denotation, FxHashSet<Name>)> {
        let (store, mut roots, mut variables) =
            (subject.store, subject.terms.clone(), Vec::from_iter(subject.variables.iter()));
        add_premises(subject.premises, &mut roots, &mut variables);
        let parts = subterms(store, &roots);
        let is_used = |&own: &MetaId| parts.iter().any(|&part| store.op(part) == Op::Meta(own));
        let constants: Vec<MetaId> = store.constants().iter().copied().filter(is_used).collect();
        let needed = needed(store, &roots)?;
        let mut taken: FxHashSet<Name> =
            variables.iter().chain(&constants).map(|&meta| store.meta(meta).name).collect();
        taken.extend(needed.iter().flat_map(syntax::declared).map(|(_, own)| own.name));
        let own_names = self.own_names();
        let mut denoter = Denoter {
            model: self,
            store,
            names: FreshNames::avoiding(taken.iter().chain(&own_names).copied()),
            own_names,
            scope: Vec::new(),
            abstracts: Vec::new(),
            algebras: Vec::new(),
            literals: Default::default(),
            cells: cells(store, &variables, &parts)?,
            variables,
            nodes: 0,
        };
        denoter.name_literals(&parts);
        let (ty, judgement) = (denoter.ty(subject.ty)?, denoter.judgement(subject.ty)?);
        let terms = subject.terms.iter().map(|&term| denoter.annotated(term, subject.ty)).collect::<Denoted<_>>()?;
        let mut binders = denoter.binders(constants.into_iter().chain(subject.variables.iter()), subject.premises)?;
        for (ty, name) in denoter.algebras.clone() {
            binders.insert(
                0,
                Binder::variable(
                    Role::Term,
                    Ident::new(name),
                    Vec::new(),
                    Some(denoter.by_type_clause("algebra", &[ty])?),
                ),
            );
        }
        let given = denoter.given_types()?;
        taken.extend(&denoter.abstracts);
        let declared: Vec<Name> = needed
            .iter()
            .filter(|decl| matches!(decl.kind, DeclKind::Abstract(..)))
            .flat_map(syntax::declared)
            .map(|(_, own)| own.name)
            .collect();
        let abstracts = denoter
            .abstracts
            .iter()
            .filter(|name| !declared.contains(name))
            .map(|&name| DeclKind::Abstract(vec![Ident::new(name)], TypeClass::Value));
        let [needed, own] = [&needed, &self.declarations].map(|all| all.iter().map(|decl| decl.kind.clone()));

        let declarations =
            "use nat\n".to_owned() + &abstracts.chain(needed).chain(given).chain(own).map(line).collect::<String>();
        Ok((Denotation { declarations, binders, terms, ty, judgement }, taken))
    }
}

impl Denoter<'_> {
    fn annotated(&mut self, term: Term, ty: Type) -> Denoted<Expr> {
        Ok(ExprKind::Ascribe(self.term(term)?, self.judgement(ty)?).into())
    }

    fn binders(&mut self, variables: impl Iterator<Item = MetaId>, premises: &[Law]) -> Denoted<Vec<Binder>> {
        let (store, mut binders) = (self.store, Vec::new());
        for meta in variables
            .map(|meta| store.meta(meta))
            .filter(|meta| !matches!(meta.kind, MetaKind::Cell | MetaKind::Total | MetaKind::Spelling))
        {
            let names: Vec<Name> = meta.holes.iter().map(|_| self.names.enter(Name::new("x"))).collect();
            names.iter().for_each(|_| self.names.leave());
            let holes = meta
                .holes
                .iter()
                .zip(names)
                .map(|(&ty, name)| Ok(Param { name: Ident::new(name), ty: self.judgement(ty)? }));
            binders.push(Binder::variable(
                Role::Term,
                Ident::new(meta.name),
                holes.collect::<Denoted<_>>()?,
                Some(self.judgement(meta.ty)?),
            ));
        }
        for premise in premises {
            let (left, right) = (self.annotated(premise.left, premise.ty)?, self.annotated(premise.right, premise.ty)?);
            let own = self.binders(premise.variables.iter(), &premise.premises)?;
            binders.push(Binder::Given {
                name: Ident::new(premise.name),
                binders: own,
                left,
                relation: Rel::Equal,
                right,
            });
        }
        Ok(binders)
    }

    /// Gives a constructor to each error and each line that is written out.
    fn name_literals(&mut self, parts: &[Term]) {
        for &part in parts {
            let (sort, text) = match self.store.op(part) {
                Op::ErrorName(name) => (0, Some(name.to_string())),
                Op::Print => (1, text_of(self.store, self.store.children(part)[0])),
                _ => continue,
            };
            if let Some(text) = text.filter(|text| self.literals[sort].iter().all(|(known, _)| known != text)) {
                let letters: String = text.chars().filter(char::is_ascii_alphanumeric).take(20).collect();
                let name = self.global(Name::new(&if sort == 0 { text.clone() } else { format!("line_{letters}") }));
                self.literals[sort].push((text, name));
            }
        }
    }

    /// Those of errors, lines and stores, as far as the model has a use for them.
    fn given_types(&mut self) -> Denoted<Vec<DeclKind>> {
        let (words, mut declarations) = (self.model.words(), Vec::new());
        let any = |name: Name| DeclKind::Abstract(vec![Ident::new(name)], TypeClass::Value);
        for (sort, other) in ["other_error", "other_line"].into_iter().enumerate() {
            let name = self.model.given[sort];
            let mut constructors =
                Vec::from_iter(self.literals[sort].iter().map(|&(_, own)| (Ident::new(own), Vec::new())));
            constructors.push((Ident::new(self.global(Name::new(other))), vec![TypeKind::Nat.into()]));
            let is_any = constructors.len() == 1;
            let data = DeclKind::Data(syntax::Data { name: Ident::new(name), parameters: Vec::new(), constructors });
            declarations.extend(
                (words.contains(&name)
                    || self.variables.iter().any(|&own| {
                        self.store.type_node(self.store.meta(own).ty) == [TypeNode::ErrorName, TypeNode::Line][sort]
                    }))
                .then(|| if is_any { any(name) } else { data }),
            );
        }
        let (store, name) = (self.store, self.model.given[2]);
        let content = |cell: Op| match cell {
            Op::Meta(meta) if let TypeNode::Cell(content) = store.type_node(store.meta(meta).ty) => content,
            Op::Cell(cell) => store.cell(cell).ty,
            _ => Type::UNIT,
        };
        if words.contains(&name) {
            let mut parts: Vec<syntax::Type> =
                self.cells.0.clone().into_iter().map(|cell| self.ty(content(cell))).collect::<Denoted<_>>()?;
            if self.cells.1 {
                let rest = Name::new(&format!("{name}_rest"));
                declarations.push(any(rest));
                parts.push(TypeKind::Named(rest).into());
            }
            let tuple = parts.into_iter().rev().reduce(|rest, first| TypeKind::Product(first, rest).into());
            declarations.push(tuple.map_or(any(name), |ty| DeclKind::Alias {
                name: Ident::new(name),
                computation: false,
                ty,
            }));
        }
        Ok(declarations)
    }
}

fn add_premises(premises: &[Law], terms: &mut Vec<Term>, variables: &mut Vec<MetaId>) {
    for premise in premises {
        terms.extend([premise.left, premise.right]);
        variables.extend(premise.variables.iter());
        add_premises(&premise.premises, terms, variables);
    }
}

/// A store has the file's cells. Where cells are variables it has those, and a part for all the others.
fn cells(store: &Store, variables: &[MetaId], parts: &[Term]) -> Denoted<(Vec<Op>, bool)> {
    let unknown: Vec<Op> =
        variables.iter().copied().filter(|&own| store.meta(own).kind == MetaKind::Cell).map(Op::Meta).collect();
    if unknown.is_empty() {
        return Ok((store.cells().map(Op::Cell).collect(), false));
    }
    let has_named = parts.iter().any(|&part| matches!(store.op(part), Op::Cell(_)));
    if has_named {
        Err(not_covered("a variable for a cell may be one of the cells that are named").into())
    } else {
        Ok((unknown, true))
    }
}

/// The data types and definitions under the terms. They denote themselves, so they must have no computation in them.
fn needed(store: &Store, roots: &[Term]) -> Denoted<Vec<Decl>> {
    let (needs, algebra) = (
        Needs::of(store, roots.iter().copied().chain(store.cells().map(|cell| store.cell(cell).content))),
        Algebra::sets(Effects::ALL),
    );
    let is_pure = |body: Term| subterms(store, &[body]).into_iter().all(|part| is_plain(store, store.type_of(part)));
    let definitions = needs.definitions.iter().map(|&own| store.definition(own));
    let impure = definitions
        .filter(|own| !is_pure(own.body) || own.parameters.iter().any(|&(_, ty)| !is_plain(store, ty)))
        .map(|own| own.name);
    let has_thunk = |data: &&crate::kernel::Data| {
        data.constructors.iter().flat_map(|own| &own.fields).any(|&field| !is_plain(store, field))
    };
    if let Some(name) =
        impure.chain(needs.data.iter().map(|&own| store.data(own)).filter(has_thunk).map(|own| own.name)).next()
    {
        return Err(not_covered(format!("`{name}` is declared with a computation in it")).into());
    }
    let all = needs.types(store, &algebra).into_iter().chain(needs.functions(store, &algebra));
    Ok(all.map(|kind| Decl { span: Span::default(), kind }).collect())
}

fn is_plain(store: &Store, ty: Type) -> bool {
    match store.arguments(ty) {
        Some((_, arguments)) => arguments.into_iter().all(|part| is_plain(store, part)),
        None => {
            store.sort(ty) == Sort::Value
                && store.type_node(ty).parts().all(|(part, _)| crate::stack::deep(|| is_plain(store, part)))
        }
    }
}

fn line(kind: DeclKind) -> String {
    syntax::print_decl(&Decl { span: Span::default(), kind }, WIDTH) + "\n"
}
