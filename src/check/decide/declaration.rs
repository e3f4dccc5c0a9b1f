//! A declaration that is to be checked, and how its report starts.

use crate::check::load::{Lowering, Script};
use crate::check::settings::Settings;
use crate::check::verdict::{Checked, ClaimReport, Kind, Timings, Verdict};
use crate::elaborate::View;
use crate::prove::Clock;
use crate::source::{Obligation, Obligations, Statement};
use crate::syntax::{Decl, DeclKind, Keyword, Span};
use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

/// A declaration to be checked.
#[derive(Clone)]
pub(in crate::check) struct Declaration<'a> {
    pub(super) script: &'a Script,
    pub(super) position: usize,
    pub(super) settings: &'a Settings,
    pub(in crate::check) clock: Clock,
    pub(super) subject: Option<Subject<'a>>,
}

/// The source of the claim that is being decided. Its counterexamples are then source programs.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Claim(&'a Statement),
    /// With the most work that a search may do.
    Obligation(&'a Obligations, &'a Obligation, u64),
}

pub(in crate::check) struct Heading {
    pub(in crate::check) name: Cow<'static, str>,
    pub(in crate::check) kind: Kind,
    pub(super) span: Span,
}

/// Absent for a declaration that claims nothing.
pub(in crate::check) fn heading(decl: &Decl) -> Option<Heading> {
    let (name, kind, span) = match &decl.kind {
        DeclKind::Claim(claim) => {
            let kind = match claim.keyword {
                Keyword::Lemma => Kind::Lemma,
                Keyword::Refute => Kind::Refute,
                Keyword::Axiom => Kind::Axiom,
            };
            (claim.name.name.as_str().into(), kind, claim.name.span)
        }
        DeclKind::Eval { name, .. } => (name.name.as_str().into(), Kind::Eval, name.span),
        DeclKind::Whole(whole) => {
            let kind = [Kind::Sound, Kind::Adequate, Kind::Agree][whole.question as usize];
            (whole.title().into(), if whole.is_denied { Kind::Refute } else { kind }, decl.span)
        }
        _ => return None,
    };
    Some(Heading { name, kind, span })
}

impl<'a> Declaration<'a> {
    /// Starts the claim's clock.
    pub(in crate::check) fn new(script: &'a Script, position: usize, settings: &'a Settings) -> Self {
        let deadline = settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self {
            script,
            position,
            settings,
            clock: Clock { deadline, cancelled: settings.cancelled.clone() },
            subject: None,
        }
    }

    pub(super) fn view(&self) -> View<'a> {
        self.script.scope.at(self.position)
    }

    pub(super) fn lowering(&self) -> Lowering<'a> {
        self.script.lowering(self.position)
    }

    pub(super) fn report(&self, heading: &Heading, verdict: Verdict) -> ClaimReport {
        ClaimReport {
            source: Arc::clone(&self.script.source),
            position: self.position,
            span: heading.span,
            name: heading.name.to_string(),
            kind: heading.kind,
            verdict,
            notes: Vec::new(),
            warnings: Vec::new(),
            clash: None,
            obligations: Vec::new(),
            about: None,
            strategies: Vec::new(),
            left_out: Vec::new(),
            model: None,
            constants: Vec::new(),
            words: Vec::new(),
            rests_on: Vec::new(),
            faults: Vec::new(),
            graph: None,
            timings: Timings::default(),
        }
    }
}

pub(super) fn guarded(declaration: &Declaration, heading: &Heading, check: impl FnOnce() -> Checked) -> Checked {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let fault = format!("internal error: {}", message.unwrap_or("a panic"));
        Ok(ClaimReport { faults: vec![fault.clone()], ..declaration.report(heading, Verdict::unknown(fault)) })
    })
}
