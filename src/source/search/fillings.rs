//! What a hole may be filled with: a constructor, the use of a variable, or an operation.

use super::trial::{Place, Trial};
use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{DataType, Effectful, Form, Former, Term, Ty};
use crate::syntax::Side;

/// Each with its cost and its weight.
const NUMBERS: [(u32, u32, u32); 11] = [
    (1, 0, 8),
    (0, 1, 8),
    (2, 1, 8),
    (3, 2, 4),
    (4, 2, 2),
    (5, 3, 2),
    (6, 3, 1),
    (7, 4, 1),
    (8, 4, 1),
    (11, 5, 1),
    (20, 5, 1),
];

#[derive(Clone, Copy)]
enum Filling {
    Introduce,
    /// A variable of the scope, by its index, or else one of the claim's.
    Local(usize),
    Global(usize),
    Diverge,
    Error,
    Print,
    Choose,
    Exit,
    Callcc,
    /// To the context at this position among those of the place.
    Throw(usize),
    Read(Name),
    Write(usize),
    /// A cell that the value may keep.
    Share,
}

impl Trial<'_> {
    pub(super) fn any_filling(&mut self, place: &Place) -> Option<Term> {
        let options = self.fillings(place);
        self.choices.among(&options).and_then(|filling| self.build(filling, place))
    }

    /// Each with its cost and its weight.
    fn fillings(&self, place: &Place) -> Vec<(Filling, u32, u32)> {
        let (busy, operating) = (u32::from(self.room > 0), u32::from(self.room > 0 && self.has_operations));
        let mut options = vec![(Filling::Introduce, 0, if place.wanted.ty.is_base() { 3 } else { 12 })];
        let runnable = |typed: &Effectful| typed.effects.within(place.wanted.effects);
        for (index, (typed, is_value)) in place.scope.iter().rev().enumerate().filter(|(_, (typed, _))| runnable(typed))
        {
            let is_spent = *is_value && typed.ty == Ty::Unit;
            options.extend((!is_spent).then_some((Filling::Local(index), 1, busy * if index < 2 { 8 } else { 4 })));
        }
        let globals = self.metas[..place.variables]
            .iter()
            .enumerate()
            .filter(|(_, meta)| meta.kind.is_variable() && runnable(&meta.ty));
        options.extend(globals.map(|(position, _)| (Filling::Global(position), 1, busy * 2)));
        let mut offer = |form: Form, filling, cost, weight| {
            options.extend(self.allows(place, &form).then_some((filling, cost, operating * weight)))
        };
        // Marks show all that stopping can, unless the claim itself looks at whether a run stops.
        let stopping = if self.marks_everything && self.allows(place, &Form::Print("")) { 3 } else { 1 };
        offer(Form::Diverge, Filling::Diverge, stopping, 1);
        offer(Form::Error(""), Filling::Error, stopping, 1);
        offer(Form::Choose, Filling::Choose, 1, 2);
        offer(Form::Callcc, Filling::Exit, stopping, 1);
        offer(Form::Callcc, Filling::Callcc, 1, if place.wanted.ty.is_base() { 1 } else { 4 });
        for (position, _) in place.contexts.iter().enumerate().filter(|(_, (_, typed))| runnable(typed)) {
            offer(Form::Throw, Filling::Throw(position), 1, 4);
        }
        if !self.marks_everything {
            offer(Form::Print(""), Filling::Print, 1, 3);
        }
        for (position, cell) in self.cells().filter(|(_, cell)| cell.ty != Ty::Unit) {
            offer(Form::Read(cell.name), Filling::Read(cell.name), 1, 2);
            offer(Form::Write(cell.name), Filling::Write(position), 1, 2);
        }
        if self.problem.tables[0].strategy.by_need() && !place.wanted.ty.is_base() {
            offer(Form::Let, Filling::Share, 1, 2);
        }
        options
    }

    fn build(&mut self, filling: Filling, place: &Place) -> Option<Term> {
        let (world, wanted) = (self.problem.world, || place.wanted.clone());
        if !matches!(filling, Filling::Introduce) {
            self.room = self.room.saturating_sub(1);
        }
        Some(match filling {
            Filling::Introduce => return self.introduce(place),
            Filling::Local(index) => {
                return self.use_variable(place, Form::Var(index).leaf(), &place.scope[place.scope.len() - 1 - index]);
            }
            Filling::Global(meta) => {
                return self.use_variable(
                    place,
                    Form::Meta(meta).leaf(),
                    &(self.metas[meta].ty.clone(), self.by_value()),
                );
            }
            Filling::Diverge => Form::Diverge.leaf(),
            Filling::Exit => Form::Exit(self.result()).leaf(),
            Filling::Callcc => {
                let mut inner = place.clone();
                inner.contexts.push((place.scope.len(), wanted()));
                // As a `unit` that is known already, it is not offered as a variable.
                Form::Callcc
                    .binding(&["k"], [self.open_under(&inner, &[(Ty::Unit.with(Effects::NONE), true)], wanted())])
            }
            Filling::Throw(position) => {
                let (level, typed) = place.contexts[position].clone();
                Form::Throw.of([Form::Var(place.scope.len() - 1 - level).leaf(), self.open(place, typed)])
            }
            Filling::Error => self.error().leaf(),
            Filling::Print => Form::Print(self.mark()).of([self.open(place, wanted())]),
            Filling::Choose => Form::Choose.of([self.open(place, wanted()), self.open(place, wanted())]),
            Filling::Read(cell) => {
                let content = world.cells[world.cell_position(cell)?].ty.clone().with(Effects::NONE);
                Form::Read(cell).binding(&["s"], [self.open_under(place, &[(content, true)], wanted())])
            }
            Filling::Write(cell) => Form::Write(world.cells[cell].name)
                .of([self.constant(&world.cells[cell].ty)?, self.open(place, wanted())]),
            Filling::Share => {
                let shared = Ty::Bool.with(world.top());
                Form::Let.binding(
                    &["s"],
                    [self.open(place, shared.clone()), self.open_under(place, &[(shared, false)], wanted())],
                )
            }
        })
    }

    pub(super) fn introduce(&mut self, place: &Place) -> Option<Term> {
        if let Ty::Data(own) = &place.wanted.ty {
            return self.construct(place, &own.0, &own.1);
        }
        let Ty::Formed(former, parts) = &place.wanted.ty else { return self.constant(&place.wanted.ty) };
        let [first, second] = (**parts).clone();
        Some(match former {
            Former::Function => {
                Form::Lambda.binding(&["a"], [self.open_under(place, &[(first, self.by_value())], second)])
            }
            Former::Product => Form::Pair.of([self.open(place, first), self.open(place, second)]),
            Former::Sum => {
                let side = self.choices.among(&[(Side::First, 0, 1), (Side::Second, 1, 1)])?;
                Form::Inject(side).of([self.open(place, parts[side as usize].clone())])
            }
        })
    }

    /// A random trial stops growing its data once it has made enough.
    fn construct(&mut self, place: &Place, data: &DataType, arguments: &[Effectful]) -> Option<Term> {
        let (mut leaves, grows) = (0, if self.growth > 0 { 3 } else { 0 });
        let options = data.constructors.iter().enumerate().map(|(index, own)| {
            leaves += u32::from(!own.holds_data());
            if own.holds_data() { (index, 1, grows) } else { (index, u32::from(leaves > 1), 1) }
        });
        let index = self.choices.among(&Vec::from_iter(options))?;
        self.growth = self.growth.saturating_sub(data.constructors[index].holds_data().into());
        let fields = self.fields(data, index, arguments).into_iter().map(|field| self.open(place, field));
        Some(Form::Construct(data.clone(), index as u32).of(fields))
    }

    pub(super) fn fields(&self, data: &DataType, index: usize, arguments: &[Effectful]) -> Vec<Effectful> {
        data.fields(index, arguments, self.problem.tables[0].strategy.passing, self.problem.world.top())
    }

    pub(super) fn constant(&mut self, ty: &Ty) -> Option<Term> {
        Some(match ty {
            Ty::Bool => Form::Bool(self.choices.among(&[(true, 0, 1), (false, 1, 1)])?).leaf(),
            // A `case` can tell larger numbers apart.
            Ty::Nat if self.problem.world.counts() => Form::Number(self.choices.among(&NUMBERS)?.into()).leaf(),
            Ty::Nat => Form::Number(self.choices.among(&[(1_u32, 0, 1), (0, 1, 1), (2, 1, 1)])?.into()).leaf(),
            _ => Form::Unit.leaf(),
        })
    }
}
