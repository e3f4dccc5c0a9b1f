//! What a claim says, as a sentence and a display.

use super::layout::{Line, display, equation};
use super::math::Typesetter;
use super::text::{code, conjoined};
use crate::name::Name;
use crate::syntax::{
    Binder, Claim, Decl, DeclKind, Expr, Ident, Param, Reason, Rel, Role, Span, Step, Type, TypeClass, TypeKind,
    lexemes, out_of_reach, print_decl, print_expr, print_type,
};
use rustc_hash::FxHashMap;

/// What is known of a statement. Only this decides how its relation is set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stance {
    Holds,
    Fails,
    Open,
}

pub(super) struct Statement<'a> {
    /// With one step.
    pub(super) claim: Claim,
    pub(super) stance: Stance,
    /// The words that it starts with, such as those that name its translation.
    pub(super) setting: Option<String>,
    pub(super) classes: &'a FxHashMap<Name, TypeClass>,
}

impl<'a> Statement<'a> {
    /// That the ends of its chain are related.
    pub(super) fn of(claim: &Claim, classes: &'a FxHashMap<Name, TypeClass>) -> Self {
        Self { claim: claim.statement(), stance: Stance::Holds, setting: None, classes }
    }

    pub(super) fn text(&self) -> String {
        let (math, fails) = (typesetter(&self.claim.binders), self.stance == Stance::Fails);
        let variables = variables(&math, &self.claim.binders, fails, self.restricted_types(&math, fails));
        let quantifier = variables.map(|variables| format!("for {} {variables}", if fails { "some" } else { "all" }));
        let mut words: Vec<String> = self.setting.iter().cloned().chain(quantifier).collect();
        let hypotheses: Vec<String> =
            self.claim.binders.iter().filter_map(|binder| self.hypothesis(&math, binder)).collect();
        let (opening, closing) = if fails { ("we have", "but") } else { ("if", "then") };
        words.push(match hypotheses.is_empty() {
            true => String::new(),
            false => format!("{opening}{}{closing}", hypotheses.join("and")),
        });
        let mut text = words.join(", ");
        text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        let Step { relation, term, .. } = &self.claim.steps[0];
        let fresh = self.freshness(&math).map_or(String::new(), |fresh| format!("\\ecbpvFresh{{{fresh}}}\n"));
        text + "\n" + &related(&math, &self.claim.first, (*relation, self.stance), term, "") + &fresh
    }

    fn hypothesis(&self, outer: &Typesetter, binder: &Binder) -> Option<String> {
        let Binder::Given { name, binders, left, relation, right } = binder else { return None };
        let mut math = typesetter(binders);
        math.free.extend(outer.free.iter().cloned());
        let steps = vec![Step { relation: *relation, term: right.clone(), reason: Reason::Bare }];
        let claim = Claim { binders: binders.clone(), first: left.clone(), steps, ..self.claim.clone() };
        let fresh = Statement::of(&claim, self.classes)
            .freshness(&math)
            .map_or(String::new(), |fresh| format!(" such that {fresh}"));
        let range = range_of_hypothesis(&math, binders).map_or(String::new(), |range| format!(", {range}{fresh},"));
        Some(format!("{range}\n{}", related(&math, left, (*relation, Stance::Holds), right, &code(name.name.as_str()))))
    }

    /// Whether a reader would take it for any term. A value with a small letter is read as a variable.
    fn is_any_term(&self, name: Name) -> bool {
        let is_computation = |ty: &Type| match ty.kind() {
            TypeKind::Linear(..) => true,
            _ if self.claim.translation.is_some() => false,
            TypeKind::Named(own) => self.classes.get(own) == Some(&TypeClass::Computation),
            kind => matches!(
                kind,
                TypeKind::Returner(..)
                    | TypeKind::Function(..)
                    | TypeKind::With(..)
                    | TypeKind::Record(_)
                    | TypeKind::Top
            ),
        };
        let binds = |binder: &Binder| {
            let Binder::Variables { role, names, ty, .. } = binder else { return false };
            let is_term = *role == Role::Expr || (*role == Role::Term && ty.as_ref().is_some_and(is_computation));
            names.iter().any(|(own, holes)| own.name == name && (is_term || !holes.is_empty()))
        };
        name.as_str().starts_with(char::is_uppercase) || self.claim.binders.iter().any(binds)
    }

    fn script(&self) -> String {
        let claim = Claim { translation: None, ..self.claim.clone() };
        print_decl(&Decl { span: Span::default(), kind: DeclKind::Claim(claim) }, usize::MAX)
    }

    /// The abstract types in it that do not range over all types.
    fn restricted_types(&self, math: &Typesetter, is_singular: bool) -> Vec<String> {
        let text = self.script();
        let mut phrases = Vec::new();
        for word in lexemes(&text).skip(2).map(|(_, range)| &text[range]) {
            let class = match self.classes.iter().find(|(name, _)| name.as_str() == word) {
                Some((_, TypeClass::Ground)) => "ground",
                Some((_, TypeClass::Quiet)) => "quiet",
                Some((_, TypeClass::Failing)) => "quiet$\\langle$error$\\rangle$",
                _ => continue,
            };
            let phrase = format!("{class} type{}~{}", if is_singular { "" } else { "s" }, math.inline(word));
            phrases.extend((!phrases.contains(&phrase)).then_some(phrase));
        }
        phrases
    }

    /// The side conditions that a script leaves to its brackets.
    fn freshness(&self, math: &Typesetter) -> Option<String> {
        let text = self.script();
        let words: Vec<&str> = lexemes(&text).map(|(_, range)| &text[range]).collect();
        let mut math = math.clone();
        math.free.extend(words.windows(2).filter(|pair| pair[0] == "need").map(|pair| pair[1].to_owned()));

        let is_written = self.claim.first.span() != Span::default();
        let mut groups: Vec<(Vec<Name>, Vec<Name>)> = Vec::new();
        for (term, hidden) in out_of_reach(&self.claim).into_iter().filter(|own| is_written && self.is_any_term(own.0))
        {
            match groups.iter_mut().find(|(_, known)| *known == hidden) {
                Some((terms, _)) => terms.push(term),
                None => groups.push((vec![term], hidden)),
            }
        }
        let set = |names: &[Name], word| conjoined(names.iter().map(|name| math.inline(name.as_str())).collect(), word);
        let phrase = |(terms, hidden): &(Vec<Name>, Vec<Name>)| {
            let verb = if hidden.len() == 1 { "is" } else { "are" };
            format!("{} {verb} not free in {}", set(hidden, "and"), set(terms, "or"))
        };
        let phrases: Vec<String> = groups.iter().map(phrase).collect();
        (!phrases.is_empty()).then(|| phrases.join("; "))
    }
}

/// It knows which of the binders are need variables.
pub(super) fn typesetter(binders: &[Binder]) -> Typesetter {
    let names = binders.iter().flat_map(|binder| match binder {
        Binder::Variables { role: Role::Need, names, .. } => &names[..],
        _ => &[],
    });
    Typesetter { free: names.map(|(name, _)| name.name.to_string()).collect(), is_declaration: false }
}

pub(super) fn sign(relation: Rel, stance: Stance) -> String {
    let name = ["Equal", "Equivalent", "Below"][relation as usize];
    match stance {
        Stance::Holds => format!("\\ecbpv{name}"),
        Stance::Fails => format!("\\ecbpvNot{name}"),
        Stance::Open => format!("\\ecbpvOpen{{\\ecbpv{name}}}"),
    }
}

fn related(math: &Typesetter, left: &Expr, (relation, stance): (Rel, Stance), right: &Expr, remark: &str) -> String {
    if !right.is_other_side() {
        return equation(math.stated(left), &sign(relation, stance), math.stated(right), remark);
    }
    // A named property has no relation of its own.
    let relation = ["", "\\neg", "?"][stance as usize].into();
    display([Line { relation, rows: math.stated(left), remark: remark.into() }])
}

/// Its own variables, and its own hypotheses in running text.
fn range_of_hypothesis(math: &Typesetter, binders: &[Binder]) -> Option<String> {
    let condition = |binder: &Binder| {
        let Binder::Given { binders, left, relation, right, .. } = binder else { return None };
        let mut text = print_expr(left, usize::MAX);
        if !right.is_other_side() {
            text += &format!(" {} {}", ["==", "~=", "<="][*relation as usize], print_expr(right, usize::MAX));
        }
        let range = range_of_hypothesis(math, binders).map_or(String::new(), |range| format!(" ({range})"));
        Some(math.inline(&text) + &range)
    };
    let conditions: Vec<String> = binders.iter().filter_map(condition).collect();
    let conditions = (!conditions.is_empty()).then(|| format!("whenever {}", conjoined(conditions, "and")));
    let quantifier = variables(math, binders, false, Vec::new()).map(|variables| format!("for all {variables}"));
    quantifier.into_iter().chain(conditions).reduce(|quantifier, conditions| format!("{quantifier}, {conditions}"))
}

/// Those that need no noun come first, so that no noun seems to cover them.
fn variables(math: &Typesetter, binders: &[Binder], may_be_singular: bool, types: Vec<String>) -> Option<String> {
    let mut groups: Vec<(Role, Vec<String>, Option<String>)> = Vec::new();
    for binder in binders {
        let Binder::Variables { role, names, ty, .. } = binder else { continue };
        let ty = ty.as_ref().map(|ty| math.ty(&print_type(ty)));
        let names = names.iter().map(|(name, holes)| with_holes(math, name, holes));
        match groups.last_mut().filter(|last| last.0 == *role && last.2 == ty) {
            Some(last) => last.1.extend(names),
            None => groups.push((*role, names.collect(), ty)),
        }
    }
    groups.sort_by_key(|(role, ..)| *role != Role::Term);
    let cells: usize = groups.iter().filter(|group| group.0 == Role::Cell).map(|group| group.1.len()).sum();
    let phrase = |(role, names, ty): (Role, Vec<String>, Option<String>)| {
        let ending = if may_be_singular && names.len() == 1 { "" } else { "s" };
        let noun = match role {
            Role::Term => String::new(),
            Role::Need => format!("need variable{ending} "),
            Role::Expr => format!("expression{ending} "),
            Role::Cell => format!("{}storage cell{ending} ", if cells > 1 { "distinct " } else { "" }),
            Role::Line => format!("line{ending} "),
            Role::Error => format!("error{ending} "),
            Role::Numeral => format!("numeral{ending} "),
            Role::Total => "their sum ".into(),
            Role::Spelling => format!("respelling{ending} "),
        };
        let ty = ty.map_or(String::new(), |ty| format!("\\nobreak\\;{{:}}\\ecbpvBreak{{900}}\\;{ty}"));
        format!("{noun}${}{ty}$", names.join(",\\ecbpvBreak{300}"))
    };
    let phrases: Vec<String> = groups.into_iter().map(phrase).chain(types).collect();
    (!phrases.is_empty()).then(|| conjoined(phrases, "and"))
}

fn with_holes(math: &Typesetter, name: &Ident, holes: &[Param]) -> String {
    let holes: Vec<String> =
        holes.iter().map(|hole| format!("{} : {}", hole.name.name, print_type(&hole.ty))).collect();
    let holes = if holes.is_empty() { String::new() } else { format!("[{}]", holes.join(", ")) };
    math.formula(&format!("{}{holes}", name.name))
}
