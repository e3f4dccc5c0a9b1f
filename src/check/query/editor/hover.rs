//! What is shown of the term or the name at a place.

use super::names::{Home, Index, Occurrence};
use crate::check::load::Script;
use crate::check::words::{in_words, source_in_words};
use crate::elaborate::Options;
use crate::name::Name;
use crate::syntax::{
    self, Binder, CaseProof, Cases, Claim, Decl, DeclKind, Expr, ExprKind, Ident, Keyword, Param, Reason, Rel, Role,
    Span, Step, print_type,
};

/// A longer term is not repeated before its type.
const MAX_QUOTED: usize = 40;
/// A `def expr` has a type for each translation that uses it. This one's is shown.
const SHOWN_TRANSLATION: &str = "need";

impl Index {
    /// The type of the smallest term at `offset`, and the declaration of a name there, as code.
    pub(crate) fn description_at(&self, offset: u32) -> Option<(Span, String)> {
        let (position, decl) = self.declaration_at(offset)?;
        let occurrences = self.occurrences(position, &decl);
        let named = occurrences.iter().copied().find(|own| own.name.span.contains(offset));
        let type_at = |offset: u32| self.script.type_at(position, &decl, offset);
        let is_named = |(span, _): &(Span, syntax::Type)| named.is_none_or(|own| own.name.span.start == span.start);
        // Where a binder has no type of its own on record, its first use has.
        let of_use = |Occurrence { name, home }: Occurrence| {
            let used = occurrences
                .iter()
                .find(|own| own.home == home && home == Home::Local(name.span) && own.name.span != name.span)?;
            type_at(used.name.span.start).filter(|(span, _)| *span == used.name.span).map(|(_, ty)| (name.span, ty))
        };
        let typed = type_at(offset).filter(is_named).or_else(|| of_use(named?)).map(|(span, ty)| {
            let written = self
                .script
                .source
                .text
                .get(span.range())
                .filter(|_| span.end <= decl.span.end.min(self.script.decls[position].span.end));
            let subject = written.filter(|text| text.len() <= MAX_QUOTED && !text.contains('\n')).unwrap_or("…");
            (span, format!("{subject} : {}", print_type(&ty)))
        });
        let stated = named.and_then(|own| Some((own, self.statement(&decl, own)?)));
        match (typed, stated) {
            (Some(typed), Some((Occurrence { home: Home::Local(_), .. }, _))) | (Some(typed), None) => Some(typed),
            (Some((span, typed)), Some((_, stated))) => Some((span, format!("{typed}\n\n{stated}"))),
            (None, stated) => stated.map(|(own, stated)| (own.name.span, stated)),
        }
    }

    /// If a claim's own name is at `offset`: its place, and what the claim ranges over.
    pub(crate) fn words_at(&self, offset: u32) -> Option<(Span, Vec<String>)> {
        let script = &self.script;
        let position = script.decls.partition_point(|decl| decl.span.start <= offset).checked_sub(1)?;
        let DeclKind::Claim(written) = &script.decls[position].kind else { return None };
        let name = Some(written.name.span).filter(|name| name.contains(offset))?;
        let (view, mut store, lowered) =
            (script.scope.at(position), script.store.clone(), script.lowering(position).claim(written).ok()?);
        if let Some(statement) = &lowered.statement {
            return Some((name, source_in_words(written, statement.is_by_value())));
        }
        let claim =
            view.claim(&mut store, lowered.claim, Options { types: &lowered.types, ..Options::default() }).ok()?;
        Some((name, in_words(&store, view, written, &claim)))
    }
}

impl Script {
    /// The smallest term or bound variable at `offset`, with its type. Beside an error, that has no effects.
    fn type_at(&self, position: usize, decl: &Decl, offset: u32) -> Option<(Span, syntax::Type)> {
        // A `def rec` sees itself and its neighbours.
        let position = position + usize::from(decl.kind.is_neighbour_of(&decl.kind));
        let (lowering, mut claim) = (self.lowering(position), as_claim(decl)?);
        if let Some(term) = claim
            .steps
            .iter()
            .find_map(|step| if let Reason::Cases(cases, _) = &step.reason { in_its_case(cases, offset) } else { None })
        {
            (claim.first, claim.steps) =
                (term.clone(), vec![Step { relation: Rel::Equal, term, reason: Reason::Bare }]);
        }
        if let Some(name) =
            claim.translation.take().filter(|name| self.translations.model(position, name.name).is_none())
        {
            return lowering.source_type_at(name, &claim, offset);
        }
        let lowered = if claim.steps.is_empty() {
            lowering.term(&claim.first).ok().map(|(first, types)| (Claim { first, ..claim.clone() }, types))
        } else {
            lowering.claim(&claim).ok().map(|lowered| (lowered.claim.into_owned(), lowered.types))
        };
        let ((claim, types), view) = (lowered.unwrap_or((claim, Vec::new())), self.scope.at(position));
        let options = Options { probe: Some(offset), types: &types, binders: &claim.binders, ..Options::default() };
        let typed = if claim.steps.is_empty() {
            view.term(&mut self.store.clone(), &claim.first, options).map(|typed| typed.probed)
        } else {
            view.claim(&mut self.store.clone(), &claim, options).map(|claim| claim.probed)
        };
        typed.unwrap_or_else(|_| view.outline_at(&mut self.store.clone(), &claim, options))
    }
}

/// Any declaration that has terms. One that has a single term becomes a claim with no step.
fn as_claim(decl: &Decl) -> Option<Claim> {
    let binders = |params: &[Param]| {
        Vec::from_iter(
            params.iter().map(|param| Binder::variable(Role::Term, param.name, Vec::new(), Some(param.ty.clone()))),
        )
    };
    let ascribed = |body: &Expr, ty: &syntax::Type| Expr::from(ExprKind::Ascribe(body.clone(), ty.clone()));
    let (name, translation, binders, first) = match &decl.kind {
        DeclKind::Claim(claim) => return Some(claim.clone()),
        DeclKind::Property(params, claim) => {
            return Some(Claim { binders: [binders(params), claim.binders.clone()].concat(), ..claim.clone() });
        }
        DeclKind::Eval { name, translation, body } => (*name, *translation, Vec::new(), body.clone()),
        DeclKind::Def { name, params, ty, body, .. } => (*name, None, binders(params), ascribed(body, ty)),
        DeclKind::Cell { name, ty, content } => (*name, None, Vec::new(), ascribed(content, ty)),
        DeclKind::Expression(own) => {
            (own.name, Some(Ident::new(Name::new(SHOWN_TRANSLATION))), Vec::new(), ascribed(&own.body, &own.ty))
        }
        _ => return None,
    };
    Some(Claim { keyword: Keyword::Lemma, synonym: None, name, translation, binders, first, steps: Vec::new() })
}

/// The term of a written case that is at `offset`, inside a `case` that binds the variables of its patterns.
fn in_its_case(cases: &Cases, offset: u32) -> Option<Expr> {
    let in_arm = |(pattern, proof): &(syntax::Pattern, CaseProof)| {
        let term = match proof {
            _ if pattern.span().contains(offset) => ExprKind::Unit.into(),
            CaseProof::Chain(first, steps) => [first]
                .into_iter()
                .chain(steps.iter().map(|step| &step.term))
                .find(|term| term.span().contains(offset))?
                .clone(),
            CaseProof::Cases(inner) => in_its_case(inner, offset)?,
        };
        Some(ExprKind::Match(cases.subject.clone(), vec![(pattern.clone(), term)]).into())
    };
    cases.subject.span().contains(offset).then(|| cases.subject.clone()).or_else(|| cases.cases.iter().find_map(in_arm))
}
