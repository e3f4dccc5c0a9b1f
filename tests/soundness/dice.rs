//! Seeded choices.

pub struct Dice(quickcheck::Gen);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Dice(quickcheck::Gen::from_size_and_seed(1, seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.pick(&Vec::from_iter(0..bound))
    }

    pub fn one_in(&mut self, bound: usize) -> bool {
        self.below(bound) == 0
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        self.try_pick(options).expect("nothing to pick from")
    }

    pub fn try_pick<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        self.0.choose(options).cloned()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}
