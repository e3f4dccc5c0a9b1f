//! The shipped translation tables, and slips in one of their clauses.

use crate::dice::Dice;
use crate::text::replace_name;

const SHIPPED: &str = include_str!("../../axioms/translations.ecbpv");

#[derive(Clone)]
pub struct Clause {
    /// With its `=` or `:`.
    pub left: String,
    pub right: String,
}

impl Clause {
    fn is_term(&self) -> bool {
        self.left.starts_with("[[")
    }

    /// What it is the clause for, whatever effects its pattern names.
    fn subject(&self) -> String {
        self.left.replace("<f>", "").replace("<g>", "").replace([' ', '(', ')'], "")
    }
}

/// The strategy and all the clauses of a shipped table, with those that it inherits.
pub fn shipped(name: &str) -> (&'static str, Vec<Clause>) {
    let (_, table) = SHIPPED.split_once(&format!("\ntranslation {name} ")).unwrap();
    let (heading, body) = table.split_once("\n}").unwrap().0.split_once('{').unwrap();
    let heading: Vec<&str> = heading.split_whitespace().collect();
    let mut clauses = if heading[0] == "extends" { shipped(heading[1]).1 } else { Vec::new() };
    for text in body.split(';').map(str::trim).filter(|text| !text.is_empty()) {
        let end = text.find("]] =").map_or_else(|| text.find(':').unwrap() + 1, |start| start + "]] =".len());
        let clause = Clause { left: text[..end].into(), right: text[end..].trim().into() };
        clauses = overridden(&clauses, &[clause]);
    }
    (heading[heading.len() - 1], clauses)
}

pub fn overridden(clauses: &[Clause], by: &[Clause]) -> Vec<Clause> {
    let kept = clauses.iter().filter(|old| by.iter().all(|new| new.subject() != old.subject()));
    kept.chain(by).cloned().collect()
}

/// Clauses to put in place of some of these. Some such changes are harmless, and some do not type.
pub fn mutation(dice: &mut Dice, clauses: &[Clause]) -> Vec<Clause> {
    let clause = |left: &str, right: &str| Clause { left: left.into(), right: right.into() };
    // Variables have two clauses of thirty, but every binder depends on them.
    match dice.below(12) {
        0 | 1 | 6 => vec![mutant(dice, clauses, "[[x]]")],
        2 | 7 => vec![mutant(dice, clauses, "var")],
        3 => {
            let kind = dice.pick(&["expr", "type"]);
            vec![mutant(dice, clauses, kind)]
        }
        // A wrong type is most dangerous where it hides a wrong term.
        4 => vec![mutant(dice, clauses, "var"), mutant(dice, clauses, "[[x]]")],
        5 => vec![clause("var A :", "empty"), clause("[[x]] =", "absurd x")],
        _ => vec![mutant(dice, clauses, "[[")],
    }
}

/// Changes one of the clauses that begin with `start`.
fn mutant(dice: &mut Dice, clauses: &[Clause], start: &str) -> Clause {
    let candidates = Vec::from_iter(clauses.iter().filter(|clause| clause.left.starts_with(start)));
    loop {
        let clause = dice.pick(&candidates);
        let right =
            if clause.is_term() { mutated_term(dice, &clause.right) } else { mutated_type(dice, &clause.right) };
        if let Some(right) = right.filter(|right| *right != clause.right) {
            return Clause { left: clause.left.clone(), right };
        }
    }
}

fn replace_one(dice: &mut Dice, text: &str, old: &str, new: &str) -> Option<String> {
    let (start, _) = dice.try_pick(&Vec::from_iter(text.match_indices(old)))?;
    Some(format!("{}{new}{}", &text[..start], &text[start + old.len()..]))
}

fn mutated_type(dice: &mut Dice, ty: &str) -> Option<String> {
    let (old, new) = dice.pick(&[
        ("<f>", "<>"),
        ("<f>", "<>"),
        ("<f>", "<>"),
        ("<f>", "<>"),
        ("<g>", "<>"),
        ("<g>", "<f>"),
        ("<f>", "<g>"),
        ("F<f>", "F"),
        ("F<g>", "F"),
        ("[[A]]", "empty"),
        ("[[B]]", "[[A]]"),
        ("unit", "empty"),
        ("bool", "empty"),
        ("nat", "empty"),
    ]);
    replace_one(dice, ty, old, new)
}

fn mutated_term(dice: &mut Dice, term: &str) -> Option<String> {
    let operands = Vec::from_iter(["[[e]]", "[[e1]]", "[[e2]]"].into_iter().filter(|operand| term.contains(operand)));
    let operand = dice.try_pick(&operands).unwrap_or(term);
    match dice.below(10) {
        0 => Some(term.replace("[[e1]]", "[[swap]]").replace("[[e2]]", "[[e1]]").replace("[[swap]]", "[[e2]]")),
        1 | 9 => replace_one(dice, term, operand, &format!("({operand} to _. {operand})")),
        2 => replace_one(dice, term, operand, &format!("({operand} to same. return same)")),
        3 => Some(format!("{operand} to _. {term}")),
        // Each of these two runs an operand that the types say is latent.
        4 | 5 => replace_one(dice, term, &format!("thunk {operand}"), "thunk return early")
            .map(|rest| format!("{operand} to early. {rest}")),
        6 => replace_one(dice, term, &format!("{operand} need"), &format!("{operand} to early. return early need")),
        _ => {
            let (old, new) = dice.pick(&[
                ("print l. ", ""),
                ("print l. ", "print l. print l. "),
                ("print l. ", "print \"other\". "),
                ("true", "false"),
                ("return n", "return 0"),
                ("m + n", "m + m"),
                ("m + n", "n + m"),
                ("inl", "inr"),
                ("fst", "snd"),
                ("#1", "#2"),
                (" need ", " name "),
            ]);
            replace_one(dice, term, old, new)
        }
    }
}

/// One of the clauses with the same meaning, but a binder named as the checker names what it makes.
pub fn with_clashing_binder(dice: &mut Dice, clauses: &[Clause]) -> Option<Clause> {
    let any = dice.pick(&["x₀", "e₀", "a1", "e", "y", "d"]);
    let (start, name) = dice.pick(&[("[[print", "l₀"), ("[[numeral", "n₀"), ("[[", any), ("[[", any)]);
    let clause = dice.pick(&Vec::from_iter(clauses.iter().filter(|clause| clause.left.starts_with(start))));
    let mentions = |text: &str, name: &str| replace_name(text, name, "") != text;
    if mentions(&clause.left, name) || mentions(&clause.right, name) {
        return None;
    }
    let own = ["a", "b", "f", "m", "p", "s", "t"].into_iter().find(|own| mentions(&clause.right, own));
    let right = match own {
        Some(own) => replace_name(&clause.right, own, name),
        None => format!("let 0 be {name}. {}", clause.right),
    };
    Some(Clause { left: clause.left.clone(), right })
}
