//! A proof by cases as it was written, for the search to follow. The kernel checks whatever comes of it.

use super::claim::ElaboratedClaim;
use crate::elaborate::{Errors, Options, asks_for_induction, flat_pattern, show_type, surface_type};
use crate::kernel::{Meta, MetaKind, Op, Term, Type, TypeNode};
use crate::name::Name;
use crate::prove::{Guide, GuidedStep};
use crate::stack::deep;
use crate::syntax::{
    CaseProof, Cases, Diagnostic, Expr, ExprKind, Pattern, PatternKind, Reason, Rel, Side, print_pattern,
};

impl ElaboratedClaim<'_> {
    pub(super) fn guide(&mut self, reason: &Reason) -> Result<Guide, Errors> {
        match reason {
            Reason::Cases(cases, _) if self.declaration.subject.is_some() => {
                let error = Diagnostic::new(cases.subject.span(), "a source claim cannot have its cases written out");
                Err(vec![error.help("leave them out: the search splits cases itself")])
            }
            Reason::Cases(cases, _) => {
                let variables: Vec<Meta> =
                    self.claim.law.variables.iter().map(|meta| self.store.meta(meta).clone()).collect();
                self.written_cases(cases, &variables)
            }
            Reason::By(_) if asks_for_induction(reason) => Ok(Guide::Search),
            Reason::By(_) => Ok(Guide::Rewriting),
            Reason::Bare | Reason::Using(_) => Ok(Guide::Search),
        }
    }

    fn written_cases(&mut self, written: &Cases, variables: &[Meta]) -> Result<Guide, Errors> {
        let (subject, span) = (self.term_over(&written.subject, variables)?, written.subject.span());
        let (ty, algebra) = (self.store.type_of(subject), &self.declaration.view().language().algebra);
        let Some(count) = self.store.alternatives(ty) else {
            let error = Diagnostic::new(
                span,
                format!("this has type `{}`, which has no cases", show_type(&self.store, algebra, ty)),
            );
            return Err(vec![error.help("a data type, `nat`, a sum or a product has")]);
        };
        let is_variable =
            matches!(self.store.op(subject), Op::Meta(meta) if self.store.meta(meta).kind == MetaKind::Term);
        if written.is_induction && (!is_variable || !self.store.children(subject).is_empty()) {
            let error = Diagnostic::new(span, "an induction is on one of the claim's variables");
            return Err(vec![error.help("write `cases on` for any other value")]);
        }
        let mut cases: Vec<_> = (0..count).map(|_| None).collect();
        for (pattern, proof) in &written.cases {
            let (index, names) = self.way_of(ty, pattern).ok_or_else(|| vec![self.not_a_case(ty, count, pattern)])?;
            let fields = names.iter().zip(self.store.fields(ty, index).unwrap_or_default());
            let fields = fields.filter_map(|(&name, ty)| {
                Some(Meta { name: name?, kind: MetaKind::Term, holes: Default::default(), ty })
            });
            let outer = variables.iter().filter(|outer| !names.contains(&Some(outer.name)));
            let inner: Vec<Meta> = outer.cloned().chain(fields).collect();
            if cases[index].replace((names, deep(|| self.written_case(proof, &inner))?)).is_some() {
                return Err(vec![Diagnostic::new(pattern.span(), "this case is written twice")]);
            }
        }
        let cases = cases.into_iter().map(|case| case.unwrap_or((Vec::new(), Guide::Search))).collect();
        Ok(Guide::Cases { is_induction: written.is_induction, subject, cases })
    }

    fn written_case(&mut self, proof: &CaseProof, variables: &[Meta]) -> Result<Guide, Errors> {
        let (first, steps) = match proof {
            CaseProof::Cases(inner) => return self.written_cases(inner, variables),
            CaseProof::Chain(first, steps) => (first, steps),
        };
        let ty = surface_type(&self.store, &self.declaration.view().language().algebra, self.claim.law.ty);
        let later = steps.iter().map(|step| (&step.term, step.relation, &step.reason));
        let step = |(term, relation, reason): (&Expr, Rel, &Reason)| {
            let term =
                self.term_over(&Expr::new(term.span(), ExprKind::Ascribe(term.clone(), ty.clone())), variables)?;
            let by = matches!(reason, Reason::By(_)).then(|| reason.cited().iter().map(|name| name.name).collect());
            Ok(GuidedStep { term, relation: relation.into(), by })
        };
        [(first, Rel::Equal, &Reason::Bare)]
            .into_iter()
            .chain(later)
            .map(step)
            .collect::<Result<_, _>>()
            .map(Guide::Chain)
    }

    fn term_over(&mut self, expr: &Expr, variables: &[Meta]) -> Result<Term, Errors> {
        let binders = &Vec::from_iter(variables.iter().map(|meta| self.binder(meta)));
        let (expr, mut types) = self.declaration.lowering().term(expr)?;
        types.extend(self.undeclared_types());
        let options = Options { binders, types: &types, ..Options::default() };
        Ok(self.declaration.view().term(&mut self.store, &expr, options)?.term)
    }

    /// Which way of making a value the pattern is, and what it calls the fields, if it has one constructor.
    fn way_of(&mut self, ty: Type, pattern: &Pattern) -> Option<(usize, Vec<Option<Name>>)> {
        let index = match (pattern.kind(), self.store.type_node(ty)) {
            (&PatternKind::Bool(truth), _) if ty == Type::BOOL => return Some((usize::from(!truth), vec![None])),
            (PatternKind::Injection(side, _), TypeNode::Sum(..)) => usize::from(*side == Side::Second),
            (PatternKind::Pair(..), TypeNode::Product(..)) => 0,
            (PatternKind::Number(number), TypeNode::Nat) if *number == 0_u32.into() => 0,
            (PatternKind::Plus(_, number), TypeNode::Nat) if *number == 1_u32.into() => 1,
            (&PatternKind::Name(Some(name)), _) => self.constructor(ty, name)?,
            (PatternKind::Constructor(name, _), _) => self.constructor(ty, name.name)?,
            _ => return None,
        };
        let (fields, parts) = (self.store.fields(ty, index).ok()?, pattern.parts());
        let name = |(part, &field): (&&Pattern, &Type)| match *part.kind() {
            PatternKind::Name(name) if name.is_none_or(|name| self.constructor(field, name).is_none()) => Some(name),
            _ => None,
        };
        Some((
            index,
            parts.iter().zip(&fields).map(name).collect::<Option<_>>().filter(|_| parts.len() == fields.len())?,
        ))
    }

    fn constructor(&self, ty: Type, name: Name) -> Option<usize> {
        self.store.data(self.store.arguments(ty)?.0).constructors.iter().position(|own| own.name == name)
    }

    fn not_a_case(&mut self, ty: Type, count: usize, pattern: &Pattern) -> Diagnostic {
        let case = |index: usize| {
            let fields = vec![None; self.store.fields(ty, index).map_or(0, |fields| fields.len())];
            format!("`{}`", print_pattern(&flat_pattern(&self.store, ty, index, fields)))
        };
        let cases = (0..count.min(8)).map(case).collect::<Vec<_>>().join(", ");
        Diagnostic::new(pattern.span(), "a case of a proof is one constructor, with a variable for each field")
            .help(format!("the cases are {cases}; inside one, `cases on` takes a field apart"))
    }
}
