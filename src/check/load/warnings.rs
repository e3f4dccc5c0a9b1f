//! What is legal in a script and yet may not mean what its author thinks.

use super::built_in::is_library;
use super::files::File;
use super::lowering::Lowering;
use crate::elaborate::{Language, Scope, Standing, Theory, WIDER_WHEN_NARROWED};
use crate::kernel::{Effects, Store};
use crate::syntax::{self, Decl, DeclKind, Diagnostic, Mention, Namespace, Span};

/// A longer declaration was not typed by hand.
const MAX_TYPED: usize = 1 << 14;

/// Each name in the declaration that two imports define differently, or whose effects are not what they seem.
pub(in crate::check) fn warnings_of_names(decl: &Decl, place: Lowering, files: &[File]) -> Vec<Diagnostic> {
    let (mut warnings, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    warnings.extend(pure_constant(decl, place.view.language()).or_else(|| latex_lambda(decl, place.text)));
    warnings.extend(long_else(decl, place.text));
    // Walking a long program is wasted if it can have neither.
    if files.len() == 1
        && place.text.get(decl.span.range()).is_some_and(|text| !text.contains('<') && !text.contains('⟨'))
    {
        return warnings;
    }
    syntax::mentions(decl, &mut |mention| {
        let warning = match mention.namespace {
            _ if mention.bound_at.is_some() => None,
            Namespace::Effect => unused_effect(&mention, place.view.language()),
            Namespace::Type => clash(&mention, place, files).or_else(|| regraded_alias(&mention, place)),
            Namespace::Property => clash(&mention, place, files).or_else(|| narrow_property(&mention, place)),
            _ => clash(&mention, place, files),
        };
        warnings.extend(warning.filter(|_| seen.insert((mention.namespace, mention.name.name))));
    });
    warnings
}

/// The effects of an imported file that are not in use here, and its axioms that cannot be assumed here.
pub(in crate::check) fn warnings_of_import(
    store: &Store,
    own: &Language,
    imported: &Scope,
    span: Span,
) -> Vec<Diagnostic> {
    let lacking = imported.language.theories.iter().filter(|theory| !theory.effects().within(own.top()));
    let lacking = lacking.map(|theory| theory.name()).collect::<Vec<_>>().join(", ");
    let effects = (!lacking.is_empty()).then(|| {
        Diagnostic::new(span, format!("this import has `use {lacking}`, which this file lacks")).help(format!(
            "the claims here say nothing of programs with those effects; add `use {lacking}` if they should"
        ))
    });
    let axioms = imported.axioms.iter().filter_map(|(_, axiom)| {
        let reason = match own.standing(axiom.law()?) {
            Standing::Fails(reason) => reason,
            _ => (own.top() == store.top() && !axiom.law()?.can_be_narrowed(store)).then_some(WIDER_WHEN_NARROWED)?,
        };
        Some(Diagnostic::new(span, format!("the axiom `{}` is not assumed here: {reason}", axiom.name)))
    });
    effects.into_iter().chain(axioms).collect()
}

fn pure_constant(decl: &Decl, language: &Language) -> Option<Diagnostic> {
    let DeclKind::Const { names, ty } = &decl.kind else { return None };
    // Only a plain `F` is printed with a space after it.
    let has_plain_returner = syntax::print_type(ty).split([' ', '(']).any(|word| word == "F");
    (language.top() == Effects::NONE && has_plain_returner).then(|| {
        let message = format!("no effect is in use, so `{}` stands for a pure term", names[0].0.name);
        Diagnostic::new(ty.span(), message).help("add a `use` line with the effects that it may have, or write `F<>`")
    })
}

/// It has no fix, since the script may be valid as it stands.
fn latex_lambda(decl: &Decl, text: &str) -> Option<Diagnostic> {
    let own =
        text.get(decl.span.range()).filter(|own| own.len() < MAX_TYPED && !matches!(decl.kind, DeclKind::Broken(_)))?;
    let found = own.find("\\lambda ").filter(|_| own.matches("lambda").count() == own.matches("\\lambda ").count())?;
    let start = decl.span.start + found as u32;
    let warning =
        Diagnostic::new(Span { start, end: start + "\\lambda".len() as u32 }, "this binds a variable called `lambda`");
    Some(warning.help("a function is written `\\x. M`"))
}

/// In ML and Haskell, the `;` of `if V then M else N; P` ends the `if`.
fn long_else(decl: &Decl, text: &str) -> Option<Diagnostic> {
    let is_term = !matches!(decl.kind, DeclKind::Broken(_) | DeclKind::Translation(_));
    let own = text.get(decl.span.range()).filter(|own| is_term && own.len() < MAX_TYPED && own.contains("else"))?;
    // For each open bracket, whether an `else` and whether a `<-` is still waiting for its end.
    let mut levels = vec![(false, false)];
    let (_, sign) = syntax::lexemes(own).find(|(_, word)| {
        let Some((in_else, in_arrow)) = levels.last_mut() else { return false };
        match &own[word.clone()] {
            "(" | "[" | "{" => levels.push((false, false)),
            ")" | "]" | "}" => _ = levels.pop(),
            "else" => *in_else = true,
            "<-" | "←" => (*in_else, *in_arrow) = (false, true),
            ";" => return std::mem::take(in_else) & !std::mem::take(in_arrow),
            "." | "," | "|" | "then" | "in" | "==" | "~=" | "<=" | "⊑" | "≡" | "≅" | "≃" => *in_else = false,
            _ => {}
        }
        false
    })?;
    let start = decl.span.start + sign.start as u32;
    let warning = Diagnostic::new(Span { start, end: start + 1 }, "what follows this `;` runs only in the `else` arm");
    Some(warning.help("write `(if V then M else N); P`, or `if V then M else (N; P)`"))
}

fn narrow_property(mention: &Mention, place: Lowering) -> Option<Diagnostic> {
    let theory = Theory::of(place.view.effects_beyond_property(mention.name.name))?.name();
    let message = format!(
        "`{}` comes from a file without `use {theory}`, and says nothing of terms with that effect",
        mention.name.name
    );
    Some(Diagnostic::new(mention.name.span, message).help("declare it in this file"))
}

fn unused_effect(mention: &Mention, language: &Language) -> Option<Diagnostic> {
    let name = mention.name.name.as_str();
    let theory =
        Theory::of(Effects::named(name)?.without(language.top())).filter(|_| !language.algebra.has_grade(name))?;
    let warning =
        Diagnostic::new(mention.name.span, format!("the effect `{name}` is not in use, so it allows nothing here"));
    Some(warning.help(format!("add `use {}` at the top of the file", theory.name())))
}

fn regraded_alias(mention: &Mention, place: Lowering) -> Option<Diagnostic> {
    let (name, ty) = (mention.name, place.view.regraded_alias(place.store, mention.name.name)?);
    let warning = Diagnostic::new(
        name.span,
        format!("`{}` comes from a file with other effects, and here it means `{ty}`", name.name),
    );
    Some(warning.help("declare it in this file, with the effects that you mean"))
}

fn clash(mention: &Mention, place: Lowering, files: &[File]) -> Option<Diagnostic> {
    let name = mention.name.name;
    let clash = match mention.namespace {
        Namespace::Translation => place.translations.clash(place.position, name),
        Namespace::Term if let Some(clash) = place.translations.definitions.clash(place.position, name) => Some(clash),
        namespace => place.view.clash(namespace, name),
    }?;
    if is_library(&files[clash.taken]) && is_library(&files[clash.hidden]) {
        let line = files[clash.taken].source.text.lines().next().unwrap_or_default();
        let message = format!("`{name}` comes from `std` under two `use` lines: this is the one under `{line}`");
        return Some(
            Diagnostic::new(mention.name.span, message).help("add `import std` to this file, to have its own"),
        );
    }
    let [taken, hidden] = [clash.taken, clash.hidden].map(|file| &files[file].source.path);
    let message =
        format!("two imports define `{name}` differently: this is the one of {taken}, and not that of {hidden}");
    Some(Diagnostic::new(mention.name.span, message).help("rename one of them, or declare it in this file"))
}
