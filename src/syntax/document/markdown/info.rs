//! What the words after an opening fence say of its content.

use crate::syntax::document::resembles_ours;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fence {
    Script,
    /// Its language is nearly ours.
    Misspelt,
    Code,
    /// Its content is Markdown.
    Directive,
    /// Its content may be Markdown or code.
    UnknownDirective,
}

/// MyST's directives that take a language.
const CODE_DIRECTIVES: &str = "code code-block code-cell sourcecode";
const PROSE_DIRECTIVES: &str = "admonition attention card caution container danger div dropdown epigraph error \
    exercise figure grid grid-item grid-item-card hint important margin note only proof seealso sidebar solution \
    tab tab-item tab-set tabs tip toggle topic warning";
/// The engines of Quarto and R Markdown in which a fence is likely to be shown.
const EXAMPLE_ENGINES: &str = "bash julia markdown md python r sh text verbatim";

impl Fence {
    pub(super) fn of(info: &str) -> Self {
        let info = info.trim().to_lowercase();
        let mut words = info.split([' ', '\t', ',', '{', '}']).filter(|word| !word.is_empty());
        let is_among = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let (first, is_braced) = (words.next().unwrap_or(""), info.starts_with('{'));
        let takes_language = is_braced && is_among(CODE_DIRECTIVES, first);
        let language = if takes_language { words.next().unwrap_or("") } else { first };
        let language = language.split([':', '=', '[', '(', ';']).find(|part| !part.is_empty()).unwrap_or("");
        // Quarto shows a cell as an example if its braces are doubled.
        if info.starts_with("{{") {
            Self::Code
        } else if language.trim_start_matches('.') == "ecbpv" || (is_braced && words.any(|word| word == ".ecbpv")) {
            Self::Script
        } else if resembles_ours(language) {
            Self::Misspelt
        } else if first.starts_with("ad-")
            || is_braced && (first.starts_with("prf:") || is_among(PROSE_DIRECTIVES, first))
        {
            Self::Directive
        } else if is_braced && !takes_language && !first.starts_with(['.', '#']) && !is_among(EXAMPLE_ENGINES, first) {
            Self::UnknownDirective
        } else {
            Self::Code
        }
    }
}
