//! The values, frames and reduction rules of a strategy, as the equations that `sound` proves.
//!
//! A test checks that the evaluator's steps are instances of them. In their text:
//! - `a`, `b`, `d` and `e` are any expressions, `v` a value, `x1` a variable, `m` and `n` numerals, `k` their sum;
//! - `w` is a value that an operand has run to, by name or by need;
//! - `$1` and `$2` are what a pair may hold: values, any expressions or variables, by strategy. `$l`, `$r`, `$a` and
//!   `$b` are the same for `inl`, `inr`, an application and `let`;
//! - `◇` is a value of any form, `□` the hole of a frame, and `_` the form's other operand;
//! - `«e y»` is a continuation `e[y]`, onto which a frame is moved.

use super::strategy::Strategy;
use crate::source::language::{Form, Passing, patterns};
use crate::syntax::Side;
use std::sync::LazyLock;

/// A name, and text with the marks above.
pub(crate) type Entry = (&'static str, &'static str);

const VALUES: [Entry; 8] = [
    ("unit", "()"),
    ("true", "true"),
    ("false", "false"),
    ("numeral", "n"),
    ("lambda", r"\u. a[u]"),
    ("pair", "($1, $2)"),
    ("inl", "inl $l"),
    ("inr", "inr $r"),
];

/// One for each operand that a strategy may run.
const FRAMES: [Entry; 16] = [
    ("apply", "□ _"),
    ("fst", "fst □"),
    ("snd", "snd □"),
    ("if", "if □ then b1 else b2"),
    ("case", "case □ of {inl p. b1[p] | inr q. b2[q]}"),
    ("unpair", "case □ of {(p, q). b[p, q]}"),
    ("add_left", "□ + _"),
    ("add_right", "_ + □"),
    ("let_strict", "let! p = □ in b[p]"),
    ("write", "c := □. b"),
    ("argument", "_ □"),
    ("let", "let p = □ in b[p]"),
    ("pair_left", "(□, _)"),
    ("pair_right", "(_, □)"),
    ("inl", "inl □"),
    ("inr", "inr □"),
];

/// Ariola and Felleisen's `(\x. E) e` and `(\x. E[x]) E`. By Lemma 4 of McDermott and Mycroft, which is
/// what the obligations of the frames add up to, `E[x]` translates as some `x to z. b[x, z]` does.
pub(crate) const BODY: Entry = ("body", r"(\x. □) b");
pub(crate) const DEMAND: Entry = ("demand", r"(\x. x to z. b[x, z]) □");
pub(crate) const DEREFERENCE: Entry = ("deref", r"(\x. x to z. b[x, z]) ◇ ~> (\x. ◇ to z. b[x, z]) ◇");
/// An answer's outermost binding, which moves out of any frame that runs an operand.
pub(crate) const LIFT: Entry = ("lift", r"(\y. «e y») d");

/// Each moves out of every frame.
pub(crate) const OPERATIONS: [Entry; 6] = [
    ("diverge", "diverge"),
    ("error", "error E"),
    ("print", r#"print "l". «e»"#),
    ("choose", "choose {«e1» | «e2»}"),
    ("read", "read c as y. «e y»"),
    ("write", "c := ◇. «e»"),
];

const RULES: [Entry; 7] = [
    ("fst", "fst ($1, $2) ~> $1"),
    ("snd", "snd ($1, $2) ~> $2"),
    ("if_true", "if true then e1 else e2 ~> e1"),
    ("if_false", "if false then e1 else e2 ~> e2"),
    ("case_inl", "case inl $l of {inl p. e1[p] | inr q. e2[q]} ~> e1[$l]"),
    ("case_inr", "case inr $r of {inl p. e1[p] | inr q. e2[q]} ~> e2[$r]"),
    ("add", "m + n ~> k"),
];

const UNPAIR: Entry = ("unpair", "case ($1, $2) of {(p, q). e[p, q]} ~> e[$1, $2]");
const UNPAIR_UNRUN: Entry = ("unpair", "case a of {(p, q). e[p, q]} ~> e[fst a, snd a]");

const SUBSTITUTIONS: [Entry; 3] = [
    ("beta", r"(\x. e[x]) $a ~> e[$a]"),
    ("let", "let x = $b in e[x] ~> e[$b]"),
    ("let_strict", "let! x = ◇ in e[x] ~> e[◇]"),
];

const RULES_BY_NEED: [Entry; 6] = [
    ("let", r"let x = a in e[x] ~> (\x. e[x]) a"),
    ("let_strict", r"let! x = ◇ in e[x] ~> (\x. e[x]) ◇"),
    ("share_inl", r"inl a ~> (\x. inl x) a"),
    ("share_inr", r"inr a ~> (\x. inr x) a"),
    ("share_second", r"($1, a) ~> (\y. ($1, y)) a"),
    ("share_first", r"(a1, a2) ~> (\x. (x, a2)) a1"),
];

/// The form of each of `FRAMES`, and the position of its hole.
static HOLES: LazyLock<[(Form, usize); FRAMES.len()]> = LazyLock::new(|| {
    FRAMES.map(|(_, text)| {
        let (_, [frame]) = patterns([&text.replace('□', "diverge").replace('_', "b")]);
        (frame.form().clone(), frame.children().iter().take_while(|child| *child.form() != Form::Diverge).count())
    })
});

impl Strategy {
    pub(crate) fn values(&self) -> Vec<(&'static str, String)> {
        self.spelt(VALUES)
    }

    /// The frames that run an operand. By need there are also [`BODY`] and [`DEMAND`].
    pub(crate) fn frames(&self) -> Vec<(&'static str, String)> {
        let frames = FRAMES.iter().zip(&*HOLES).filter_map(|(&(name, text), (form, hole))| {
            let other = match self.turn(form, *hole)? {
                0 => "b",
                _ if *form == Form::Add => "m",
                _ if self.by_value() => "v",
                _ => "w",
            };
            Some((name, text.replace('_', other)))
        });
        frames.collect()
    }

    /// The rules that rewrite one redex. By need there are also [`DEREFERENCE`] and [`LIFT`].
    pub(crate) fn rules(&self) -> Vec<(&'static str, String)> {
        let own: &[Entry] = if self.by_need() { &RULES_BY_NEED } else { &SUBSTITUTIONS };
        let unpair = if self.only_projects() { UNPAIR_UNRUN } else { UNPAIR };
        let rules = self.spelt(own.iter().copied().chain(RULES).chain([unpair])).into_iter();
        rules
            .filter_map(|(name, text)| Some((name, if self.by_need() { self.where_unrun(name, text)? } else { text })))
            .collect()
    }

    /// A rule by need, for a strategy that may run what the rule would share.
    fn where_unrun(&self, name: &str, text: String) -> Option<String> {
        match name {
            "share_inl" if self.runs(&Form::Inject(Side::First), 0) => None,
            "share_inr" if self.runs(&Form::Inject(Side::Second), 0) => None,
            "share_first" if self.runs(&Form::Pair, 0) => None,
            "share_second" if self.runs(&Form::Pair, 1) => None,
            "share_first" if self.runs(&Form::Pair, 1) => Some(text.replace("a2", "w2")),
            "let" if self.runs(&Form::Let, 0) => Some(text.replace(" a", " w")),
            _ => Some(text),
        }
    }

    fn spelt(&self, entries: impl IntoIterator<Item = Entry>) -> Vec<(&'static str, String)> {
        let [left, right] = [Side::First, Side::Second].map(Form::Inject);
        let marks = [
            ("$1", Form::Pair, 0),
            ("$2", Form::Pair, 1),
            ("$l", left, 0),
            ("$r", right, 0),
            ("$a", Form::Apply, 1),
            ("$b", Form::Let, 0),
        ];
        let spell = |text: String, (mark, form, position): &(&str, Form, usize)| {
            let letter = if self.runs(form, *position) && !self.by_value() { "w" } else { self.operand() };
            text.replace(mark, &format!("{letter}{}", if *mark == "$2" { 2 } else { 1 }))
        };
        entries.into_iter().map(|(name, text)| (name, marks.iter().fold(text.to_owned(), spell))).collect()
    }

    /// The letter for what a constructor holds, if it does no more than pass it.
    pub(super) fn operand(&self) -> &'static str {
        match self.passing {
            Passing::Value => "v",
            Passing::Name => "a",
            Passing::Need => "x",
        }
    }
}

pub(super) fn frame_name(form: &Form, position: usize) -> &'static str {
    let found = HOLES.iter().position(|(own, hole)| own.key() == form.key() && *hole == position);
    found.map_or(form.key().unwrap_or_default(), |frame| FRAMES[frame].0)
}

pub(crate) fn sides(rule: &str) -> [&str; 2] {
    rule.split_once(" ~> ").expect("a rule has two sides").into()
}
