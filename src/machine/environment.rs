//! Environments: shared lists in an arena, with Myers's jump pointers for logarithmic look-up.

use super::value::Slot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Environment(u32);

impl Environment {
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy)]
struct Binding {
    value: Slot,
    length: u32,
    outside: Environment,
    jump: Environment,
}

#[derive(Default)]
pub(super) struct Environments(Vec<Binding>);

impl Environments {
    /// Forgets all but the empty environment.
    pub(super) fn reset(&mut self) {
        self.0.clear();
        self.0.push(Binding { value: Slot(0), length: 0, outside: Environment::EMPTY, jump: Environment::EMPTY });
    }

    pub(super) fn bind(&mut self, outside: Environment, value: Slot) -> Environment {
        let near = self.get(outside);
        let far = self.get(near.jump);
        let even = near.length - far.length == far.length - self.get(far.jump).length;
        self.0.push(Binding { value, length: near.length + 1, outside, jump: if even { far.jump } else { outside } });
        Environment(self.0.len() as u32 - 1)
    }

    pub(super) fn lookup(&self, environment: Environment, index: u32) -> Option<Slot> {
        let length = self.get(environment).length.checked_sub(index).filter(|&length| length > 0)?;
        Some(self.get(self.outermost(environment, length)).value)
    }

    /// Its `length` outermost bindings.
    pub(super) fn outermost(&self, mut environment: Environment, length: u32) -> Environment {
        loop {
            let binding = self.get(environment);
            if binding.length <= length {
                return environment;
            }
            environment = if self.get(binding.jump).length >= length { binding.jump } else { binding.outside };
        }
    }

    fn get(&self, environment: Environment) -> Binding {
        self.0[environment.0 as usize]
    }
}
