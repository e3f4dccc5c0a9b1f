//! `ecbpv laws`.

use super::arguments::Notation;
use super::{Outcome, output};
use crate::check::Error;
use crate::elaborate::{Shipped, ShippedLaw, shipped};
use crate::report::{Excerpt, latex_listing};

pub(super) fn show(names: &[String], notation: Notation) -> Outcome {
    let everything = Shipped::FILES.map(|(file, _)| file.to_owned());
    let names = if names.is_empty() { &everything[..] } else { names };
    let found = names.iter().map(|name| named(name)).collect::<Result<Vec<_>, _>>().map_err(|error| vec![error])?;
    let (excerpts, texts): (Vec<Excerpt>, Vec<String>) = found.into_iter().flatten().unzip();
    output::print(&if notation == Notation::Latex { latex_listing(&excerpts) } else { texts.join("\n") }).map(|()| 0)
}

/// A theory's file, or each form of a law with the comment above it.
fn named(name: &str) -> Result<Vec<(Excerpt, String)>, Error> {
    let tables = [("translations", crate::source::SHIPPED_TEXT), ("models", crate::model::SHIPPED_TEXT)];
    if let Some((title, file)) = Shipped::FILES.into_iter().chain(tables).find(|(title, _)| *title == name) {
        return Ok(vec![(Excerpt { title, file, law: None }, file.to_owned())]);
    }
    let excerpt = |law: &ShippedLaw| {
        let (title, file) = Shipped::FILES[law.file];
        (Excerpt { title, file, law: Some(law.span) }, format!("{}\n", law.text()))
    };
    let laws: Vec<_> = shipped().laws.iter().filter(|law| law.family.as_str() == name).map(excerpt).collect();
    if !laws.is_empty() {
        return Ok(laws);
    }
    let files = Shipped::FILES.map(|(file, _)| file);
    let mut error = Error::of_run(format!("there is no theory or law `{name}`"));
    let known = shipped().laws.iter().map(|law| law.family.as_str()).chain(files).chain(["translations"]);
    error.diagnostic = error.diagnostic.help(format!("the theories are {}", files.join(", "))).suggest(name, known);
    Err(error)
}
