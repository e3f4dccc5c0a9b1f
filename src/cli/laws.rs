//! `ecbpv laws`.

use super::{Outcome, output};
use crate::check::Error;
use crate::elaborate::{Shipped, shipped};

pub(super) fn show(names: &[String]) -> Outcome {
    let everything = || Shipped::FILES.iter().map(|&(_, text)| text.to_string()).collect();
    let texts = if names.is_empty() {
        Ok(everything())
    } else {
        names.iter().map(|name| text_of(name)).collect::<Result<Vec<_>, _>>()
    };
    output::print(&texts.map_err(|error| vec![error])?.join("\n")).map(|()| 0)
}

/// A theory's file, or a law with the comment above it.
fn text_of(name: &str) -> Result<String, Error> {
    if let Some((_, text)) = Shipped::FILES.iter().find(|(file, _)| *file == name) {
        return Ok(text.to_string());
    }
    if name == "translations" {
        return Ok(crate::source::SHIPPED_TEXT.to_string());
    }
    if name == "models" {
        return Ok(crate::model::SHIPPED_TEXT.to_string());
    }
    let laws: Vec<String> = shipped()
        .laws
        .iter()
        .filter(|law| law.family.as_str() == name)
        .map(|law| format!("{}\n", law.text()))
        .collect();
    if !laws.is_empty() {
        return Ok(laws.join("\n"));
    }
    let files = Shipped::FILES.map(|(file, _)| file);
    let mut error = Error::of_run(format!("there is no theory or law `{name}`"));
    let known = shipped().laws.iter().map(|law| law.family.as_str()).chain(files).chain(["translations"]);
    error.diagnostic = error.diagnostic.help(format!("the theories are {}", files.join(", "))).suggest(name, known);
    Err(error)
}
