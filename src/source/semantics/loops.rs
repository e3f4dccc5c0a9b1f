//! Recursion, and showing that a run is endless.
//!
//! At its 1st, 2nd, 4th, … unfolding a branch marks its state, as in Brent's method. A later state is the same if it
//! has the same expression, store and reachable entries, and the same frames as far down as the run has popped.

use super::evaluate::{Run, Stop};
use super::state::{Address, Environment, Focus, Frame, State, Stored, Value};
use super::strategy::Strategy;
use crate::source::language::{Form, Term};
use crate::stack::deep;

/// A larger state is not compared.
const MAX_TOKENS: usize = 600;
const MAX_FRAMES: usize = 24;

/// After a mark, this many unfoldings are looked at, and one in so many of those before it. A slow run stays quick.
const WINDOW: (usize, usize) = (64, 32);

/// An unfolding allocates, so it costs this much fuel.
const UNFOLDING_WORK: usize = 12;

/// What a branch has done since its mark.
#[derive(Default)]
pub(super) struct Turns {
    unfoldings: usize,
    mark: Option<Mark>,
    /// How many of the marked frames have never been popped.
    floor: usize,
    has_chosen: bool,
    /// How many lines came before the branch's first choice.
    first_choice: Option<usize>,
}

/// A state that has come round again.
pub(super) struct Round {
    pub(super) recursion: Term,
    /// How many lines came before the first turn.
    pub(super) lines: usize,
    /// Whether the later turns have no outcomes of their own.
    pub(super) is_whole: bool,
}

struct Mark {
    recursion: usize,
    tokens: Vec<Token>,
    /// How many tokens there are with no frame, with one, and so on.
    lengths: Vec<usize>,
    frames: usize,
    lines: usize,
}

enum Token {
    Node(Term),
    Constant(Term),
    Tag(&'static str, usize),
}

/// A state, written out so that the places of its parts in memory do not show.
struct Description<'a> {
    state: &'a State,
    strategy: &'a Strategy,
    tokens: Vec<Token>,
    /// The shared entries that have not been run, in the order in which they were met.
    cells: Vec<Address>,
    steps: usize,
}

impl Turns {
    pub(super) fn has_unfolded(&self) -> bool {
        self.unfoldings > 0
    }

    pub(super) fn lines_before_choosing(&self) -> usize {
        self.first_choice.unwrap_or_default()
    }

    /// The top one of this many frames is about to go.
    pub(super) fn pop(&mut self, frames: usize) {
        self.floor = self.floor.min(frames.saturating_sub(1));
    }

    /// Frames have been read or replaced without being popped.
    pub(super) fn jump(&mut self) {
        self.mark = None;
    }

    pub(super) fn choose(&mut self, lines: usize) {
        self.has_chosen = true;
        self.first_choice.get_or_insert(lines);
    }
}

impl Run<'_> {
    /// The body of `recursion`, with `whole` for its variable: the recursion itself, or its name.
    pub(super) fn unfold(&mut self, whole: &Term, recursion: &Term, environment: Environment) -> Result<Focus, Stop> {
        self.turns.unfoldings += 1;
        let (count, frames) = (self.turns.unfoldings, self.state.frames.len());
        let marked_at = 1 << count.ilog2();
        // A trace shows every step, and its frames are not those of a plain run.
        if self.watch.is_none() && count - marked_at <= WINDOW.0 + marked_at / WINDOW.1 {
            self.require_new(whole, recursion, environment)?;
            if count == marked_at {
                let mark = self.describe(recursion, environment, MAX_FRAMES)?;
                self.turns = Turns { mark, floor: frames, has_chosen: false, ..self.turns };
            }
        }
        self.spend(UNFOLDING_WORK)?;
        let inner = self.state.bind_new(Stored::Suspended(whole.clone(), environment), environment);
        Ok(Focus::Evaluate(recursion.child(0).clone(), inner))
    }

    /// Stops the branch if the marked state has come round again.
    fn require_new(&mut self, whole: &Term, recursion: &Term, environment: Environment) -> Result<(), Stop> {
        let Some(mark) = self.turns.mark.as_ref().filter(|mark| mark.recursion == recursion.identity()) else {
            return Ok(());
        };
        let popped = mark.frames - self.turns.floor;
        let Some(&length) = mark.lengths.get(popped).filter(|_| self.state.frames.len() >= mark.frames) else {
            return Ok(());
        };
        let (Some(now), Some(mark)) = (self.describe(recursion, environment, popped)?, &self.turns.mark) else {
            return Ok(());
        };
        if now.tokens != mark.tokens[..length] {
            return Ok(());
        }
        // Each later turn has choices of its own. They are the first turn's only if nothing at all has changed.
        let is_unchanged = (now.frames, now.lines) == (mark.frames, mark.lines) && !self.strategy.by_need();
        let is_whole = is_unchanged || !self.turns.has_chosen;
        Err(Stop::Round(Box::new(Round { recursion: whole.clone(), lines: mark.lines, is_whole })))
    }

    /// With as many of the top `frames` as fit.
    fn describe(&mut self, recursion: &Term, environment: Environment, frames: usize) -> Result<Option<Mark>, Stop> {
        let (state, mut lengths) = (&self.state, Vec::new());
        let mut own = Description { state, strategy: &self.strategy, tokens: Vec::new(), cells: Vec::new(), steps: 0 };
        own.tokens.extend(
            state.store.iter().map(|content| content.clone().map_or(Token::Tag("unwritten", 0), Token::Constant)),
        );
        let (mut fits, mut rest) = (own.closure(recursion, environment), state.frames.iter().rev().take(frames));
        while fits.is_some() {
            lengths.push(own.tokens.len());
            fits = rest.next().and_then(|frame| own.frame(frame));
        }
        let (Description { mut tokens, steps, .. }, frames, lines) = (own, state.frames.len(), state.output.len());
        self.spend(steps / 2)?;
        tokens.truncate(lengths.last().copied().unwrap_or_default());
        Ok((!lengths.is_empty()).then_some(Mark { recursion: recursion.identity(), tokens, lengths, frames, lines }))
    }
}

/// Each method gives nothing once the description is too long.
impl Description<'_> {
    fn frame(&mut self, frame: &Frame) -> Option<()> {
        match *frame {
            Frame::Operand { ref term, environment, base, done } => {
                self.tokens.push(Token::Tag("operand", done));
                self.state.operands[base..base + done].iter().try_for_each(|value| self.value(value))?;
                self.node(term);
                // An operand that has run, or is running, needs its variables no more.
                let has_run = |position| self.strategy.turn(term.form(), position).is_some_and(|turn| turn <= done);
                let later: Vec<_> =
                    term.children().iter().enumerate().filter(|&(position, _)| !has_run(position)).collect();
                later.into_iter().try_for_each(|(position, child)| {
                    self.variables(child, term.form().binds(position).len(), environment)
                })
            }
            Frame::Update(address) => {
                self.tokens.push(Token::Tag("update", 0));
                self.is_new_cell(address);
                Some(())
            }
            Frame::Binding(..) => None,
        }
    }

    fn node(&mut self, term: &Term) {
        self.tokens.push(match term.form() {
            Form::Defined(_) | Form::Unit | Form::Bool(_) | Form::Number(_) => Token::Constant(term.clone()),
            _ => Token::Node(term.clone()),
        });
    }

    fn closure(&mut self, term: &Term, environment: Environment) -> Option<()> {
        self.node(term);
        self.variables(term, 0, environment)
    }

    /// Those of a term under `bound` binders of its own.
    fn variables(&mut self, term: &Term, bound: usize, environment: Environment) -> Option<()> {
        let state = self.state;
        let visible = (0..).map_while(|index| {
            Some((index, state.lookup(index, environment).filter(|_| term.may_reach(bound + index))?))
        });
        visible
            .filter(|&(index, _)| term.may_use(bound + index))
            .try_for_each(|(_, address)| deep(|| self.entry(address)))?;
        self.tokens.push(Token::Tag("end", 0));
        Some(())
    }

    fn entry(&mut self, address: Address) -> Option<()> {
        self.steps += 1;
        (self.steps < MAX_TOKENS).then_some(())?;
        let state = self.state;
        // A name for a variable behaves as that variable does, unless it shares what the variable does not.
        let named = |term: &Term, environment| {
            if let Form::Var(index) = *term.form() { state.lookup(index, environment) } else { None }
        };
        match &state.heap[address] {
            Stored::Ready(value) | Stored::Forced(value) => self.value(value),
            Stored::Suspended(term, environment) => match named(term, *environment) {
                Some(other) => deep(|| self.entry(other)),
                None => self.closure(term, *environment),
            },
            Stored::Shared(term, environment) => match named(term, *environment) {
                Some(other) if !matches!(state.heap[other], Stored::Suspended(..)) => deep(|| self.entry(other)),
                _ if self.is_new_cell(address) => self.closure(term, *environment),
                _ => Some(()),
            },
        }
    }

    fn is_new_cell(&mut self, address: Address) -> bool {
        let known = self.cells.iter().position(|&cell| cell == address);
        self.tokens.push(Token::Tag("cell", known.unwrap_or(self.cells.len())));
        self.cells.extend(known.is_none().then_some(address));
        known.is_none()
    }

    fn value(&mut self, value: &Value) -> Option<()> {
        let (token, parts) = match value {
            Value::Constant(constant) => (Token::Constant(constant.clone()), &[][..]),
            Value::Context(_) => return None,
            Value::Closure(function, environment) => return self.closure(function, *environment),
            Value::Pair(parts) => (Token::Tag("pair", 0), &parts[..]),
            Value::Injected(side, content) => (Token::Tag("sum", *side as usize), std::slice::from_ref(content)),
            Value::Constructed(made, fields) => (Token::Constant(made.clone()), &fields[..]),
        };
        self.tokens.push(token);
        parts.iter().try_for_each(|&part| deep(|| self.entry(part)))
    }
}

impl PartialEq for Token {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Node(one), Self::Node(other)) => one.identity() == other.identity(),
            (Self::Constant(one), Self::Constant(other)) => one.form() == other.form(),
            (Self::Tag(one, this), Self::Tag(other, that)) => (one, this) == (other, that),
            _ => false,
        }
    }
}
