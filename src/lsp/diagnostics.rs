//! A document's errors and verdicts, as diagnostics.

use super::places;
use crate::check::{self, ClaimReport, Error, Input, Report, Settings, Verdict};
use crate::report::{error_message, headline, plain_details};
use crate::syntax::{DeclKind, Source, Span};
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Uri};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// While keys come faster than this, nothing is checked.
const PAUSE: Duration = Duration::from_millis(80);

/// Publishes the errors, if there are any, before any search, and then everything.
pub(super) fn check(source: &Source, uri: &Uri, stale: &Arc<AtomicBool>, publish: impl Fn(Vec<Diagnostic>)) {
    std::thread::sleep(PAUSE);
    let run = |cancelled: Arc<AtomicBool>| {
        let settings = Settings { cancelled: Some(cancelled), ..Settings::default() };
        (!stale.load(Ordering::Relaxed))
            .then(|| check::run(vec![Input::Text(source.clone(), places::path(uri))], &settings, &()))
    };
    let editor = Editor { source, uri };
    // A run that is cancelled from the start still elaborates every claim.
    let Some(typed) = run(Arc::new(AtomicBool::new(true))) else { return };
    let errors = editor.errors(&typed);
    if errors.iter().any(|error| error.severity == Some(DiagnosticSeverity::ERROR)) {
        publish(errors);
    }
    if let Some(report) = run(Arc::clone(stale)) {
        publish(editor.errors(&report).into_iter().chain(report.claims().map(|claim| editor.verdict(claim))).collect());
    }
}

struct Editor<'a> {
    source: &'a Source,
    uri: &'a Uri,
}

impl Editor<'_> {
    fn errors(&self, report: &Report) -> Vec<Diagnostic> {
        let mut decls = report.files.iter().flat_map(|file| file.decls.iter());
        let import =
            decls.find(|decl| matches!(decl.kind, DeclKind::Import(_))).map_or(Span::default(), |decl| decl.span);
        let diagnostic = |(error, severity): (&Error, DiagnosticSeverity)| {
            if error.path() == self.source.path {
                let related = error.diagnostic.related.iter();
                return self.diagnostic(error.diagnostic.span, severity, error_message(error), related);
            }
            let (line, column) = error.position();
            let message = format!("{}:{line}:{column}: {}", error.path(), error_message(error));
            self.diagnostic(import, severity, message, [].iter())
        };
        // Having no claim yet is an error of a file as a whole, and no fault in an editor.
        let errors = report.errors.iter().map(|error| (error, DiagnosticSeverity::ERROR));
        errors
            .chain(report.warnings.iter().map(|warning| (warning, DiagnosticSeverity::WARNING)))
            .filter(|(error, _)| error.source.as_ref().is_some_and(|source| !source.text.is_empty()))
            .map(diagnostic)
            .collect()
    }

    fn verdict(&self, claim: &ClaimReport) -> Diagnostic {
        let (severity, step) = match &claim.verdict {
            Verdict::Unknown(unknown) => (DiagnosticSeverity::WARNING, unknown.step),
            Verdict::Assumed { instances: 0 } => (DiagnosticSeverity::WARNING, None),
            _ if claim.is_ok() => (DiagnosticSeverity::HINT, None),
            Verdict::Refuted(refutation) => (DiagnosticSeverity::ERROR, refutation.step),
            _ => (DiagnosticSeverity::ERROR, None),
        };
        let message = format!("{}\n{}", headline(claim), plain_details(claim)).trim_end().to_owned();
        self.diagnostic(step.map_or(claim.span, |step| step.span), severity, message, claim.notes.iter())
    }

    fn diagnostic<'r>(
        &self,
        span: Span,
        severity: DiagnosticSeverity,
        message: String,
        related: impl Iterator<Item = &'r (Span, String)>,
    ) -> Diagnostic {
        let related = related.map(|(span, message)| DiagnosticRelatedInformation {
            location: Location::new(self.uri.clone(), places::range(self.source, *span)),
            message: message.clone(),
        });
        Diagnostic {
            range: places::range(self.source, span),
            severity: Some(severity),
            source: Some("ecbpv".into()),
            message,
            related_information: Some(related.collect()),
            ..Diagnostic::default()
        }
    }
}
