//! Constants. Each is one closed term, so the abstract types in its type are fixed wherever it may be used.

use super::written_type::{TypeReader, collect_abstract};
use super::{Def, DefRole};
use crate::elaborate::resolve::draft::refused;
use crate::elaborate::{Errors, View};
use crate::kernel::{Law, Meta, MetaId, MetaKind, Op, Store, Term, Type};
use crate::syntax::{self, Diagnostic, Ident, Param};
use rustc_hash::FxHashSet;

impl View<'_> {
    /// The constant, and the definition by which its name stands for it.
    pub(super) fn new_constant(
        self,
        store: &mut Store,
        name: Ident,
        params: &[Param],
        ty: &syntax::Type,
    ) -> Result<(MetaId, Def), Errors> {
        let (algebra, reader) = (&self.language().algebra, TypeReader::new(self));
        let written = params.iter().map(|param| &param.ty).chain([ty]);
        let mut params = written.map(|ty| reader.read(store, ty, None)).collect::<Result<Vec<_>, _>>()?;
        if let Some(inexact) =
            params.iter().find(|declared| !declared.grades.iter().all(|&grade| algebra.is_exact(grade)))
        {
            let message = "the type of a constant cannot have a grade that says more than which operations may run";
            return Err(vec![Diagnostic::new(inexact.span, message)]);
        }
        let refused = |refusal| vec![refused(name.span, refusal)];
        let mut holes = params
            .iter()
            .map(|declared| declared.to_core(store, algebra))
            .collect::<Result<Vec<_>, _>>()
            .map_err(refused)?;
        let (own, ty) = holes.pop().zip(params.pop()).ok_or_else(Vec::new)?;
        let constant =
            store.declare_constant(Meta { name: name.name, kind: MetaKind::Term, holes: holes.into(), ty: own });
        let too_many =
            || vec![Diagnostic::new(name.span, format!("there are more constants than the limit of {}", u16::MAX))];
        let constant = constant.ok_or_else(too_many)?;
        let (body, hidden) = (store.with_own_holes(constant).map_err(refused)?, fixed_types(store, &[constant]));
        Ok((
            constant,
            Def {
                params,
                ty,
                quantified: Vec::new(),
                hidden,
                body,
                language: self.language().top(),
                home: None,
                role: DefRole::Abbreviation,
            },
        ))
    }

    /// Those that have been declared or imported so far.
    pub(crate) fn constants(self) -> Vec<MetaId> {
        let visible = self.scope.constants.iter().filter(|&&(position, _)| position < self.position);
        visible.map(|&(_, constant)| constant).collect()
    }

    /// Whether an axiom in force, or a lemma that one of the steps cites, rests on a constant.
    pub(in crate::elaborate) fn may_use_constants(self, steps: &[syntax::Step]) -> bool {
        let names = steps.iter().flat_map(|step| step.reason.all_cited());
        let cited = names.filter_map(|name| self.scope.assumptions.find(self.position, name.name)?.item.as_ref());
        !self.scope.constants.is_empty()
            && self.axioms().chain(cited.filter_map(|lemma| lemma.law())).any(|law| law.constants > 0)
    }
}

/// In the order of their declarations.
pub(crate) fn constants_in(store: &Store, terms: impl IntoIterator<Item = Term>) -> Vec<MetaId> {
    let (mut pending, mut seen, mut constants) = (Vec::from_iter(terms), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if store.last_constant(term) > 0 && seen.insert(term) {
            if let Op::Meta(meta) = store.op(term)
                && let MetaKind::Constant(_) = store.meta(meta).kind
            {
                constants.push(meta);
            }
            pending.extend(
                store
                    .children(term)
                    .iter()
                    .copied()
                    .chain(store.called(term).map(|called| store.definition(called).body)),
            );
        }
    }
    constants.sort();
    constants.dedup();
    constants
}

/// Its own sides, and those of its hypotheses.
pub(crate) fn all_sides(law: &Law) -> Vec<Term> {
    law.premises.iter().flat_map(all_sides).chain([law.left, law.right]).collect()
}

/// The abstract types in the types of these constants.
pub(crate) fn fixed_types(store: &Store, constants: &[MetaId]) -> Vec<Type> {
    let mut fixed = Vec::new();
    constants
        .iter()
        .flat_map(|&constant| store.meta(constant).types())
        .for_each(|ty| collect_abstract(store, ty, &mut fixed));
    fixed
}
