//! Source counterexamples: to a claim `in` a translation, and to an obligation.

use super::instance::Instance;
use super::problem::{Effort, Problem};
use super::script::{cell_declaration, script};
use crate::elaborate::{Options, Scope};
use crate::kernel::{self, Effects, Relation, Store};
use crate::machine::are_apart;
use crate::name::Name;
use crate::source::claim::{Chain, Statement, Translated};
use crate::source::language::{Cell, EXIT, Form, Meta, MetaKind, Passing, Term, Ty, World, surface, surface_type};
use crate::source::obligations::{Obligation, Obligations, Schema};
use crate::source::semantics::{Behaviour, Whole, evaluate, observe};
use crate::source::translation::{Table, Translator};
use crate::source::typing::has_type;
use crate::syntax::{self, Bind, Expr, ExprKind, Ident, Question, Span};
use std::ops::Range;

const FUEL: usize = 5_000_000;
/// A recursion that was not shown to loop may use all its fuel, at each step of shrinking.
const RECURSION_FUEL: usize = 100_000;

/// How many instances have their hypotheses put to the prover.
const MAX_JUDGED: usize = 400;

pub(crate) struct Counterexample {
    pub(crate) types: Vec<(Name, syntax::Type)>,
    /// Each metavariable with its holes, and what it stands for.
    pub(crate) terms: Vec<(Expr, Expr)>,
    /// Its hole is the variable `[]`.
    pub(crate) context: Expr,
    /// It stands alone, with the evals `left` and `right`.
    pub(crate) script: String,
}

/// Runs a closed program of ECBPV on the machine.
pub(crate) type Machine = fn(&Store, kernel::Term) -> Option<Behaviour>;

impl Statement {
    /// A source program that tells the ends of these steps apart, or else how many instances were run.
    pub(crate) fn refute(
        &self,
        steps: Range<usize>,
        relation: Relation,
        effort: &Effort,
        proves: &mut dyn FnMut(&Translated) -> bool,
    ) -> Result<Counterexample, usize> {
        let ((world, tally), strategy) = (self.with_own_cells(), self.table.strategy);
        let problem = Problem {
            world: &world,
            tables: [&self.table; 2],
            metas: &self.metas[self.chain.variables.clone()],
            sides: [steps.start, steps.end].map(|position| self.chain.terms[position].without_types()),
            relation,
            ty: &self.ty,
            tally,
            has_hypotheses: !self.chain.premises.is_empty(),
            is_about_translations: false,
        };
        let mut judged = 0;
        let found = problem.search(effort, &mut |instance| {
            let programs = problem.programs(instance);
            let fuel = if world.has_recursion() { RECURSION_FUEL } else { FUEL };
            let seen = |program| {
                observe(&world, strategy, program, &mut { fuel }, &mut Whole(&world, None)).map(|seen| seen.behaviour)
            };
            // A data type may have no finite value, and a strict constructor has the effects of its operands.
            let is_typed = |meta: &Meta, body| {
                let holes: Vec<_> = meta.holes.iter().map(|(_, ty)| ty.clone()).collect();
                (world.data.is_empty() && !strategy.is_stricter())
                    || has_type(&world, strategy, &instance.metas, &holes, body, &meta.ty)
            };
            let mut bodies = instance.metas.iter().zip(&instance.bodies);
            matches!(programs.each_ref().map(seen), [Ok(left), Ok(right)] if are_apart(&left, relation, &right))
                && bodies.all(|(meta, body)| {
                    (meta.kind != MetaKind::Context || strategy.is_context(body)) && is_typed(meta, body)
                })
                && !programs.iter().any(|program| program.contains(|form| !problem.covers(form)))
                && self.chain.premises.iter().all(|premise| {
                    judged += 1;
                    judged <= MAX_JUDGED
                        && self.instance_of(premise, instance, &world).is_some_and(|claim| proves(&claim))
                })
        })?;
        Ok(describe(&problem, &found, script(&problem, &problem.programs(&found), [false; 2])))
    }

    /// Under `use state` a context may declare cells of its own: a flag and, if it cannot print, a tally.
    fn with_own_cells(&self) -> (World, Option<Name>) {
        let fresh = |stem: &str| {
            let mut names = (0..).map(|primes| Name::new(&format!("{stem}{}", "'".repeat(primes))));
            names
                .find(|&name| self.world.cell_position(name).is_none())
                .filter(|_| Effects::WRITE.within(self.world.top()))
        };
        let tally = fresh("tally").filter(|_| !Effects::PRINT.within(self.world.top()));
        let cells =
            [(fresh("flag"), Ty::Bool), (tally, Ty::Nat)].into_iter().filter_map(|(name, ty)| Some((name?, ty)));
        (cells.fold(self.world.clone(), |world, (name, ty)| world.with_cell(name, ty)), tally)
    }

    /// A hypothesis, said of an instance. By need a variable is replaced only by a value that holds no cell.
    fn instance_of(&self, premise: &Chain, instance: &Instance, world: &World) -> Option<Translated> {
        if instance.bodies.iter().any(|body| body.contains(|form| matches!(form, Form::Exit(_)))) {
            return None;
        }
        let mut bodies: Vec<Option<Term>> = vec![None; instance.bodies.len()];
        let variables_first = (0..bodies.len()).filter(|&meta| self.metas[meta].kind.is_variable());
        for meta in variables_first.chain((0..bodies.len()).filter(|&meta| !self.metas[meta].kind.is_variable())) {
            let body = instance.bodies[meta].fill(&bodies);
            let is_plain =
                body.children().is_empty() && body.form().effect() == Effects::NONE || *body.form() == Form::Lambda;
            let is_kept = self.metas[meta].kind.is_variable() && self.table.strategy.by_need() && !is_plain;
            bodies[meta] = (!is_kept).then_some(body);
        }
        let kept: Vec<usize> = (0..bodies.len()).filter(|&meta| bodies[meta].is_none()).collect();
        let metas: Vec<Meta> = self.metas.iter().map(|meta| meta.instantiate(&instance.types)).collect();
        let translator = Translator::new(&self.table, world, &metas, premise.name.span);
        premise
            .map(&mut |term| Ok(term.without_types().fill(&bodies)))
            .ok()?
            .translate(translator, &kept, Vec::new())
            .ok()
    }
}

impl Obligations {
    /// An instance of the obligation, in a source context, whose two translations behave differently.
    /// For `adequate`, one side of it whose translation does not behave as it does itself.
    pub(crate) fn refute(
        &self,
        obligation: &Obligation,
        effort: &Effort,
        machine: Machine,
    ) -> Result<Counterexample, usize> {
        let tables = [&*self.tables[0], &*self.tables[1]];
        let schema = in_source(&obligation.schema, &self.world, tables[0]).ok_or(0_usize)?;
        let is_needed = |cell: &&Cell| {
            cell.name.as_str() == "d_bool" && Effects::WRITE.within(self.world.top())
                || schema.contains(|form| matches!(*form, Form::Read(used) | Form::Write(used) if used == cell.name))
        };
        let world = World { cells: self.world.cells.iter().filter(is_needed).cloned().collect(), ..self.world.clone() };
        let (mut store, mut scope) = (Store::new(world.top()), Scope::new(world.language.clone()));
        let forms = [Passing::Value, Passing::Name]
            .into_iter()
            .flat_map(|passing| world.data.iter().map(move |data| (data, passing)));
        let group: Vec<_> = forms.filter_map(|(data, passing)| world.declaration(data, passing)).collect();
        if !group.is_empty() {
            scope.declare_group(&mut store, 0, &group, &mut Vec::new());
        }
        for cell in &world.cells {
            scope.declare(&mut store, 0, &cell_declaration(cell, &world), &mut Vec::new());
        }
        let (metas, sides) = (&schema.metas[..], schema.sides.clone());
        let problem = Problem {
            world: &world,
            tables,
            metas,
            sides,
            relation: Relation::Equal,
            ty: &schema.ty,
            tally: None,
            has_hypotheses: false,
            is_about_translations: true,
        };
        let mut translated = |instance: &Instance, program: &Term, table: &Table| {
            let mut translator = Translator::new(table, &world, &[], Span::default());
            translator.types.answer =
                Some(surface_type(&instance.result.clone().with(world.top()), &world, Passing::Name));
            let whole = tables[0]
                .started(translator.term(&Form::Ascribe(instance.result.clone(), None).of([program.clone()])).ok()?);
            let typed = scope
                .at(1)
                .term(&mut store, &whole, Options { types: &translator.types.abstracts, ..Options::default() })
                .ok()?;
            machine(&store, typed.term)
        };
        // The two runs that differ, each as a program and whether it is translated.
        let mut differing = |instance: &Instance| {
            let programs = problem.programs(instance);
            let runs = [0, 1].map(|side| translated(instance, &programs[side], tables[side]));
            if self.question != Question::Adequate {
                return (runs[0].as_ref()? != runs[1].as_ref()?).then_some((programs, [true; 2]));
            }
            let source = |program| {
                evaluate(&world, tables[0].strategy, program, &mut { RECURSION_FUEL }, &mut Whole(&world, None))
            };
            let is_wrong = |(program, run): &(_, Option<Behaviour>)| {
                run.as_ref().is_some_and(|run| source(*program).is_ok_and(|own| own != *run))
            };
            let (program, _) = programs.iter().zip(runs).find(is_wrong)?;
            Some(([program.clone(), program.clone()], [false, true]))
        };
        let found = problem.search(effort, &mut |instance| differing(instance).is_some())?;
        let (programs, are_translated) = differing(&found).ok_or(0_usize)?;
        Ok(describe(&problem, &found, script(&problem, &programs, are_translated)))
    }
}

/// An obligation with source forms for what stands for a context, and with numerals for `m + n ~> k`.
fn in_source(schema: &Schema, world: &World, table: &Table) -> Option<Schema> {
    fn strict(term: &Term, has_let: bool) -> Term {
        let term = term.map(|child, _| strict(child, has_let));
        let arm = |truth| term.child(1).substitute(&[Form::Bool(truth).leaf()], 0);
        match term.form() {
            Form::Then if has_let => Form::LetStrict.binding(&["y"], term.children().iter().cloned()),
            Form::Then => Form::If.of([term.child(0).clone(), arm(true), arm(false)]),
            _ => term,
        }
    }
    let mut sides = schema.sides.each_ref().map(|side| strict(side, table.covers(&Form::LetStrict)));
    let mut metas = schema.metas.clone();
    // Only the shipped clauses give this rule, and they keep it.
    if metas.iter().any(|meta| meta.kind == MetaKind::Successor) {
        return None;
    }
    if metas.iter().any(|meta| meta.kind == MetaKind::Total) {
        let numerals = [2_u32, 3, 5].map(|number| Some(Form::Number(number.into()).leaf()));
        (sides, metas) = (sides.map(|side| side.fill(&numerals)), Vec::new());
    }
    Schema::typed(world, table.strategy, metas, sides, world.top())
}

fn describe(problem: &Problem, instance: &Instance, script: String) -> Counterexample {
    let (world, strategy) = (problem.world, problem.tables[0].strategy);
    let types = instance
        .types
        .iter()
        .map(|(name, ty)| (*name, surface_type(&ty.clone().with(world.top()), world, strategy.passing)));
    // Nobody wrote the name of a type that was inferred.
    let types = types.filter(|(name, _)| !name.as_str().contains('₀'));
    let terms = instance.metas.iter().zip(&instance.bodies).map(|(meta, body)| {
        let holes: Vec<Name> = meta.holes.iter().map(|&(name, _)| name).collect();
        let fillers: Vec<Expr> = holes.iter().map(|&hole| ExprKind::Var(hole).into()).collect();
        let head = if holes.is_empty() || meta.kind == MetaKind::Context {
            ExprKind::Var(meta.name)
        } else {
            ExprKind::Fill(Ident::new(meta.name), fillers)
        };
        (head.into(), surface(body, &instance.metas, &holes))
    });
    let programs = problem.programs(instance);
    let mut context =
        surface(&instance.with_first_writes(problem, instance.context.clone(), &programs), &instance.metas, &[]);
    if instance.bodies.iter().chain([&instance.context]).any(|part| part.contains(|form| matches!(form, Form::Exit(_))))
    {
        context =
            ExprKind::Callcc(Bind { name: Some(Name::new(EXIT)), span: Span::default(), ty: None }, context).into();
    }
    Counterexample { types: types.collect(), terms: terms.collect(), context, script }
}
