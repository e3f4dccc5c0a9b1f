//! A Coq project: the library, and for each script a file of statements and a file of proofs.

use crate::check::{ClaimReport, Error, FileReport, Kind, Report, Verdict};
use crate::coq::{Cited, LIBRARY, Outside, identifier, language_text, wrapped};
use crate::elaborate::Theory;
use crate::stack::deep;
use crate::syntax::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

const IMPORTS: &str = "From ECBPV Require Import Notation Model Replay.";

struct Script<'a> {
    file: &'a FileReport,
    /// The name of the module of proofs.
    module: String,
    statements: String,
    proofs: String,
    taken: FxHashSet<String>,
    written: FxHashMap<*const ClaimReport, Result<Cited, Outside>>,
}

/// Each file's name and text, and a warning for each proved claim that has no theorem.
pub(crate) fn coq_project(report: &Report) -> (Vec<(String, String)>, Vec<Error>) {
    let mut files = Vec::from_iter(LIBRARY.map(|(name, text)| (name.to_owned(), text.to_owned())));
    let (mut stems, mut warnings) = (FxHashSet::default(), Vec::new());
    for file in &report.files {
        let stem = Path::new(&file.source.path).file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let stem = stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let mut numbered = (1..).map(|number| if number == 1 { stem.clone() } else { format!("{stem}_{number}") });
        let stem = numbered.find(|stem| stems.insert(stem.clone())).unwrap_or_default();
        let (module, (statements, proofs, taken, written)) = (format!("Proofs_{stem}"), Default::default());
        let mut script = Script { file, module, statements, proofs, taken, written };
        for claim in
            file.claims.iter().filter(|claim| matches!(claim.verdict, Verdict::Proved(_)) && claim.kind != Kind::Refute)
        {
            warnings.extend(script.claim(claim));
        }
        let language = format!("#[local] Instance L : language := {}.", language_text(&file.theories));
        let heading =
            comment(&format!("The proved claims of {} ({}), written by ecbpv.", file.source.path, file.language()));
        let Script { module, statements, proofs, .. } = script;
        files.push((
            format!("{module}.v"),
            format!("{IMPORTS}\nFrom ECBPV Require Principles.\n\n{language}\n{proofs}"),
        ));
        let text = format!("{heading}\n{IMPORTS}\nFrom ECBPV Require {module}.\n\n{language}\n{statements}");
        files.push((format!("Claims_{stem}.v"), text));
    }
    let listed = String::from_iter(files.iter().map(|(name, _)| format!("{name}\n")));
    files.push(("_CoqProject".into(), format!("-Q . ECBPV\n{listed}")));
    (files, warnings)
}

impl Script<'_> {
    /// Writes a claim or its obligations, and says what is left out.
    fn claim(&mut self, claim: &ClaimReport) -> Option<Error> {
        let parts = if claim.obligations.is_empty() { std::slice::from_ref(claim) } else { &claim.obligations };
        let left_out = Vec::from_iter(
            parts.iter().filter_map(|part| Some((part, self.theorem(part, &self.file.theories).err()?))),
        );
        for (part, Outside(reason)) in &left_out {
            self.statements += &format!("\n{}", comment(&format!("There is no theorem for {}: {reason}.", part.name)));
        }
        let (first, Outside(reason)) = left_out.first()?;
        let others = if left_out.len() > 1 { format!(" and {} more", left_out.len() - 1) } else { String::new() };
        let message = format!("`--coq` leaves out `{}`{others}: {reason}", first.name);
        Some(Error::new(&claim.source, Diagnostic::new(claim.span, message)))
    }

    /// `theories` are those of the claim's own file.
    fn theorem(&mut self, claim: &ClaimReport, theories: &[Theory]) -> Result<Cited, Outside> {
        if let Some(known) = self.written.get(&std::ptr::from_ref(claim)) {
            return known.clone();
        }
        let written = deep(|| self.write(claim, theories));
        self.written.entry(claim).or_insert(written).clone()
    }

    fn write(&mut self, claim: &ClaimReport, theories: &[Theory]) -> Result<Cited, Outside> {
        let outside = |reason: String| Err(Outside(reason));
        let (Verdict::Proved(proved), None) = (&claim.verdict, claim.model) else {
            return outside("it is about a model".into());
        };
        let theorem =
            proved.coq.as_deref().ok_or(Outside("it has no proof".into()))?.as_ref().map_err(Outside::clone)?;
        let is_foreign = language_text(theories) != language_text(&self.file.theories);
        let has_other_cells = theories.contains(&Theory::Control) != self.file.theories.contains(&Theory::Control);
        let mut lemmas = Vec::new();
        for (place, name) in theorem.lemmas() {
            let found = proved.lemmas.iter().find(|lemma| lemma.place == place);
            match found.map(|lemma| self.theorem(&lemma.report, &lemma.theories)) {
                Some(Ok(cited)) => lemmas.push(cited),
                Some(Err(Outside(reason))) if !reason.starts_with("it cites") => {
                    return outside(format!("it cites `{name}`, and of that lemma: {reason}"));
                }
                _ => return outside(format!("it cites `{name}`, which has no theorem")),
            }
        }
        if is_foreign && (has_other_cells || theorem.is_particular() || lemmas.iter().any(Cited::trusts_anything)) {
            return outside("its proof is for other theories than this file's".into());
        }
        let name = identifier(&claim.name.replace(": ", " "), &mut self.taken);
        let texts = theorem.texts(&name, &self.module, &lemmas)?;
        self.statements += &format!("\n{}{}", comment(&format!("{}:{}", claim.path(), claim.line())), texts.statement);
        self.proofs += &format!("\n{}", texts.proof);
        Ok(texts.cited)
    }
}

/// Coq reads strings and comments inside a comment.
fn comment(text: &str) -> String {
    wrapped(0, &format!("(* {} *)", text.replace('"', "'").replace('*', "∗").replace(char::is_control, " ")))
}
