//! Effect algebras: the pointed preordered monoids whose elements grade `F`.

use super::finite_algebra::Finite;
use crate::kernel::Effects;
use std::sync::Arc;

/// An element of an algebra, which alone can read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grade(pub(in crate::elaborate) u64);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Algebra {
    in_use: Effects,
    /// The effects of the file that imports this one. A jump may run those too.
    beyond: Effects,
    carrier: Carrier,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Carrier {
    /// Bit `n` is the effect at position `n` of `Effects::NAMED`.
    Sets,
    /// Positive naturals under multiplication, with `u64::MAX` for "any number".
    Counting,
    /// Downward-closed sets of the declared grades, so that any two have a join and a meet.
    Finite(Arc<Finite>),
}

impl Algebra {
    pub(in crate::elaborate) const SHIPPED: [&'static str; 2] = ["two_point", "counting"];

    pub(crate) fn sets(in_use: Effects) -> Self {
        Self { in_use, beyond: Effects::NONE, carrier: Carrier::Sets }
    }

    /// One of [`Algebra::SHIPPED`].
    pub(in crate::elaborate) fn shipped(name: &str, in_use: Effects) -> Self {
        if name == "counting" {
            Self { in_use, beyond: Effects::NONE, carrier: Carrier::Counting }
        } else {
            Self::finite(Finite::two_point(), in_use)
        }
    }

    pub(in crate::elaborate) fn finite(table: Finite, in_use: Effects) -> Self {
        Self { in_use, beyond: Effects::NONE, carrier: Carrier::Finite(Arc::new(table)) }
    }

    pub(in crate::elaborate) fn in_use(&self) -> Effects {
        self.in_use
    }

    /// The same algebra, read from a file whose effects are `top`.
    pub(crate) fn imported_into(&mut self, top: Effects) {
        if Effects::CONTROL.within(self.in_use) {
            self.beyond = top.without(self.in_use);
        }
    }

    /// All that a computation of the top grade may perform.
    pub(in crate::elaborate) fn reach(&self) -> Effects {
        self.in_use | self.beyond
    }

    /// Whether grades are sets of effects, as they are in the kernel.
    pub(crate) fn is_default(&self) -> bool {
        self.carrier == Carrier::Sets
    }

    pub(in crate::elaborate) fn unit(&self) -> Grade {
        match &self.carrier {
            Carrier::Sets => Grade(0),
            Carrier::Counting => Grade(1),
            Carrier::Finite(table) => table.unit(),
        }
    }

    pub(in crate::elaborate) fn top(&self) -> Grade {
        match &self.carrier {
            Carrier::Sets => Grade(positions(self.in_use).map(|position| 1 << position).sum()),
            Carrier::Counting => Grade(u64::MAX),
            Carrier::Finite(table) => table.top(),
        }
    }

    /// The monoid's operation: `first`, and then `second`.
    pub(in crate::elaborate) fn then(&self, first: Grade, second: Grade) -> Grade {
        match &self.carrier {
            Carrier::Sets => self.join(first, second),
            Carrier::Counting => Grade(first.0.saturating_mul(second.0)),
            Carrier::Finite(table) => table.then(first, second),
        }
    }

    pub(in crate::elaborate) fn join(&self, one: Grade, other: Grade) -> Grade {
        Grade(if self.carrier == Carrier::Counting { one.0.max(other.0) } else { one.0 | other.0 })
    }

    pub(in crate::elaborate) fn meet(&self, one: Grade, other: Grade) -> Grade {
        Grade(if self.carrier == Carrier::Counting { one.0.min(other.0) } else { one.0 & other.0 })
    }

    pub(in crate::elaborate) fn is_below(&self, less: Grade, more: Grade) -> bool {
        self.join(less, more) == more
    }

    /// The grade of one operation. One that is not in use adds nothing, and a jump may run anything.
    pub(in crate::elaborate) fn of_operation(&self, effect: Effects) -> Grade {
        let Some(position) = positions(effect & self.in_use).next() else { return self.unit() };
        match &self.carrier {
            _ if effect == Effects::CONTROL => self.top(),
            Carrier::Sets => Grade(1 << position),
            Carrier::Counting => Grade(if effect == Effects::CHOOSE { 2 } else { 1 }),
            Carrier::Finite(table) => table.of_operation(position),
        }
    }

    /// The operations that a computation of this grade may perform: what the kernel knows of it.
    pub(crate) fn operations(&self, grade: Grade) -> Effects {
        let allowed = singletons(self.in_use).filter(|&effect| self.is_below(self.of_operation(effect), grade));
        allowed.fold(Effects::NONE, |all, effect| all | if effect == Effects::CONTROL { self.reach() } else { effect })
    }

    /// The least grade of a computation that performs these operations any number of times.
    pub(crate) fn covering(&self, effects: Effects) -> Grade {
        let mut grade = singletons(effects).fold(self.unit(), |all, effect| self.join(all, self.of_operation(effect)));
        while self.then(grade, grade) != grade {
            grade = self.then(grade, grade);
        }
        grade
    }

    /// Whether the grade says no more than which operations may be performed.
    pub(in crate::elaborate) fn is_exact(&self, grade: Grade) -> bool {
        self.is_below(self.covering(self.operations(grade)), grade)
    }

    /// A grade by its own name, or by the name of an operation that has it.
    pub(in crate::elaborate) fn named(&self, name: &str) -> Option<Grade> {
        self.own_grade(name).or_else(|| Effects::named(name).map(|effect| self.of_operation(effect)))
    }

    pub(crate) fn has_grade(&self, name: &str) -> bool {
        self.own_grade(name).is_some()
    }

    fn own_grade(&self, name: &str) -> Option<Grade> {
        match &self.carrier {
            Carrier::Sets => None,
            Carrier::Counting => name.parse().ok().filter(|&count| count > 0).map(Grade),
            Carrier::Finite(table) => table.named(name),
        }
    }

    /// The names that an annotation may use.
    pub(in crate::elaborate) fn vocabulary(&self) -> Vec<&'static str> {
        let own = if let Carrier::Finite(table) = &self.carrier { table.names(self.top(), false) } else { Vec::new() };
        own.into_iter().chain(Effects::ALL.names()).collect()
    }

    /// What stands between `<` and `>`, or `None` for the top grade.
    pub(in crate::elaborate) fn spell(&self, grade: Grade) -> Option<Vec<String>> {
        (grade != self.top()).then(|| match &self.carrier {
            Carrier::Sets => self.operations(grade).names().map(String::from).collect(),
            Carrier::Counting => vec![grade.0.to_string()],
            Carrier::Finite(table) => table.names(grade, true).into_iter().map(String::from).collect(),
        })
    }

    /// The grade as a message shows it.
    pub(in crate::elaborate) fn show(&self, grade: Grade) -> String {
        match self.spell(grade) {
            Some(names) => format!("`<{}>`", names.join(", ")),
            None => "the top effect".to_string(),
        }
    }
}

pub(in crate::elaborate) fn positions(effects: Effects) -> impl Iterator<Item = usize> {
    (0..Effects::NAMED.len()).filter(move |&position| Effects::NAMED[position].1.within(effects))
}

fn singletons(effects: Effects) -> impl Iterator<Item = Effects> {
    positions(effects).map(|position| Effects::NAMED[position].1)
}
