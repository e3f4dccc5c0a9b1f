//! Imports: of a file, and of the library that is built into the binary.

use super::files::{File, read_source};
use super::paper::with_chapters;
use super::parsing::{Parsed, parse};
use super::script::{Imported, Loader};
use crate::check::verdict::Error;
use crate::elaborate::{Language, Theory};
use crate::syntax::{self, Decl, DeclKind, Diagnostic, Source, Span};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_IMPORT_DEPTH: usize = 64;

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

impl Loader {
    pub(super) fn import(&mut self, importer: usize, written: &str, span: Span) -> Result<Arc<Imported>, Diagnostic> {
        // A link's imports are those of the file that it leads to, so that a file means the same by every path.
        let own = self.files[importer]
            .path
            .as_ref()
            .map(|own| own.canonicalize().ok().filter(|_| own.is_symlink()).unwrap_or(own.clone()));
        let folder = own.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let (path, quoted) = (folder.join(written), syntax::quote(written));
        let unreadable = |error: std::io::Error| {
            Diagnostic::new(span, format!("cannot read {quoted}: {error}"))
                .help("the path starts from the importing file's folder")
        };
        let canonical = path.canonicalize().map_err(unreadable)?;
        match self.imported.get(&canonical) {
            Some(Some(known)) => return Ok(Arc::clone(known)),
            Some(None) => {
                return Err(Diagnostic::new(span, format!("an import cycle: {quoted} is this file, or imports it")));
            }
            None if self.depth == MAX_IMPORT_DEPTH => {
                return Err(Diagnostic::new(
                    span,
                    format!("imports nest more than {MAX_IMPORT_DEPTH} deep, which is the limit"),
                ));
            }
            // Reading a pipe or a device could wait for ever.
            None if !canonical.is_file() => return Err(Diagnostic::new(span, format!("{quoted} is not a file"))),
            None => {}
        }
        let source = with_chapters(Arc::new(read_source(&path).map_err(unreadable)?), Some(&path));
        Ok(self.take_in(File { source, path: Some(path) }, canonical))
    }

    pub(super) fn import_library(
        &mut self,
        importer: usize,
        language: &Language,
        decl: &Decl,
    ) -> Result<Arc<Imported>, Diagnostic> {
        if let DeclKind::Library(name) = decl.kind
            && name.name.as_str() != "std"
        {
            let error =
                Diagnostic::new(name.span, format!("there is no library `{}`: the only one is `std`", name.name));
            return Err(error.help(format!("a file is imported by its path, as in `import \"{}.ecbpv\"`", name.name)));
        }
        let own = &self.files[importer];
        let (name, text) = if own.path.is_none() && own.source.path == LIBRARY_NAME {
            (PURE_LIBRARY.0, PURE_LIBRARY.1.to_owned())
        } else {
            let theories = Theory::ALL.into_iter().filter(|&theory| theory == Theory::Nat || language.uses(theory));
            let parts = LIBRARY.iter().filter(|(theory, _)| theory.is_none_or(|theory| language.uses(theory)));
            // Each part is a script by itself, with a `use` line and an import of its own.
            let lines = parts.flat_map(|(_, text)| text.split_inclusive('\n'));
            let text: String = lines.filter(|line| !line.starts_with("use ") && !line.starts_with("import ")).collect();
            (LIBRARY_NAME, Language::new(theories.collect()).use_line() + "import std\n" + &text)
        };
        let key = Path::new(name).join(text.lines().next().unwrap_or_default());
        let known = self.imported.get(&key).cloned().flatten();
        Ok(known.unwrap_or_else(|| self.take_in(File { source: Arc::new(Source::new(name, text)), path: None }, key)))
    }

    fn take_in(&mut self, file: File, key: PathBuf) -> Arc<Imported> {
        let source = &file.source;
        let Parsed { decls, mut errors, warnings } = parse(source);
        self.warnings.extend(Error::all(source, warnings));
        let mut language = Language::of_script(&decls, &mut errors);
        language.algebra.imported_into(self.store.top());
        self.files.push(file);
        self.imported.insert(key.clone(), None);
        self.depth += 1;
        let (number, widest) = (self.files.len() - 1, self.store.widest);
        self.store.widest = self.store.top() | language.top();
        let (scope, translations) = self.declare_all(number, &decls, language, errors);
        let loaded = Arc::new((scope, translations, number));
        self.store.widest = widest;
        self.depth -= 1;
        self.imported.insert(key, Some(Arc::clone(&loaded)));
        loaded
    }
}
