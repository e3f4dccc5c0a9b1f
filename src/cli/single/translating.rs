//! The commands on one source expression: `translate`, and `eval`, `type` and `normalize` with `--in`.

use super::terms::{normal_text, surroundings, term_source};
use crate::check::{Error, Script, Single, SourceTerm};
use crate::cli::arguments::{EvalOptions, TermOptions};
use crate::cli::{Outcome, output};
use crate::name::Name;
use crate::report::{Image, WIDTH, latex_translations, outcome_line, side_by_side, step_text};
use crate::source::TraceStep;
use crate::syntax::{Ident, print_expr, print_type};
use std::ops::ControlFlow;

/// What `--in all` means. `lazy` is a second name for `name`.
const ALL: [&str; 4] = ["cbv", "cbn", "name", "need"];

pub(in crate::cli) fn translate(options: &TermOptions, normalise: bool) -> Outcome {
    let shown = under_each(options, |term| {
        let (_, plain, mut single) = term.translate()?;
        if normalise { normal_text(&mut single) } else { Ok(print_expr(&plain, WIDTH) + "\n") }
    })?;
    output::print(&one_below_another(&shown)).map(|()| 0)
}

pub(in crate::cli) fn typeset(options: &TermOptions, normalise: bool) -> Outcome {
    let shown = results(options, |term| {
        let (_, plain, mut single) = term.translate()?;
        let image = if normalise { single.normal_form().map_err(|error| vec![error])?.0 } else { plain };
        Ok(Image { term: term.expr.clone(), has_variables: !term.binders.is_empty(), image })
    })?;
    output::print(&latex_translations(&shown, normalise)).map(|()| 0)
}

pub(in crate::cli) fn show_type(options: &TermOptions) -> Outcome {
    let shown = under_each(options, |term| Ok(print_type(&term.translate()?.0) + "\n"))?;
    output::print(&one_below_another(&shown)).map(|()| 0)
}

pub(in crate::cli) fn eval(options: &EvalOptions) -> Outcome {
    let mut code = 0;
    let shown = under_each(&options.term, |term| {
        let (text, own) = run(term, options)?;
        code = code.max(own);
        Ok(text)
    })?;
    let text = if shown.len() == 1 || options.trace { one_below_another(&shown) } else { side_by_side(&shown) };
    output::print(&text).map(|()| code)
}

/// The trace if it is asked for, then the outcomes; and the exit code.
pub(in crate::cli) fn run(term: SourceTerm, options: &EvalOptions) -> Result<(String, u8), Vec<Error>> {
    let (mut text, mut count) = (String::new(), 0);
    let mut watch = |step: Option<TraceStep>| {
        let Some(step) = step.filter(|_| count < options.states) else {
            text += &format!("the trace stops after {count} states\n");
            return ControlFlow::Break(());
        };
        count += 1;
        text += &step_text(&step);
        ControlFlow::Continue(())
    };
    Ok(match term.run(options.trace.then_some(&mut watch))? {
        Ok(outcomes) => (text + &outcomes.iter().map(outcome_line).collect::<String>(), 0),
        Err(unfinished) => (format!("{text}unknown: {unfinished}\n"), super::evaluating::UNFINISHED),
    })
}

pub(in crate::cli) fn under_each(
    options: &TermOptions,
    show: impl FnMut(SourceTerm) -> Result<String, Vec<Error>>,
) -> Result<Vec<(Name, String)>, Vec<Error>> {
    let text = |(name, text): Translated<String>| (name, text.unwrap_or_else(|reason| format!("-- {reason}\n")));
    Ok(results(options, show)?.into_iter().map(text).collect())
}

/// A translation's name, and its result or why it has none.
type Translated<T> = (Name, Result<T, String>);

/// Under `--in all`, a translation that cannot take the term says why, as long as another can.
pub(in crate::cli) fn results<T>(
    options: &TermOptions,
    mut show: impl FnMut(SourceTerm) -> Result<T, Vec<Error>>,
) -> Result<Vec<Translated<T>>, Vec<Error>> {
    let source = term_source(options)?;
    let ((binders, expr), script) = (Single::parse(&source)?, surroundings(options, &source)?);
    let is_all = options.translations.is_empty() || options.translations == ["all"];
    let names: Vec<Name> = if is_all {
        ALL.map(Name::new).into()
    } else {
        options.translations.iter().map(|name| Name::new(name)).collect()
    };
    let mut shown = Vec::new();
    for name in names {
        require_translation(&script, name)?;
        shown.push((
            name,
            show(SourceTerm {
                script: &script,
                source: &source,
                translation: Ident::new(name),
                binders: &binders,
                expr: &expr,
            }),
        ));
    }
    let is_lenient = is_all && shown.iter().any(|(_, text)| text.is_ok());
    let text = |(name, text): (Name, Result<T, Vec<Error>>)| match text {
        Err(errors) if is_lenient => {
            Ok((name, Err(errors.iter().take(1).map(|error| error.diagnostic.message.as_str()).collect())))
        }
        text => text.map(|text| (name, Ok(text))),
    };
    shown.into_iter().map(text).collect()
}

fn require_translation(script: &Script, name: Name) -> Result<(), Vec<Error>> {
    let found = script.translations.find(usize::MAX, Ident::new(name));
    found.map(drop).map_err(|errors| errors.into_iter().map(|diagnostic| Error { source: None, diagnostic }).collect())
}

pub(in crate::cli) fn one_below_another(shown: &[(Name, String)]) -> String {
    match shown {
        [(_, text)] => text.clone(),
        _ => shown.iter().map(|(name, text)| format!("-- {name}\n{text}")).collect::<Vec<_>>().join("\n"),
    }
}
