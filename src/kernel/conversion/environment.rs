//! What each bound variable stands for. Environments share their tails, and an index is found in logarithmic time
//! (Myers, "An Applicative Random-Access Stack").

use super::Value;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Environment(u32);

pub(super) struct Environments(Vec<Entry>);

#[derive(Clone, Copy)]
struct Entry {
    value: Value,
    length: u32,
    outer: u32,
    /// Some entry further out.
    jump: u32,
}

impl Environment {
    pub(super) const EMPTY: Self = Self(0);
}

impl Environments {
    /// With room for a term of this size.
    pub(super) fn new(size: usize) -> Self {
        let mut entries = Vec::with_capacity(size / 2);
        entries.push(Entry { value: Value::Bound(0), length: 0, outer: 0, jump: 0 });
        Self(entries)
    }

    #[inline]
    pub(super) fn bind(&mut self, Environment(outer): Environment, value: Value) -> Environment {
        let Entry { length, jump, .. } = self.0[outer as usize];
        let far = self.0[jump as usize];
        let is_even = length - far.length == far.length - self.0[far.jump as usize].length;
        self.0.push(Entry { value, length: length + 1, outer, jump: if is_even { far.jump } else { outer } });
        Environment(self.0.len() as u32 - 1)
    }

    /// The index is in range, since the whole term is closed.
    #[inline]
    pub(super) fn lookup(&self, Environment(innermost): Environment, index: u32) -> Value {
        let mut entry = &self.0[innermost as usize];
        let wanted = entry.length - index;
        while entry.length > wanted {
            let far = &self.0[entry.jump as usize];
            entry = if far.length >= wanted { far } else { &self.0[entry.outer as usize] };
        }
        entry.value
    }
}
