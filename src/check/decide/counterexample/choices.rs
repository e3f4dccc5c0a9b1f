//! What each name in a counterexample stands for, as a report shows it.

use crate::check::decide::claim::ElaboratedClaim;
use crate::check::verdict::Choice;
use crate::elaborate::{Annotations, Surface, surface_type};
use crate::kernel::{CellId, Law, Meta, MetaKind, MetaRange, Op, Sort, Term, TypeNode};
use crate::name::Name;
use crate::refute::{Counterexample, cells_in};
use crate::syntax::{Binder, Expr, ExprKind, Ident};

impl ElaboratedClaim<'_> {
    /// What each name stands for, and the context.
    pub(super) fn choices(&self, law: &Law, found: &Counterexample) -> (Vec<Choice>, Expr) {
        let (store, candidate) = (&self.store, &found.candidate);
        let algebra = &self.declaration.view().language().algebra;
        let show = |term: Term, holes: &[Name]| {
            let reserved = if store.metas_in(term) == MetaRange::NONE { law.variables } else { store.metas_in(term) };
            Surface::new(store, algebra, reserved, Annotations::Omitted).under(holes).expr(term)
        };
        let mut choices = Vec::new();
        for (&variable, &ty) in law.types.iter().zip(&candidate.instance.types) {
            if let TypeNode::Abstract(variable) = store.type_node(variable) {
                choices.push(Choice::Type(variable.name, surface_type(store, algebra, ty)));
            }
        }
        let cell = |cell: CellId| Choice::StorageCell(store.cell(cell).name, show(store.cell(cell).content, &[]));
        choices.extend(cells_in(store, found.programs).into_iter().map(cell));
        for outer in &candidate.outer {
            let is_cell = store.sort(store.type_of(outer.variable)) == Sort::Computation;
            let choice = if is_cell { Choice::NeedCell } else { Choice::Stack };
            choices.push(choice(outer.name(store), show(outer.definition, &[])));
        }
        for (meta, &body) in law.variables.iter().map(|meta| store.meta(meta)).zip(&candidate.instance.bodies) {
            if meta.kind == MetaKind::NeedVariable
                && matches!(store.op(body), Op::Meta(cell) if store.meta(cell).name == meta.name)
            {
                continue;
            }
            if meta.kind == MetaKind::Stack {
                choices.push(Choice::Stack(meta.name, show(body, &[Name::new("[]")])));
                continue;
            }
            let holes = self.holes(meta);
            let head = match holes.iter().map(|&hole| ExprKind::Var(hole).into()).collect::<Vec<Expr>>() {
                holes if holes.is_empty() => ExprKind::Var(meta.name),
                holes => ExprKind::Fill(Ident::new(meta.name), holes),
            };
            choices.push(Choice::Term(head.into(), show(body, &holes)));
        }
        (choices, show(candidate.context, &[]))
    }

    /// What the claim calls the holes of one of its metavariables. Those of a constant are numbered.
    fn holes(&self, variable: &Meta) -> Vec<Name> {
        let binders = self.binders();
        let declared = binders
            .iter()
            .flat_map(|binder| if let Binder::Variables { names, .. } = binder { &names[..] } else { &[] });
        let params = declared.filter(|(name, _)| name.name == variable.name).flat_map(|(_, params)| params);
        let numbered = (1..).map(|number| Name::new(&format!("x{number}")));
        params.map(|param| param.name.name).chain(numbered).take(variable.holes.len()).collect()
    }
}
