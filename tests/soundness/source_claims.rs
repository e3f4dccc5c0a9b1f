//! Source claims with annotations, holes, an abstract type and hypotheses.
//!
//! A proved claim is stated again as a `refute`, and its sides are run at instances that the search does not try.

use crate::checker::{Alike, Checker};
use crate::dice::Dice;
use crate::expressions::{Binder, Dialect, Expressions, Form};
use crate::source_types::{Annotated, CONCRETE, Ty};
use crate::text::{HOLE, replace_name, substitute};
use std::collections::BTreeMap;

pub const PREAMBLE: &str = "use print\ntype A\n";
const INSTANCES: usize = 8;
const ANY_BOOL: Annotated = Annotated { pure: false, ty: Ty::Bool };

pub struct Claim {
    binders: Vec<Binder>,
    hypothesis: Option<Hypothesis>,
    relation: &'static str,
    /// Both have the type `bool`.
    sides: [String; 2],
}

/// Says that one binder gives the same result for all arguments of an annotated type.
struct Hypothesis {
    constant: String,
    domain: Annotated,
    text: String,
}

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let dialect = Dialect { base: dice.pick(&["cbv", "cbv", "cbn", "cbn", "name", "need"]), has_let: true };
    let mut expressions = Expressions::new(dice, dialect);
    let makers = [from_hypothesis, rewrite, rewrite, rewrite, unused_result];
    let claims = makers.map(|make| make(&mut expressions));
    let by_source_semantics = |program: &str| format!("in {} : {program}", dialect.base);
    test(&claims, &mut expressions, checker, (PREAMBLE, dialect.base), by_source_semantics);
}

/// Says that it makes no difference to run a binder, and those parts of its result that are annotated as pure.
pub fn unused_result(expressions: &mut Expressions) -> Claim {
    expressions.binders = Some(Vec::new());
    let (form, pure) = expressions.dice.pick(&[
        (Form::Variable, false),
        (Form::Variable, true),
        (Form::Expression, true),
        (Form::Expression, true),
    ]);
    let [first, second] = [(); 2].map(|()| Annotated::random(expressions.dice, CONCRETE, 0));
    let ty = if pure { Ty::formed(expressions.dice.pick(&["*", "+", "->"]), first, second) } else { Ty::Bool };
    let name = expressions.new_binder(form, ty.annotated(pure));
    let run = expressions.consume(&name, &ty, &Ty::Bool.annotated(true), 0);
    let sides = [format!("(if {run} then true else true)"), "true".into()];
    Claim { binders: expressions.binders.take().unwrap(), hypothesis: None, relation: "~=", sides }
}

/// A step that an optimiser might take, and that is right only for some strategies and effects.
pub fn rewrite(expressions: &mut Expressions) -> Claim {
    expressions.binders = Some(Vec::new());
    let sides = if expressions.dice.one_in(2) {
        let moved = expressions.any_type(1);
        let subject = expressions.metavariable(&moved, 1);
        step(expressions, &subject, &moved)
    } else {
        step_after_a_producer(expressions)
    };
    let relation = expressions.dice.pick(&["==", "~=", "~=", "~="]);
    Claim { binders: expressions.binders.take().unwrap(), hypothesis: None, relation, sides }
}

/// The step is on a use of what a hole's owner returns, so the hole's effect may travel there.
fn step_after_a_producer(expressions: &mut Expressions) -> [String; 2] {
    let mut mostly_pure = |ty: &Ty| ty.annotated(!expressions.dice.one_in(4));
    let (mut product, used) = (mostly_pure(&Ty::Abstract), mostly_pure(&Ty::Bool));
    if expressions.dice.one_in(3) {
        product.ty = expressions.any_type(2).ty;
    }
    let producer = expressions.new_binder(Form::WithHole(ANY_BOOL), product.clone());
    let mut argument = expressions.term(&ANY_BOOL, 0);
    if expressions.dice.one_in(2) {
        argument = expressions.printing(&argument);
    }
    let subject = expressions.consume("made", &product.ty, &used, 0);
    let sides = step(expressions, &subject, &used);
    sides.map(|side| expressions.dialect.bind("made", &format!("{producer}[{argument}]"), &side))
}

/// Drops, inlines, repeats or moves the binding of `subject`.
fn step(expressions: &mut Expressions, subject: &str, ty: &Annotated) -> [String; 2] {
    let (dialect, x) = (expressions.dialect, expressions.fresh("x"));
    let strict = dialect.has_strict_let() && expressions.dice.one_in(2);
    let bind = |name: &str, bound: &str, body: &str| match strict {
        true => format!("(let! {name} = {bound} in {body})"),
        false => dialect.bind(name, bound, body),
    };
    let choice = expressions.dice.below(6);
    if choice < 3 {
        let rest = expressions.term(&ANY_BOOL, 1);
        return [bind(&x, subject, &rest), rest];
    }
    let body = expressions.under(&x, ty, |expressions| expressions.consume(&x, &ty.ty, &ANY_BOOL, 1));
    let bound = bind(&x, subject, &body);
    match choice {
        3 => [bound, replace_name(&body, &x, subject)],
        4 => [bind("_", subject, &bound), bound],
        _ => {
            let other = expressions.term(&ANY_BOOL, 1);
            [bind("_", &other, &bound), bind(&x, subject, &bind("_", &other, &body))]
        }
    }
}

/// The hypothesis is applied to arguments that may lack some of its annotations.
fn from_hypothesis(expressions: &mut Expressions) -> Claim {
    expressions.binders = Some(Vec::new());
    // By value an argument runs even if it is ignored, so no function is constant on those with effects.
    let domain = expressions.any_type(1).ty.annotated(expressions.dialect.by_value() || !expressions.dice.one_in(4));
    let widest = domain.widened(&mut || true);
    let by_hole = expressions.dice.one_in(3);
    let constant = match by_hole {
        true => expressions.new_binder(Form::WithHole(widest), ANY_BOOL),
        false => expressions.new_binder(Form::Variable, Ty::formed("->", widest, ANY_BOOL).annotated(false)),
    };
    let at =
        |argument: &str| if by_hole { format!("{constant}[{argument}]") } else { format!("({constant} {argument})") };
    let (keyword, form) = expressions.dice.pick(&[("expr ", Form::Expression), ("", Form::Variable)]);
    let relation = expressions.dice.pick(&["==", "~="]);
    let text = format!("(given h ({keyword}p q : {domain}) : {} {relation} {})", at("p"), at("q"));
    let sides = [(); 2].map(|()| {
        let argument = domain.widened(&mut || expressions.dice.one_in(3));
        at(&expressions.new_binder(form.clone(), argument))
    });
    let hypothesis = Some(Hypothesis { constant, domain, text });
    Claim { binders: expressions.binders.take().unwrap(), hypothesis, relation, sides }
}

/// Tests claims in one translation. `eval` gives the text, after its name, of the `eval` that runs a program.
pub fn test(
    claims: &[Claim],
    expressions: &mut Expressions,
    checker: &mut Checker,
    (preamble, translation): (&str, &str),
    eval: impl Fn(&str) -> String,
) {
    let script = |keyword: &str, claims: &[(String, &Claim)]| {
        let line =
            |(name, claim): &(String, &Claim)| format!("{keyword} {name} in {translation} {}\n", claim.statement());
        preamble.to_owned() + &String::from_iter(claims.iter().map(line))
    };
    let mut claims: Vec<_> = claims.iter().zip(0..).map(|(claim, number)| (format!("claim{number}"), claim)).collect();
    // Instances are drawn whatever the verdicts are, so that a timeout changes no later choice.
    let mut instances =
        |claim: &Claim| Vec::from_iter((0..INSTANCES).map(|_| claim.instance(expressions).map(|side| eval(&side))));
    let mut pairs: BTreeMap<_, _> = claims.iter().map(|(name, claim)| (name.clone(), instances(claim))).collect();
    let lemmas = checker.check(&script("lemma", &claims));
    claims.iter().for_each(|(name, _)| checker.count(&lemmas, name));
    claims.retain(|(name, _)| lemmas.proved(name));
    if claims.is_empty() {
        return;
    }
    let twins = checker.check(&script("refute", &claims));
    let mut groups = Vec::new();
    for named @ (name, claim) in &claims {
        let proof = script("lemma", std::slice::from_ref(named));
        if twins.refuted(name) {
            checker.fault("a source claim is proved as a `lemma` and refuted as a `refute`", &[&proof]);
        }
        let fault = match claim.hypothesis {
            Some(_) => "a proved source claim fails at an instance that meets its hypothesis",
            None => "a proved source claim fails at an instance",
        };
        groups.push(Alike { fault, proof, pairs: pairs.remove(name).unwrap() });
    }
    checker.expect_alike(preamble, &groups);
}

impl Claim {
    fn statement(&self) -> String {
        let mut binders: Vec<String> = self.binders.iter().map(Binder::text).collect();
        binders.extend(self.hypothesis.iter().map(|hypothesis| hypothesis.text.clone()));
        format!("{} :\n  {} {} {}", binders.join(" "), self.sides[0], self.relation, self.sides[1])
    }

    /// Both sides as closed programs.
    fn instance(&self, expressions: &mut Expressions) -> [String; 2] {
        let instance = match expressions.dice.below(4) {
            0 => Ty::Bool,
            1 => Ty::random(expressions.dice, CONCRETE, 2),
            _ => Ty::formed("->", Ty::Unit.annotated(true), Ty::Bool.annotated(true)),
        };
        let (mut variables, mut bodies) = (Vec::new(), Vec::new());
        for binder in &self.binders {
            let body = match &self.hypothesis {
                Some(hypothesis) if hypothesis.constant == binder.name => {
                    constant_on(expressions, &hypothesis.domain.at(&instance), &binder.form)
                }
                _ => body_of(expressions, binder, &instance),
            };
            let list = if matches!(binder.form, Form::Variable) { &mut variables } else { &mut bodies };
            list.push((binder.name.clone(), body));
        }
        let bind = |body: String, (name, bound): &(String, String)| expressions.dialect.bind(name, bound, &body);
        self.sides.each_ref().map(|side| variables.iter().fold(substitute(side, &bodies), bind))
    }
}

/// Mostly starts with a constructor, since what lies under it is what an annotation may lose track of.
fn body_of(expressions: &mut Expressions, binder: &Binder, instance: &Ty) -> String {
    let result = binder.result.at(instance);
    let body = |expressions: &mut Expressions| match expressions.dice.one_in(2) {
        true => expressions.term(&result, 2),
        false => expressions.constructor(&result, 1),
    };
    match &binder.form {
        Form::WithHole(hole) => expressions.under(HOLE, &hole.at(instance), body),
        _ => body(expressions),
    }
}

/// Runs whatever is pure in an argument of type `domain`, and then ignores it. So the hypothesis holds.
fn constant_on(expressions: &mut Expressions, domain: &Annotated, form: &Form) -> String {
    let by_hole = matches!(form, Form::WithHole(_));
    let pure_bool = Ty::Bool.annotated(true);
    let test = if domain.pure { expressions.consume(HOLE, &domain.ty, &pure_bool, 1) } else { "true".into() };
    let result = expressions.term(&ANY_BOOL, 0);
    let body = format!("(if {test} then {result} else {result})");
    if by_hole { body } else { format!("(\\{HOLE}. {body})") }
}
