//! `ecbpv eval`.

use super::terms::{surroundings, term_source};
use crate::check::{Error, Script, ShownState, Single, SourceTerm};
use crate::cli::arguments::EvalOptions;
use crate::cli::{Outcome, output};
use crate::machine::Unfinished;
use crate::report::{outcome_line, state_text};
use crate::syntax::{DeclKind, Expr, Source};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

/// The exit code of a run that did not finish.
pub(in crate::cli) const UNFINISHED: u8 = 3;

pub(in crate::cli) fn eval(options: &EvalOptions) -> Outcome {
    let source = term_source(&options.term)?;
    match Single::parse(&source) {
        Ok((binders, expr)) => {
            run(Single::new(&surroundings(&options.term, &source)?, &source, &expr, &binders)?, &expr, options)
        }
        Err(errors) => evals(&source, options).unwrap_or(Err(errors)),
    }
}

/// Runs each `eval` of a script. Absent if the text has no declaration.
fn evals(source: &Arc<Source>, options: &EvalOptions) -> Option<Outcome> {
    let script = Script::around(
        Arc::clone(source),
        Some(Path::new(&source.path)).filter(|path| path.is_file()),
        &Default::default(),
    );
    let source = &script.source;
    script.decls.iter().find(|decl| !matches!(decl.kind, DeclKind::Broken(ref names) if names.is_empty()))?;
    let mut worst = None;
    for decl in script.decls.iter().filter(|_| script.errors.is_empty()) {
        let DeclKind::Eval { name, translation, body } = &decl.kind else { continue };
        let ran = output::print(&format!("{}:\n", name.name)).and_then(|()| match *translation {
            None => run(Single::new(&script, source, body, &[])?, body, options),
            Some(translation) => {
                let term = SourceTerm { script: &script, source, translation, binders: &[], expr: body };
                super::translating::run(term, options).and_then(|(text, code)| output::print(&text).map(|()| code))
            }
        });
        match ran {
            Ok(code) => worst = worst.max(Some(code)),
            failed => return Some(failed),
        }
    }
    let none = || vec![Error::of_file(&source.path, "this script has no `eval`")];
    Some(worst.ok_or_else(|| if script.errors.is_empty() { none() } else { script.errors.clone() }))
}

fn run(mut single: Single, written: &Expr, options: &EvalOptions) -> Outcome {
    let (mut count, mut branch) = (0, 1);
    let mut watch = |state: ShownState| {
        count += 1;
        let mut text = if state.branch == branch { String::new() } else { format!("branch {}\n", state.branch) };
        branch = state.branch;
        text += &if count > options.states {
            format!("the trace stops after {} states\n", options.states)
        } else {
            state_text(count, &state)
        };
        if output::print(&text).is_err() || count > options.states {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    match single.run(written.span(), options.trace.then_some(&mut watch)).map_err(|error| vec![error])? {
        Ok(outcomes) => output::print(&outcomes.iter().map(outcome_line).collect::<String>()).map(|()| 0),
        Err(reached @ Unfinished::Constant(_)) => Err(vec![Error::of_run(format!("this cannot be run: {reached}"))]),
        Err(unfinished) => output::print(&format!("unknown: {unfinished}\n")).map(|()| UNFINISHED),
    }
}
