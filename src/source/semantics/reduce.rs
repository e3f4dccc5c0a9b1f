//! What each form does once the operands that the strategy lists have run.

use super::evaluate::{Event, Run, STUCK, Stop};
use super::state::{Address, Environment, Focus, Frame, Stored, Value};
use crate::source::language::{Form, Term, patterns};
use crate::syntax::Side;
use smallvec::SmallVec;
use std::rc::Rc;
use std::sync::LazyLock;

/// What a line costs in a recursion, so that fuel bounds the memory for endless output.
const LINE_WORK: usize = 16;

/// They name the variables that a constructor's operands are bound to.
static SHARED_PARTS: LazyLock<[Term; 2]> = LazyLock::new(|| patterns([r"\x. x", r"\y. y"]).1);

impl Run<'_> {
    /// `values` are those of the operands that have run.
    pub(super) fn reduce(&mut self, term: &Term, environment: Environment, values: &[Value]) -> Result<Focus, Stop> {
        let (form, by_need) = (term.form(), self.strategy.by_need());
        let go = |position: usize, environment| Focus::Evaluate(term.child(position).clone(), environment);
        let first = self.strategy.turn(form, 0).map(|turn| &values[turn]);
        // An operand as it is passed: its value if it has run, and otherwise its text.
        let hold = |run: &mut Self, position: usize| {
            run.state.allocate(match run.strategy.turn(form, position) {
                Some(turn) => Stored::Ready(values[turn].clone()),
                None => Stored::Suspended(term.child(position).clone(), environment),
            })
        };
        let (rule, next) = match (form, first) {
            (&Form::Var(index), _) => return self.state.lookup(index, environment).map(Focus::Enter).ok_or(STUCK),
            (&Form::Meta(meta), _) => return self.meta(meta, term.children(), environment),
            (&Form::Hole(hole), _) => return Ok(Focus::Evaluate(self.unwritten.hole(hole).ok_or(STUCK)?, environment)),
            (Form::Ascribe(..), _) => return Ok(go(0, environment)),
            (Form::Unit | Form::Bool(_) | Form::Number(_), _) => {
                return Ok(Focus::Return(Value::Constant(term.clone())));
            }
            (Form::Lambda, _) => return Ok(Focus::Return(Value::Closure(term.clone(), environment))),
            (Form::Pair | Form::Inject(_) | Form::Construct(..), _) => {
                let mut parts = SmallVec::<[Address; 2]>::new();
                for (position, child) in term.children().iter().enumerate() {
                    let alias = self.alias(child, environment).filter(|_| !self.strategy.runs(form, position));
                    parts.push(alias.unwrap_or_else(|| hold(self, position)));
                }
                return self.construct(term, &parts);
            }
            (Form::Callcc | Form::Throw | Form::Exit(_), _) => (form.key(), self.jump(term, environment)?),
            (Form::Rec, _) => (Some("unfold"), self.unfold(term, term, environment)?),
            (Form::Defined(own), _) if own.is_recursive => {
                (Some("unfold"), self.unfold(term, &own.plain, Environment::default())?)
            }
            (Form::Defined(own), _) => (Some("definition"), Focus::Evaluate(own.plain.clone(), Environment::default())),
            (Form::Match(data), Some(Value::Constructed(made, fields))) => {
                let &Form::Construct(_, index) = made.form() else { return Err(STUCK) };
                let inner = fields.iter().fold(environment, |inner, &field| self.state.bind(field, inner));
                let next = go(1 + index as usize, inner);
                let name = data.constructors[index as usize].name;
                return if self.watch.is_some() { self.step(&format!("match_{name}"), next) } else { Ok(next) };
            }
            (Form::Count, Some(Value::Constant(count))) => match count.form() {
                Form::Number(count) if count.bits() > 0 => {
                    self.spend(count.bits() as usize / 256)?;
                    let less = Value::Constant(Form::Number(count - 1_u32).leaf());
                    (Some("case_successor"), go(2, self.state.bind_new(Stored::Ready(less), environment)))
                }
                _ => (Some("case_zero"), go(1, environment)),
            },
            (Form::Apply, Some(Value::Closure(function, captured))) => {
                let argument = hold(self, 1);
                self.share(argument, function);
                let body = Focus::Evaluate(function.child(0).clone(), self.state.bind(argument, *captured));
                // By need, `(\x. e1) e2` is a binding as it stands.
                return if by_need && !self.strategy.binds_by_let() { Ok(body) } else { self.step("beta", body) };
            }
            (Form::Let | Form::LetStrict | Form::Then, _) => {
                let bound = hold(self, 0);
                self.share(bound, term);
                if *form == Form::Let && self.strategy.binds_by_let() {
                    return Ok(go(1, self.state.bind(bound, environment)));
                }
                (form.key(), go(1, self.state.bind(bound, environment)))
            }
            (&Form::Project(side), Some(Value::Pair(parts))) => (form.key(), Focus::Enter(parts[side as usize])),
            (Form::Unpair, Some(Value::Pair(parts))) => {
                (form.key(), go(1, parts.iter().fold(environment, |inner, &part| self.state.bind(part, inner))))
            }
            (Form::Unpair, None) => {
                let unrun = |side| Stored::Suspended(Form::Project(side).of([term.child(0).clone()]), environment);
                let inner = self.state.bind_new(unrun(Side::First), environment);
                (form.key(), go(1, self.state.bind_new(unrun(Side::Second), inner)))
            }
            (Form::Case, Some(&Value::Injected(side, content))) => (
                Some(["case_inl", "case_inr"][side as usize]),
                go(1 + side as usize, self.state.bind(content, environment)),
            ),
            (Form::If, Some(Value::Constant(test))) => match test.form() {
                Form::Bool(true) => (Some("if_true"), go(1, environment)),
                _ => (Some("if_false"), go(2, environment)),
            },
            (Form::Add, _) if let [Value::Constant(one), Value::Constant(other)] = values => {
                let (Form::Number(one), Form::Number(other)) = (one.form(), other.form()) else { return Err(STUCK) };
                let total = one + other;
                self.spend(total.bits() as usize / 256)?;
                (form.key(), Focus::Return(Value::Constant(Form::Number(total).leaf())))
            }
            _ => (form.key(), self.perform(term, environment, values)?),
        };
        self.step(rule.unwrap_or_default(), next)
    }

    fn jump(&mut self, term: &Term, environment: Environment) -> Result<Focus, Stop> {
        self.turns.jump();
        let state = &mut self.state;
        let (context, next) = match (term.form(), term.children()) {
            (Form::Callcc, [body]) => {
                let context = Value::Context(Rc::new((state.frames.clone(), state.operands.clone())));
                (None, Focus::Evaluate(body.clone(), state.bind_new(Stored::Ready(context), environment)))
            }
            (Form::Throw, [target, body]) if let &Form::Var(index) = target.form() => {
                let Stored::Ready(Value::Context(context)) =
                    &state.heap[state.lookup(index, environment).ok_or(STUCK)?]
                else {
                    return Err(STUCK);
                };
                (Some((**context).clone()), Focus::Evaluate(body.clone(), environment))
            }
            (Form::Exit(ty), _) => (Some(Default::default()), Focus::Return(Value::Constant(ty.exit_value()))),
            _ => return Err(STUCK),
        };
        if let Some(context) = context {
            (state.frames, state.operands) = context;
        }
        self.spend(4 * self.state.frames.len()).map(|()| next)
    }

    fn perform(&mut self, operation: &Term, mut environment: Environment, values: &[Value]) -> Result<Focus, Stop> {
        if let &Form::Read(cell) = operation.form() {
            let cell = self.world.cell_position(cell).ok_or(STUCK)?;
            let content = self.state.store[cell].clone().or_else(|| self.unwritten.content(cell)).ok_or(STUCK)?;
            environment = self.state.bind_new(Stored::Ready(Value::Constant(content)), environment);
        }
        if !self.state.frames.is_empty() {
            self.tell(Event::MovedOut(operation, environment, values))?;
        }
        let continuation = match (operation.form(), values) {
            (Form::Diverge, _) => return Err(Stop::Diverge),
            (Form::Error(name), _) => return Err(Stop::Error(name)),
            (&Form::Print(line), _) => {
                self.spend(line.len() / 16 + if self.turns.has_unfolded() { LINE_WORK } else { 0 })?;
                self.state.output.push(line.to_owned());
                0
            }
            (Form::Choose, _) => {
                if self.chosen == self.choices.len() {
                    self.choices.push(Side::First);
                }
                self.turns.choose(self.state.output.len());
                self.chosen += 1;
                self.choices[self.chosen - 1] as usize
            }
            (Form::Read(_), _) => 0,
            (&Form::Write(cell), [Value::Constant(content)]) => {
                self.state.store[self.world.cell_position(cell).ok_or(STUCK)?] = Some(content.clone());
                1
            }
            _ => return Err(STUCK),
        };
        Ok(Focus::Evaluate(operation.child(continuation).clone(), environment))
    }

    /// By need a constructor is a value only once its operands are variables.
    fn construct(&mut self, term: &Term, parts: &[Address]) -> Result<Focus, Stop> {
        let focus = Focus::Return(match *term.form() {
            Form::Inject(side) => Value::Injected(side, parts[0]),
            Form::Pair => Value::Pair([parts[0], parts[1]]),
            _ => Value::Constructed(term.clone(), parts.into()),
        });
        for (position, &part) in parts.iter().enumerate() {
            if self.strategy.by_need() && !self.state.is_shared(part) && !self.strategy.runs(term.form(), position) {
                self.share(part, &SHARED_PARTS[position.min(1)]);
                let rule = match *term.form() {
                    Form::Inject(side) => ["share_inl", "share_inr"][side as usize],
                    Form::Pair => ["share_first", "share_second"][position],
                    _ => "share_field",
                };
                self.tell(Event::Step(rule, &focus))?;
            }
        }
        Ok(focus)
    }

    /// The shared entry that an operand is a name for.
    fn alias(&self, operand: &Term, environment: Environment) -> Option<Address> {
        let (&Form::Var(index), true) = (operand.form(), self.strategy.by_need()) else { return None };
        self.state.lookup(index, environment).filter(|&address| self.state.is_shared(address))
    }

    /// By need, what is passed is bound to the variable of `binder`, and not substituted.
    fn share(&mut self, address: Address, binder: &Term) {
        if self.strategy.by_need() {
            self.state.heap[address] = match self.state.heap[address].clone() {
                Stored::Suspended(term, environment) | Stored::Shared(term, environment) => {
                    Stored::Shared(term, environment)
                }
                Stored::Ready(value) | Stored::Forced(value) => Stored::Forced(value),
            };
            self.state.frames.extend(self.watch.is_some().then(|| Frame::Binding(address, binder.clone())));
        }
    }

    /// Filling a hole is substitution, which is by name under every strategy.
    fn meta(&mut self, meta: usize, fillers: &[Term], environment: Environment) -> Result<Focus, Stop> {
        let ((body, is_shared), empty) = (self.unwritten.meta(meta).ok_or(STUCK)?, Environment::default());
        if !is_shared {
            let fill =
                |holes, filler: &Term| self.state.bind_new(Stored::Suspended(filler.clone(), environment), holes);
            return Ok(Focus::Evaluate(body, fillers.iter().fold(empty, fill)));
        }
        let known = self.shared.iter().find(|&&(other, _)| other == meta).map(|&(_, address)| address);
        Ok(Focus::Enter(known.unwrap_or_else(|| {
            self.shared.push((meta, self.state.heap.len()));
            self.state.allocate(Stored::Shared(body, empty))
        })))
    }
}
