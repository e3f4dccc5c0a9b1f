//! A document's errors and verdicts, as diagnostics, each with the fixes that it suggests.

use super::places;
use super::workspace::{Document, Workspace};
use super::writing::{Mending, with_margin};
use crate::check::{ClaimReport, Error, Kind, Report, Verdict};
use crate::report::{error_message, headline, plain_details};
use crate::syntax::{Decl, DeclKind, Edit, Item, LatexReader, Macros, Source, Span, words};
use lsp_types::{DiagnosticSeverity, Range};
use serde_json::{Value, json};
use std::path::Path;

pub(super) struct Finding {
    pub(super) diagnostic: Value,
    pub(super) range: Range,
    pub(super) fixes: Vec<Mending>,
    /// If it is a lemma whose proof can be written out: all of it.
    pub(super) proved: Option<Range>,
}

struct Editor<'a> {
    report: &'a Report,
    document: &'a Document,
    workspace: &'a Workspace,
    /// Each command of a LaTeX file that reads another, and the name that it gives.
    inputs: Vec<(Span, String)>,
}

pub(super) fn findings(report: &Report, document: &Document, workspace: &Workspace) -> Vec<Finding> {
    let text = if document.source.is_latex() { document.source.text.as_str() } else { "" };
    let (mut reader, mut macros) = (LatexReader::new(text, false), Macros::default());
    let input = |item| if let Item::Input(input) = item { Some((input.span, input.name)) } else { None };
    let inputs = std::iter::from_fn(|| reader.next(&mut macros)).filter_map(input).collect();
    let editor = Editor { report, document, workspace, inputs };
    let errors = report.errors.iter().filter_map(|error| editor.error(error, DiagnosticSeverity::ERROR));
    let warnings = report.warnings.iter().filter_map(|warning| editor.error(warning, DiagnosticSeverity::WARNING));
    let claims =
        report.files.iter().flat_map(|file| file.claims.iter().map(|claim| (claim, &file.decls[claim.position])));
    errors.chain(warnings).chain(claims.filter_map(|(claim, decl)| editor.verdict(claim, decl))).collect()
}

impl Editor<'_> {
    fn error(&self, error: &Error, severity: DiagnosticSeverity) -> Option<Finding> {
        // Having no claim yet is an error of a file as a whole, and no fault in an editor.
        let (source, own) = (error.source.as_ref().filter(|source| !source.text.is_empty())?, &error.diagnostic);
        let mut finding = self.finding((source, own.span), severity, error_message(error), &own.related);
        let help = own.help.as_deref().unwrap_or("fix it");
        let guess = help.strip_prefix("did you mean `").and_then(|rest| rest.strip_suffix("`?"));
        finding.fixes.extend(
            match guess.filter(|_| own.edits().is_empty() && words(&source.text[own.span.range()]).len() == 1) {
                Some(name) => self.mending(format!("write `{name}`"), source, &[Edit::replace(own.span, name)], false),
                None => self.mending(help.into(), source, own.edits(), true),
            },
        );
        Some(finding)
    }

    /// A claim of another file has one only if it needs attention.
    fn verdict(&self, claim: &ClaimReport, decl: &Decl) -> Option<Finding> {
        let (severity, step) = match &claim.verdict {
            Verdict::Unknown(unknown) => (DiagnosticSeverity::WARNING, unknown.step),
            Verdict::Assumed { instances: 0 } => (DiagnosticSeverity::WARNING, None),
            _ if claim.is_ok() => (DiagnosticSeverity::HINT, None),
            Verdict::Refuted(refutation) => (DiagnosticSeverity::ERROR, refutation.step),
            _ => (DiagnosticSeverity::ERROR, None),
        };
        let is_own = claim.path() == self.document.source.path;
        (severity != DiagnosticSeverity::HINT || is_own).then_some(())?;
        let message = format!("{}\n{}", headline(claim), plain_details(claim)).trim_end().to_owned();
        let mut finding =
            self.finding((&claim.source, step.map_or(claim.span, |step| step.span)), severity, message, &claim.notes);
        finding.fixes.extend(self.next_move(claim, decl));
        let is_plain_lemma =
            claim.kind == Kind::Lemma && claim.model.is_none() && matches!(claim.verdict, Verdict::Proved(_));
        finding.proved = (is_plain_lemma && is_own).then(|| places::range(&claim.source, decl.span));
        Some(finding)
    }

    /// What an author may want to do about a verdict. It changes what the file claims, so it is never preferred.
    fn next_move(&self, claim: &ClaimReport, decl: &Decl) -> Option<Mending> {
        let (text, start) = (&claim.source.text[decl.span.range()], decl.span.start);
        let keyword = Span { start, end: start + text.find(|letter: char| !letter.is_alphabetic())? as u32 };
        let is_single = matches!(&decl.kind, DeclKind::Claim(own) if own.steps.len() == 1);
        let (title, edit) = match (&claim.verdict, claim.kind) {
            (Verdict::Refuted(_), Kind::Lemma) if is_single => ("make it a `refute`", Edit::replace(keyword, "refute")),
            (Verdict::Proved(_), Kind::Refute) if is_single => ("make it a `lemma`", Edit::replace(keyword, "lemma")),
            (Verdict::Unknown(unknown), _) => {
                let lemma = format!("{}\n", unknown.lemma.as_ref()?.trim_end());
                ("state where it stuck as a lemma", Edit::insert(start, with_margin(&lemma, &claim.source, start)))
            }
            _ => return None,
        };
        self.mending(title.into(), &claim.source, &[edit], false)
    }

    /// Absent unless all the edits are in the open file.
    fn mending(&self, title: String, source: &Source, edits: &[Edit], is_certain: bool) -> Option<Mending> {
        let is_own = |edit: &Edit| source.path_at(edit.span.start) == self.document.source.path;
        let converted = || edits.iter().map(|edit| self.document.text_edit(source, edit)).collect();
        (!edits.is_empty() && edits.iter().all(is_own)).then(|| Mending { title, edits: converted(), is_certain })
    }

    fn finding(
        &self,
        (source, span): (&Source, Span),
        severity: DiagnosticSeverity,
        message: String,
        related: &[(Span, String)],
    ) -> Finding {
        let path = source.path_at(span.start);
        let (range, message, origin) = if path == self.document.source.path {
            (places::range(source, span), message, None)
        } else {
            let (range, (line, column)) =
                (places::range(&self.document.source, self.way_to(path)), source.position(span.start));
            (range, format!("{path}:{line}:{column}: {message}"), Some((span, "it is here".to_owned())))
        };
        let related = origin.iter().chain(related).filter_map(|(span, message)| {
            Some(json!({"location": self.workspace.location(source, *span)?, "message": message}))
        });
        let related = Vec::from_iter(related);
        let diagnostic = json!({"range": range, "severity": severity, "source": "ecbpv", "message": message, "relatedInformation": related});
        Finding { diagnostic, range, fixes: Vec::new(), proved: None }
    }

    /// The `import` or the `\input` of the open file that leads to another file.
    fn way_to(&self, path: &str) -> Span {
        let imports = self
            .report
            .files
            .iter()
            .flat_map(|file| file.imported.iter().zip(&file.imports).map(move |own| (file, own)));
        let import = imports.filter(|(_, (imported, _))| imported.paths().any(|own| own == path));
        let mut places = import.map(|(file, (_, &import))| file.source.locate(import));
        let path = match places.next() {
            Some((file, import)) if file.path == self.document.source.path => return import,
            Some((chapter, _)) => &chapter.path,
            None => path,
        };
        let file = Path::new(path).with_extension("");
        let is_named =
            |(_, name): &&(Span, String)| file.ends_with(name.trim_start_matches(['.', '/']).trim_end_matches(".tex"));
        self.inputs.iter().find(is_named).map_or(Span::default(), |input| input.0)
    }
}
