//! What can be seen of a run.

use crate::kernel::{Store, Type, TypeNode};
use crate::stack::deep;
use num_bigint::BigUint;
use std::collections::BTreeSet;

pub(crate) type Behaviour = BTreeSet<Outcome>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Outcome {
    pub(crate) output: Vec<String>,
    pub(crate) end: End,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    /// A ground value, as its constructors in prefix order.
    Return(Vec<Constructor>),
    Error(&'static str),
    Diverge,
    /// It goes on to print these lines for ever.
    Endless(Vec<String>),
    /// It stands for one or more outcomes that begin with its output, of which nothing more is known.
    Unknown,
}

impl Outcome {
    /// Endless output is given its shortest start and its shortest period, so that equal outcomes are the same.
    pub(crate) fn new(mut output: Vec<String>, mut end: End) -> Self {
        if let End::Endless(cycle) = &mut end {
            shorten(&mut output, cycle);
        }
        Self { output, end }
    }
}

pub(crate) fn shorten(output: &mut Vec<String>, cycle: &mut Vec<String>) {
    let count = cycle.len();
    cycle.truncate(
        (1..count)
            .find(|&period| count.is_multiple_of(period) && cycle[period..] == cycle[..count - period])
            .unwrap_or(count),
    );
    let shared = output.iter().rev().zip(cycle.iter().rev().cycle()).take_while(|(one, other)| one == other).count();
    output.truncate(output.len() - shared);
    let turns = shared % cycle.len().max(1);
    cycle.rotate_right(turns);
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Constructor {
    Unit,
    Number(BigUint),
    Pair,
    Inl,
    Inr,
    /// By its position in its data type.
    Declared(u32),
}

impl End {
    /// As a script would write it, at the end of a program of type `program`.
    pub(crate) fn text(&self, store: &Store, program: Type) -> String {
        match (self, store.type_node(program)) {
            (End::Return(value), TypeNode::Returner(_, ty)) => {
                let mut writer = Writer { store: store.clone(), rest: value.iter(), text: "return ".into() };
                writer.value(ty, Place::Alone);
                writer.text
            }
            (End::Return(_), _) => "return".into(),
            (End::Error(name), _) => format!("error {name}"),
            (End::Diverge | End::Endless(_), _) => "diverge".into(),
            (End::Unknown, _) => "unknown".into(),
        }
    }
}

struct Writer<'a> {
    /// A copy, in which the types of fields can be made.
    store: Store,
    rest: std::slice::Iter<'a, Constructor>,
    text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Alone,
    /// After a comma, where a pair goes on the same tuple.
    Last,
    /// Of a constructor, where only an atom may stand.
    Field,
    /// After `inl` or `inr`.
    Injected,
}

impl Writer<'_> {
    fn value(&mut self, ty: Type, place: Place) {
        match (self.rest.next(), self.store.type_node(ty)) {
            (Some(Constructor::Number(number)), _) => self.text += &number.to_string(),
            (Some(Constructor::Pair), TypeNode::Product(first, second)) => {
                let (open, close) = if place == Place::Last { ("", "") } else { ("(", ")") };
                self.text += open;
                deep(|| self.value(first, Place::Alone));
                self.text += ", ";
                deep(|| self.value(second, Place::Last));
                self.text += close;
            }
            (Some(tag), _) if ty == Type::BOOL => {
                self.text += if *tag == Constructor::Inl { "true" } else { "false" };
                self.rest.next();
            }
            (Some(tag), TypeNode::Sum(left, right)) => {
                let (word, inside) = if *tag == Constructor::Inl { ("inl ", left) } else { ("inr ", right) };
                self.bracketed(place == Place::Field, |writer| {
                    writer.text += word;
                    writer.value(inside, Place::Injected);
                });
            }
            (Some(&Constructor::Declared(index)), TypeNode::Data(data, _)) => {
                let name = self.store.data(data).constructors[index as usize].name;
                let fields = self.store.fields(ty, index as usize).unwrap_or_default();
                self.bracketed(!fields.is_empty() && matches!(place, Place::Field | Place::Injected), |writer| {
                    writer.text += name.as_str();
                    writer.fields(&fields);
                });
            }
            _ => self.text += "()",
        }
    }

    /// They come as one tuple.
    fn fields(&mut self, types: &[Type]) {
        if types.is_empty() {
            self.rest.next();
        }
        for (position, &ty) in types.iter().enumerate() {
            if position + 1 < types.len() {
                self.rest.next();
            }
            self.text += " ";
            self.value(ty, Place::Field);
        }
    }

    fn bracketed(&mut self, is_needed: bool, write: impl FnOnce(&mut Self)) {
        self.text += if is_needed { "(" } else { "" };
        deep(|| write(self));
        self.text += if is_needed { ")" } else { "" };
    }
}
