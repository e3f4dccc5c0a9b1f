//! The library that `import std` brings.

use super::files::File;
use crate::elaborate::{Language, Scope, Theory};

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
    if is_library(importer) {
        return (PURE_LIBRARY.0, PURE_LIBRARY.1.to_owned());
    }
    let parts = LIBRARY.iter().filter(|(theory, _)| theory.is_none_or(|theory| language.uses(theory)));
    // Each part is a script by itself, with a `use` line and an import of its own.
    let lines = parts.flat_map(|(_, text)| text.split_inclusive('\n'));
    let text: String = lines.filter(|line| !line.starts_with("use ") && !line.starts_with("import ")).collect();
    (LIBRARY_NAME, use_line(language) + "import std\n" + &text)
}

/// Whether it is the part that is read under an importer's `use` line.
pub(super) fn is_library(file: &File) -> bool {
    file.path.is_none() && file.source.path == LIBRARY_NAME
}

/// Where the library has been read under several `use` lines, its names mean those of the scope's own.
pub(super) fn prefer_own_library(scope: &mut Scope, position: usize, files: &[File]) {
    let copies: Vec<usize> = (0..files.len()).filter(|&file| is_library(&files[file])).collect();
    let line = use_line(&scope.language);
    let own = copies.iter().find(|&&file| copies.len() > 1 && files[file].source.text.starts_with(&line));
    own.inspect(|&&own| scope.prefer(position, own, &copies));
}

/// Only the effects matter, and the library has no `rec`.
fn use_line(language: &Language) -> String {
    let is_kept = |&theory: &Theory| theory == Theory::Nat || (theory != Theory::Rec && language.uses(theory));
    Language::new(Theory::ALL.into_iter().filter(is_kept).collect()).use_line()
}
