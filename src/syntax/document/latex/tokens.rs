//! TeX's tokens and arguments. Whatever is searched is also consumed, so that reading stays linear.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Command(&'a str),
    Character(char),
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    /// Whether `@` may be in a command's name.
    pub(super) at_is_letter: bool,
}

impl<'a> Iterator for Tokens<'a> {
    /// With its offset. Comments and spaces are left out.
    type Item = (usize, Token<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_blanks();
        let (start, first) = (self.at, self.character()?);
        if first != '\\' {
            return Some((start, Token::Character(first)));
        }
        let at_is_letter = self.at_is_letter;
        if self.run_of(|letter| letter.is_ascii_alphabetic() || (at_is_letter && letter == '@')).is_empty() {
            self.character()?;
        }
        Some((start, Token::Command(&self.text[start + 1..self.at])))
    }
}

impl<'a> Tokens<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn character(&mut self) -> Option<char> {
        let first = self.rest().chars().next()?;
        self.at += first.len_utf8();
        Some(first)
    }

    pub(super) fn run_of(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|letter| !belongs(letter)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub(super) fn skip_line(&mut self) {
        self.run_of(|letter| !matches!(letter, '\n' | '\r'));
    }

    fn skip_blanks(&mut self) {
        self.run_of(char::is_whitespace);
        while self.rest().starts_with('%') {
            self.skip_line();
            self.run_of(char::is_whitespace);
        }
    }

    pub(super) fn is_before(&mut self, wanted: char) -> bool {
        self.skip_blanks();
        self.rest().starts_with(wanted)
    }

    pub(super) fn eat(&mut self, wanted: char) -> bool {
        self.is_before(wanted) && self.character().is_some()
    }

    /// What is in the braces that come next. If they are never closed, the rest of the text.
    pub(super) fn group(&mut self) -> Option<&'a str> {
        self.eat('{').then(|| self.until('}'))
    }

    /// What is in the square brackets that come next.
    pub(super) fn option(&mut self) -> Option<&'a str> {
        self.eat('[').then(|| self.until(']'))
    }

    fn until(&mut self, closer: char) -> &'a str {
        let (text, start, mut depth) = (self.text, self.at, 0_usize);
        for (at, token) in self.by_ref() {
            match token {
                Token::Character(found) if depth == 0 && (found == closer || found == '}') => return &text[start..at],
                Token::Character('{') => depth += 1,
                Token::Character('}') => depth -= 1,
                _ => {}
            }
        }
        &text[start..]
    }

    /// A group or one token, as a macro takes it.
    pub(super) fn argument(&mut self) -> Option<&'a str> {
        self.group().or_else(|| self.next().map(|(start, _)| &self.text[start..self.at]))
    }

    /// One token, or a command that `\csname` spells.
    pub(super) fn name(&mut self) -> Option<&'a str> {
        let is_spelt = match self.find(|(_, token)| *token != Token::Command("expandafter"))?.1 {
            Token::Command("csname") => true,
            Token::Command(name) => return Some(name),
            Token::Character(_) => false,
        };
        let name = is_spelt.then(|| self.run_of(|letter| letter != '\\').trim())?;
        self.next();
        Some(name)
    }

    /// Passes an argument in which `%` and `\` mean nothing. It ends with its line at the latest.
    pub(super) fn skip_quoted(&mut self, braces_pair: bool) {
        let Some(opener) = self.character() else { return };
        let (closer, mut depth) = (if braces_pair && opener == '{' { '}' } else { opener }, 0_usize);
        while let Some(letter) = self.character().filter(|&letter| letter != '\n' && opener != '\n') {
            match depth {
                0 if letter == closer => break,
                _ if letter == closer => depth -= 1,
                _ if letter == opener => depth += 1,
                _ => {}
            }
        }
    }

    /// Passes the content of a verbatim environment and its `\end`, and gives the offset of that.
    pub(super) fn skip_environment(&mut self, name: &str) -> Option<usize> {
        loop {
            let Some(length) = self.rest().find("\\end") else {
                self.at = self.text.len();
                return None;
            };
            let end = self.at + length;
            self.at = end + "\\end".len();
            self.run_of(|letter| matches!(letter, ' ' | '\t'));
            if let Some(after) = ["{", name, "}"].iter().try_fold(self.rest(), |rest, part| rest.strip_prefix(part)) {
                self.at = self.text.len() - after.len();
                return Some(end);
            }
        }
    }
}

/// An argument's text without its comments, and without spaces or quotation marks around it.
pub(super) fn plain(argument: &str) -> String {
    let lines = argument.lines().map(|line| line.split('%').next().unwrap_or("").trim_start());
    lines.collect::<String>().trim().replace('"', "")
}
