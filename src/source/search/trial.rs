//! One trial: the holes of a program, and how each is filled when a run comes to it.

use super::instance::Instance;
use super::problem::Problem;
use crate::kernel::Effects;
use crate::name::Name;
use crate::refute::Choices;
use crate::source::language::{Cell, Effectful, Form, Former, Meta, MetaKind, Term, Ty};
use crate::source::semantics::Unwritten;
use crate::syntax::{Span, TypeClass};

const MARKS: [&str; 12] = ["p", "q", "r", "s", "t", "u", "v", "w", "x", "y", "z", "o"];
const ERRORS: [&str; 4] = ["E1", "E2", "E3", "E4"];

pub(super) struct Trial<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) choices: &'a mut Choices,
    types: Vec<(Name, Ty)>,
    pub(super) metas: Vec<Meta>,
    /// Those of the metavariables come first, and then that of the context.
    holes: Vec<(Place, Option<Term>)>,
    contents: Vec<Option<Term>>,
    side: usize,
    marks: usize,
    /// Every filling that may print starts with a mark of its own. That hides no difference and shows most.
    pub(super) marks_everything: bool,
    /// The cell that keeps the marks, if they are not printed.
    tally: Option<Name>,
    /// How many more fillings a random trial makes that are not constructors.
    pub(super) room: u32,
    /// How many more constructors it makes that hold data.
    pub(super) growth: u32,
    /// Whether a random trial uses operations other than its marks. Many differences need none.
    pub(super) has_operations: bool,
}

/// What may stand in a hole.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) wanted: Effectful,
    /// Each variable's type, and whether it is known to be a value already.
    pub(super) scope: Vec<(Effectful, bool)>,
    /// It may mention the claim's source variables before this position.
    pub(super) variables: usize,
    /// The positions in `scope` that a `callcc` binds, and the type of each context.
    pub(super) contexts: Vec<(usize, Effectful)>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, choices: &'a mut Choices) -> Option<Self> {
        let types = choose_types(problem, choices)?;
        let mut metas: Vec<Meta> = problem.metas.iter().map(|meta| meta.instantiate(&types)).collect();
        let (count, by_value) = (metas.len(), problem.tables[0].strategy.by_value());
        let place = |(position, meta): (usize, &Meta)| Place {
            wanted: meta.ty.clone(),
            scope: meta.holes.iter().map(|(_, ty)| (ty.clone(), false)).collect(),
            variables: if meta.kind.is_variable() { position } else { count },
            contexts: Vec::new(),
        };
        let mut holes: Vec<_> = metas.iter().enumerate().map(|meta| (place(meta), None)).collect();

        let side = problem.ty.instantiate(&types);
        let mut results = vec![(&Ty::Bool, 0, 2)];
        // Without `let!`, a `unit` or a `nat` is run only by being the result.
        for base in
            [&Ty::Nat, &Ty::Unit].into_iter().filter(|&base| *base == Ty::Nat || !problem.covers(&Form::LetStrict))
        {
            let mut occurs =
                problem.world.cells.iter().any(|cell| cell.ty == *base && Some(cell.name) != problem.tally);
            metas
                .iter()
                .map(|meta| &meta.ty)
                .chain([&side])
                .for_each(|typed| typed.ty.walk(&mut |ty| occurs |= ty == base));
            results.extend(occurs.then_some((base, 0, 2)));
        }
        let tally = match problem.tally.filter(|_| problem.can_bind()) {
            Some(cell) => choices.among(&[(None, 0, 1), (Some(cell), 2, 2)])?,
            None => None,
        };
        results.truncate(if tally.is_some() { 1 } else { results.len() });
        if !problem.can_bind() {
            results = Vec::from_iter(side.ty.is_base().then_some((&side.ty, 0, 1)));
        }
        let wanted = choices.among(&results)?.clone().with(problem.world.top());
        let it = if by_value { side.ty.clone().with(Effects::NONE) } else { side.clone() };
        holes.push((Place { wanted, scope: vec![(it, by_value)], variables: count, contexts: Vec::new() }, None));
        metas.push(Meta {
            name: Name::new("[]"),
            span: Span::default(),
            kind: MetaKind::Expression,
            holes: vec![],
            ty: side,
        });

        let (contents, room) = (vec![None; problem.world.cells.len()], choices.size() + 1);
        let has_operations = choices.vary(&[true, false]);
        let marks_everything = !problem.has_hypotheses && problem.covers(&Form::Print(""));
        Some(Self {
            problem,
            choices,
            types,
            metas,
            holes,
            contents,
            side: 0,
            marks: 0,
            marks_everything,
            tally,
            room,
            growth: room,
            has_operations,
        })
    }

    /// The program `let it = [] in ?`, with this side to stand for `[]`. If nothing can bind it, the side alone.
    pub(super) fn start(&mut self, side: usize) -> Term {
        self.side = side;
        let last = self.metas.len() - 1;
        if !self.problem.can_bind() {
            return Form::Meta(last).leaf();
        }
        let program = self.problem.binding("it", Form::Meta(last).leaf(), Form::Hole(last).leaf());
        let Some(tally) = self.tally else { return program };
        let total = Form::Read(tally).binding(&["n"], [Form::Var(0).leaf()]);
        Form::If.of([program, total.clone(), total])
    }

    pub(super) fn size(&self) -> usize {
        self.holes.len() - self.metas.len()
    }

    /// The cells that a filling may use, with their positions.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, &'a Cell)> + use<'a> {
        let problem = self.problem;
        problem.world.cells.iter().enumerate().filter(|(_, cell)| Some(cell.name) != problem.tally)
    }

    pub(super) fn fingerprint(&self) -> u64 {
        self.choices.fingerprint()
    }

    pub(super) fn complete(&mut self) -> Instance {
        let (start, last) = (self.start(0), self.metas.len() - 1);
        let bodies = (0..last).map(|meta| self.finish(&Form::Hole(meta).leaf())).collect();
        let cells = self.problem.world.cells.iter().zip(&self.contents);
        let contents = cells.map(|(cell, content)| content.clone().unwrap_or_else(|| cell.content.clone())).collect();
        let context = self.finish(&start);
        Instance {
            types: self.types.clone(),
            metas: self.metas.clone(),
            bodies,
            contents,
            context,
            result: self.result(),
        }
    }

    /// The type of the whole program.
    pub(super) fn result(&self) -> Ty {
        if self.tally.is_some() { Ty::Nat } else { self.holes[self.metas.len() - 1].0.wanted.ty.clone() }
    }

    /// A hole in the same scope.
    pub(super) fn open(&mut self, place: &Place, wanted: Effectful) -> Term {
        self.open_under(place, &[], wanted)
    }

    pub(super) fn open_under(&mut self, place: &Place, bound: &[(Effectful, bool)], wanted: Effectful) -> Term {
        let scope = place.scope.iter().chain(bound).cloned().collect();
        self.holes.push((Place { wanted, scope, variables: place.variables, contexts: place.contexts.clone() }, None));
        Form::Hole(self.holes.len() - 1).leaf()
    }

    pub(super) fn allows(&self, place: &Place, form: &Form) -> bool {
        form.effect().within(place.wanted.effects & self.problem.world.top()) && self.problem.covers(form)
    }

    pub(super) fn by_value(&self) -> bool {
        self.problem.tables[0].strategy.by_value()
    }

    /// A wrong translation may run what the source never does, so such a part is made as loud as it can be.
    fn finish(&mut self, term: &Term) -> Term {
        let &Form::Hole(hole) = term.form() else { return term.map(|child, _| self.finish(child)) };
        let (place, filling) = self.holes[hole].clone();
        if let Some(filling) = filling.or_else(|| self.is_context(hole).then(|| self.hole(hole))?) {
            return self.finish(&filling);
        }
        let value = place.wanted.ty.least_value();
        let is_loud = self.problem.is_about_translations && !self.is_value(hole);
        match [Form::Print(self.mark()), Form::Error(ERRORS[0]), Form::Diverge]
            .into_iter()
            .find(|form| is_loud && self.allows(&place, form))
        {
            Some(form @ Form::Print(_)) => form.of([value]),
            Some(form) => form.leaf(),
            None => value,
        }
    }

    fn is_context(&self, hole: usize) -> bool {
        self.problem.metas.get(hole).is_some_and(|meta| meta.kind == MetaKind::Context)
    }

    fn is_value(&self, hole: usize) -> bool {
        self.problem.metas.get(hole).is_some_and(|meta| matches!(meta.kind, MetaKind::Numeral | MetaKind::Result))
    }

    pub(super) fn error(&mut self) -> Form {
        self.marks += 1;
        Form::Error(ERRORS[(self.marks - 1) % ERRORS.len()])
    }

    pub(super) fn mark(&mut self) -> &'static str {
        self.marks += 1;
        MARKS[(self.marks - 1) % MARKS.len()]
    }

    fn fill(&mut self, hole: usize) -> Option<Term> {
        let place = self.holes[hole].0.clone();
        if self.is_value(hole) {
            let is_simple = place.wanted.ty.is_base() || matches!(place.wanted.ty, Ty::Formed(Former::Function, _));
            return if is_simple { self.introduce(&place) } else { Some(place.wanted.ty.least_value()) };
        }
        if self.is_context(hole) {
            // The hole stands only at the head, so what follows is not offered it.
            let hidden = Place { scope: vec![(Ty::Unit.with(Effects::NONE), true)], ..place.clone() };
            return self.use_variable(&hidden, Form::Var(0).leaf(), &place.scope[0]);
        }
        // A context that never runs its hole sees nothing. By value the `let` has run it.
        if hole == self.metas.len() - 1 && !self.by_value() {
            return self.use_variable(&place, Form::Var(0).leaf(), &place.scope[0]);
        }
        let term = self.any_filling(&place)?;
        if let Some(tally) = self.tally.filter(|_| (Effects::READ | Effects::WRITE).within(place.wanted.effects)) {
            // Doubling makes the total depend on the order of the marks.
            let doubled = Form::Add.of([Form::Var(0).leaf(), Form::Var(0).leaf()]);
            let marked = Form::Add.of([doubled, Form::Number((hole + 1).into()).leaf()]);
            return Some(Form::Write(tally).of([Form::Read(tally).binding(&["n"], [marked]), term]));
        }
        let is_marked = self.marks_everything && self.allows(&place, &Form::Print(""));
        Some(if is_marked { Form::Print(self.mark()).of([term]) } else { term })
    }
}

impl Unwritten for Trial<'_> {
    fn hole(&mut self, hole: usize) -> Option<Term> {
        if self.holes[hole].1.is_none() {
            self.holes[hole].1 = self.fill(hole);
        }
        self.holes[hole].1.clone()
    }

    fn meta(&mut self, meta: usize) -> Option<(Term, bool)> {
        if meta == self.metas.len() - 1 {
            return Some((self.problem.sides[self.side].clone(), false));
        }
        Some((
            self.hole(meta)?,
            self.metas[meta].kind.is_variable() && self.problem.tables[self.side].strategy.by_need(),
        ))
    }

    fn content(&mut self, cell: usize) -> Option<Term> {
        if self.contents[cell].is_none() {
            let declared = &self.problem.world.cells[cell];
            let is_kept = self.tally == Some(declared.name) || self.choices.among(&[(true, 0, 1), (false, 1, 1)])?;
            self.contents[cell] = Some(match declared.content.form() {
                Form::Bool(truth) if !is_kept => Form::Bool(!truth).leaf(),
                _ if !is_kept => self.constant(&declared.ty)?,
                _ => declared.content.clone(),
            });
        }
        self.contents[cell].clone()
    }
}

/// Mostly `bool`. An abstract type that may be anything is sometimes one whose values can have effects.
fn choose_types(problem: &Problem, choices: &mut Choices) -> Option<Vec<(Name, Ty)>> {
    let mut abstracts = Vec::new();
    let typed = problem.metas.iter().flat_map(Meta::types);
    for typed in typed.chain([problem.ty]) {
        typed.ty.walk(&mut |ty| match *ty {
            Ty::Abstract(name, class) if !abstracts.contains(&(name, class)) => abstracts.push((name, class)),
            _ => {}
        });
    }
    let parts = [Ty::Unit, Ty::Bool].map(|ty| ty.with(problem.world.top()));
    let function = Ty::formed(problem.tables[0].strategy.passing, Former::Function, parts);
    let options = [(&Ty::Bool, 0, 6), (&Ty::Nat, 3, 1), (&function, 2, 2)];
    let choose =
        |(name, class)| Some((name, choices.among(&options[..if class == TypeClass::Value { 3 } else { 2 }])?.clone()));
    abstracts.into_iter().map(choose).collect()
}
