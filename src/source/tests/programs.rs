//! Random well-typed source programs, as text. Each is a function of a list of bytes, so that it shrinks.

use std::rc::Rc;

/// The cells that the programs use.
pub(super) const CELLS: &str = "cell flag : bool = true\ncell count : nat = 1\n";

#[derive(Clone, PartialEq)]
enum Ty {
    Unit,
    Bool,
    Nat,
    List(Rc<Ty>),
    /// By the sign that it is written with.
    Formed(&'static str, Rc<Ty>, Rc<Ty>),
}

#[derive(Clone, Copy)]
pub(super) struct Features {
    pub(super) strict_let: bool,
    /// Every effect, and not only divergence.
    pub(super) all_effects: bool,
    pub(super) depth: u32,
    /// Lists, the `case` on a number, and `rec`.
    pub(super) recursion: bool,
}

struct Generator<'a> {
    bytes: std::slice::Iter<'a, u8>,
    features: Features,
    scope: Vec<Ty>,
}

pub(super) fn program(bytes: &[u8], features: Features) -> String {
    let mut generator = Generator { bytes: bytes.iter(), features, scope: Vec::new() };
    let ty = generator.ty(0);
    generator.term(&ty, features.depth)
}

impl Generator<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % bound)
    }

    fn ty(&mut self, depth: u32) -> Ty {
        if self.features.recursion && depth > 0 && self.below(3) == 0 {
            return Ty::List(self.ty(depth - 1).into());
        }
        match self.below(if depth == 0 { 4 } else { 8 }) {
            0 | 1 => Ty::Nat,
            2 => Ty::Bool,
            3 => Ty::Unit,
            sign => Ty::Formed(["->", "->", "*", "+"][sign - 4], self.ty(depth - 1).into(), self.ty(depth - 1).into()),
        }
    }

    /// The names that the variables get, and the term in their scope.
    fn under(&mut self, bound: &[&Ty], ty: &Ty, depth: u32) -> (String, String) {
        let outer = self.scope.len();
        self.scope.extend(bound.iter().map(|&ty| ty.clone()));
        let names: Vec<String> = (outer..self.scope.len()).map(name).collect();
        let body = self.term(ty, depth);
        self.scope.truncate(outer);
        (names.join(", "), body)
    }

    fn term(&mut self, ty: &Ty, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.variable_or_value(ty, 0) };
        let other = if self.below(2) == 1 { self.visible_type() } else { self.ty(2) };
        let formed = |sign, first: &Ty, second: &Ty| Ty::Formed(sign, first.clone().into(), second.clone().into());
        if self.features.recursion && self.below(3) == 0 {
            return format!("({})", self.recursive(ty, &other, depth));
        }
        let text = match (self.below(16), &other) {
            (0 | 1, _) => return self.variable_or_value(ty, depth),
            (2 | 3, _) => format!("{} {}", self.term(&formed("->", &other, ty), depth), self.term(&other, depth)),
            (4, _) => format!(
                "if {} then {} else {}",
                self.term(&Ty::Bool, depth),
                self.term(ty, depth),
                self.term(ty, depth)
            ),
            (5, _) => format!("fst {}", self.term(&formed("*", ty, &other), depth)),
            (6, _) => format!("snd {}", self.term(&formed("*", &other, ty), depth)),
            (7 | 8, _) if *ty == Ty::Nat => format!("{} + {}", self.term(ty, depth), self.term(ty, depth)),
            (9..=11, Ty::Formed("*", first, second)) => {
                let (pair, (names, body)) = (self.term(&other, depth), self.under(&[first, second], ty, depth));
                format!("case {pair} of {{({names}). {body}}}")
            }
            (9..=11, Ty::Formed("+", left, right)) => {
                let (sum, (name, when_left)) = (self.term(&other, depth), self.under(&[left], ty, depth));
                format!("case {sum} of {{inl {name}. {when_left} | inr {name}. {}}}", self.under(&[right], ty, depth).1)
            }
            (12..=14, _) => self.operation(ty, depth),
            (choice, _) => {
                let keyword = if choice % 2 == 0 && self.features.strict_let { "let!" } else { "let" };
                let (bound, (name, body)) = (self.term(&other, depth), self.under(&[&other], ty, depth));
                format!("{keyword} {name} = {bound} in {body}")
            }
        };
        format!("({text})")
    }

    fn recursive(&mut self, ty: &Ty, other: &Ty, depth: u32) -> String {
        let own = name(self.scope.len());
        match (self.below(6), other) {
            (0, _) => format!("rec {own}. {}", self.under(&[ty], ty, depth).1),
            // A function that calls itself, perhaps with another argument.
            (1 | 2, _) => {
                let function = Ty::Formed("->", other.clone().into(), ty.clone().into());
                let argument = self.term(other, depth);
                let [first, stop] = [&Ty::Bool, ty].map(|ty| self.under(&[&function, other], ty, depth).1);
                let (next, parameter) = (self.under(&[&function, other], other, depth).1, name(self.scope.len() + 1));
                format!("let rec {own} = \\{parameter}. if {first} then {own} {next} else {stop} in {own} {argument}")
            }
            (_, Ty::List(element)) => {
                let (list, (names, rest)) = (self.term(other, depth), self.under(&[element, other], ty, depth));
                format!("case {list} of {{nil. {} | cons {}. {rest}}}", self.term(ty, depth), names.replace(',', ""))
            }
            _ => {
                let (count, rest) = (self.term(&Ty::Nat, depth), self.under(&[&Ty::Nat], ty, depth).1);
                format!("case {count} of {{0. {} | {own} + 1. {rest}}}", self.term(ty, depth))
            }
        }
    }

    fn operation(&mut self, ty: &Ty, depth: u32) -> String {
        let (cell, content) = [("flag", Ty::Bool), ("count", Ty::Nat)][self.below(2)].clone();
        match self.below(if self.features.all_effects { 16 } else { 3 }) {
            0 => "diverge".into(),
            1 | 2 => self.term(ty, depth),
            3 => format!("error E{}", self.below(2)),
            4 | 5 => format!("choose {{{} | {}}}", self.term(ty, depth), self.term(ty, depth)),
            6 | 7 => format!("{cell} := {}. {}", self.term(&content, depth), self.term(ty, depth)),
            8 | 9 => {
                let (name, body) = self.under(&[&content], ty, depth);
                format!("read {cell} as {name}. {body}")
            }
            _ => format!("print \"{}\". {}", self.below(100), self.term(ty, depth)),
        }
    }

    fn visible_type(&mut self) -> Ty {
        let position = self.below(self.scope.len().max(1));
        self.scope.get(position).cloned().unwrap_or(Ty::Nat)
    }

    fn variable_or_value(&mut self, ty: &Ty, depth: u32) -> String {
        let variables: Vec<usize> = (0..self.scope.len()).filter(|&level| self.scope[level] == *ty).collect();
        if !variables.is_empty() && self.below(4) > 0 {
            return name(variables[self.below(variables.len())]);
        }
        match ty {
            Ty::Unit => "()".into(),
            Ty::Bool => (self.below(2) == 0).to_string(),
            Ty::Nat => self.below(4).to_string(),
            Ty::List(_) if self.below(3) == 0 => "nil".into(),
            Ty::List(element) => format!("(cons {} {})", self.term(element, depth), self.term(ty, depth)),
            Ty::Formed("->", from, to) => {
                let (name, body) = self.under(&[from], to, depth);
                format!("(\\{name}. {body})")
            }
            Ty::Formed("*", first, second) => format!("({}, {})", self.term(first, depth), self.term(second, depth)),
            Ty::Formed(_, left, _) if self.below(2) == 0 => format!("(inl {})", self.term(left, depth)),
            Ty::Formed(_, _, right) => format!("(inr {})", self.term(right, depth)),
        }
    }
}

/// The first names are those that the clauses bind, so that any capture shows.
fn name(level: usize) -> String {
    ["a", "f", "t", "p", "b", "s", "x", "m"].get(level).map_or_else(|| format!("a{level}"), |name| (*name).to_owned())
}
