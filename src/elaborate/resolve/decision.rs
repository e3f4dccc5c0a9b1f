//! Patterns as a tree of tests, each on one constructor. The method is that of Maranget, "Compiling Pattern Matching
//! to Good Decision Trees", always testing what the first row asks first.

use crate::elaborate::scope::Def;
use crate::kernel::{DataId, Store};
use crate::stack::deep;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How many tests of rows may be looked at for one `case`.
const MAX_WORK: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::elaborate) enum Family {
    Sum,
    Bool,
    Nat,
    Data(DataId),
}

/// From one part of the subject to a part of that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::elaborate) enum Move {
    Fst,
    Snd,
    /// To what the constructor at this position holds.
    Inside(usize),
}

/// That the part at `place` is made by the constructor at `index`.
#[derive(Clone, Copy)]
pub(super) struct Test {
    place: u32,
    family: Family,
    index: usize,
}

pub(in crate::elaborate) enum Decision {
    Arm(usize),
    /// Positions in `Matching::decisions`, one for each constructor.
    Switch(u32, Family, Vec<usize>),
}

#[derive(Default)]
pub(in crate::elaborate) struct Matching {
    /// The parts of the subject that some pattern names, from place 1, each after the part that it is in.
    pub(in crate::elaborate) places: Vec<(u32, Move)>,
    numbers: FxHashMap<(u32, Move), u32>,
    /// The constructor whose fields are at each place.
    pub(in crate::elaborate) constructors: FxHashMap<u32, Arc<Def>>,
    /// For each arm, its variables with their places.
    pub(in crate::elaborate) variables: Vec<Vec<(u32, u32)>>,
    /// The root is last.
    pub(in crate::elaborate) decisions: Vec<Decision>,
}

/// A message and its help.
type Fault = (String, String);

struct Compiler<'a> {
    matching: &'a mut Matching,
    store: &'a Store,
    /// What has been decided on the way here.
    known: Vec<Test>,
    is_reached: Vec<bool>,
    work: usize,
}

impl Matching {
    pub(in crate::elaborate) const SUBJECT: u32 = 0;

    pub(super) fn part(&mut self, place: u32, step: Move) -> u32 {
        *self.numbers.entry((place, step)).or_insert_with(|| {
            self.places.push((place, step));
            self.places.len() as u32
        })
    }

    pub(in crate::elaborate) fn find(&self, place: u32, step: Move) -> Option<u32> {
        self.numbers.get(&(place, step)).copied()
    }

    /// Adds a test, and gives the place of what the constructor holds.
    pub(super) fn test(&mut self, place: u32, family: Family, index: usize, tests: &mut Vec<Test>) -> u32 {
        tests.push(Test { place, family, index });
        self.part(place, Move::Inside(index))
    }

    /// Builds the tree from each arm's tests, and gives the arms that it never reaches.
    pub(super) fn decide(&mut self, store: &Store, rows: Vec<Vec<Test>>) -> Result<Vec<usize>, Fault> {
        let mut compiler =
            Compiler { matching: self, store, known: Vec::new(), is_reached: vec![false; rows.len()], work: 0 };
        compiler.tree(rows.into_iter().enumerate().collect())?;
        Ok((0..compiler.is_reached.len()).filter(|&arm| !compiler.is_reached[arm]).collect())
    }
}

impl Compiler<'_> {
    fn tree(&mut self, rows: Vec<(usize, Vec<Test>)>) -> Result<usize, Fault> {
        let Some((arm, tests)) = rows.first() else {
            let example = self.example(Some(Matching::SUBJECT), false);
            return Err((
                format!("this `case` has no arm for `{example}`"),
                format!("add `| {example}. …`, or end with `| _. …`"),
            ));
        };
        let decision = match tests.first() {
            None => {
                self.is_reached[*arm] = true;
                Decision::Arm(*arm)
            }
            Some(&Test { place, family, .. }) => {
                let count = if let Family::Data(data) = family { self.store.data(data).constructors.len() } else { 2 };
                let cases = (0..count).map(|index| self.case(&rows, Test { place, family, index }));
                Decision::Switch(place, family, cases.collect::<Result<_, _>>()?)
            }
        };
        self.matching.decisions.push(decision);
        Ok(self.matching.decisions.len() - 1)
    }

    fn case(&mut self, rows: &[(usize, Vec<Test>)], known: Test) -> Result<usize, Fault> {
        self.work += rows.iter().map(|(_, tests)| 1 + tests.len()).sum::<usize>();
        if self.work > MAX_WORK {
            return Err(("these patterns overlap in more ways than the limit".into(), "split the `case`".into()));
        }
        let fits = |(_, tests): &&(usize, Vec<Test>)| {
            tests.iter().all(|test| test.place != known.place || test.index == known.index)
        };
        let rest = |(arm, tests): &(usize, Vec<Test>)| {
            (*arm, tests.iter().copied().filter(|test| test.place != known.place).collect())
        };
        self.known.push(known);
        let found = deep(|| self.tree(rows.iter().filter(fits).map(rest).collect()));
        self.known.pop();
        found
    }

    /// A pattern for the part at `place`, as far as it is known.
    fn example(&self, place: Option<u32>, is_part: bool) -> String {
        let test = |place: Option<u32>| self.known.iter().find(|test| Some(test.place) == place);
        let part = |place: Option<u32>, step: Move| self.matching.find(place?, step);
        let shown = |place: Option<u32>, is_part: bool| deep(|| self.example(place, is_part));
        let Some(&Test { family, index, .. }) = test(place) else {
            let parts = [Move::Fst, Move::Snd].map(|step| part(place, step));
            return if parts == [None; 2] {
                "_".into()
            } else {
                format!("({}, {})", shown(parts[0], false), shown(parts[1], false))
            };
        };
        let mut inside = part(place, Move::Inside(index));
        let text = match family {
            Family::Bool => (index == 0).to_string(),
            Family::Sum => format!("{} {}", ["inl", "inr"][index], shown(inside, true)),
            Family::Nat => {
                let (mut count, mut rest) = (0, place);
                while test(rest).is_some_and(|test| test.index == 1) {
                    (count, rest) = (count + 1, part(rest, Move::Inside(1)));
                }
                if test(rest).is_some() { count.to_string() } else { format!("_ + {count}") }
            }
            Family::Data(data) => {
                let constructor = &self.store.data(data).constructors[index];
                let mut text = constructor.name.to_string();
                for later in (0..constructor.fields.len()).rev() {
                    text += &format!(" {}", shown(if later == 0 { inside } else { part(inside, Move::Fst) }, true));
                    inside = part(inside, Move::Snd);
                }
                text
            }
        };
        if is_part && text.contains(' ') { format!("({text})") } else { text }
    }
}
