//! `ecbpv fmt`.

use super::fixing::rewritten;
use super::{BAD_INPUT, Outcome, destination, inputs, output};
use crate::check::{Error, Input, read_source};
use crate::syntax::{self, Diagnostic, Edit, Formatted};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// With `only_checks` nothing is written, and the exit code says whether anything would be.
pub(super) fn format(paths: &[PathBuf], only_checks: bool) -> Outcome {
    let (found, mut errors, mut has_changes) = (inputs::find(paths), Vec::new(), false);
    for input in found.inputs {
        match input {
            Input::Path(path) => match format_file(&path, only_checks) {
                Ok(is_changed) => has_changes |= is_changed,
                Err(found) => errors.extend(found),
            },
            Input::Failed(error) => errors.push(error),
            Input::Text(..) => {}
        }
    }
    output::print_warnings(&inputs::unformatted(&found.passed_over));
    output::print_errors(&errors);
    Ok(if errors.is_empty() { u8::from(only_checks && has_changes) } else { BAD_INPUT })
}

/// Says whether its layout was other than ours.
fn format_file(path: &Path, only_checks: bool) -> Result<bool, Vec<Error>> {
    let unreadable = |error| vec![Error::of_file(&path.to_string_lossy(), format!("cannot read it: {error}"))];
    let source = Arc::new(read_source(path).map_err(unreadable)?);
    let placed =
        |messages: Vec<Diagnostic>| Vec::from_iter(messages.into_iter().map(|message| Error::new(&source, message)));

    let Formatted { edits, warnings } = syntax::format(&source).map_err(placed)?;
    output::print_warnings(&placed(warnings));
    let first = edits.first().map(|edit| source.position(edit.span.start));
    match first {
        Some((line, column)) if only_checks => {
            output::print(&format!("{}:{line}:{column}: not formatted\n", source.path))?
        }
        None if only_checks => {}
        _ if path == "-" => output::print(&Edit::applied(&edits, &source.text))?,
        Some(_) => {
            let stored = rewritten(&source, edits).ok_or_else(|| {
                vec![Error::of_file(&source.path, "only a file in UTF-8 can be formatted, so it is left as it is")]
            })?;
            destination::write(path, &stored.new)?;
            output::print_aside(&format!("{}: formatted\n", source.path));
        }
        None => {}
    }
    Ok(first.is_some())
}
