//! Reading a paper and the files that it inputs.

use super::paths::{self, Folders};
use crate::check::load::disk::Files;
use crate::check::load::files::canonical;
use crate::stack::deep;
use crate::syntax::{
    Blocks, Contents, Diagnostic, Inclusion, Item, LatexReader, MAX_SCRIPT_BYTES, Macros, Origin, Source, Span, quote,
};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_INPUT_DEPTH: usize = 1_000;

pub(super) struct Known<'a> {
    /// The files that are read already, by canonical path.
    pub(super) read: FxHashMap<PathBuf, (Arc<Source>, PathBuf)>,
    pub(super) files: &'a Files,
}

pub(super) struct Paper {
    /// Each file once, in the order in which TeX first reads them. The first is the paper's own.
    pub(super) files: Vec<Chapter>,
    pub(super) by_path: FxHashMap<PathBuf, usize>,
    /// Its class, and the options of that.
    pub(super) class: Option<(String, String)>,
}

pub(super) struct Chapter {
    pub(super) source: Arc<Source>,
    pub(super) path: PathBuf,
    pub(super) blocks: Blocks,
    pub(super) contents: Contents,
    /// Each command that reads a file, and that file's number.
    pub(super) inputs: Vec<(Span, usize)>,
    is_being_read: bool,
}

struct Reading<'a> {
    paper: Paper,
    known: &'a Known<'a>,
    macros: Macros,
    depth: usize,
}

impl Paper {
    pub(super) fn read(source: Arc<Source>, path: &Path, known: &Known) -> Self {
        let paper = Self { files: Vec::new(), by_path: FxHashMap::default(), class: None };
        let mut reading = Reading { paper, known, macros: Macros::default(), depth: 0 };
        let folders = Folders::of_paper(path, is_whole_document(&source));
        reading.file(source, path.to_path_buf(), &folders);
        reading.paper
    }
}

impl Chapter {
    pub(super) fn is_own_script(&self) -> bool {
        self.contents.has_use || self.contents.has_import
    }

    pub(super) fn is_of_interest(&self) -> bool {
        !(self.blocks.ranges.is_empty() && self.blocks.errors.is_empty() && self.blocks.warnings.is_empty())
    }
}

/// Whether it has a class, other than one that is made for parts of papers.
pub(super) fn is_whole_document(source: &Source) -> bool {
    let (mut reader, mut macros) = (LatexReader::new(&source.text, false), Macros::default());
    let class = std::iter::from_fn(|| reader.next(&mut macros))
        .find_map(|item| if let Item::Class(class, _) = item { Some(class) } else { None });
    class.is_some_and(|class| class != "subfiles" && class != "standalone")
}

impl Reading<'_> {
    fn file(&mut self, source: Arc<Source>, path: PathBuf, folders: &Folders) -> usize {
        let (number, is_package) = (self.paper.files.len(), path.extension().is_some_and(|it| it == "sty"));
        self.paper.by_path.insert(canonical(&path), number);
        let (blocks, contents, inputs) = Default::default();
        self.paper.files.push(Chapter {
            source: Arc::clone(&source),
            path,
            blocks,
            contents,
            inputs,
            is_being_read: true,
        });
        let mut reader = LatexReader::new(&source.text, is_package);
        while let Some(item) = reader.next(&mut self.macros) {
            match item {
                Item::Input(inclusion) if inclusion.origin == Origin::Packages => {
                    self.packages(number, &inclusion, folders)
                }
                Item::Input(inclusion) => {
                    let trouble = self.input(number, &inclusion, folders).err();
                    trouble.into_iter().for_each(|item| self.paper.files[number].blocks.add(item));
                }
                Item::Class(class, options) if number == 0 => self.paper.class = Some((class, options)),
                item => self.paper.files[number].blocks.add(item),
            }
        }
        let chapter = &mut self.paper.files[number];
        (chapter.contents, chapter.is_being_read) = (chapter.blocks.contents(&source.text), false);
        number
    }

    fn input(&mut self, parent: usize, inclusion: &Inclusion, folders: &Folders) -> Result<(), Item> {
        let passed_over = |why: String, help: &str| {
            Item::Warning(Diagnostic::new(inclusion.span, format!("{why}, so no claim in it is checked")).help(help))
        };
        match folders.find(inclusion, &self.paper.files[parent].path, self.known.files) {
            Some((path, folders)) => self.follow(parent, inclusion, path, &folders),
            None if paths::has_no_claims(&inclusion.name) => Ok(()),
            None if inclusion.is_named_by_macro() => {
                Err(passed_over("this input is named by a macro".into(), "write the file's name out"))
            }
            None if inclusion.is_optional => Ok(()),
            None => Err(passed_over(
                format!("the input {} cannot be found", quote(&inclusion.name)),
                "the path starts from the paper's folder; if the file may be absent, use `\\InputIfFileExists`",
            )),
        }
    }

    /// A package of the author's own may define an environment from ours.
    fn packages(&mut self, parent: usize, inclusion: &Inclusion, folders: &Folders) {
        for name in inclusion.name.split(',').map(str::trim).filter(|name| !name.ends_with("ecbpv")) {
            let path = folders
                .package(name, self.known.files)
                .filter(|path| !self.paper.by_path.contains_key(&canonical(path)));
            if let Some(path) =
                path.filter(|path| self.known.files.read(path).is_ok_and(|it| it.text.contains("ecbpv")))
            {
                _ = self.follow(parent, inclusion, path, folders);
            }
        }
    }

    fn follow(&mut self, parent: usize, inclusion: &Inclusion, path: PathBuf, folders: &Folders) -> Result<(), Item> {
        let error = |message: String| Item::Error(Diagnostic::new(inclusion.span, message));
        let (canonical, quoted) = (canonical(&path), quote(&inclusion.name));
        let number = match self.paper.by_path.get(&canonical) {
            Some(&number) if !self.paper.files[number].is_being_read => number,
            // A guard may keep TeX from going round, and the file is checked anyway.
            Some(_) if inclusion.is_conditional => return Ok(()),
            Some(_) => return Err(error(format!("an input cycle: {quoted} is this file, or inputs it"))),
            None if self.depth == MAX_INPUT_DEPTH => {
                return Err(error(format!("inputs nest more than {MAX_INPUT_DEPTH} deep, which is the limit")));
            }
            None => {
                let read = || self.known.files.read(&path).map(|source| (Arc::new(source), path.clone()));
                let read = self.known.read.get(&canonical).cloned().map_or_else(read, Ok);
                let (source, path) = read.map_err(|cause| error(format!("cannot read {quoted}: {cause}")))?;
                if source.text.len() > MAX_SCRIPT_BYTES {
                    return Err(error(format!("{quoted} is longer than the limit of {} MiB", MAX_SCRIPT_BYTES >> 20)));
                }
                self.depth += 1;
                let number = deep(|| self.file(source, path, folders));
                self.depth -= 1;
                number
            }
        };
        self.paper.files[parent].inputs.push((inclusion.span, number));
        Ok(())
    }
}
