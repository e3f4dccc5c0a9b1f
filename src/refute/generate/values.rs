//! Fills a hole with one former, whose children are holes again. This file has values; `computations.rs` has computations.
//!
//! Fillings are η-long, which loses no behaviour and leaves few ways to say the same thing.

use super::draft::{Draft, Hole, Node, Part, Scope};
use super::setting::Setting;
use super::style::{BASE, Style};
use crate::kernel::{Effects, Op, Sort, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::refute::choices::cheapest;
use crate::refute::{Choice, Choices};
use crate::stack::deep;
use smallvec::SmallVec;

pub(crate) struct Generator<'a> {
    pub(crate) store: &'a mut Store,
    pub(crate) draft: &'a mut Draft,
    pub(crate) setting: &'a Setting,
    /// Without it, the cheapest option is taken every time.
    pub(crate) choices: Option<&'a mut Choices>,
    pub(crate) style: Style,
    /// How many markers, errors and numerals have been made up.
    fresh: [u32; 3],
}

/// Things to choose from, each with its cost and its weight.
pub(crate) type Options<T> = SmallVec<[(T, u32, u32); 24]>;

#[derive(Clone, Copy)]
pub(crate) enum Fresh {
    Marker,
    Error,
    Numeral,
}

#[derive(Clone, Copy)]
pub(super) enum Way {
    Variable(usize),
    Build,
    Inl(Type, Type),
    Inr(Type, Type),
    Numeral { step: u32 },
    Zero,
    AddTo(usize),
    Case(usize),
    Absurd(usize),
    Small(u32),
    Construct(usize),
    Apply(usize),
}

/// What the made-up lines start with.
pub(crate) const MARKER: char = '#';

/// The simplest closed term of a type, if it has one.
pub(crate) fn least(store: &mut Store, draft: &mut Draft, ty: Type) -> Option<Term> {
    draft.clear();
    let root = draft.hole(Hole::new(ty, Scope::default()));
    Generator::new(store, draft, &Setting::default(), None).complete(root)?;
    draft.graft(store, root, 0, &[], None)
}

impl<'a> Generator<'a> {
    pub(crate) fn new(
        store: &'a mut Store,
        draft: &'a mut Draft,
        setting: &'a Setting,
        mut choices: Option<&'a mut Choices>,
    ) -> Self {
        let style = choices.as_mut().map(|choices| Style::new(choices, store.top(), setting)).unwrap_or_default();
        Self { store, draft, setting, choices, style, fresh: [0; 3] }
    }

    /// The former of a part of the draft, which is chosen now if it has not been.
    pub(crate) fn op(&mut self, at: u32) -> Option<Op> {
        loop {
            let hole = match self.draft.parts[at as usize] {
                Part::Made { op, .. } => return Some(op),
                Part::Hole(hole) if !self.draft.look(2 * self.draft.entries(hole.scope).len()) => return None,
                Part::Hole(hole) => hole,
            };
            let is_value = self.store.sort(hole.ty) == Sort::Value;
            self.draft.parts[at as usize] = if is_value { self.value(hole) } else { self.computation(hole) }?;
        }
    }

    /// Fills every hole below a node.
    pub(crate) fn complete(&mut self, root: Node) -> Option<()> {
        let mut rest = vec![root];
        while let Some(node) = rest.pop() {
            let Node::Draft(at) = node else { continue };
            self.op(at)?;
            rest.extend(self.draft.parts[at as usize].children().rev());
        }
        Some(())
    }

    pub(crate) fn among<T: Copy>(&mut self, options: &[(T, u32, u32)]) -> Option<T> {
        match (&mut self.choices, options) {
            (_, [(only, 0, _)]) => Some(*only),
            (Some(choices), _) => choices.among(options),
            (None, _) => {
                cheapest(options.iter().map(|&(_, cost, weight)| Choice { cost, weight })).map(|at| options[at].0)
            }
        }
    }

    /// A constant that no filling has used yet.
    pub(crate) fn fresh(&mut self, kind: Fresh) -> Op {
        self.fresh[kind as usize] += 1;
        let count = self.fresh[kind as usize];
        match kind {
            Fresh::Marker => Op::Text(Name::new(&format!("{MARKER}{count}"))),
            Fresh::Error => Op::ErrorName(Name::new(&format!("E{count}"))),
            Fresh::Numeral => Op::Number(Name::new(&count.to_string())),
        }
    }

    pub(crate) fn hole(&mut self, like: Hole, ty: Type) -> Node {
        self.draft.hole(Hole { ty, ..like })
    }

    /// The hole under one more binder.
    pub(crate) fn under(&mut self, hole: Hole, bound: Type) -> Hole {
        Hole { scope: self.draft.bind(self.store, hole.scope, bound), ..hole }
    }

    /// A `case` on the entry at `position`, with a hole for each arm. Those of computations are under thunks.
    pub(crate) fn inspection(&mut self, hole: Hole, position: usize) -> Option<Part> {
        let ty = self.draft.entries(hole.scope)[position].ty;
        let ((inspected, scope), mut children) = (self.draft.take(hole.scope, position), SmallVec::<[Node; 3]>::new());
        children.push(inspected);
        for index in 0..self.store.alternatives(ty)? {
            let bound = self.store.payload(ty, index).ok()?;
            let arm = self.under(Hole { scope, ..hole }, bound);
            children.push(self.draft.hole(arm));
        }
        if self.store.sort(hole.ty) == Sort::Computation {
            children[1..].iter_mut().for_each(|arm| *arm = self.draft.make(Op::Thunk, &[*arm]));
        }
        Some(Part::made(if let TypeNode::Sum(..) = self.store.type_node(ty) { Op::Case } else { Op::Match }, &children))
    }

    /// Whether a hole of this type looks fillable. A wrong guess only wastes a trial.
    pub(crate) fn can_fill(&self, ty: Type, scope: Scope) -> bool {
        if self.is_buildable(ty) {
            return true;
        }
        let gives = |found: Type| {
            found == Type::EMPTY
                || self.store.is_subtype(found, ty)
                || (self.store.sort(ty) == Sort::Computation && self.result(found) == self.result(ty))
        };
        let entries = self.draft.entries(scope);
        self.draft.look(1 + 2 * entries.len())
            && (entries.iter().any(|entry| gives(entry.ty)) || self.has_parts(ty, |part| self.can_fill(part, scope)))
    }

    pub(crate) fn is_buildable(&self, ty: Type) -> bool {
        let known = self.draft.buildable.borrow().get(&ty).copied();
        known.unwrap_or_else(|| {
            let is_buildable = self.has_parts(ty, |part| self.is_buildable(part));
            self.draft.buildable.borrow_mut().insert(ty, is_buildable);
            is_buildable
        })
    }

    /// Whether one of the type's constructors can be given its parts.
    fn has_parts(&self, ty: Type, can_fill: impl Fn(Type) -> bool) -> bool {
        let part = |ty| deep(|| can_fill(ty));
        match self.store.type_node(ty) {
            TypeNode::Empty | TypeNode::Stack(_) => false,
            TypeNode::Sum(left, right) => part(left) || part(right),
            TypeNode::Product(first, second) | TypeNode::With(first, second) => part(first) && part(second),
            TypeNode::Thunk(body) => part(body),
            TypeNode::Data(..) => self.depths(ty, &part).0.iter().any(Option::is_some),
            TypeNode::Function(from, to) | TypeNode::Map(from, to) => {
                part(to) || !self.is_buildable(from) || from == self.result(to)
            }
            TypeNode::Returner(effects, result) => {
                effects & (Effects::DIVERGE | Effects::ERROR | Effects::CONTROL) != Effects::NONE || part(result)
            }
            _ => true,
        }
    }

    /// What is returned in the end by something of this type.
    fn result(&self, mut ty: Type) -> Type {
        loop {
            ty = match self.store.type_node(ty) {
                TypeNode::Thunk(rest) | TypeNode::Function(_, rest) | TypeNode::Map(_, rest) => rest,
                TypeNode::Returner(_, result) => return result,
                _ => return ty,
            };
        }
    }

    fn value(&mut self, hole: Hole) -> Option<Part> {
        let ways = self.ways(hole);
        Some(match (self.among(&ways)?, self.store.type_node(hole.ty)) {
            (Way::Variable(position), _) => self.draft.mention(hole.scope, position),
            (Way::Build, TypeNode::Product(first, second)) => {
                Part::made(Op::Pair, &[self.hole(hole, first), self.hole(hole, second)])
            }
            (Way::Build, TypeNode::Thunk(body)) => Part::made(Op::Thunk, &[self.draft.hole(hole.nested(body))]),
            (Way::Build, TypeNode::Map(from, to)) => {
                let body = self.under(hole.nested(to), from);
                Part::made(Op::Mapping(from), &[self.draft.hole(body)])
            }
            (Way::Construct(index), _) => self.construction(hole, index)?,
            (Way::Small(number), _) => Part::made(Op::Number(Name::new(&number.to_string())), &[]),
            (Way::Apply(position), _) => {
                let (call, result, rest) = self.application(hole, position)?;
                Part::made(Op::At, &[self.draft.make(Op::Mapping(result), &[rest]), call])
            }
            (Way::Build, _) => Part::made(Op::Unit, &[]),
            (Way::Inl(left, right), _) => Part::made(Op::Inl(right), &[self.hole(hole, left)]),
            (Way::Inr(left, right), _) => Part::made(Op::Inr(left), &[self.hole(hole, right)]),
            (Way::Zero, _) => Part::made(Op::Number(Name::new("0")), &[]),
            (Way::Numeral { step }, _) => {
                self.fresh[Fresh::Numeral as usize] += step - 1;
                Part::made(self.fresh(Fresh::Numeral), &[])
            }
            (Way::AddTo(position), _) => {
                let (summand, scope) = self.draft.take(hole.scope, position);
                Part::made(Op::Add, &[summand, self.draft.hole(Hole { scope, ..hole })])
            }
            (Way::Case(position), _) => self.inspection(hole, position)?,
            (Way::Absurd(position), _) => Part::made(Op::Absurd(hole.ty), &[self.draft.take(hole.scope, position).0]),
        })
    }

    fn ways(&self, hole: Hole) -> Options<Way> {
        let mut ways = Options::new();
        match self.store.type_node(hole.ty) {
            TypeNode::Unit => return Options::from_slice(&[(Way::Build, 0, BASE)]),
            TypeNode::Nat if self.choices.is_none() => ways.push((Way::Zero, 0, BASE)),
            TypeNode::Nat => {
                ways.extend([
                    (Way::Numeral { step: 1 }, 0, BASE),
                    (Way::Zero, 1, 0),
                    (Way::Numeral { step: 10 }, 2, 1),
                ]);
                let small = (0..5).filter(|_| self.setting.has_data);
                ways.extend(small.map(|number| (Way::Small(number), number.max(1), self.style.small >> (number / 3))));
            }
            TypeNode::Data(..) => self.constructors(hole, &mut ways),
            TypeNode::Sum(left, right) => {
                ways.extend(self.can_fill(left, hole.scope).then_some((Way::Inl(left, right), 0, BASE)));
                ways.extend(self.can_fill(right, hole.scope).then_some((Way::Inr(left, right), 0, BASE)));
            }
            _ => ways.extend(self.can_build(hole).then_some((Way::Build, 0, 2 * BASE))),
        }
        for (position, &entry) in self.draft.entries(hole.scope).iter().enumerate().rev() {
            let weight = self.style.giving(hole, entry);
            if self.store.is_subtype(entry.ty, hole.ty) {
                ways.push((Way::Variable(position), 0, weight));
            }
            match self.store.type_node(entry.ty) {
                TypeNode::Empty => ways.push((Way::Absurd(position), 0, weight)),
                TypeNode::Nat if hole.ty == Type::NAT && entry.uses < 3 => ways.push((Way::AddTo(position), 1, weight)),
                _ => {}
            }
            match self.store.type_node(entry.ty) {
                TypeNode::Map(from, _) if entry.uses < 2 && hole.nesting < 4 && self.can_fill(from, hole.scope) => {
                    ways.push((
                        Way::Apply(position),
                        1,
                        weight * u32::from(self.style.growing(self.draft.parts.len()) > 0),
                    ));
                }
                _ if self.can_inspect(entry) => {
                    // A metavariable that is a value has no other way to look at its holes.
                    let is_alone = hole.steps == 0 && self.draft.parts.len() < 400;
                    let weight =
                        if is_alone { self.style.splitting * BASE } else { u32::from(self.style.splitting > 1) };
                    ways.push((Way::Case(position), 1, weight));
                }
                _ => {}
            }
        }
        ways
    }

    fn can_build(&self, hole: Hole) -> bool {
        match self.store.type_node(hole.ty) {
            TypeNode::Product(first, second) => self.can_fill(first, hole.scope) && self.can_fill(second, hole.scope),
            TypeNode::Thunk(_) | TypeNode::Map(..) => true,
            _ => false,
        }
    }
}
