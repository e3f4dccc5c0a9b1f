//! Names for bound variables that capture nothing.

use crate::name::Name;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many suffixes in a row are tried.
const MAX_TRIES: usize = 8;

/// No two variables in scope have the same name.
pub(crate) struct FreshNames {
    in_scope: FxHashSet<Name>,
    /// For each hint, the first suffix that may be free.
    suffixes: FxHashMap<Name, usize>,
    /// Each name that was given, with its hint and that hint's suffix before.
    entered: Vec<(Name, Name, usize)>,
}

impl FreshNames {
    pub(crate) fn avoiding(taken: impl IntoIterator<Item = Name>) -> Self {
        Self { in_scope: taken.into_iter().collect(), suffixes: FxHashMap::default(), entered: Vec::new() }
    }

    pub(crate) fn reserve(&mut self, taken: impl IntoIterator<Item = Name>) {
        self.in_scope.extend(taken);
    }

    /// A name like `hint`, which is in scope until the matching `leave`.
    pub(crate) fn enter(&mut self, hint: Name) -> Name {
        let suffix = self.suffixes.entry(hint).or_default();
        let before = *suffix;
        let mut tries = 0;
        loop {
            let name = if *suffix == 0 { hint } else { Name::new(&format!("{hint}{suffix}")) };
            (*suffix, tries) = (*suffix + 1, tries + 1);
            if self.in_scope.insert(name) {
                self.entered.push((name, hint, before));
                return name;
            }
            // A long program may have taken every suffix up to its length.
            if tries % MAX_TRIES == 0 {
                *suffix += self.in_scope.len();
            }
        }
    }

    pub(crate) fn leave(&mut self) {
        if let Some((name, hint, suffix)) = self.entered.pop() {
            self.in_scope.remove(&name);
            self.suffixes.insert(hint, suffix);
        }
    }
}
