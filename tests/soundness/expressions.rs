//! Random source expressions that keep to their annotations by construction, and not by the checker's word.

use crate::dice::Dice;
use crate::source_types::{Annotated, CONCRETE, Ty, WITH_ABSTRACT};
use crate::text::HOLE;

/// The language of a translation.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The shipped translation whose strategy it has.
    pub base: &'static str,
    pub has_let: bool,
}

impl Dialect {
    pub fn by_value(self) -> bool {
        self.base == "cbv"
    }

    pub fn has_strict_let(self) -> bool {
        self.has_let && self.base != "cbn"
    }

    pub fn bind(self, name: &str, bound: &str, body: &str) -> String {
        if self.has_let { format!("(let {name} = {bound} in {body})") } else { format!("((\\{name}. {body}) {bound})") }
    }
}

#[derive(Clone)]
pub enum Form {
    Variable,
    Expression,
    WithHole(Annotated),
}

/// A binder of a claim.
#[derive(Clone)]
pub struct Binder {
    pub name: String,
    pub form: Form,
    pub result: Annotated,
}

impl Binder {
    pub fn text(&self) -> String {
        let Binder { name, result, .. } = self;
        match &self.form {
            Form::Variable => format!("({name} : {result})"),
            Form::Expression => format!("(expr {name} : {result})"),
            Form::WithHole(hole) => format!("(expr {name}[{HOLE} : {hole}] : {result})"),
        }
    }
}

pub struct Expressions<'a> {
    pub dice: &'a mut Dice,
    pub dialect: Dialect,
    /// The binders made so far, if the expressions may be open.
    pub binders: Option<Vec<Binder>>,
    scope: Vec<(String, Annotated)>,
    names: usize,
}

impl<'a> Expressions<'a> {
    pub fn new(dice: &'a mut Dice, dialect: Dialect) -> Self {
        Expressions { dice, dialect, binders: None, scope: Vec::new(), names: 0 }
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn any_type(&mut self, depth: u32) -> Annotated {
        Annotated::random(self.dice, if self.binders.is_some() { WITH_ABSTRACT } else { CONCRETE }, depth)
    }

    pub fn new_binder(&mut self, form: Form, result: Annotated) -> String {
        let name = self.fresh("m");
        self.binders.as_mut().expect("a closed expression").push(Binder { name: name.clone(), form, result });
        name
    }

    /// Makes something with a variable in scope.
    pub fn under<T>(&mut self, name: &str, variable: &Annotated, make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.push((name.into(), variable.ty.annotated(variable.pure || self.dialect.by_value())));
        let made = make(self);
        self.scope.pop();
        made
    }

    pub fn printing(&mut self, expression: &str) -> String {
        format!("(print \"{}\". {expression})", self.fresh("line"))
    }

    pub fn term(&mut self, goal: &Annotated, depth: u32) -> String {
        if !goal.pure && self.dice.one_in(3) {
            let rest = self.term(goal, depth.saturating_sub(1));
            return self.printing(&rest);
        }
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(goal) };
        let usable: Vec<_> = self.scope.iter().filter(|(_, variable)| variable.pure || !goal.pure).cloned().collect();
        match (self.dice.below(8), self.dice.try_pick(&usable)) {
            (0..=3, Some((name, variable))) => self.consume(&name, &variable.ty, goal, depth),
            (0 | 4, _) if self.binders.is_some() => self.metavariable(goal, depth),
            (1 | 5, _) => {
                let ty = self.any_type(1).ty;
                let inspected = self.term(&ty.annotated(goal.pure), depth);
                self.consume(&inspected, &ty, goal, depth)
            }
            (6, _) => {
                let (name, variable) = (self.fresh("x"), self.any_type(1));
                let bound = self.operand(&variable, goal.pure, depth);
                let body = self.under(&name, &variable, |this| this.term(goal, depth));
                self.dialect.bind(&name, &bound, &body)
            }
            _ => self.constructor(goal, depth),
        }
    }

    /// An argument or a component. By value it runs at once, so it has the effect of what surrounds it.
    pub fn operand(&mut self, wanted: &Annotated, pure_around: bool, depth: u32) -> String {
        self.term(&wanted.ty.annotated(if self.dialect.by_value() { pure_around } else { wanted.pure }), depth)
    }

    /// An expression that runs `subject`, and as much of its result as the goal's effect allows.
    pub fn consume(&mut self, subject: &str, ty: &Ty, goal: &Annotated, depth: u32) -> String {
        if *ty == goal.ty && self.dice.one_in(2) {
            return subject.into();
        }
        let by_value = self.dialect.by_value();
        let may_run = |part: &Annotated| part.pure || !goal.pure;
        match ty {
            Ty::Bool => format!("(if {subject} then {} else {})", self.term(goal, depth), self.term(goal, depth)),
            Ty::Nat if goal.ty == Ty::Nat => format!("({subject} + {})", self.term(goal, depth)),
            Ty::Formed("->", from, to) if may_run(to) => {
                let applied = format!("({subject} {})", self.operand(from, goal.pure, depth));
                self.consume(&applied, &to.ty, goal, depth)
            }
            Ty::Formed("*", first, second) => match self.dice.below(3) {
                0 if by_value || may_run(first) => self.consume(&format!("(fst {subject})"), &first.ty, goal, depth),
                1 if by_value || may_run(second) => self.consume(&format!("(snd {subject})"), &second.ty, goal, depth),
                _ => {
                    // Under `cbn` the pair itself runs whenever a component does.
                    let pair_is_spent = goal.pure || self.dialect.base != "cbn";
                    let [first, second] = [first, second].map(|part| part.ty.annotated(part.pure && pair_is_spent));
                    let (x, y) = (self.fresh("x"), self.fresh("x"));
                    let body = self.under(&x, &first, |this| this.under(&y, &second, |this| this.term(goal, depth)));
                    format!("(case {subject} of {{({x}, {y}). {body}}})")
                }
            },
            Ty::Formed("+", left, right) => {
                let x = self.fresh("x");
                let [left, right] = [left, right].map(|part| self.under(&x, part, |this| this.term(goal, depth)));
                format!("(case {subject} of {{inl {x}. {left} | inr {x}. {right}}})")
            }
            Ty::Abstract => {
                let result = goal.ty.annotated(goal.pure || self.dice.one_in(2));
                let function = Ty::formed("->", ty.annotated(false), result).annotated(true);
                format!("({} {subject})", self.new_binder(Form::Variable, function))
            }
            _ if self.dialect.has_strict_let() => {
                let x = self.fresh("x");
                let body = self.under(&x, &ty.annotated(true), |this| this.term(goal, depth));
                format!("(let! {x} = {subject} in {body})")
            }
            _ => self.term(goal, depth),
        }
    }

    pub fn metavariable(&mut self, goal: &Annotated, depth: u32) -> String {
        let result = goal.ty.annotated(goal.pure || self.dice.one_in(2));
        match self.dice.below(3) {
            0 => self.new_binder(Form::Variable, result),
            1 => self.new_binder(Form::Expression, result),
            _ => {
                let hole = self.any_type(0);
                let argument = self.operand(&hole, goal.pure, depth);
                format!("{}[{argument}]", self.new_binder(Form::WithHole(hole), result))
            }
        }
    }

    fn leaf(&mut self, goal: &Annotated) -> String {
        let fits = |variable: &Annotated| variable.ty == goal.ty && (variable.pure || !goal.pure);
        let names: Vec<_> = self.scope.iter().filter(|(_, variable)| fits(variable)).map(|(name, _)| name).collect();
        match self.dice.try_pick(&names) {
            Some(name) if !self.dice.one_in(4) => name.clone(),
            _ => self.constructor(goal, 0),
        }
    }

    pub fn constructor(&mut self, goal: &Annotated, depth: u32) -> String {
        match &goal.ty {
            Ty::Unit => "()".into(),
            Ty::Bool => self.dice.one_in(2).to_string(),
            Ty::Nat => self.dice.below(4).to_string(),
            Ty::Abstract => {
                let form = self.dice.pick(&[Form::Variable, Form::Expression]);
                self.new_binder(form, goal.clone())
            }
            Ty::Formed("->", from, to) => {
                let x = self.fresh("x");
                format!("(\\{x}. {})", self.under(&x, from, |this| this.term(to, depth)))
            }
            Ty::Formed("*", first, second) => {
                format!("({}, {})", self.operand(first, goal.pure, depth), self.operand(second, goal.pure, depth))
            }
            Ty::Formed(_, left, _) if self.dice.one_in(2) => format!("(inl {})", self.operand(left, goal.pure, depth)),
            Ty::Formed(_, _, right) => format!("(inr {})", self.operand(right, goal.pure, depth)),
        }
    }
}
