//! One declaration to its report, by its kind.

use super::declaration::{Declaration, guarded, heading};
use super::obligations::{agree, sound};
use super::source_claim::check_claim;
use crate::check::programs::outcomes;
use crate::check::verdict::{Checked, Unknown, Verdict};
use crate::elaborate::Errors;
use crate::machine::Unfinished;
use crate::syntax::{DeclKind, Diagnostic, Expr};

/// A panic is a fault of this program, and spoils no other claim.
pub(in crate::check) fn decide(declaration: Declaration) -> Checked {
    let decl = declaration.script.decls.get(declaration.position).ok_or_else(Vec::new)?;
    let heading = heading(decl).ok_or_else(Vec::new)?;
    let checked = guarded(&declaration, &heading, || match &decl.kind {
        DeclKind::Claim(claim) => check_claim(&declaration, &heading, claim),
        DeclKind::Eval { body, .. } => Ok(declaration.report(&heading, evaluate(declaration.clone(), body)?)),
        &DeclKind::Sound(name) => sound(&declaration, &heading, name),
        &DeclKind::Agree(first, second) => agree(&declaration, &heading, [first, second]),
        _ => Err(Vec::new()),
    });
    checked.and_then(|report| if declaration.script.has_doubtful_language { Err(Vec::new()) } else { Ok(report) })
}

pub(super) fn evaluate(declaration: Declaration, body: &Expr) -> Result<Verdict, Errors> {
    Ok(match outcomes(declaration.script, declaration.position, body, declaration.clock.deadline)? {
        Ok(outcomes) => Verdict::Evaluated(outcomes),
        Err(reached @ Unfinished::Constant(_)) => {
            let error = Diagnostic::new(body.span(), format!("this cannot be run: {reached}"));
            return Err(vec![error.help("declare it with `def`, or state a `lemma`")]);
        }
        Err(_) if declaration.clock.has_run_out() => Verdict::timed_out(),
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
