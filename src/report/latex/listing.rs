//! What `laws`, `translate` and `denote` print, as LaTeX.

use super::claim::entry;
use super::layout::{MAX_STATED, declarations, equation};
use super::math::{Row, Typesetter};
use super::paper::digest;
use super::proof::law_name;
use super::statement::Statement;
use super::text::{code, prose};
use super::{aside, document};
use crate::check::{Denoted, type_classes};
use crate::name::Name;
use crate::syntax::{self, DeclKind, Expr, ExprKind, Ident, Span, parse_script, print_type};

/// A built-in file, or one law of it.
pub(crate) struct Excerpt {
    pub(crate) title: &'static str,
    pub(crate) file: &'static str,
    pub(crate) law: Option<Span>,
}

pub(crate) fn latex_listing(excerpts: &[Excerpt]) -> String {
    document(&excerpts.iter().map(excerpt).collect::<String>())
}

fn excerpt(&Excerpt { title, file, law }: &Excerpt) -> String {
    let (decls, mut end) = (parse_script(file).0, 0);
    let classes = type_classes(&decls).collect();
    let mut text = if law.is_some() { String::new() } else { aside(&format!("\\ecbpvTheory{{{title}}}")) };
    for decl in &decls {
        let before = &file[std::mem::replace(&mut end, decl.span.end as usize)..decl.span.start as usize];
        let paragraph = |lines: &str| {
            let lines: Vec<&str> = lines.lines().filter_map(|line| line.strip_prefix("--")).collect();
            prose(&lines.concat())
        };
        let comments: Vec<String> = before.split("\n\n").map(paragraph).filter(|text| !text.is_empty()).collect();
        let comment = comments.join("\n");
        match &decl.kind {
            _ if law.is_some_and(|law| law != decl.span) => {}
            DeclKind::Claim(claim) => {
                let (name, statement) = (claim.name.name, Statement::of(claim, &classes).text());
                let heading = format!("\\ecbpvLaw{{{}}}{{{comment}}}", law_name(name));
                text += &entry(&digest(name.as_str()), &heading, &statement, "", "");
            }
            // Each law says what its own types are.
            DeclKind::Use(_) | DeclKind::Abstract(..) => text += &aside(&format!("\\ecbpvComment{{{comment}}}")),
            _ => text += &aside(&format!("\\ecbpvComment{{{comment}}}\n{}", declarations([decl]))),
        }
    }
    text
}

/// A term as it was written, and what it becomes.
pub(crate) struct Image<T> {
    pub(crate) term: Expr,
    pub(crate) has_variables: bool,
    pub(crate) image: T,
}

/// For each translation: its result, or why it has none.
pub(crate) fn latex_translations(shown: &[(Name, Result<Image<Expr>, String>)], is_normal: bool) -> String {
    let (math, relation) = (Typesetter::default(), if is_normal { "\\ecbpvEqual" } else { "=" });
    let one = |(name, translated): &(Name, Result<Image<Expr>, String>)| match translated {
        Ok(Image { term, image, .. }) => {
            let source = ExprKind::Translate(term.clone(), Some(Ident::new(*name))).into();
            equation(math.stated(&source), relation, math.stated(image), "")
        }
        Err(reason) => refusal(*name, reason),
    };
    let has_variables = shown.iter().any(|(_, own)| own.as_ref().is_ok_and(|own| own.has_variables));
    document(&(shown.iter().map(one).collect::<String>() + &convention(has_variables, "translation")))
}

/// With the term's type.
type Denotation = Result<Image<(syntax::Type, Denoted)>, String>;

/// Each has a name if it is of a translation.
pub(crate) fn latex_denotations(model: Name, shown: &[(Option<Name>, Denotation)]) -> String {
    let (math, types) = (Typesetter::default(), Typesetter { is_declaration: true, ..Typesetter::default() });
    let set = |text: String| -> Vec<Row> { types.bounded(&text, None, MAX_STATED) };
    let one = |(translation, denotation): &(Option<Name>, Denotation)| match denotation {
        Ok(Image { term, has_variables, image: (ty, denoted) }) => format!(
            "\\ecbpvPart{{In the model {}{}:}}\n{}{}which has the type ${}$.\n{}",
            code(model.as_str()),
            translation.map_or(String::new(), |name| format!(", under {}", code(name.as_str()))),
            equation(set(format!("[[{}]]", print_type(ty))), "=", set(print_type(&denoted.ty)), ""),
            equation(math.stated(&ExprKind::Translate(term.clone(), None).into()), "=", math.stated(&denoted.term), ""),
            math.ty(&print_type(&denoted.judgement)),
            convention(*has_variables, "denotation"),
        ),
        Err(reason) => refusal(translation.unwrap_or(model), reason),
    };
    document(&shown.iter().map(one).collect::<String>())
}

fn convention(has_variables: bool, noun: &str) -> String {
    if has_variables { format!("On the right, each free variable stands for its {noun}.\n") } else { String::new() }
}

fn refusal(name: Name, reason: &str) -> String {
    format!("\\ecbpvPart{{Under {}:}} {}.\n", code(name.as_str()), prose(reason))
}
