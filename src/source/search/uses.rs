//! The fillings that use a variable: it is applied and projected, and then something is done with the result.

use super::trial::{Place, Trial};
use crate::kernel::Effects;
use crate::source::language::{Effectful, Form, Former, Term, Ty};
use crate::syntax::Side;

#[derive(Clone, Copy)]
enum Use {
    /// The result is the hole's own.
    Return,
    Apply,
    Project(Side),
    Test,
    Match,
    Count,
    Add,
    Store(usize),
    Run,
    Share,
}

impl Trial<'_> {
    pub(super) fn use_variable(
        &mut self,
        place: &Place,
        mut used: Term,
        (typed, is_value): &(Effectful, bool),
    ) -> Option<Term> {
        let (mut ty, mut is_bare) = (typed.ty.clone(), true);
        loop {
            let options = self.uses(place, &ty, is_bare, *is_value && is_bare);
            let (wanted, parts) = (|| place.wanted.clone(), ty.parts());
            let (longer, result) = match self.choices.among(&options)? {
                Use::Apply => (Form::Apply.of([used, self.open(place, parts[0].clone())]), &parts[1]),
                Use::Project(side) => (Form::Project(side).of([used]), &parts[side as usize]),
                Use::Return => return Some(used),
                Use::Test => return Some(Form::If.of([used, self.open(place, wanted()), self.open(place, wanted())])),
                Use::Add => return Some(Form::Add.of([used, self.open(place, wanted())])),
                Use::Store(cell) => {
                    return Some(
                        Form::Write(self.problem.world.cells[cell].name).of([used, self.open(place, wanted())]),
                    );
                }
                Use::Match if let Ty::Data(own) = &ty => {
                    let (data, mut children, mut count) = (&own.0, vec![used], 0);
                    for index in 0..data.constructors.len() {
                        let bound = Vec::from_iter(
                            self.fields(data, index, &own.1).into_iter().map(|field| (field, self.by_value())),
                        );
                        children.push(self.open_under(place, &bound, wanted()));
                        count += bound.len();
                    }
                    return Some(Form::Match(data.clone()).binding(&vec!["x"; count], children));
                }
                Use::Count => {
                    let less = [(Ty::Nat.with(Effects::NONE), true)];
                    return Some(
                        Form::Count.binding(
                            &["m"],
                            [used, self.open(place, wanted()), self.open_under(place, &less, wanted())],
                        ),
                    );
                }
                Use::Match => {
                    let arms =
                        [0, 1].map(|side| self.open_under(place, &[(parts[side].clone(), self.by_value())], wanted()));
                    return Some(Form::Case.binding(&["l", "r"], [used].into_iter().chain(arms)));
                }
                Use::Run => {
                    let rest = self.open_under(place, &[(ty.with(Effects::NONE), true)], wanted());
                    return Some(Form::LetStrict.binding(&["r"], [used, rest]));
                }
                Use::Share => {
                    let rest = self.open_under(place, &[(ty.with(place.wanted.effects), false)], wanted());
                    return Some(Form::Let.binding(&["s"], [used, rest]));
                }
            };
            (used, ty, is_bare) = (longer, result.ty.clone(), false);
        }
    }

    /// Each with its cost and its weight.
    fn uses(&self, place: &Place, ty: &Ty, is_bare: bool, is_value: bool) -> Vec<(Use, u32, u32)> {
        let mut options = Vec::new();
        options.extend(ty.is_subtype(&place.wanted.ty).then_some((Use::Return, 0, 2)));
        let mut offer =
            |form: Form, way, cost, weight| options.extend(self.allows(place, &form).then_some((way, cost, weight)));
        let is_runnable = |position: usize| ty.parts()[position].effects.within(place.wanted.effects);
        match ty {
            Ty::Formed(Former::Function, _) if is_runnable(1) => offer(Form::Apply, Use::Apply, 0, 12),
            Ty::Formed(Former::Product, _) => {
                for side in [Side::First, Side::Second].into_iter().filter(|&side| is_runnable(side as usize)) {
                    offer(Form::Project(side), Use::Project(side), 0, 6);
                }
            }
            Ty::Formed(Former::Sum, _) => offer(Form::Case, Use::Match, 0, 8),
            Ty::Data(own) => offer(Form::Match(own.0.clone()), Use::Match, 0, 8),
            Ty::Bool => offer(Form::If, Use::Test, 0, 6),
            Ty::Nat if place.wanted.ty == Ty::Nat => offer(Form::Add, Use::Add, 1, 2),
            _ => {}
        }
        if *ty == Ty::Nat && self.problem.world.counts() {
            offer(Form::Count, Use::Count, 1, 3);
        }
        if !is_value {
            // `if` and `case` run their operand too, so there a `let!` adds only that the result is kept.
            offer(
                Form::LetStrict,
                Use::Run,
                u32::from(matches!(ty, Ty::Bool | Ty::Formed(Former::Sum, _) | Ty::Data(_))),
                3,
            );
        }
        for (position, cell) in self.cells().filter(|(_, cell)| cell.ty == *ty) {
            offer(Form::Write(cell.name), Use::Store(position), 1, 1);
        }
        if !is_bare && self.problem.tables[0].strategy.by_need() {
            offer(Form::Let, Use::Share, 2, 1);
        }
        options
    }
}
