//! All the values, frames and rules of a file's source language: those of its strategy, of its data types and of `rec`.
//!
//! Their text is as in `rules`. `C1_0` is the first constructor of the world's second data type, and `s` is `n + 1`.

use super::strategy::Strategy;
use crate::source::language::{DataType, Form, World};

/// Each has a name and a text.
pub(crate) struct Calculus {
    pub(crate) values: Vec<(String, String)>,
    pub(crate) frames: Vec<(String, String)>,
    pub(crate) rules: Vec<(String, String)>,
}

const UNFOLD: &str = "rec x. e[x] ~> e[rec x. e[x]]";
const COUNT: &str = "case □ of {0. b1 | p + 1. b2[p]}";

impl Calculus {
    pub(crate) fn new(strategy: Strategy, world: &World) -> Self {
        let [values, frames, rules] = [strategy.values(), strategy.frames(), strategy.rules()]
            .map(|entries| entries.into_iter().map(|(name, text)| (name.to_owned(), text)).collect());
        let mut calculus = Self { values, frames, rules };
        calculus.rules.extend(world.has_recursion().then(|| ("unfold".into(), UNFOLD.into())));
        if world.counts() {
            calculus.frames.push(("case_nat".into(), COUNT.into()));
            calculus.rules.push(("case_zero".into(), COUNT.replace('□', "0") + " ~> b1"));
            calculus.rules.push(("case_successor".into(), COUNT.replace('□', "s") + " ~> b2[n]"));
        }
        world.data.iter().enumerate().for_each(|(number, data)| calculus.add(strategy, number, data));
        calculus
    }

    fn add(&mut self, strategy: Strategy, number: usize, data: &DataType) {
        let (frame, operand) = (matched(number, data, "□"), strategy.operand());
        for (index, own) in data.constructors.iter().enumerate() {
            let (name, count) = (own.name, own.fields.len());
            // The fields before `at` are held already, and those after it are not.
            let partly = |at: usize, here: &str, later: &str| {
                constructed(number, index, count, |field| match field.cmp(&at) {
                    std::cmp::Ordering::Less => format!("{operand}{field}"),
                    std::cmp::Ordering::Equal => here.to_owned(),
                    std::cmp::Ordering::Greater => format!("{later}{field}"),
                })
            };
            let (value, held) = (partly(count + 1, "", ""), (1..=count).map(|field| format!("{operand}{field}")));
            let rule = format!("{} ~> {}", frame.replace('□', &value), filled(index, held.collect()));
            self.rules.push((format!("match_{name}"), rule));
            self.values.push((format!("constructor_{name}"), value));
            for at in 1..=count {
                if strategy.runs(&Form::Construct(data.clone(), index as u32), at - 1) {
                    self.frames.push((format!("field_{at}_of_{name}"), partly(at, "□", "b")));
                } else if strategy.by_need() {
                    let rule = format!(r"{} ~> (\y. {}) a", partly(at, "a", "a"), partly(at, "y", "a"));
                    self.rules.push((format!("share_field_{at}_of_{name}"), rule));
                }
            }
        }
        self.frames.push((format!("match_on_{}", data.name), frame));
    }
}

/// A constructor over `count` fields, which are numbered from 1.
pub(crate) fn constructed(number: usize, index: usize, count: usize, field: impl Fn(usize) -> String) -> String {
    (1..=count).fold(format!("C{number}_{index}"), |text, at| format!("{text} {}", field(at)))
}

/// A `case` with an arm for each constructor.
pub(crate) fn matched(number: usize, data: &DataType, subject: &str) -> String {
    let arms = data.constructors.iter().enumerate().map(|(index, own)| {
        let (count, variable) = (own.fields.len(), |at| format!("p{at}"));
        format!(
            "{}. {}",
            constructed(number, index, count, variable),
            filled(index, (1..=count).map(variable).collect())
        )
    });
    format!("case {subject} of {{{}}}", arms.collect::<Vec<_>>().join(" | "))
}

/// The body of an arm.
fn filled(index: usize, holes: Vec<String>) -> String {
    if holes.is_empty() { format!("b{}", index + 1) } else { format!("b{}[{}]", index + 1, holes.join(", ")) }
}
