//! Whole runs of the small-step semantics, down every branch.

use super::outcome::{Behaviour, Outcome, Unfinished};
use super::reduce::{Step, step};
use super::rules::Strategy;
use crate::source::language::{Form, Term, World, surface};
use crate::syntax::print_expr;
use std::ops::ControlFlow;

#[derive(Clone)]
pub(crate) struct Configuration {
    pub(crate) program: Term,
    /// The content of each of the world's cells.
    pub(crate) store: Vec<Term>,
    pub(crate) output: Vec<String>,
}

/// One step, as an observer of a run sees it.
pub(crate) struct Transition<'a> {
    /// A rule of the calculus, or the operation at the program's head, which the step performs.
    pub(crate) rule: &'a str,
    pub(crate) before: &'a Configuration,
    pub(crate) after: &'a Configuration,
}

impl Configuration {
    pub(crate) fn initial(world: &World, program: &Term) -> Self {
        let store = world.cells.iter().map(|cell| cell.content.clone()).collect();
        Self { program: program.without_types(), store, output: Vec::new() }
    }
}

/// Each step costs as much fuel as the program is large.
pub(crate) fn explore(
    world: &World,
    strategy: Strategy,
    program: &Term,
    fuel: usize,
    observe: &mut dyn FnMut(Transition) -> ControlFlow<()>,
) -> Result<Behaviour, Unfinished> {
    let mut current = Configuration::initial(world, program);
    let (mut behaviour, mut postponed, mut spent) = (Behaviour::new(), Vec::new(), 0_usize);
    loop {
        spent = spent.saturating_add(current.program.size()).saturating_add(current.output.len());
        if spent > fuel {
            return Err(Unfinished::Fuel(fuel));
        }
        let mut next = current.clone();
        let rule = match step(strategy, &current.program) {
            Step::Stuck => return Err(Unfinished::Stuck),
            Step::Reduced(rule, reduct) => {
                next.program = reduct;
                rule
            }
            Step::Operation if !current.program.children().is_empty() => {
                if *current.program.form() == Form::Choose {
                    postponed.push(current.clone());
                }
                perform(world, &mut next).ok_or(Unfinished::Stuck)?;
                current.program.form().key().unwrap_or_default().to_owned()
            }
            end => {
                behaviour.insert(Outcome { output: next.output, end: ending(&end, &current.program)? });
                let Some(choice) = postponed.pop() else { return Ok(behaviour) };
                next = Configuration { program: choice.program.child(1).clone(), ..choice.clone() };
                current = choice;
                "choose".to_owned()
            }
        };
        if observe(Transition { rule: &rule, before: &current, after: &next }).is_break() {
            return Err(Unfinished::Interrupted);
        }
        current = next;
    }
}

/// A choice takes its first branch here.
fn perform(world: &World, configuration: &mut Configuration) -> Option<()> {
    let operation = configuration.program.clone();
    configuration.program = match *operation.form() {
        Form::Read(cell) => {
            operation.child(0).substitute(&[configuration.store[world.cell_position(cell)?].clone()], 0)
        }
        Form::Write(cell) => {
            configuration.store[world.cell_position(cell)?] = operation.child(0).clone();
            operation.child(1).clone()
        }
        Form::Print(line) => {
            configuration.output.push(line.to_owned());
            operation.child(0).clone()
        }
        _ => operation.child(0).clone(),
    };
    Some(())
}

fn ending(step: &Step, program: &Term) -> Result<String, Unfinished> {
    let text = |term| print_expr(&surface(term, &[], &[]), usize::MAX);
    match step {
        Step::Answer(value) if value.contains(|form| matches!(form, Form::Lambda | Form::Var(_))) => {
            Err(Unfinished::Stuck)
        }
        Step::Answer(value) => Ok(format!("return {}", text(value))),
        _ => Ok(text(program)),
    }
}
