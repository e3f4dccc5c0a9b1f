//! Random laws of the core language: a list of commands, against the same list with one edit.

use crate::dice::Dice;
use crate::text::substitute;

pub const CELLS: &str = "cell d : bool = true\ncell e : bool = false\n";

pub struct Law {
    /// Each name with its binder.
    binders: Vec<(&'static str, String)>,
    /// What `M` may do, as an annotation.
    pub grade: &'static str,
    pub relation: &'static str,
    pub sides: [String; 2],
}

/// What a law may be made of.
pub struct Vocabulary<'a> {
    pub commands: &'a [&'a str],
    pub grades: &'a [&'static str],
    pub longest: usize,
}

impl Law {
    /// A command may mention the cells `c` and `k`, the line `l`, the value `V` and the computation `M`, which the
    /// law then binds. It binds its result to `result`.
    pub fn random(dice: &mut Dice, vocabulary: &Vocabulary) -> Law {
        let command = |dice: &mut Dice, position: usize| {
            let truth = dice.one_in(2).to_string();
            dice.pick(vocabulary.commands).replace("result", &format!("r{position}")).replace("TRUTH", &truth)
        };
        let length = vocabulary.longest - dice.below(2);
        let left: Vec<String> = (0..length).map(|position| command(dice, position)).collect();
        let (mut right, position) = (left.clone(), dice.below(length));
        match dice.below(5) {
            0 => right.insert(position, left[position].clone()),
            1..=3 if length > 1 => right.swap(position, (position + 1) % length),
            _ => _ = right.remove(position),
        }
        let results = (0..length).map(|position| format!("r{position}")).filter(|name| right.concat().contains(name));
        let ending = match dice.try_pick(&Vec::from_iter(results)) {
            Some(result) if dice.one_in(2) => format!("return {result}"),
            _ => "N".into(),
        };
        let sides = [left, right].map(|commands| format!("{} {ending}", commands.join(" ")));
        Law::stating(sides, dice.pick(vocabulary.grades), dice.pick(&["==", "~=", "~="]))
    }

    pub fn stating(sides: [String; 2], grade: &'static str, relation: &'static str) -> Law {
        let mut binders = vec![
            ("c", "(cell c : bool)".into()),
            ("k", "(cell k : bool)".into()),
            ("l", "(print l)".into()),
            ("V", "(V : bool)".into()),
            ("M", format!("(M : F{grade} bool)")),
            ("N", "(N : F bool)".into()),
        ];
        binders.retain(|(name, _)| sides[0].split([' ', '.']).any(|word| word == *name));
        Law { binders, grade, relation, sides }
    }

    /// What follows the name of a claim or of a hypothesis.
    pub fn statement(&self) -> String {
        let binders: Vec<&str> = self.binders.iter().map(|(_, binder)| binder.as_str()).collect();
        format!("{} : {} {} {}", binders.join(" "), self.sides[0], self.relation, self.sides[1])
    }

    /// The statement of a closed instance, in a file with `CELLS`. Its cells and lines may be those that the law names.
    pub fn instance(&self, dice: &mut Dice) -> String {
        let mut cells = ["d", "e"];
        dice.shuffle(&mut cells);
        let mut bodies = vec![("", "return true"), ("read", "(read d as v. return v)")];
        bodies.extend([("write", "(d := false. return true)"), ("print", "(print \"a\". return true)")]);
        bodies.retain(|(effect, _)| self.grade.is_empty() || self.grade.contains(effect));
        let instance = [
            ("c", cells[0]),
            ("k", cells[1]),
            ("l", dice.pick(&["\"a\"", "\"b\""])),
            ("V", dice.pick(&["true", "false"])),
            ("M", dice.pick(&bodies).1),
            ("N", dice.pick(&["return true", "read d as v. return v", "read e as v. return v"])),
        ];
        let instance = instance.map(|(name, body)| (name.to_owned(), body.to_owned()));
        let [left, right] = self.sides.each_ref().map(|side| substitute(side, &instance));
        format!(": {left} {} {right}", self.relation)
    }
}
