//! The script inside a Markdown or LaTeX document.

use super::{Diagnostic, Source, Span};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};
use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

/// Whether a file of this name is a document, whose script is in blocks.
pub(crate) fn is_document(path: &Path) -> bool {
    Markup::of(path).is_some()
}

/// The script in a file: all of it, or a document's blocks with everything between them blanked, so that
/// offsets stay those of the document. A document with no block has none.
pub(crate) fn script_of(source: &Source) -> Result<Option<Cow<'_, str>>, Diagnostic> {
    let blocks = match Markup::of(Path::new(&source.path)) {
        Some(Markup::Markdown) => fences(&source.text),
        Some(Markup::Latex) => environments(&source.text)?,
        None => return Ok(Some(Cow::Borrowed(&source.text))),
    };
    let mut script = String::new();
    for block in &blocks {
        // Line feeds, so that a line comment ends with its block.
        script.extend(std::iter::repeat_n('\n', block.start.saturating_sub(script.len())));
        script.push_str(&source.text[script.len().min(block.end)..block.end]);
    }
    Ok((!blocks.is_empty()).then_some(Cow::Owned(script)))
}

enum Markup {
    Markdown,
    Latex,
}

/// The environments whose content is a script. `ecbpv.sty` does not typeset the starred one.
const SCRIPTS: [&str; 2] = ["ecbpv", "ecbpv*"];
/// The environments whose content LaTeX does not read as LaTeX.
const VERBATIM: [&str; 6] = ["comment", "verbatim", "verbatim*", "Verbatim", "lstlisting", "minted"];

impl Markup {
    fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "md" | "markdown" => Some(Self::Markdown),
            "tex" => Some(Self::Latex),
            _ => None,
        }
    }
}

/// A fence in a list or a quotation comes as one range for each line.
fn fences(text: &str) -> Vec<Range<usize>> {
    let (mut blocks, mut inside) = (Vec::new(), false);
    for (event, range) in Parser::new(text).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                inside = info.split([' ', '\t', ',']).next() == Some("ecbpv");
            }
            Event::End(TagEnd::CodeBlock) => inside = false,
            Event::Text(_) if inside => blocks.push(range),
            _ => {}
        }
    }
    blocks
}

fn environments(text: &str) -> Result<Vec<Range<usize>>, Diagnostic> {
    let (mut blocks, mut reader, mut may_skip) = (Vec::new(), Commands { text, at: 0 }, true);
    while let Some((start, command)) = reader.next() {
        match command {
            "begin" => {
                let Some(name) = reader.argument().filter(|name| SCRIPTS.contains(name) || VERBATIM.contains(name))
                else {
                    continue;
                };
                let (first, closing) = (reader.at, format!("\\end{{{name}}}"));
                let length = text[first..].find(&closing);
                if SCRIPTS.contains(&name) {
                    let span = Span { start: start as u32, end: first as u32 };
                    let unclosed =
                        || Diagnostic::new(span, "this environment is never closed").help(format!("add `{closing}`"));
                    blocks.push(first..first + length.ok_or_else(unclosed)?);
                }
                reader.at += length.unwrap_or(0);
            }
            "end" if reader.argument() == Some("document") => break,
            // What follows `\let\name` is only being named.
            "let" => drop((reader.next(), reader.next())),
            "iffalse" if may_skip => match (Commands { ..reader }).end_of_false_branch() {
                Some(end) => reader.at = end,
                None => may_skip = false,
            },
            _ => {}
        }
    }
    Ok(blocks)
}

/// The commands of a LaTeX text, each with its offset, leaving out comments and `\verb`.
struct Commands<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Iterator for Commands<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let start = self.at + self.text[self.at..].find(['\\', '%'])?;
            let rest = &self.text[start + 1..];
            if self.text[start..].starts_with('%') {
                self.at = start + 1 + rest.find(['\n', '\r']).unwrap_or(rest.len());
                continue;
            }
            let letters = rest.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(rest.len());
            let (command, after) = rest.split_at(if letters > 0 { letters } else { rest.chars().next()?.len_utf8() });
            self.at = start + 1 + command.len();
            if command != "verb" {
                return Some((start, command));
            }
            let mut quoted = after.strip_prefix('*').unwrap_or(after).chars();
            let delimiter = quoted.next()?;
            self.at =
                self.text.len() - quoted.as_str().split_once([delimiter, '\n']).map_or(0, |(_, after)| after.len());
        }
    }
}

impl<'a> Commands<'a> {
    /// The name in braces that comes next.
    fn argument(&mut self) -> Option<&'a str> {
        let inside = self.text[self.at..].trim_start_matches(' ').strip_prefix('{')?;
        let length = inside.find(|letter: char| !letter.is_ascii_alphabetic() && letter != '*')?;
        self.at = self.text.len() - inside[length..].strip_prefix('}')?.len();
        Some(&inside[..length])
    }

    /// Just past the `\else` or `\fi` of the conditional that has been opened.
    fn end_of_false_branch(mut self) -> Option<usize> {
        let mut depth = 0_usize;
        loop {
            match self.next()?.1 {
                "fi" | "else" if depth == 0 => return Some(self.at),
                "fi" => depth -= 1,
                // A command such as `\ifthenelse` takes arguments and has no `\fi`, and `\iff` is an arrow.
                name if name.starts_with("if") && name != "iff" && !self.text[self.at..].starts_with('{') => depth += 1,
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The words of the script, after checking that each is where the document has it.
    fn words(path: &str, text: &str) -> Option<String> {
        let source = Source::new(path, text);
        let script = script_of(&source).unwrap()?;
        assert!(script.bytes().zip(text.bytes()).all(|(kept, written)| kept == written || kept == b'\n'));
        Some(script.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn markdown_gives_only_its_ecbpv_fences() {
        let text = "é\n```ecbpv\none\n```\n```rust\nno\n```\n> ~~~ecbpv title\n> two\n> three\n> ~~~\n\n\
            - item\n\n  ```ecbpv\n  four\n  ```\n\n````text\n```ecbpv\nno\n```\n````\n<!--\n```ecbpv\nno\n```\n-->\n";
        assert_eq!(words("a.md", text).as_deref(), Some("one two three four"));
        assert_eq!(words("a.md", "```ecbpvx\nno\n```\n"), None);
    }

    #[test]
    fn latex_that_is_commented_out_is_skipped() {
        let block = |word: &str| format!("\\begin{{ecbpv}} {word} \\end{{ecbpv}}");
        let (no, text) = (block("no"), ["one", "two", "three", "four"].map(block));
        let [one, two, three, four] = text;
        let text = format!(
            "é 5\\% {one}\n% {no}\n\\\\% {no}\n\\iffalse \\ifx ab\\fi $\\iff$ {no}\\else {two}\\fi\n\\verb|{no}%| {three}\n\
             \\begin{{comment}}{no}\\end{{comment}}\\begin{{verbatim}}{no}\\end{{verbatim}}\n\
             \\let\\ifdraft\\iffalse {four} \\ifdraft\\fi \\begin{{ecbpv*}} five \\end{{ecbpv*}}\\end{{document}}{no}"
        );
        assert_eq!(words("a.tex", &text).as_deref(), Some("one two three four five"));
        assert_eq!(words("a.tex", "no block \\"), None);
    }

    #[test]
    fn an_unclosed_environment_is_an_error_at_its_start() {
        let error = script_of(&Source::new("a.tex", "ab\n\\begin{ecbpv}\nlemma")).unwrap_err();
        assert_eq!(error.span, Span { start: 3, end: 16 });
    }
}
