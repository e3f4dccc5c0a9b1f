//! The library that `import std` brings.

use super::files::File;
use crate::elaborate::{Language, Theory};

/// What `import std` reads. Its types and functions are one script, so that all files share them.
const PURE_LIBRARY: (&str, &str) = ("<std>/data.ecbpv", include_str!("../../../std/data.ecbpv"));

const LIBRARY_NAME: &str = "<std>/std.ecbpv";

/// The rest is read under the importer's `use` line, so that it speaks of the importer's effects.
const LIBRARY: [(Option<Theory>, &str); 4] = [
    (None, include_str!("../../../std/lemmas.ecbpv")),
    (None, include_str!("../../../std/traversals.ecbpv")),
    (None, include_str!("../../../std/properties.ecbpv")),
    (Some(Theory::Control), include_str!("../../../std/control.ecbpv")),
];

/// The name and the text of what the import means in this file.
pub(super) fn library_text(importer: &File, language: &Language) -> (&'static str, String) {
    if importer.path.is_none() && importer.source.path == LIBRARY_NAME {
        return (PURE_LIBRARY.0, PURE_LIBRARY.1.to_owned());
    }
    let theories = Theory::ALL.into_iter().filter(|&theory| theory == Theory::Nat || language.uses(theory));
    let parts = LIBRARY.iter().filter(|(theory, _)| theory.is_none_or(|theory| language.uses(theory)));
    // Each part is a script by itself, with a `use` line and an import of its own.
    let lines = parts.flat_map(|(_, text)| text.split_inclusive('\n'));
    let text: String = lines.filter(|line| !line.starts_with("use ") && !line.starts_with("import ")).collect();
    (LIBRARY_NAME, Language::new(theories.collect()).use_line() + "import std\n" + &text)
}
