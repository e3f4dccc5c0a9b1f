//! The values, frames and reduction rules of each strategy, stated once.
//!
//! The small-step semantics runs these tables, and `sound` turns them into obligations. In their text:
//! - `a`, `b`, `d` and `e` are any expressions, `v` a value, `x1` a variable, `m` and `n` numerals, `k` their sum;
//! - `$1` and `$2` are what a constructor may hold: values, any expressions or variables, by strategy;
//! - `◇` is a value of any form, and `□` the hole of a frame;
//! - `«e y»` is a continuation `e[y]`, onto which a frame is moved.

use crate::source::language::{Form, Meta, Term, patterns};
use std::sync::LazyLock;

/// When the operands of a function, a `let` or a constructor are run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Value,
    /// By name, and a pair is run only by a projection, as in Levy's call-by-name.
    Projection,
    Name,
    Need,
}

/// A name, and text with the marks above.
pub(crate) type Entry = (&'static str, &'static str);

const VALUES: [Entry; 8] = [
    ("unit", "()"),
    ("true", "true"),
    ("false", "false"),
    ("numeral", "n"),
    ("lambda", r"\u. a[u]"),
    ("pair", "($1, $2)"),
    ("inl", "inl $1"),
    ("inr", "inr $1"),
];

/// Where a form has two frames, the first comes first.
const FRAMES: [Entry; 10] = [
    ("apply", "□ b"),
    ("fst", "fst □"),
    ("snd", "snd □"),
    ("if", "if □ then b1 else b2"),
    ("case", "case □ of {inl p. b1[p] | inr q. b2[q]}"),
    ("unpair", "case □ of {(p, q). b[p, q]}"),
    ("add_left", "□ + b"),
    ("add_right", "m + □"),
    ("let_strict", "let! p = □ in b[p]"),
    ("write", "c := □. b"),
];

const FRAMES_BY_VALUE: [Entry; 6] = [
    ("argument", "v □"),
    ("let", "let p = □ in b[p]"),
    ("pair_left", "(□, b)"),
    ("pair_right", "(v, □)"),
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
    ("case_inl", "case inl $1 of {inl p. e1[p] | inr q. e2[q]} ~> e1[$1]"),
    ("case_inr", "case inr $1 of {inl p. e1[p] | inr q. e2[q]} ~> e2[$1]"),
    ("add", "m + n ~> k"),
];

const UNPAIR: Entry = ("unpair", "case ($1, $2) of {(p, q). e[p, q]} ~> e[$1, $2]");
const UNPAIR_UNRUN: Entry = ("unpair", "case a of {(p, q). e[p, q]} ~> e[fst a, snd a]");

const SUBSTITUTIONS: [Entry; 3] = [
    ("beta", r"(\x. e[x]) $1 ~> e[$1]"),
    ("let", "let x = $1 in e[x] ~> e[$1]"),
    ("let_strict", "let! x = ◇ in e[x] ~> e[◇]"),
];

/// The first rule that matches is taken, and none is tried on a value.
const RULES_BY_NEED: [Entry; 6] = [
    ("let", r"let x = a in e[x] ~> (\x. e[x]) a"),
    ("let_strict", r"let! x = ◇ in e[x] ~> (\x. e[x]) ◇"),
    ("share_inl", r"inl a ~> (\x. inl x) a"),
    ("share_inr", r"inr a ~> (\x. inr x) a"),
    ("share_second", r"(x1, a) ~> (\y. (x1, y)) a"),
    ("share_first", r"(a1, a2) ~> (\x. (x, a2)) a1"),
];

/// A strategy's tables, read as terms.
pub(crate) struct Semantics {
    pub(crate) values: Vec<(Vec<Meta>, Term)>,
    /// Each frame's name, its form and the position of its hole.
    pub(crate) frames: Vec<(&'static str, Form, usize)>,
    pub(crate) rules: Vec<(&'static str, Vec<Meta>, [Term; 2])>,
}

impl Strategy {
    pub(crate) const ALL: [Self; 4] = [Self::Value, Self::Projection, Self::Name, Self::Need];

    /// The word after `by` in a translation.
    pub(crate) fn word(self) -> &'static str {
        ["value", "projection", "name", "need"][self as usize]
    }

    pub(crate) fn values(self) -> Vec<(&'static str, String)> {
        self.spelt(VALUES)
    }

    /// The frames that run an operand. By need there are also [`BODY`] and [`DEMAND`].
    pub(crate) fn frames(self) -> Vec<(&'static str, String)> {
        let shared = FRAMES.into_iter().filter(|&(name, _)| self != Self::Projection || name != "unpair");
        self.spelt(shared.chain(FRAMES_BY_VALUE.into_iter().filter(|_| self == Self::Value)))
    }

    /// The rules that rewrite one redex. By need there are also [`DEREFERENCE`] and [`LIFT`].
    pub(crate) fn rules(self) -> Vec<(&'static str, String)> {
        let own: &[Entry] = if self == Self::Need { &RULES_BY_NEED } else { &SUBSTITUTIONS };
        let unpair = if self == Self::Projection { UNPAIR_UNRUN } else { UNPAIR };
        self.spelt(own.iter().copied().chain(RULES).chain([unpair]))
    }

    pub(crate) fn semantics(self) -> &'static Semantics {
        static ALL: LazyLock<[Semantics; 4]> = LazyLock::new(|| Strategy::ALL.map(Strategy::read_tables));
        &ALL[self as usize]
    }

    fn spelt(self, entries: impl IntoIterator<Item = Entry>) -> Vec<(&'static str, String)> {
        let operand = ["v", "a", "a", "x"][self as usize];
        entries.into_iter().map(|(name, text)| (name, text.replace('$', operand))).collect()
    }

    fn read_tables(self) -> Semantics {
        let values =
            self.values().into_iter().map(|(_, text)| patterns([&text])).map(|(metas, [value])| (metas, value));
        let frames = self.frames().into_iter().map(|(name, text)| {
            let (_, [frame]) = patterns([&text.replace('□', "diverge")]);
            let hole = frame.children().iter().take_while(|child| *child.form() != Form::Diverge).count();
            (name, frame.form().clone(), hole)
        });
        let rules = self.rules().into_iter().map(|(name, text)| {
            let (metas, sides) = patterns(sides(&text.replace('◇', "v")));
            (name, metas, sides)
        });
        Semantics { values: values.collect(), frames: frames.collect(), rules: rules.collect() }
    }
}

pub(crate) fn sides(rule: &str) -> [&str; 2] {
    rule.split_once(" ~> ").expect("a rule has two sides").into()
}
