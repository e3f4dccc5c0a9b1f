//! The weights of one random trial. Each trial leaves some features out and leans on others, as in swarm
//! testing: a difference that needs several right choices in a row is then far likelier than under fixed weights.

use super::draft::{Distance, Entry, Hole};
use super::setting::Setting;
use crate::kernel::Effects;
use crate::refute::Choices;

/// The weight of ending a computation, and of building a value, against which the others are set.
pub(crate) const BASE: u32 = 4;

#[derive(Clone, Copy, Default)]
pub(crate) struct Style {
    /// The most steps in a computation. It halves inside each thunk.
    length: u32,
    /// The size of draft beyond which every computation ends.
    parts: usize,
    unused: u32,
    reused: u32,
    inherited: u32,
    pub(crate) outer: u32,
    passing: u32,
    pub(crate) splitting: u32,
    pub(crate) marker: u32,
    pub(crate) failure: u32,
    pub(crate) choose: u32,
    pub(crate) read: u32,
    pub(crate) write: u32,
    pub(crate) need: u32,
    pub(crate) capture: u32,
    pub(crate) recursion: u32,
    /// Picks out the storage cell to lean on.
    pub(crate) cell: usize,
    /// Of a constructor that makes a value deeper.
    growth: u32,
    /// Of each of the least numbers, which are then likely to repeat.
    pub(crate) small: u32,
}

impl Style {
    pub(crate) fn new(choices: &mut Choices, effects: Effects, setting: &Setting) -> Self {
        let (size, variables, has_data) = (choices.size(), setting.variables.len(), setting.has_data);
        // Where nothing can be printed, failing is the plainest way to show that a computation ran.
        let failures: &[u32] = if Effects::PRINT.within(effects) { &[0, 0, 0, 1, 3] } else { &[0, 1, 2, 4] };
        Self {
            length: choices.vary(&[2, 3, 4, 6, 8, 12, 24, 96]).min(size * size),
            // Few trials are large, or they would use up the work of many small ones.
            parts: (size as usize + variables) * choices.vary(&[8, 8, 16, 16, 32, 32, 64, 256]),
            unused: choices.vary(&[3, 8, 20, 80, 1000]),
            reused: choices.vary(&[0, 1, 4, 8]),
            inherited: choices.vary(&[0, 1, 4, 12]),
            outer: choices.vary(&[0, 0, 1, 4, 16]),
            passing: choices.vary(&[1, 4, 12, 40]),
            splitting: choices.vary(&[0, 1, 3, 12]),
            marker: choices.vary(&[0, 4, 16, 200, 200]),
            failure: choices.vary(failures),
            choose: choices.vary(&[0, 0, 2, 8]),
            read: choices.vary(&[0, 3, 12]),
            write: choices.vary(&[0, 3, 12]),
            need: choices.vary(&[0, 0, 2, 8]),
            capture: choices.vary(&[0, 2, 8]),
            cell: choices.vary(&[0, 0, 0, 1, 1, 2, 3]),
            growth: if has_data { choices.vary(&[3, 6, 8, 12, 20, 60]) } else { 0 },
            small: if has_data { choices.vary(&[0, 2, 8, 32]) } else { 0 },
            recursion: if setting.has_recursion { choices.vary(&[0, 0, 1, 6]) } else { 0 },
        }
    }

    /// In a draft of this many parts.
    pub(crate) fn growing(&self, parts: usize) -> u32 {
        if parts < 2 * self.parts { self.growth } else { 0 }
    }

    /// Whether the computation at this hole may take another step, in a draft of this many parts.
    pub(crate) fn goes_on(&self, hole: Hole, parts: usize) -> bool {
        parts < self.parts
            && hole.steps < (self.length >> hole.nesting.min(8)).max(if hole.nesting < 4 { 2 } else { 0 })
    }

    /// The weight of running a variable or, if it is not `repeatable`, of looking at it.
    pub(crate) fn using(&self, hole: Hole, entry: Entry, repeatable: bool) -> u32 {
        let first = match hole.scope.distance(entry) {
            Distance::Local if hole.scope.is_innermost(entry) => 2 * self.unused,
            Distance::Local => self.unused,
            Distance::Inherited if hole.scope.is_innermost(entry) => 2 * self.inherited,
            Distance::Inherited => self.inherited,
            Distance::Outer => self.outer,
        };
        match entry.uses {
            0 => first,
            1 if repeatable => first.min(self.reused),
            2 | 3 if repeatable => first.min(self.reused / 2),
            _ => 0,
        }
    }

    /// The weight of giving a variable as a value.
    pub(crate) fn giving(&self, hole: Hole, entry: Entry) -> u32 {
        match (hole.scope.distance(entry), entry.uses) {
            (Distance::Outer, _) => BASE,
            (Distance::Local, 0) => self.passing,
            _ => self.passing.div_ceil(4),
        }
    }
}
