//! Random closed programs. Each denotes what the machine says it does, and nothing else.

use crate::checker::Checker;
use crate::dice::Dice;
use serde_json::Value;

const MODELS: [(&str, &str); 5] = [
    ("exceptions", "use error"),
    ("writer", "use print"),
    ("store", "use state cell c : bool = true cell d : bool = false"),
    ("continuations", "use control"),
    ("partial", "use diverge"),
];
const PROGRAMS: usize = 8;

/// The computation types of the programs. Every value is a `bool`, or a thunk or a stack of one of these.
#[derive(Clone, Copy, PartialEq)]
enum Ty {
    Returner,
    Function,
    Pair,
}

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Bool,
    Thunk(Ty),
    Stack(Ty),
    Need,
}

struct Programs<'a> {
    dice: &'a mut Dice,
    model: &'a str,
    scope: Vec<Variable>,
}

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let (model, header) = dice.pick(&MODELS);
    let mut programs = Programs { dice, model, scope: Vec::new() };
    let programs = Vec::from_iter((0..PROGRAMS).map(|_| programs.whole()));
    let evals = String::from_iter((0..).zip(&programs).map(|(at, program)| format!("eval p{at} : {program}\n")));
    let (runs, mut claims) = (checker.check(&format!("{header}\n{evals}")), String::new());
    for (at, program) in programs.iter().enumerate() {
        let Some([outcome]) = runs.outcomes(&format!("p{at}")).map(Vec::as_slice) else {
            return checker.fault("a program has no single outcome", &[&runs.listing]);
        };
        let [same, other] = [false, true].map(|is_changed| simplest(model, outcome, is_changed));
        claims += &format!("lemma same{at} in {model} : {program} == {same}\n");
        claims += &format!("refute other{at} in {model} : {program} == {other}\n");
    }
    let report = checker.check(&format!("{header}\n{claims}"));
    for at in 0..PROGRAMS {
        let [same, other] = ["same", "other"].map(|name| format!("{name}{at}"));
        [&same, &other].into_iter().for_each(|name| checker.count(&report, name));
        checker.compared += usize::from(report.proved(&same));
        if !report.proved(&same) || !report.refuted(&other) {
            return checker.fault("a model and the machine disagree", &[&report.listing]);
        }
    }
}

/// The simplest program with this outcome, or with one that differs in its end.
fn simplest(model: &str, outcome: &Value, is_changed: bool) -> String {
    let prints = String::from_iter(outcome["output"].as_array().unwrap().iter().map(|line| format!("print {line}. ")));
    let end = outcome["end"].as_str().unwrap();
    let words = Vec::from_iter(end.split([' ', '(', ')', ',']).filter(|word| ["true", "false"].contains(word)));
    let writes = if model == "store" { format!("c := {}. d := {}. ", words[1], words[2]) } else { String::new() };
    let end = match words.first() {
        _ if !is_changed => end.to_owned(),
        Some(&first) => end.replacen(first, if first == "true" { "false" } else { "true" }, 1),
        None => "return true".to_owned(),
    };
    format!("{prints}{writes}{end}")
}

impl Programs<'_> {
    /// With a store, it starts from the machine's and returns the last.
    fn whole(&mut self) -> String {
        let body = self.computation(Ty::Returner, 5);
        match self.model {
            "store" => format!("c := true. d := false. {body} to r. read c as s. read d as t. return (r, (s, t))"),
            _ => body,
        }
    }

    fn computation(&mut self, ty: Ty, depth: usize) -> String {
        let (inner, other) = (depth.saturating_sub(1), self.dice.pick(&[Ty::Returner, Ty::Function, Ty::Pair]));
        let (name, choice) =
            (format!("x{}", self.scope.len()), if depth == 0 { self.dice.below(3) } else { self.dice.below(13) });
        let text = match (choice, ty) {
            (0, _) if let Some(thunk) = self.variable(Variable::Thunk(ty)) => format!("force {thunk}"),
            (1, Ty::Returner) if let Some(cell) = self.variable(Variable::Need) => cell,
            (0..=2, Ty::Returner) => format!("return {}", self.boolean()),
            (0..=2, Ty::Function) => format!("\\{name} : bool. {}", self.under(Variable::Bool, Ty::Returner, inner)),
            (0..=2, Ty::Pair) => {
                format!("<{}, {}>", self.computation(Ty::Returner, inner), self.computation(Ty::Function, inner))
            }
            (3, _) => {
                format!(
                    "if {} then {} else {}",
                    self.boolean(),
                    self.computation(ty, inner),
                    self.computation(ty, inner)
                )
            }
            (4, _) => {
                let thunk = self.computation(other, inner);
                format!("let thunk {thunk} be {name}. {}", self.under(Variable::Thunk(other), ty, inner))
            }
            (5, Ty::Returner) => format!("{} {}", self.computation(Ty::Function, inner), self.boolean()),
            (6, Ty::Returner) => format!("{} #1", self.computation(Ty::Pair, inner)),
            (6, Ty::Function) => format!("{} #2", self.computation(Ty::Pair, inner)),
            (10.., _) => self.operation(ty, other, inner),
            _ => format!(
                "{} to {name}. {}",
                self.computation(Ty::Returner, inner),
                self.under(Variable::Bool, ty, inner)
            ),
        };
        format!("({text} : {})", ["F bool", "bool -> F bool", "F bool & (bool -> F bool)"][ty as usize])
    }

    fn operation(&mut self, ty: Ty, other: Ty, depth: usize) -> String {
        let (name, cell) = (format!("x{}", self.scope.len()), self.dice.pick(&["c", "d"]));
        match (self.model, self.dice.one_in(2)) {
            ("exceptions", true) => format!("error {}", self.dice.pick(&["Crash", "Bang"])),
            ("writer", _) => format!("print \"{}\". {}", self.dice.pick(&["a", "b", "c"]), self.computation(ty, depth)),
            ("store", true) => format!("{cell} := {}. {}", self.boolean(), self.computation(ty, depth)),
            ("store", false) => format!("read {cell} as {name}. {}", self.under(Variable::Bool, ty, depth)),
            ("continuations", _) => match self.variable(Variable::Stack(other)) {
                Some(stack) => format!("changestk {stack}. {}", self.computation(other, depth)),
                None => format!("letstk {name}. {}", self.under(Variable::Stack(ty), ty, depth)),
            },
            ("partial", true) => "diverge".into(),
            ("partial", false) => {
                format!(
                    "{} need {name}. {}",
                    self.computation(Ty::Returner, depth),
                    self.under(Variable::Need, ty, depth)
                )
            }
            _ => self.computation(ty, depth),
        }
    }

    fn boolean(&mut self) -> String {
        match self.variable(Variable::Bool) {
            Some(name) if self.dice.one_in(4) => format!("(if {name} then false else true)"),
            Some(name) if !self.dice.one_in(3) => name,
            _ => self.dice.pick(&["true", "false"]).into(),
        }
    }

    fn variable(&mut self, wanted: Variable) -> Option<String> {
        let places = Vec::from_iter((0..self.scope.len()).filter(|&place| self.scope[place] == wanted));
        self.dice.try_pick(&places).map(|place| format!("x{place}"))
    }

    fn under(&mut self, variable: Variable, ty: Ty, depth: usize) -> String {
        self.scope.push(variable);
        let body = self.computation(ty, depth);
        self.scope.pop();
        body
    }
}
