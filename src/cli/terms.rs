//! The commands that take one term.

use super::arguments::TermOptions;
use super::{Outcome, output};
use crate::check::{Error, Script, Single, read_source};
use crate::elaborate::Theory;
use crate::report::WIDTH;
use crate::syntax::{Source, print_expr, print_type};
use std::path::Path;
use std::sync::Arc;

pub(super) fn show_type(options: &TermOptions) -> Outcome {
    with_term(options, |single| output::print(&(print_type(&single.typed.ty) + "\n")).map(|()| 0))
}

pub(super) fn normalize(options: &TermOptions) -> Outcome {
    with_term(options, |mut single| output::print(&normal_text(&mut single)?).map(|()| 0))
}

pub(super) fn normal_text(single: &mut Single) -> Result<String, Vec<Error>> {
    let (normal, cut_short) = single.normal_form().map_err(|error| vec![error])?;
    let remark = if cut_short { "-- too large to show in full: cut short at `…`\n" } else { "" };
    Ok(format!("{}\n{remark}", print_expr(&normal, WIDTH)))
}

fn with_term(options: &TermOptions, command: impl FnOnce(Single) -> Outcome) -> Outcome {
    let source = term_source(options)?;
    let (binders, expr) = Single::parse(&source)?;
    command(Single::new(&surroundings(options, &source)?, &source, &expr, &binders)?)
}

pub(super) fn term_source(options: &TermOptions) -> Result<Arc<Source>, Vec<Error>> {
    let text = options.term.as_deref().unwrap_or_default();
    let named = Some(Path::new(text))
        .filter(|&path| path == "-" || path.is_file() || path.extension().is_some_and(|end| end == "ecbpv"));
    options.file.as_deref().or(named).map_or_else(|| Ok(Arc::new(Source::new("<term>", text))), read)
}

/// The script in whose scope the term stands.
pub(super) fn surroundings(options: &TermOptions, term: &Source) -> Result<Script, Vec<Error>> {
    let script = match (&options.script, &options.theories) {
        (Some(path), _) => Script::load(read(path)?, Some(path)),
        (None, theories) => {
            // `need` and control do not mix, so control is in use only where the term has it.
            let has_control = ["stk", "control"].iter().any(|word| term.text.contains(word));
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
