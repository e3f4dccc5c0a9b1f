//! A law that crosses from one language to another: other theories, another algebra, `control` for need cells.
//!
//! The oracle is the same conclusion in the importer's language, with nothing imported.

use crate::checker::Checker;
use crate::dice::Dice;
use crate::laws::{CELLS, Law, Vocabulary};

const VOCABULARY: Vocabulary = Vocabulary {
    commands: &["M to result.", "M to result.", "M to result.", "M to result.", "d := TRUTH.", "read d as result."],
    grades: &["<read>", "<read>", "<read>", "<read>", "<read>", "<>", "<write>", "<diveff>", "<print>", ""],
    longest: 2,
};

const ALGEBRA: &str =
    "algebra levels { grades calm, loud; unit calm; calm <= loud; read : calm; write, print, diveff : loud }\n";

struct Language {
    control: bool,
    theories: Vec<&'static str>,
    algebra: &'static str,
}

impl Language {
    fn random(dice: &mut Dice, control: bool) -> Language {
        let theories = ["print", "diverge"].into_iter().filter(|_| dice.one_in(4)).collect();
        let algebra = if dice.one_in(4) { dice.pick(&["two_point", ALGEBRA]) } else { "" };
        Language { control, theories, algebra }
    }

    fn heading(&self) -> String {
        let mut used = [&["state"], &self.theories[..]].concat();
        used.extend(self.control.then_some("control"));
        used.extend((self.algebra == "two_point").then_some("two_point"));
        format!("use {}\n{}", used.join(", "), if self.algebra == ALGEBRA { ALGEBRA } else { "" })
    }
}

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let (there, here) =
        dice.pick(&[(true, false), (true, false), (false, true), (false, true), (true, true), (false, false)]);
    let (library, mut importer) = (Language::random(dice, there), Language::random(dice, here));
    if !dice.one_in(4) {
        importer.theories.retain(|theory| !library.theories.contains(theory));
        importer.theories.extend(&library.theories);
    }
    if there && here {
        stacks_in_a_richer_language(dice, checker, &library);
    }
    let crossing = if dice.one_in(if there { 5 } else { 2 }) || (here && !there) {
        by_hypothesis(dice, there)
    } else {
        by_axiom(dice)
    };
    let library = format!("{}{CELLS}{}", library.heading(), crossing.library);
    let own = checker.check(&library);
    if own.has_any("errors") || own.refuted("law") {
        return checker.count(&own, "law");
    }
    // A file in between must not launder the law.
    let between = format!("{}import \"library.ecbpv\"\n", importer.heading());
    let imported = dice.pick(&["library", "library", "between"]);
    let (hypothesis, conclusion) = (crossing.hypothesis, crossing.conclusion);
    let given = hypothesis.as_ref().map_or(String::new(), |hypothesis| format!("(given h {hypothesis})"));
    let main = format!(
        "{}import \"{imported}.ecbpv\"\nlemma claim {given} {conclusion} using {}",
        importer.heading(),
        crossing.cited
    );
    let split = checker.check_files(&[("library.ecbpv", &library), ("between.ecbpv", &between), ("main.ecbpv", &main)]);
    checker.count(&split, "claim");
    if !split.proved("claim") {
        return;
    }
    let tested = hypothesis.as_ref().map_or(String::new(), |hypothesis| format!("axiom h {hypothesis}"));
    let alone = checker.check(&format!("{}{CELLS}refute claim {conclusion}\n{tested}", importer.heading()));
    match hypothesis {
        None if alone.refuted("claim") => {
            checker.fault("an imported axiom proves what is refuted", &[&split.listing, &alone.listing])
        }
        Some(_) if alone.refuted("claim") && alone.verdict("h") == "assumed" => {
            checker.fault(
                "an imported lemma proves what is refuted, from a hypothesis that holds",
                &[&split.listing, &alone.listing],
            );
        }
        _ => {}
    }
}

struct Crossing {
    /// Declares `law`.
    library: String,
    cited: &'static str,
    hypothesis: Option<String>,
    conclusion: String,
}

/// The importer cites the axiom, or a lemma that rests on it.
fn by_axiom(dice: &mut Dice) -> Crossing {
    let law = Law::random(dice, &VOCABULARY);
    let statement = law.statement();
    let conclusion = if dice.one_in(4) { law.instance(dice) } else { statement.clone() };
    let library = format!("axiom law {statement}\nlemma corollary {statement} by law\n");
    Crossing { library, cited: dice.pick(&["law", "corollary"]), hypothesis: None, conclusion }
}

/// The library's proof may apply the hypothesis to a need variable, which neither end of the chain shows.
fn by_hypothesis(dice: &mut Dice, control: bool) -> Crossing {
    let (law, chain, conclusion) = if control || dice.one_in(2) {
        let law = Law::random(dice, &VOCABULARY);
        let instance = law.instance(dice);
        (law, format!("{instance} by h"), instance)
    } else {
        let law =
            Law::stating(["M to _. N".into(), "N".into()], dice.pick(&["<read>", "<read>", "<read, write>", ""]), "~=");
        let (cell, before, after) = (dice.pick(&["d", "e"]), dice.one_in(2), dice.one_in(2));
        let shared = format!("{cell} := {before}. (read {cell} as x. return x) need y.");
        let [left, right] = [before, after].map(|result| format!("{cell} := {after}. return {result}"));
        let rest = format!("{cell} := {after}. y");
        let chain = format!(": {left} == {shared} y to _. {rest} ~= {shared} {rest} by h == {right}");
        (law, chain, format!(": {left} ~= {right}"))
    };
    let hypothesis = law.statement();
    let library = format!("lemma law (given h {hypothesis}) {chain}\n");
    Crossing { library, cited: "law", hypothesis: Some(hypothesis), conclusion }
}

/// `stk` is invariant, so a library's stacks must follow it into a language with more effects.
fn stacks_in_a_richer_language(dice: &mut Dice, checker: &mut Checker, language: &Language) {
    let ty = dice.pick(&["F A", "F bool", "A -> F A", "F A & F unit"]);
    let library = format!(
        "{}type A\nlemma law (M[j : stk ({ty}), k : stk ({ty})] : {ty}) :\n  \
         letstk j. letstk k. M[j, k] == letstk k. M[k, k]",
        language.heading()
    );
    let richer = Language { theories: vec!["print", "diverge"], ..*language };
    let main = format!("{}import \"library.ecbpv\"\nlemma claim : 1 == 1", richer.heading());
    let split = checker.check_files(&[("library.ecbpv", &library), ("main.ecbpv", &main)]);
    if split.has_any("errors") && checker.check(&library).proved("law") {
        checker.fault("a valid library cannot be imported into a richer language", &[&split.listing]);
    }
}
