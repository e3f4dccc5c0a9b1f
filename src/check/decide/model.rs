//! Claims `in` a model, and `sound MODEL`. Each equation is decided between denotations, in a script of its own.

use super::declaration::{Declaration, Heading, guarded};
use super::obligations::combined;
use crate::check::load::Script;
use crate::check::verdict::{Checked, Choice, ClaimReport, Kind, Verdict};
use crate::elaborate::{Options, constants_in};
use crate::kernel::{Effects, Law, Store, Type, TypeNode};
use crate::model::{Denotation, Model, Subject, equations};
use crate::name::Name;
use crate::syntax::{self, DeclKind, Diagnostic, Keyword, Reason, Rel, Source};
use std::borrow::Cow;
use std::sync::Arc;

pub(super) fn claim_in_model(
    declaration: &Declaration,
    heading: &Heading,
    written: &syntax::Claim,
    model: &Model,
) -> Checked {
    let fail = |message: String, help: &str| Err(vec![Diagnostic::new(heading.span, message).help(help)]);
    if written.keyword == Keyword::Axiom {
        return Err(Vec::new());
    }
    if written.steps.iter().any(|step| !matches!(step.reason, Reason::Bare)) {
        return fail(
            "a step in a model cannot name its reason".into(),
            "take out the `by` or `using`: only the laws of values are used",
        );
    }
    let plain = syntax::Claim { translation: None, ..written.clone() };
    let (lowered, mut store) = (declaration.lowering().claim(&plain)?, declaration.script.store.clone());
    let claim =
        declaration.view().claim(&mut store, lowered.claim, Options { types: &lowered.types, ..Options::default() })?;
    if written.steps.iter().any(|step| step.relation == Rel::Below) || has_order(&claim.law) {
        return fail(format!("`{}` has no order on its denotations", model.name), "write `==`");
    }
    let terms: Vec<_> = [claim.law.left].into_iter().chain(claim.steps.iter().map(|step| step.right)).collect();
    if declaration.view().has_axioms() && !constants_in(&store, terms.iter().copied()).is_empty() {
        return fail(
            "a model knows nothing of the axioms about this claim's constants".into(),
            "bind them as variables, with hypotheses",
        );
    }
    let denotation = model.denote(&Subject { terms, ..Subject::of_law(&store, &claim.law) });
    let denotation = denotation.map_err(|fault| {
        vec![Diagnostic::new(heading.span, format!("`{}` does not cover this claim: {}", model.name, fault.message))]
    })?;
    let mut report = decide_denotation(declaration, heading, model, &denotation, written.keyword, written.name.name)?;
    let mut variables = claim.law.variables.iter().map(|meta| store.meta(meta));
    if let Some(meta) =
        variables.find(|meta| meta.types().any(|ty| is_annotated(&store, ty, declaration.view().language().top())))
    {
        let message =
            format!("the effects in the type of `{}` are ignored: it ranges over all that the type denotes", meta.name);
        report.warnings.push(Diagnostic::new(heading.span, message));
    }
    Ok(report)
}

pub(super) fn sound_model(declaration: &Declaration, heading: &Heading, model: &Model) -> Checked {
    let ((obligations, left_out), mut reports) =
        (equations(model, declaration.view().language()), Vec::<ClaimReport>::new());
    for obligation in obligations {
        let own = Heading {
            name: format!("{}: {}", heading.name, obligation.name).into(),
            kind: Kind::Lemma,
            span: heading.span,
        };
        let decide = || {
            decide_denotation(
                declaration,
                &own,
                model,
                &obligation.denotation,
                Keyword::Lemma,
                Name::new(&obligation.name),
            )
        };
        reports.push(ClaimReport { about: Some(obligation.statement.clone()), ..guarded(declaration, &own, decide)? });
        if matches!(reports[reports.len() - 1].verdict, Verdict::Refuted(_)) {
            break;
        }
    }
    let mut report = declaration.report(heading, combined(&reports));
    for obligation in &reports {
        report.timings += obligation.timings;
        report.faults.extend(obligation.faults.iter().cloned());
    }
    Ok(ClaimReport { obligations: reports, model: Some(model.name), left_out, ..report })
}

fn decide_denotation(
    declaration: &Declaration,
    heading: &Heading,
    model: &Model,
    denotation: &Denotation,
    keyword: Keyword,
    name: Name,
) -> Checked {
    let script = Script::load(Arc::new(Source::new("<denotation>", denotation.script(keyword, name))), None);
    let ill_typed = |fault: Option<&Diagnostic>| {
        let fault = fault.map_or("it is not a claim", |fault| &fault.message);
        vec![Diagnostic::new(heading.span, format!("the denotation of `{}` is ill-formed: {fault}", heading.name))]
    };
    let Some(DeclKind::Claim(claim)) = script.decls.last().map(|decl| &decl.kind).filter(|_| script.errors.is_empty())
    else {
        return Err(ill_typed(script.errors.first().map(|error| &error.diagnostic)));
    };
    let inner = Declaration {
        script: &script,
        position: script.decls.len() - 1,
        settings: declaration.settings,
        clock: declaration.clock.clone(),
        subject: None,
    };
    let report = inner
        .elaborate(heading, Cow::Borrowed(claim), &[], |claim| claim.judge())
        .map_err(|errors| ill_typed(errors.first()))?;
    let ClaimReport { mut verdict, faults, graph, timings, clash, .. } = report;
    // The places in the inner report are those of a script that nobody wrote, and so is its advice.
    let place = |step: &mut crate::check::verdict::StepPlace| step.span = heading.span;
    match &mut verdict {
        Verdict::Refuted(refutation) => {
            refutation.step.iter_mut().for_each(place);
            let is_inferred = |name: Name| !script.scope.at(usize::MAX).has_type(name);
            refutation.choices.retain(|choice| !matches!(choice, Choice::Type(name, _) if is_inferred(*name)));
        }
        Verdict::Unknown(unknown) => {
            unknown.step.iter_mut().for_each(place);
            (unknown.help, unknown.lemma) = (None, None);
        }
        _ => {}
    }
    Ok(ClaimReport { faults, graph, timings, clash, model: Some(model.name), ..declaration.report(heading, verdict) })
}

fn has_order(law: &Law) -> bool {
    law.relation == crate::kernel::Relation::Below || law.premises.iter().any(has_order)
}

fn is_annotated(store: &Store, ty: Type, top: Effects) -> bool {
    let (node, is_data) = (store.type_node(ty), store.arguments(ty).is_some());
    matches!(node, TypeNode::Returner(effects, _) if !top.within(effects))
        || (!is_data && node.parts().any(|(part, _)| crate::stack::deep(|| is_annotated(store, part, top))))
}
