//! The evaluator. It runs the operands that the strategy lists, and passes the others as the strategy says.

use super::loops::{Round, Turns};
use super::outcome::{Behaviour, Outcome, Unfinished};
use super::rules::{DEMAND, DEREFERENCE, LIFT, frame_name};
use super::state::{Address, Environment, Focus, Frame, State, Stored, Value};
use super::strategy::Strategy;
use super::unwritten::Unwritten;
use crate::machine::shorten;
use crate::source::language::{Form, Term, World, surface};
use crate::stack::deep;
use crate::syntax::{Side, print_expr};
use smallvec::SmallVec;

/// Each new level of the stack, past the first few, costs this much fuel, so that fuel bounds memory too.
const LEVEL_WORK: usize = 16;
const SHALLOW: usize = 64;
const WORK_BETWEEN_LOOKS: usize = 1 << 15;

/// A small step that a run has just taken.
pub(super) enum Event<'a> {
    /// By this rule, or by performing this operation.
    Step(&'a str, &'a Focus),
    /// This operation has left the evaluation context. Its continuations are in this environment.
    MovedOut(&'a Term, Environment, &'a [Value]),
}

/// Hears each step, and may stop the run.
pub(super) type Watch<'a> = &'a mut dyn FnMut(Event, &State) -> Result<(), Unfinished>;

/// What some runs showed.
pub(crate) struct Seen {
    pub(crate) behaviour: Behaviour,
    /// A recursion whose state came round again.
    pub(crate) round: Option<Term>,
}

/// Runs a program once for each way in which its choices can fall, and takes the work from `fuel`.
pub(crate) fn evaluate(
    world: &World,
    strategy: Strategy,
    program: &Term,
    fuel: &mut usize,
    unwritten: &mut dyn Unwritten,
) -> Result<Behaviour, Unfinished> {
    let (Seen { behaviour, .. }, cut) = evaluate_watched(world, strategy, program, fuel, unwritten, None)?;
    cut.map_or(Ok(behaviour), Err)
}

/// The same, but a recursion that is given up shows what has been seen of it.
pub(crate) fn observe(
    world: &World,
    strategy: Strategy,
    program: &Term,
    fuel: &mut usize,
    unwritten: &mut dyn Unwritten,
) -> Result<Seen, Unfinished> {
    evaluate_watched(world, strategy, program, fuel, unwritten, None).map(|(seen, _)| seen)
}

/// Also says why some outcomes are unknown, if any are.
pub(super) fn evaluate_watched<'a>(
    world: &'a World,
    strategy: Strategy,
    program: &Term,
    fuel: &'a mut usize,
    unwritten: &'a mut dyn Unwritten,
    watch: Option<Watch<'a>>,
) -> Result<(Seen, Option<Unfinished>), Unfinished> {
    let (state, given) = (State::new(world.cells.len()), *fuel);
    let (shared, choices, chosen, turns, (behaviour, round, mut cut)) = Default::default();
    let mut seen = Seen { behaviour, round };
    let mut run =
        Run { world, strategy, unwritten, watch, state, shared, choices, chosen, turns, deepest: SHALLOW, fuel, given };
    loop {
        let (stop, mut output, mut repeats) = (run.finish(program), std::mem::take(&mut run.state.output), Vec::new());
        let end = match stop {
            Ok(value) => format!("return {}", print_expr(&surface(&value, &[], &[]), usize::MAX)),
            Err(Stop::Error(name)) => format!("error {name}"),
            Err(Stop::Diverge) => "diverge".to_owned(),
            Err(Stop::Round(round)) => {
                if !round.is_whole {
                    seen.behaviour.insert(Outcome::unknown(output.clone()));
                    cut = Some(Unfinished::Loop);
                }
                (repeats, seen.round) = (output.split_off(round.lines), Some(round.recursion));
                shorten(&mut output, &mut repeats);
                "diverge".to_owned()
            }
            Err(Stop::Unfinished(reason @ Unfinished::Fuel(_))) if run.turns.has_unfolded() => {
                // A branch that was not taken may have printed less.
                output.truncate(if run.choices.contains(&Side::First) {
                    run.turns.lines_before_choosing()
                } else {
                    usize::MAX
                });
                seen.behaviour.insert(Outcome::unknown(output));
                return Ok((seen, Some(reason)));
            }
            Err(Stop::Unfinished(reason)) => return Err(reason),
        };
        seen.behaviour.insert(Outcome { output, end, repeats });
        let Some(last) = run.choices.iter().rposition(|&side| side == Side::First) else { return Ok((seen, cut)) };
        run.choices.truncate(last);
        run.choices.push(Side::Second);
        (run.state, run.shared, run.chosen, run.turns) =
            (State::new(world.cells.len()), Vec::new(), 0, Turns::default());
    }
}

pub(super) enum Stop {
    Round(Box<Round>),
    Error(&'static str),
    Diverge,
    Unfinished(Unfinished),
}

pub(super) const STUCK: Stop = Stop::Unfinished(Unfinished::Stuck);

pub(super) struct Run<'a> {
    pub(super) world: &'a World,
    pub(super) strategy: Strategy,
    pub(super) unwritten: &'a mut dyn Unwritten,
    pub(super) watch: Option<Watch<'a>>,
    pub(super) state: State,
    /// The metavariables whose results are kept.
    pub(super) shared: Vec<(usize, Address)>,
    /// A later branch starts from the beginning, and makes the choices that lead to it again.
    pub(super) choices: Vec<Side>,
    pub(super) chosen: usize,
    pub(super) turns: Turns,
    deepest: usize,
    fuel: &'a mut usize,
    given: usize,
}

impl Run<'_> {
    fn finish(&mut self, program: &Term) -> Result<Term, Stop> {
        let mut focus = Focus::Evaluate(program.clone(), Environment::default());
        loop {
            focus = match focus {
                Focus::Evaluate(term, environment) => {
                    self.spend(1)?;
                    self.advance(term, environment, self.state.operands.len(), 0)?
                }
                Focus::Enter(address) => match self.state.heap[address].clone() {
                    Stored::Ready(value) => Focus::Return(value),
                    Stored::Suspended(term, environment) => Focus::Evaluate(term, environment),
                    Stored::Shared(term, environment) => {
                        self.push(Frame::Update(address))?;
                        Focus::Evaluate(term, environment)
                    }
                    Stored::Forced(value) => self.step(DEREFERENCE.0, Focus::Return(value))?,
                },
                Focus::Return(value) => {
                    self.lift(&value)?;
                    self.turns.pop(self.state.frames.len());
                    match self.state.frames.pop() {
                        Some(Frame::Operand { term, environment, base, done }) => {
                            self.state.operands.push(value);
                            self.advance(term, environment, base, done + 1)?
                        }
                        Some(Frame::Update(address)) => {
                            self.state.heap[address] = Stored::Forced(value);
                            Focus::Enter(address)
                        }
                        Some(Frame::Binding(..)) | None => return self.ground(&value),
                    }
                }
            };
        }
    }

    /// Runs the next operand that the strategy lists. After the last, the form reduces.
    fn advance(&mut self, term: Term, environment: Environment, base: usize, done: usize) -> Result<Focus, Stop> {
        if let Some(&position) = self.strategy.order(term.form()).get(done) {
            let operand = term.child(position.into()).clone();
            self.push(Frame::Operand { term, environment, base, done })?;
            return Ok(Focus::Evaluate(operand, environment));
        }
        if done == 0 {
            return self.reduce(&term, environment, &[]);
        }
        let values: SmallVec<[Value; 2]> = self.state.operands.drain(base..).collect();
        self.reduce(&term, environment, &values)
    }

    /// `F[(\y. a) e] ~> (\y. F[a]) e`, for each binding around a value, outermost first.
    fn lift(&mut self, value: &Value) -> Result<(), Stop> {
        let waiting = self.state.frames.iter().rposition(|frame| !matches!(frame, Frame::Binding(..)));
        for at in waiting.map_or(0..0, |waiting| waiting..self.state.frames.len() - 1) {
            let frames = &mut self.state.frames;
            let (name, start) = match frames[at] {
                Frame::Operand { ref term, done, .. } => {
                    (frame_name(term.form(), self.strategy.order(term.form())[done].into()), Some(at))
                }
                Frame::Update(address) | Frame::Binding(address, _) => (
                    DEMAND.0,
                    frames.iter().position(|frame| matches!(*frame, Frame::Binding(bound, _) if bound == address)),
                ),
            };
            frames[start.ok_or(STUCK)?..=at + 1].rotate_right(1);
            self.spend(1 + at / 16)?;
            self.step(&format!("{}_out_of_{name}", LIFT.0), Focus::Return(value.clone()))?;
        }
        Ok(())
    }

    /// A result as a term. Only by value are the parts of a constructor there to be seen.
    fn ground(&mut self, value: &Value) -> Result<Term, Stop> {
        self.spend(1)?;
        let mut part = |address: Address| match self.state.heap[address].clone() {
            Stored::Ready(value) => deep(|| self.ground(&value)),
            _ => Err(STUCK),
        };
        match *value {
            Value::Constant(ref constant) => Ok(constant.clone()),
            Value::Pair([first, second]) => Ok(Form::Pair.of([part(first)?, part(second)?])),
            Value::Injected(side, content) => Ok(Form::Inject(side).of([part(content)?])),
            Value::Constructed(ref term, ref fields) => {
                Ok(term.over(fields.iter().copied().map(part).collect::<Result<Vec<_>, _>>()?))
            }
            Value::Closure(..) | Value::Context(_) => Err(STUCK),
        }
    }

    pub(super) fn step(&mut self, rule: &str, next: Focus) -> Result<Focus, Stop> {
        self.tell(Event::Step(rule, &next)).map(|()| next)
    }

    /// The steps that lead to a later branch have been told already.
    pub(super) fn tell(&mut self, event: Event) -> Result<(), Stop> {
        let Some(watch) = self.watch.as_mut().filter(|_| self.chosen == self.choices.len()) else { return Ok(()) };
        watch(event, &self.state).map_err(Stop::Unfinished)
    }

    fn push(&mut self, frame: Frame) -> Result<(), Stop> {
        self.state.frames.push(frame);
        if self.state.frames.len() <= self.deepest {
            return Ok(());
        }
        self.deepest += 1;
        self.spend(LEVEL_WORK)
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<(), Stop> {
        let is_late = *self.fuel % WORK_BETWEEN_LOOKS < work && self.unwritten.is_late();
        *self.fuel =
            self.fuel.checked_sub(work).filter(|_| !is_late).ok_or(Stop::Unfinished(Unfinished::Fuel(self.given)))?;
        Ok(())
    }
}
