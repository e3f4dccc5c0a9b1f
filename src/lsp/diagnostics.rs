//! A document's errors and verdicts, as diagnostics.

use super::places;
use crate::check::{self, ClaimReport, Error, Input, Report, Settings, Verdict};
use crate::report::{error_message, headline, plain_details};
use crate::syntax::{DeclKind, Item, LatexReader, Macros, Source, Span, is_latex};
use lsp_types::{CodeActionParams, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, TextEdit, Uri};
use serde_json::{Value, json};
use std::path::Path;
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
    let editor = Editor { source, uri, inputs: inputs(source) };
    // A run that is cancelled from the start still elaborates every claim.
    let Some(typed) = run(Arc::new(AtomicBool::new(true))) else { return };
    let errors = editor.errors(&typed);
    if errors.iter().any(|error| error.severity == Some(DiagnosticSeverity::ERROR)) {
        publish(errors);
    }
    if let Some(report) = run(Arc::clone(stale)) {
        publish(
            editor
                .errors(&report)
                .into_iter()
                .chain(report.claims().filter_map(|claim| editor.verdict(claim)))
                .collect(),
        );
    }
}

pub(super) fn quick_fixes(CodeActionParams { text_document, context, .. }: CodeActionParams) -> Vec<Value> {
    let action = |diagnostic: &Diagnostic| {
        let fix = diagnostic.data.as_ref()?;
        let edit = json!({"changes": {text_document.uri.as_str(): fix.get("edits")?}});
        Some(
            json!({"title": fix.get("title")?, "kind": "quickfix", "isPreferred": true, "diagnostics": [diagnostic], "edit": edit}),
        )
    };
    context.diagnostics.iter().filter_map(action).collect()
}

/// Each command of a LaTeX file that reads another, and the name that it gives.
fn inputs(source: &Source) -> Vec<(Span, String)> {
    let text = if is_latex(Path::new(&source.path)) { source.text.as_str() } else { "" };
    let (mut reader, mut macros) = (LatexReader::new(text, false), Macros::default());
    let input = |item| if let Item::Input(input) = item { Some((input.span, input.name)) } else { None };
    std::iter::from_fn(|| reader.next(&mut macros)).filter_map(input).collect()
}

struct Editor<'a> {
    source: &'a Source,
    uri: &'a Uri,
    inputs: Vec<(Span, String)>,
}

impl Editor<'_> {
    fn errors(&self, report: &Report) -> Vec<Diagnostic> {
        let decls = report.files.iter().flat_map(|file| file.decls.iter().map(|decl| (&file.source, decl)));
        let imports = decls.filter(|(_, decl)| matches!(decl.kind, DeclKind::Import(_) | DeclKind::Library(_)));
        let import =
            imports.map(|(source, decl)| source.locate(decl.span)).find(|(file, _)| file.path == self.source.path);
        let import = import.map_or(Span::default(), |(_, span)| span);
        let diagnostic = |(error, severity): (&Error, DiagnosticSeverity)| {
            // Having no claim yet is an error of a file as a whole, and no fault in an editor.
            let source = error.source.as_ref().filter(|source| !source.text.is_empty())?;
            let place = (&**source, error.diagnostic.span);
            let shown = self.diagnostic(place, import, severity, error_message(error), &error.diagnostic.related);
            Some(Diagnostic { data: self.fix(error), ..shown })
        };
        let errors = report.errors.iter().map(|error| (error, DiagnosticSeverity::ERROR));
        errors
            .chain(report.warnings.iter().map(|warning| (warning, DiagnosticSeverity::WARNING)))
            .filter_map(diagnostic)
            .collect()
    }

    /// An error's fix goes with it, and comes back when the editor asks for actions.
    fn fix(&self, error: &Error) -> Option<Value> {
        let edit = |(file, span, text): (&Source, Span, &str)| {
            (file.path == self.source.path).then(|| TextEdit::new(places::range(file, span), text.into()))
        };
        let edits = error.edits().map(edit).collect::<Option<Vec<TextEdit>>>().filter(|edits| !edits.is_empty())?;
        Some(json!({"title": error.diagnostic.help.as_deref().unwrap_or("fix it"), "edits": edits}))
    }

    /// A claim of another file has one only if it needs attention.
    fn verdict(&self, claim: &ClaimReport) -> Option<Diagnostic> {
        let (severity, step) = match &claim.verdict {
            Verdict::Unknown(unknown) => (DiagnosticSeverity::WARNING, unknown.step),
            Verdict::Assumed { instances: 0 } => (DiagnosticSeverity::WARNING, None),
            _ if claim.is_ok() => (DiagnosticSeverity::HINT, None),
            Verdict::Refuted(refutation) => (DiagnosticSeverity::ERROR, refutation.step),
            _ => (DiagnosticSeverity::ERROR, None),
        };
        let message = format!("{}\n{}", headline(claim), plain_details(claim)).trim_end().to_owned();
        let place = (&*claim.source, step.map_or(claim.span, |step| step.span));
        (severity != DiagnosticSeverity::HINT || claim.path() == self.source.path)
            .then(|| self.diagnostic(place, Span::default(), severity, message, &claim.notes))
    }

    /// What is in another file is shown on the command that inputs that file, or else at `fallback`.
    fn diagnostic(
        &self,
        (source, span): (&Source, Span),
        fallback: Span,
        severity: DiagnosticSeverity,
        message: String,
        related: &[(Span, String)],
    ) -> Diagnostic {
        let path = source.path_at(span.start);
        let (range, message, origin) = if path == self.source.path {
            (places::range(source, span), message, None)
        } else {
            let file = Path::new(path).with_extension("");
            let input = self
                .inputs
                .iter()
                .find(|(_, name)| file.ends_with(name.trim_start_matches(['.', '/']).trim_end_matches(".tex")));
            let (range, (line, column)) =
                (places::range(self.source, input.map_or(fallback, |input| input.0)), source.position(span.start));
            (range, format!("{path}:{line}:{column}: {message}"), Some((span, "it is here".to_owned())))
        };
        let related = origin.iter().chain(related).filter_map(|(span, message)| {
            let location = places::location(source, *span, &self.source.path, self.uri)?;
            Some(DiagnosticRelatedInformation { location, message: message.clone() })
        });
        Diagnostic {
            range,
            severity: Some(severity),
            source: Some("ecbpv".into()),
            message,
            related_information: Some(related.collect()),
            ..Diagnostic::default()
        }
    }
}
