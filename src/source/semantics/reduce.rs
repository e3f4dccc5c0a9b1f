//! One step of the small-step semantics. It knows nothing of the translations.

use super::rules::{BODY, DEMAND, DEREFERENCE, LIFT, Semantics, Strategy};
use crate::kernel::Effects;
use crate::source::language::{Form, Meta, MetaKind, Term};
use crate::stack::deep;

pub(crate) enum Step {
    /// The program is an answer, with this value inside its bindings.
    Answer(Term),
    /// The program starts with an operation, which the world outside performs.
    Operation,
    Reduced(String, Term),
    /// No well-typed closed program is.
    Stuck,
}

/// The next step of a closed program without annotations.
pub(crate) fn step(strategy: Strategy, program: &Term) -> Step {
    let mut search =
        Decomposition { strategy, tables: strategy.semantics(), program, frames: Vec::new(), path: Vec::new() };
    let mut focus = program;
    loop {
        match search.advance(focus) {
            Ok(inner) => focus = inner,
            Err(step) => return step,
        }
    }
}

/// The evaluation context found so far.
struct Decomposition<'a> {
    strategy: Strategy,
    tables: &'static Semantics,
    program: &'a Term,
    frames: Vec<Frame<'a>>,
    /// Child positions from the program down to the hole.
    path: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    name: &'static str,
    term: &'a Term,
    /// How much of the path leads to `term`.
    depth: usize,
}

impl<'a> Decomposition<'a> {
    /// Goes into the part of `focus` that is needed next, or takes the step that `focus` itself offers.
    fn advance(&mut self, focus: &'a Term) -> Result<&'a Term, Step> {
        if self.is_value(focus) {
            return Err(Step::Answer(focus.clone()));
        }
        if let &Form::Var(index) = focus.form() {
            return self.demand(index);
        }
        if let Some(body) = self.body(focus) {
            self.enter(BODY.0, focus, &[0, 0]);
            return Ok(body);
        }
        let mut own_frames = self.tables.frames.iter().filter(|(_, form, _)| form.key() == focus.form().key());
        match own_frames.find(|&&(.., hole)| !self.is_value(focus.child(hole))) {
            Some(&(name, _, hole)) => self.run_operand(name, focus, hole),
            None if focus.form().effect() != Effects::NONE => Err(self.move_out(focus)),
            None => Err(self.rewrite(focus)),
        }
    }

    fn enter(&mut self, name: &'static str, term: &'a Term, path: &[usize]) {
        self.frames.push(Frame { name, term, depth: self.path.len() });
        self.path.extend(path);
    }

    /// `F[(\y. a) e] ~> (\y. F[a]) e` if the operand is an answer, and otherwise into the operand.
    fn run_operand(&mut self, name: &'static str, term: &'a Term, hole: usize) -> Result<&'a Term, Step> {
        let operand = term.child(hole);
        let Some(inside) = self.body(operand).filter(|_| self.is_answer(operand)) else {
            self.enter(name, term, &[hole]);
            return Ok(operand);
        };
        let framed = term.graft(&[hole], &Form::Unit.leaf()).shift(1).graft(&[hole], inside);
        Err(self.replace(format!("{}_out_of_{name}", LIFT.0), &operand.graft(&[0, 0], &framed)))
    }

    /// A variable is needed: `(\x. E[x]) v ~> (\x. E[v]) v`, or else its argument is run.
    fn demand(&mut self, index: usize) -> Result<&'a Term, Step> {
        let mut bindings = self.frames.iter().enumerate().rev().filter(|(_, frame)| frame.name == BODY.0);
        let Some((position, &Frame { term, depth, .. })) = bindings.nth(index) else { return Err(Step::Stuck) };
        if self.is_value(term.child(1)) {
            return Err(self.replace(DEREFERENCE.0.to_owned(), &term.child(1).shift(index + 1)));
        }
        self.frames.truncate(position);
        self.path.truncate(depth);
        self.run_operand(DEMAND.0, term, 1)
    }

    /// `E[op. e] ~> op. E[e]`
    fn move_out(&self, operation: &Term) -> Step {
        if self.frames.is_empty() {
            return Step::Operation;
        }
        let bindings = self.frames.iter().filter(|frame| frame.name == BODY.0).count();
        let context = self.program.graft(&self.path, &Form::Unit.leaf());
        let children = operation.children().iter().enumerate().map(|(position, child)| match operation.form() {
            Form::Write(_) if position == 0 => child.clone(),
            // The variable that is read goes from innermost to outermost.
            Form::Read(_) => context.graft(&self.path, &child.rename(|index| index.checked_sub(1).unwrap_or(bindings))),
            _ => context.graft(&self.path, child),
        });
        Step::Reduced(format!("{}_out", operation.form().key().unwrap_or_default()), operation.over(children))
    }

    fn rewrite(&self, redex: &Term) -> Step {
        let mut matching = self.tables.rules.iter().filter_map(|(name, metas, [left, right])| {
            let mut bodies = vec![None; metas.len()];
            self.matches(metas, left, redex, &mut bodies).then_some((name, metas, right, bodies))
        });
        let Some((name, metas, right, mut bodies)) = matching.next() else { return Step::Stuck };
        if let Some(total) = metas.iter().position(|meta| meta.kind == MetaKind::Total) {
            let numerals = bodies.iter().flatten().filter_map(|body| match body.form() {
                Form::Number(number) => Some(number),
                _ => None,
            });
            bodies[total] = Some(Form::Number(numerals.sum()).leaf());
        }
        let mut reduct = right.fill(&bodies);
        // When a `let` becomes a binding, its variable keeps the name that the program gave it.
        if let Some(body) = self.body(&reduct).filter(|_| matches!(redex.form(), Form::Let | Form::LetStrict)) {
            reduct =
                reduct.graft(&[0], &Term::build(redex.span(), Form::Lambda, redex.binders().to_vec(), [body.clone()]));
        }
        self.replace((*name).to_owned(), &reduct)
    }

    fn replace(&self, rule: String, new: &Term) -> Step {
        Step::Reduced(rule, self.program.graft(&self.path, new))
    }

    /// On the left of a rule a metavariable takes every variable around it, in order, so it matches as it stands.
    fn matches(&self, metas: &[Meta], pattern: &Term, term: &Term, bodies: &mut [Option<Term>]) -> bool {
        let &Form::Meta(meta) = pattern.form() else {
            let mut children = pattern.children().iter().zip(term.children());
            return pattern.form() == term.form()
                && children.all(|(part, child)| self.matches(metas, part, child, bodies));
        };
        if let Some(body) = bodies.get_mut(meta) {
            *body = Some(term.clone());
        }
        match metas[meta].kind {
            MetaKind::Expression => true,
            MetaKind::Variable => matches!(term.form(), Form::Var(_)),
            MetaKind::Value => deep(|| self.is_value(term)),
            MetaKind::Numeral | MetaKind::Total => matches!(term.form(), Form::Number(_)),
        }
    }

    fn is_value(&self, term: &Term) -> bool {
        self.tables.values.iter().any(|(metas, value)| self.matches(metas, value, term, &mut []))
    }

    /// By need, the `b` of `(\x. b) e`.
    fn body<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let is_binding =
            self.strategy == Strategy::Need && *term.form() == Form::Apply && *term.child(0).form() == Form::Lambda;
        is_binding.then(|| term.child(0).child(0))
    }

    fn is_answer(&self, mut term: &Term) -> bool {
        while let Some(body) = self.body(term) {
            term = body;
        }
        self.is_value(term)
    }
}
