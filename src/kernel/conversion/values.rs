//! Evaluating values, and reading terms back.

use super::computations::Next;
use super::environment::Environment;
use super::residual::Residual;
use super::{Evaluator, Rule, Value};
use crate::kernel::{Op, Refusal, Sort, Term};
use crate::name::Name;
use crate::stack::deep;
use smallvec::SmallVec;

impl Evaluator<'_> {
    #[inline]
    pub(super) fn value(&mut self, term: Term, environment: Environment) -> Result<Value, Refusal> {
        match self.store.op(term) {
            Op::Var(index, _) => Ok(self.environments.lookup(environment, index)),
            Op::Fst | Op::Snd | Op::Case | Op::Add => deep(|| self.eliminate(term, environment)),
            _ => Ok(Value::Closure(term, environment)),
        }
    }

    /// The normal form of a term of any sort.
    #[inline]
    pub(super) fn residual(&mut self, term: Term, environment: Environment) -> Result<Residual, Refusal> {
        match self.store.type_of(term) {
            ty if self.store.sort(ty) == Sort::Computation => self.region(Next::Run(term, environment), Vec::new(), ty),
            _ => self.value(term, environment).and_then(|value| self.read_back(value)),
        }
    }

    #[inline]
    pub(super) fn read_back(&mut self, value: Value) -> Result<Residual, Refusal> {
        self.spend(1)?;
        match value {
            Value::Bound(variable) => Ok(Residual::Variable(variable)),
            Value::Closure(term, _) if self.store.children(term).is_empty() => Ok(Residual::Leaf(term)),
            Value::Closure(term, environment) => deep(|| self.part_by_part(term, environment)),
            Value::Gathered(case) => Ok(case),
            Value::Cell(_) => Err(Refusal::IllTyped),
        }
    }

    fn part_by_part(&mut self, term: Term, environment: Environment) -> Result<Residual, Refusal> {
        let ((op, children), mut parts) = (self.store.open(term), SmallVec::<[Residual; 3]>::new());
        let variable = if op.binds(1) > 0 { self.variables_of(term) } else { 0 };
        for (position, &child) in children.iter().enumerate() {
            let inside = match op.binds(position) {
                0 => environment,
                _ => self.environments.bind(environment, Value::Bound(variable + position.saturating_sub(1) as u32)),
            };
            parts.push(self.residual(child, inside)?);
        }
        Ok(self.residuals.binder(op, &parts, variable))
    }

    /// New variables for those that the term binds. Gives the first.
    pub(super) fn variables_of(&mut self, binder: Term) -> u32 {
        let [first, second] = self.store.hints(binder);
        let variable = self.residuals.fresh(first);
        if matches!(self.store.op(binder), Op::Case | Op::Match) {
            self.store.children(binder).iter().skip(2).for_each(|_| _ = self.residuals.fresh(second));
        }
        variable
    }

    fn eliminate(&mut self, term: Term, environment: Environment) -> Result<Value, Refusal> {
        self.spend(1)?;
        let stuck = Ok(Value::Closure(term, environment));
        if self.stuck.contains(&(term, environment)) {
            return stuck;
        }
        let Value::Closure(subject, inside) = self.value(self.child(term, 0), environment)? else { return stuck };
        match (self.store.op(term), self.store.op(subject)) {
            (op @ (Op::Fst | Op::Snd), Op::Pair) => {
                self.by(if op == Op::Fst { Rule::Fst } else { Rule::Snd });
                self.value(self.child(subject, usize::from(op == Op::Snd)), inside)
            }
            (Op::Case, op @ (Op::Inl(_) | Op::Inr(_))) => {
                let (rule, arm) = if let Op::Inl(_) = op { (Rule::Inl, 1) } else { (Rule::Inr, 2) };
                self.by(rule);
                let content = self.value(self.child(subject, 0), inside)?;
                let environment = self.environments.bind(environment, content);
                self.value(self.child(term, arm), environment)
            }
            (Op::Add, Op::Number(first)) => {
                let Value::Closure(other, _) = self.value(self.child(term, 1), environment)? else { return stuck };
                let Op::Number(second) = self.store.op(other) else { return stuck };
                // Reading and writing decimal digits takes quadratic time.
                let length = first.as_str().len().max(second.as_str().len());
                self.spend(length.saturating_mul(length) / 16_384)?;
                let [first, second] = [subject, other].map(|term| self.store.number(term).ok_or(Refusal::IllTyped));
                let digits = (first? + second?).to_string();
                self.by(Rule::Numerals);
                Ok(Value::Closure(self.store.make(Op::Number(Name::new(&digits)), &[])?, Environment::EMPTY))
            }
            (_, Op::Fst | Op::Snd | Op::Case | Op::Add) => {
                self.stuck.insert((term, environment));
                stuck
            }
            _ => stuck,
        }
    }
}
