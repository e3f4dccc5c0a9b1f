//! The commands that read another file.

use super::tokens::{Tokens, plain};
use crate::syntax::Span;

#[derive(Clone)]
pub(crate) struct Inclusion {
    pub(crate) span: Span,
    /// As written, after its folder if that is written apart.
    pub(crate) name: String,
    /// The folder from which that file's own inputs start, if it changes.
    pub(crate) folder: Option<String>,
    pub(crate) origin: Origin,
    /// Whether TeX goes on if there is no such file.
    pub(crate) is_optional: bool,
    /// Whether it is in a conditional or an argument, so that TeX may never come to it.
    pub(crate) is_conditional: bool,
}

/// Where a name starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Paper,
    /// The folder of the nearest `\import` or `\subfile` around it, and then the paper's.
    Current,
    /// The name is a list of packages, which may be beside the paper.
    Packages,
}

impl Inclusion {
    /// Reads the arguments of the command at `start`, if it is one that reads a file.
    pub(super) fn read(command: &str, start: usize, tokens: &mut Tokens) -> Option<Self> {
        let (name, folder, origin) = match command {
            "input" | "@input" | "@@input" | "include" | "InputIfFileExists" => {
                (file_name(tokens)?, None, Origin::Current)
            }
            "subfile" | "subfileinclude" => {
                let name = file_name(tokens)?;
                let folder = name.rsplit_once('/').map(|(folder, _)| folder.to_owned());
                (name, folder, Origin::Current)
            }
            "import" | "inputfrom" | "includefrom" | "subimport" | "subinputfrom" | "subincludefrom" => {
                tokens.eat('*');
                let (folder, file) = (plain(tokens.group()?), file_name(tokens)?);
                let name = if folder.is_empty() { file } else { format!("{}/{file}", folder.trim_end_matches('/')) };
                (name, Some(folder), if command.starts_with("sub") { Origin::Current } else { Origin::Paper })
            }
            "includestandalone" => {
                tokens.option();
                (file_name(tokens)?, None, Origin::Current)
            }
            "usepackage" | "RequirePackage" => {
                tokens.option();
                (plain(tokens.group()?), None, Origin::Packages)
            }
            _ => return None,
        };
        let is_optional = matches!(command, "InputIfFileExists" | "@input");
        Some(Self { span: Span::of(start..tokens.at), name, folder, origin, is_optional, is_conditional: false })
    }

    pub(crate) fn is_named_by_macro(&self) -> bool {
        self.name.contains(['\\', '#'])
    }
}

/// Without braces, a name ends at a space or a command.
fn file_name(tokens: &mut Tokens) -> Option<String> {
    let name = if let Some(braced) = tokens.group() {
        braced
    } else if tokens.eat('"') {
        tokens.run_of(|letter| !matches!(letter, '"' | '\n'))
    } else if tokens.is_before('\\') {
        let start = tokens.at;
        let mut ahead = tokens.clone();
        ahead.next();
        &tokens.text[start..ahead.at]
    } else {
        tokens.run_of(|letter| !letter.is_whitespace() && !"\\%{}".contains(letter))
    };
    Some(plain(name)).filter(|name| !name.is_empty())
}
