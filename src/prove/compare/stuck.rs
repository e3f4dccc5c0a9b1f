//! Where two normal forms differ in a way that the comparison cannot mend.

use super::{Comparer, MANAGEABLE};
use crate::kernel::{Sort, Term};
use crate::prove::budget::Search;

impl Comparer<'_> {
    /// The child positions down to the first such place. Parts that can be shown equal are passed over.
    pub(in crate::prove) fn first_difference(
        &mut self,
        mut left: Term,
        mut right: Term,
        path: &mut Vec<usize>,
    ) -> Search<()> {
        'down: while self.store().erase(self.op(left)) == self.store().erase(self.op(right)) {
            let (lefts, rights) = (self.store().open(left).1, self.store().open(right).1);
            let differing: Vec<usize> =
                (0..lefts.len()).filter(|&at| !self.store().alike(lefts[at], rights[at])).collect();
            for &position in &differing {
                let (store, one, other) = (self.store(), lefts[position], rights[position]);
                if store.sort(store.type_of(one)) == Sort::Label
                    || store.skeleton(store.type_of(one)) != store.skeleton(store.type_of(other))
                {
                    break 'down;
                }
                if differing.last() == Some(&position)
                    || store.size(one) > MANAGEABLE
                    || self.compare(one, other)?.is_none()
                {
                    path.push(position);
                    (left, right) = (one, other);
                    continue 'down;
                }
            }
            break;
        }
        Ok(())
    }
}
