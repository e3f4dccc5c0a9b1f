//! Random types, and random terms of a given type and effect.

use crate::elaborate::{Language, Theory, shipped};
use crate::kernel::{Abstract, Cell, Class, Effects, Meta, MetaId, MetaKind, Op, Sort, Store, Term, Type, TypeNode};
use crate::name::Name;

pub(crate) struct Generator<'a> {
    pub(crate) store: Store,
    pub(crate) language: Language,
    /// Whether types may have effects other than the top one.
    pub(super) annotated: bool,
    pub(super) metas: Vec<MetaId>,
    /// The types of the variables in scope, outermost first.
    pub(crate) scope: Vec<Type>,
    choices: std::slice::Iter<'a, u8>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(choices: &'a [u8], theories: &[Theory], annotated: bool) -> Self {
        let language = Language::new(theories.to_vec());
        let store = shipped().store.with_top(language.top());
        let mut generator =
            Self { store, language, annotated, metas: Vec::new(), scope: Vec::new(), choices: choices.iter() };
        for (name, ty) in
            [("c", Type::BOOL), ("d", Type::NAT)].into_iter().filter(|_| theories.contains(&Theory::State))
        {
            let unit = generator.make(Op::Unit, &[]);
            let content =
                if ty == Type::NAT { generator.number(0) } else { generator.make(Op::Inl(Type::UNIT), &[unit]) };
            generator.store.declare_cell(Cell { name: Name::new(name), ty, content }).unwrap();
        }
        generator
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        let mut byte = || usize::from(self.choices.next().copied().unwrap_or(0));
        (if bound > 32 { byte() << 8 | byte() } else { byte() }) % bound
    }

    pub(crate) fn any_type(&mut self, sort: Sort, depth: usize) -> Type {
        let (value, computation, top) = (Sort::Value, Sort::Computation, self.store.top());
        let (choice, inner) = (self.below(if depth == 0 { 8 } else { 16 }), depth.saturating_sub(1));
        let named = |name: &str, class: Class| TypeNode::Abstract(Abstract { name: Name::new(name), class });
        let node = match (sort, choice) {
            (Sort::Value, 0..=2) => return Type::BOOL,
            (Sort::Value, 3 | 4) => named("A", Class::Value(top)),
            (Sort::Value, 5) => named("Q", Class::Value(top & Effects::DIVERGE)),
            (Sort::Value, 6) => return Type::UNIT,
            (Sort::Value, 7) => return if self.below(8) == 7 { Type::EMPTY } else { Type::NAT },
            (Sort::Value, 8 | 9) => TypeNode::Product(self.any_type(value, inner), self.any_type(value, inner)),
            (Sort::Value, 10 | 11) => TypeNode::Sum(self.any_type(value, inner), self.any_type(value, inner)),
            (Sort::Value, _) => TypeNode::Thunk(self.any_type(computation, inner)),
            (_, 7) if self.below(6) == 5 => return Type::TOP,
            (_, 7) => named("C", Class::Computation(top)),
            (_, 8..=10) => TypeNode::Function(self.any_type(value, inner), self.any_type(computation, inner)),
            (_, 11) => TypeNode::With(self.any_type(computation, inner), self.any_type(computation, inner)),
            _ => return self.returner(top, depth),
        };
        self.store.make_type(node).unwrap()
    }

    /// A term of the type `ty`, in the current scope, with about `size` nodes.
    pub(crate) fn term(&mut self, ty: Type, size: usize) -> Term {
        let built = match self.store.sort(ty) {
            Sort::Label => Some(self.label(ty)),
            _ if size <= 1 => None,
            Sort::Value => self.value(ty, size - 1),
            Sort::Computation => self.computation(ty, size - 1),
        };
        built.filter(|&term| self.store.is_subtype(self.store.type_of(term), ty)).unwrap_or_else(|| self.leaf(ty))
    }

    pub(crate) fn under(&mut self, bound: &[Type], ty: Type, size: usize) -> Term {
        self.scope.extend(bound);
        let term = self.term(ty, size);
        self.scope.truncate(self.scope.len() - bound.len());
        term
    }

    fn returner(&mut self, bound: Effects, depth: usize) -> Type {
        let narrow = [
            Effects::ALL,
            Effects::NONE,
            Effects::DIVERGE,
            Effects::CHOOSE,
            Effects::READ | Effects::DIVERGE,
            Effects::ERROR,
            Effects::PRINT,
        ];
        let effects = if self.annotated { narrow[self.below(narrow.len())] & bound } else { bound };
        let result = self.any_type(Sort::Value, depth.saturating_sub(1));
        self.store.make_type(TypeNode::Returner(effects, result)).unwrap()
    }

    fn value(&mut self, ty: Type, size: usize) -> Option<Term> {
        match self.below(10) {
            0..=2 => None,
            3 => self.case(ty, size),
            4 => self.projected(ty, size, TypeNode::Product, [Op::Fst, Op::Snd]),
            _ => self.constructed(ty, size),
        }
    }

    fn computation(&mut self, ty: Type, size: usize) -> Option<Term> {
        let (allowed, half) = (self.allowed(ty), size / 2);
        let (op, children) = match self.below(20) {
            0..=2 => return self.constructed(ty, size),
            choice @ 3..=10 => {
                let is_need = choice > 6 && !self.language.uses(Theory::Control);
                let bound = self.returner(if is_need { self.store.top() } else { allowed }, 2);
                let (op, first) = (if is_need { Op::Need } else { Op::To }, self.term(bound, size / 3));
                let variable = self.store.bound_type(op, 1, self.store.type_of(first)).unwrap();
                (op, vec![first, self.under(&[variable], ty, size - size / 3)])
            }
            11 | 12 => {
                let thunk = self.store.make_type(TypeNode::Thunk(ty)).unwrap();
                (Op::Force, vec![self.case(thunk, size)?])
            }
            13 | 14 => {
                let from = self.known_type();
                let function = self.store.make_type(TypeNode::Function(from, ty)).unwrap();
                let function_size = if self.below(2) == 0 { 1 } else { half };
                (Op::Apply, vec![self.term(function, function_size), self.term(from, half)])
            }
            15 => return self.projected(ty, size, TypeNode::With, [Op::First, Op::Second]),
            _ => return self.operation(ty, allowed, size),
        };
        self.store.make(op, &children).ok()
    }

    fn operation(&mut self, ty: Type, allowed: Effects, size: usize) -> Option<Term> {
        let effects: Vec<&str> = allowed.names().collect();
        let cells: Vec<_> = self.store.cells().collect();
        let (op, children) = match *effects.get(self.below(effects.len().max(1)))? {
            "diveff" if self.language.uses(Theory::Rec) && self.below(4) < 3 => {
                let own = self.store.make_type(TypeNode::Thunk(ty)).unwrap();
                (Op::Rec(ty), vec![self.under(&[own], ty, size)])
            }
            "diveff" if self.below(3) == 2 => (Op::Diverge(ty), vec![]),
            "error" if self.below(3) == 2 => (Op::Error(ty), vec![self.label(Type::ERROR_NAME)]),
            "print" => (Op::Print, vec![self.label(Type::LINE), self.term(ty, size)]),
            "choose" => (Op::Choose, vec![self.term(ty, size / 2), self.term(ty, size / 2)]),
            effect @ ("read" | "write") => {
                let cell = cells[self.below(cells.len())];
                let (label, content) = (self.make(Op::Cell(cell), &[]), self.store.cell(cell).ty);
                if effect == "read" {
                    (Op::Read, vec![label, self.under(&[content], ty, size)])
                } else {
                    (Op::Write, vec![label, self.term(content, 3), self.term(ty, size)])
                }
            }
            "control" => match self.variable(|store, found| matches!(store.type_node(found), TypeNode::Stack(_))) {
                Some(stack) if self.below(3) > 0 => {
                    let (takes, _) = self.store.type_node(self.store.type_of(stack)).parts().next()?;
                    (Op::ChangeStack(ty), vec![stack, self.term(takes, size)])
                }
                _ => {
                    let stack = self.store.make_type(TypeNode::Stack(ty)).unwrap();
                    (Op::LetStack(ty), vec![self.under(&[stack], ty, size)])
                }
            },
            _ => return self.computation(ty, size),
        };
        self.store.make(op, &children).ok()
    }

    fn constructed(&mut self, ty: Type, size: usize) -> Option<Term> {
        let half = size / 2;
        let (op, children) = match self.store.type_node(ty) {
            TypeNode::Unit => (Op::Unit, vec![]),
            TypeNode::Top => (Op::Top, vec![]),
            TypeNode::Nat if size > 1 && self.below(2) == 1 => {
                (Op::Add, vec![self.term(ty, half), self.term(ty, half)])
            }
            TypeNode::Nat => {
                let number = self.below(3);
                return Some(self.number(number));
            }
            TypeNode::Product(first, second) => (Op::Pair, vec![self.term(first, half), self.term(second, half)]),
            TypeNode::With(first, second) => (Op::Both, vec![self.term(first, half), self.term(second, half)]),
            TypeNode::Sum(left, right) if self.below(2) == 0 => (Op::Inl(right), vec![self.term(left, size)]),
            TypeNode::Sum(left, right) => (Op::Inr(left), vec![self.term(right, size)]),
            TypeNode::Thunk(inner) => (Op::Thunk, vec![self.term(inner, size)]),
            TypeNode::Returner(_, result) => (Op::Return, vec![self.term(result, size)]),
            TypeNode::Function(from, to) => (Op::Lambda(from), vec![self.under(&[from], to, size)]),
            _ => return None,
        };
        self.store.make(op, &children).ok()
    }

    /// A `case` between values. Between thunks it is often the short form.
    fn case(&mut self, ty: Type, size: usize) -> Option<Term> {
        let known = self.variable(|store, found| matches!(store.type_node(found), TypeNode::Sum(..)));
        let sum = known.filter(|_| self.below(4) < 3).unwrap_or_else(|| {
            let node = if self.below(2) == 0 {
                TypeNode::Sum(Type::UNIT, Type::UNIT)
            } else {
                TypeNode::Sum(self.known_type(), self.known_type())
            };
            let sum = self.store.make_type(node).unwrap();
            self.term(sum, size / 4)
        });
        let mut children = vec![sum];
        for (payload, _) in self.store.type_node(self.store.type_of(sum)).parts() {
            self.scope.push(payload);
            let suspended = matches!(self.store.type_node(ty), TypeNode::Thunk(_))
                .then(|| self.constructed(ty, size / 2))
                .flatten();
            children.push(suspended.unwrap_or_else(|| self.term(ty, size / 2)));
            self.scope.pop();
        }
        self.store.make(Op::Case, &children).ok()
    }

    fn projected(
        &mut self,
        ty: Type,
        size: usize,
        pair: fn(Type, Type) -> TypeNode,
        projections: [Op; 2],
    ) -> Option<Term> {
        let (other, side) = (self.any_type(self.store.sort(ty), 1), self.below(2));
        let pair = self.store.make_type(if side == 0 { pair(ty, other) } else { pair(other, ty) }).unwrap();
        let pair = self.term(pair, size);
        self.store.make(projections[side], &[pair]).ok()
    }

    /// A variable if one fits, and otherwise a metavariable, which is often given variables to use.
    fn leaf(&mut self, ty: Type) -> Term {
        if self.below(5) < 4
            && let Some(variable) = self.variable(|store, found| store.is_subtype(found, ty))
        {
            return variable;
        }
        let is_computation = self.store.sort(ty) == Sort::Computation;
        let mut arguments = Vec::new();
        for _ in 0..if is_computation { self.below(3) } else { self.below(8) / 7 } {
            arguments.extend(self.variable(|_, _| true));
        }
        if is_computation && !arguments.is_empty() && self.below(2) == 0 {
            let mut function = ty;
            for argument in arguments.iter_mut().rev() {
                if self.store.sort(self.store.type_of(*argument)) == Sort::Computation {
                    *argument = self.make(Op::Thunk, &[*argument]);
                }
                function = self.store.make_type(TypeNode::Function(self.store.type_of(*argument), function)).unwrap();
            }
            let thunk = self.store.make_type(TypeNode::Thunk(function)).unwrap();
            let thunk = self.meta(thunk, &[]);
            let call = self.make(Op::Force, &[thunk]);
            return arguments.into_iter().fold(call, |call, argument| self.make(Op::Apply, &[call, argument]));
        }
        self.meta(ty, &arguments)
    }

    fn meta(&mut self, ty: Type, arguments: &[Term]) -> Term {
        let holes: Vec<Type> = arguments.iter().map(|&argument| self.store.type_of(argument)).collect();
        let fitting: Vec<MetaId> = self
            .metas
            .iter()
            .copied()
            .filter(|&meta| (self.store.meta(meta).ty, &self.store.meta(meta).holes[..]) == (ty, &holes))
            .collect();
        let meta = fitting.get(self.below(fitting.len() + 1)).copied().unwrap_or_else(|| {
            let may_be_cell = holes.is_empty()
                && matches!(self.store.type_node(ty), TypeNode::Returner(..))
                && !self.language.uses(Theory::Control);
            let kind = if may_be_cell && self.below(4) == 3 { MetaKind::NeedVariable } else { MetaKind::Term };
            let name = Name::new(&format!("m{}", self.metas.len()));
            self.metas.extend(self.store.declare_metas([Meta { name, kind, holes: holes.into(), ty }]).iter());
            self.metas[self.metas.len() - 1]
        });
        self.make(Op::Meta(meta), arguments)
    }

    fn variable(&mut self, fits: impl Fn(&Store, Type) -> bool) -> Option<Term> {
        let fitting: Vec<(u32, Type)> =
            (0..).zip(self.scope.iter().rev().copied()).filter(|&(_, ty)| fits(&self.store, ty)).collect();
        let &(index, ty) = fitting.get(self.below(fitting.len().clamp(1, 4)))?;
        Some(self.make(Op::Var(index, ty), &[]))
    }

    /// A value type, often that of something in scope.
    pub(crate) fn known_type(&mut self) -> Type {
        match self.variable(|_, _| true).map(|variable| self.store.type_of(variable)).filter(|_| self.below(3) < 2) {
            Some(ty) if self.store.sort(ty) == Sort::Value => ty,
            Some(ty) => self.store.make_type(TypeNode::Thunk(ty)).unwrap(),
            None => self.any_type(Sort::Value, 1),
        }
    }

    fn label(&mut self, ty: Type) -> Term {
        let name = Name::new(["a", "b"][self.below(2)]);
        match self.store.type_node(ty) {
            TypeNode::Line if self.below(4) == 3 => {
                let number = self.term(Type::NAT, 3);
                self.make(Op::Show, &[number])
            }
            TypeNode::Line => self.make(Op::Text(name), &[]),
            TypeNode::Cell(content) => {
                let cell =
                    self.store.cells().find(|&cell| self.store.cell(cell).ty == content).or(self.store.cells().next());
                self.make(Op::Cell(cell.unwrap()), &[])
            }
            _ => self.make(Op::ErrorName(name), &[]),
        }
    }

    /// The effects that a computation of this type may begin with.
    fn allowed(&self, ty: Type) -> Effects {
        match self.store.type_node(ty) {
            TypeNode::Returner(effects, _) => effects,
            TypeNode::Function(_, to) => self.allowed(to),
            TypeNode::With(first, second) => self.allowed(first) & self.allowed(second),
            _ => self.store.top(),
        }
    }

    fn number(&mut self, number: usize) -> Term {
        self.make(Op::Number(Name::new(&number.to_string())), &[])
    }

    fn make(&mut self, op: Op, children: &[Term]) -> Term {
        self.store.make(op, children).unwrap()
    }
}
