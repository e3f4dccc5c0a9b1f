//! The commands that take one term.

use super::translating::{one_below_another, results, under_each};
use crate::check::{Error, Script, Settings, Single, Verdict, Wants, read_source};
use crate::cli::arguments::TermOptions;
use crate::cli::{Outcome, output};
use crate::elaborate::Theory;
use crate::name::Name;
use crate::report::{Image, WIDTH, latex_denotations, proof_text};
use crate::syntax::{Binder, Source, print_expr, print_type};
use std::path::Path;
use std::sync::Arc;

pub(in crate::cli) fn show_type(options: &TermOptions) -> Outcome {
    with_term(options, |single| output::print(&(print_type(&single.typed.ty) + "\n")).map(|()| 0))
}

pub(in crate::cli) fn normalize(options: &TermOptions) -> Outcome {
    with_term(options, |mut single| output::print(&normal_text(&mut single)?).map(|()| 0))
}

pub(in crate::cli) fn denote(options: &TermOptions, model: &str) -> Outcome {
    with_either(options, |single, _| {
        let denoted = single.denoted(Name::new(model))?;
        let [ty, denotes, judgement] = [&single.typed.ty, &denoted.ty, &denoted.judgement].map(print_type);
        let term = print_expr(&denoted.term, WIDTH - 4).replace('\n', "\n    ");
        Ok(format!("[[{ty}]] = {denotes}\n[[term]] : {judgement}\n  = {term}\n"))
    })
}

pub(in crate::cli) fn typeset_denotation(options: &TermOptions, model: &str) -> Outcome {
    let model = Name::new(model);
    let denote = |single: Single| -> Result<_, Vec<Error>> {
        let image = (single.typed.ty.clone(), single.denoted(model)?);
        Ok(Image { term: single.written, has_variables: single.typed.variables.iter().len() > 0, image })
    };
    if options.translations.is_empty() {
        return with_term(options, |single| {
            output::print(&latex_denotations(model, &[(None, Ok(denote(single)?))])).map(|()| 0)
        });
    }
    let shown = results(options, |term| denote(term.translate()?.2))?;
    let shown: Vec<_> = shown.into_iter().map(|(name, denotation)| (Some(name), denotation)).collect();
    output::print(&latex_denotations(model, &shown)).map(|()| 0)
}

pub(in crate::cli) fn simplify(options: &TermOptions, explain: bool) -> Outcome {
    if !options.translations.is_empty() {
        return Err(vec![Error::of_run("`simplify` takes a term of ECBPV; write `[[ e ]]@T` for a translation")]);
    }
    with_either(options, |mut single, binders| {
        let settings = Settings { wants: Wants { explanations: explain, ..Wants::default() }, ..Settings::default() };
        let (simple, report) = single.simplified(binders, &settings)?;
        match (&report.verdict, proof_text(&report)) {
            (Verdict::Proved(_), proof) => Ok(proof.unwrap_or_else(|| print_expr(&simple, WIDTH)) + "\n"),
            _ => Err(vec![Error::of_run("no proof was found that the simple term is equal, so it is not shown")]),
        }
    })
}

/// Prints what `show` makes of a term of ECBPV or, with `--in`, of each translation of a source expression.
fn with_either(options: &TermOptions, show: impl Fn(Single, &[Binder]) -> Result<String, Vec<Error>>) -> Outcome {
    let text = if options.translations.is_empty() {
        let source = term_source(options)?;
        let (binders, expr) = Single::parse(&source)?;
        show(Single::new(&surroundings(options, &source)?, &source, &expr, &binders)?, &binders)?
    } else {
        one_below_another(&under_each(options, |term| show(term.translate()?.2, &[]))?)
    };
    output::print(&text).map(|()| 0)
}

pub(in crate::cli) fn normal_text(single: &mut Single) -> Result<String, Vec<Error>> {
    let (normal, cut_short) = single.normal_form().map_err(|error| vec![error])?;
    let remark = if cut_short { "-- too large to show in full: cut short at `…`\n" } else { "" };
    Ok(format!("{}\n{remark}", print_expr(&normal, WIDTH)))
}

fn with_term(options: &TermOptions, command: impl FnOnce(Single) -> Outcome) -> Outcome {
    let source = term_source(options)?;
    let (binders, expr) = Single::parse(&source)?;
    command(Single::new(&surroundings(options, &source)?, &source, &expr, &binders)?)
}

pub(in crate::cli) fn term_source(options: &TermOptions) -> Result<Arc<Source>, Vec<Error>> {
    let text = options.term.as_deref().unwrap_or_default();
    let named = Some(Path::new(text))
        .filter(|&path| path == "-" || path.is_file() || path.extension().is_some_and(|end| end == "ecbpv"));
    options.file.as_deref().or(named).map_or_else(|| Ok(Arc::new(Source::new("<term>", text))), read)
}

/// The script in whose scope the term stands.
pub(in crate::cli) fn surroundings(options: &TermOptions, term: &Source) -> Result<Script, Vec<Error>> {
    let script = match (&options.script, &options.theories) {
        (Some(path), _) => Script::load(read(path)?, Some(path)),
        (None, theories) => {
            // `need` and control do not mix, so control is in use only where the term has it.
            let has_control = ["stk", "control", "callcc"].iter().any(|word| term.text.contains(word));
            let all = Theory::ALL
                .into_iter()
                .filter(|&theory| has_control || theory != Theory::Control)
                .map(|theory| theory.name().to_string());
            let names: Vec<String> =
                theories.clone().unwrap_or_else(|| all.collect()).into_iter().filter(|name| !name.is_empty()).collect();
            let text = if names.is_empty() { String::new() } else { format!("use {}", names.join(", ")) };
            Script::load(Arc::new(Source::new("--use", text)), None)
        }
    };
    if script.errors.is_empty() { Ok(script.with_lazy_types()) } else { Err(script.errors) }
}

fn read(path: &Path) -> Result<Arc<Source>, Vec<Error>> {
    read_source(path)
        .map(Arc::new)
        .map_err(|error| vec![Error::of_file(&path.to_string_lossy(), format!("cannot read it: {error}"))])
}
