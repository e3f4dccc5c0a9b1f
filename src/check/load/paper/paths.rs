//! Where TeX finds the file that an input names.

use crate::check::load::disk::Files;
use crate::check::load::files::{canonical, tidy};
use crate::syntax::{Inclusion, Origin};
use std::path::{Path, PathBuf};

/// How many folders above a chapter its paper may be.
const MAX_ASCENT: usize = 4;

/// Files that come with TeX, and that papers input.
const DISTRIBUTED: &str = "amssym binhex cyracc epsf glyphtounicode glyphtounicode-cmr insbox miniltx pdf-trans \
    pdfcolor pictex random supp-pdf xy xypic";
/// The extensions of pictures, bibliographies and the like.
const GENERATED: &str = "aux bbl cfg def eps_tex fd ind pdf_t pdf_tex pgf pstex_t tikz toc";

#[derive(Clone)]
pub(super) struct Folders {
    /// Where TeX runs. For a chapter that is read without its paper, the folders where it may run.
    paper: Vec<PathBuf>,
    /// Those of the `\import` and `\subfile` commands that are open, outermost first.
    imported: Vec<PathBuf>,
}

impl Folders {
    pub(super) fn of_paper(path: &Path, is_whole: bool) -> Self {
        let mut paper = if is_whole { vec![folder_of(path)] } else { folders_around(path) };
        paper.extend(path.is_symlink().then(|| folder_of(&canonical(path))));
        Self { paper, imported: Vec::new() }
    }

    /// The file, and the folders for its own inputs. The last resort is the folder of `parent`, the file that names it.
    pub(super) fn find(&self, inclusion: &Inclusion, parent: &Path, files: &Files) -> Option<(PathBuf, Self)> {
        let imported = self.imported.iter().rev().filter(|_| inclusion.origin == Origin::Current);
        let (beside, names) = (folder_of(parent), [format!("{}.tex", inclusion.name), inclusion.name.clone()]);
        let bases = imported.chain(self.paper.first()).chain([&beside]).chain(self.paper.iter().skip(1));

        let (base, path) = bases
            .flat_map(|base| names.iter().map(move |name| (base, base.join(name))))
            .find(|(_, path)| files.is_file(path))?;
        let mut folders = self.clone();
        folders.imported.extend(inclusion.folder.iter().map(|folder| tidy(&base.join(folder))));
        Some((tidy(&path), folders))
    }

    pub(super) fn package(&self, name: &str, files: &Files) -> Option<PathBuf> {
        Some(self.paper.first()?.join(format!("{name}.sty"))).filter(|path| files.is_file(path))
    }
}

/// Whether a file of this name is known to have no block, so that its absence hides nothing.
pub(super) fn has_no_claims(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    DISTRIBUTED.split(' ').any(|known| known == name.trim_end_matches(".tex"))
        || GENERATED.split(' ').any(|known| known == extension)
}

pub(super) fn folder_of(path: &Path) -> PathBuf {
    path.parent().unwrap_or(Path::new("")).to_path_buf()
}

/// The file's folder and those above it, nearest first, up to the top of its repository.
pub(super) fn folders_around(path: &Path) -> Vec<PathBuf> {
    let above = |folder: &PathBuf| (!folder.join(".git").exists()).then(|| tidy(&folder.join("..")));
    std::iter::successors(Some(folder_of(path)), above).take(MAX_ASCENT + 1).collect()
}
