//! One declaration to its report, by its kind.

use super::declaration::{Declaration, Heading, guarded, heading};
use super::model::{claim_in_model, sound_model};
use super::obligations::check_whole;
use super::source_claim::check_claim;
use crate::check::programs::outcomes;
use crate::check::verdict::{Checked, Kind, Unknown, Verdict};
use crate::elaborate::Errors;
use crate::machine::Unfinished;
use crate::name::Name;
use crate::syntax::{self, DeclKind, Diagnostic, Expr, Ident, Question, Span, TypeClass};
use std::borrow::Cow;

/// A panic is a fault of this program, and spoils no other claim.
pub(in crate::check) fn decide(declaration: Declaration) -> Checked {
    let decl = declaration.script.decls.get(declaration.position).ok_or_else(Vec::new)?;
    let heading = heading(decl).ok_or_else(Vec::new)?;
    let model = |name: &Ident| declaration.script.translations.model(declaration.position, name.name);
    let checked = guarded(&declaration, &heading, || match &decl.kind {
        DeclKind::Claim(claim) if let Some(model) = claim.translation.as_ref().and_then(model) => {
            claim_in_model(&declaration, &heading, claim, &*model?)
        }
        DeclKind::Whole(whole) if let (Question::Sound, Some(model)) = (whole.question, model(&whole.names[0])) => {
            sound_model(&declaration, &heading, &*model?)
        }
        DeclKind::Claim(claim) => check_claim(&declaration, &heading, claim),
        DeclKind::Eval { body, .. } => Ok(declaration.report(&heading, evaluate(declaration.clone(), body)?)),
        DeclKind::Whole(whole) => check_whole(&declaration, &heading, whole),
        _ => Err(Vec::new()),
    });
    checked.and_then(|report| if declaration.script.has_doubtful_language { Err(Vec::new()) } else { Ok(report) })
}

/// A lemma that the program itself states, after all of the script's declarations.
pub(in crate::check) fn decide_lemma(
    declaration: &Declaration,
    claim: &syntax::Claim,
    types: &[(Name, TypeClass)],
) -> Checked {
    let heading = Heading { name: claim.name.name.as_str().into(), kind: Kind::Lemma, span: Span::default() };
    guarded(declaration, &heading, || {
        declaration.elaborate(&heading, Cow::Borrowed(claim), types, |claim| claim.judge())
    })
}

pub(super) fn evaluate(declaration: Declaration, body: &Expr) -> Result<Verdict, Errors> {
    Ok(match outcomes(declaration.script, declaration.position, body, declaration.clock.deadline)? {
        Ok(outcomes) => Verdict::Evaluated(outcomes),
        Err(reached @ Unfinished::Constant(_)) => {
            let error = Diagnostic::new(body.span(), format!("this cannot be run: {reached}"));
            return Err(vec![error.help("declare it with `def`, or state a `lemma`")]);
        }
        Err(_) if declaration.clock.deadline.is_some() && declaration.clock.has_run_out() => Verdict::timed_out(),
        Err(unfinished) => {
            let budget = if let Unfinished::Branches(_) | Unfinished::Loop = unfinished { "branches" } else { "fuel" };
            Verdict::Unknown(Box::new(Unknown {
                reason: unfinished.to_string(),
                budgets: vec![budget],
                ..Unknown::default()
            }))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::{Script, Settings};
    use crate::syntax::Source;
    use std::sync::Arc;

    #[test]
    fn a_panic_is_an_internal_error_of_its_own_claim() {
        let script = Script::load(Arc::new(Source::new("a", "lemma one : 1 == 1 lemma two : 2 == 2")), None);
        let settings = Settings::default();
        let first =
            guarded(&Declaration::new(&script, 0, &settings), &heading(&script.decls[0]).unwrap(), || panic!("oops"))
                .unwrap();
        assert_eq!(
            (first.verdict.word(), first.is_ok(), &first.faults[..]),
            ("unknown", false, &["internal error: oops".to_string()][..])
        );
        assert!(decide(Declaration::new(&script, 1, &settings)).unwrap().is_ok());
    }
}
