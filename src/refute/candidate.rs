//! An instance of a claim with a context, as terms, and the two programs that they make.

use crate::kernel::{
    Instance, Law, Meta, MetaId, MetaKind, MetaRange, Op, Origin, Premise, Sort, Store, Term, Type, TypeNode,
};
use crate::name::Name;
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) instance: Instance,
    /// Outermost first. The bodies, the context and later definitions may mention them.
    pub(crate) outer: Vec<Outer>,
    /// A computation of ground type, with the metavariable `[]` where the sides go.
    pub(crate) context: Term,
}

/// A need cell or a stack that is bound outside the claim. The first stack is always the empty one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outer {
    /// The metavariable that stands for it.
    pub(crate) variable: Term,
    /// The cell's computation, or the stack as a computation with `[]` at its head.
    pub(crate) definition: Term,
}

const HOLE: &str = "[]";

impl Outer {
    pub(crate) fn name(&self, store: &Store) -> Name {
        let Op::Meta(meta) = store.op(self.variable) else { unreachable!("an outer binding is a metavariable") };
        store.meta(meta).name
    }
}

impl Candidate {
    /// The context around each side. The kernel checks that the instance meets the law's conditions.
    pub(crate) fn programs(&self, store: &mut Store, law: &Law) -> Option<[Term; 2]> {
        let equation = law.instantiate(store, &self.instance).ok()?;
        Some([self.program(store, equation.left)?, self.program(store, equation.right)?])
    }

    /// The terms that it adds to the claim: the bodies, the outer definitions and the context.
    pub(crate) fn parts(&self) -> impl Iterator<Item = Term> {
        let definitions = self.outer.iter().map(|outer| outer.definition);
        self.instance.bodies.iter().copied().chain(definitions).chain([self.context])
    }

    /// The number of nodes in its parts.
    pub(crate) fn size(&self, store: &Store) -> u32 {
        self.parts().map(|part| store.size(part)).sum()
    }

    pub(super) fn parts_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let definitions = self.outer.iter_mut().map(|outer| &mut outer.definition);
        self.instance.bodies.iter_mut().chain(definitions).chain([&mut self.context])
    }

    /// What a hypothesis says of this instance, as a claim about any cells or stacks in place of the outer ones.
    pub(super) fn hypothesis(&self, store: &mut Store, law: &Law, given: &Law) -> Option<Law> {
        let Premise { binders, equation } = law.premise(store, &self.instance, given).ok()?;
        let outer = self.outer.iter().map(|outer| store.type_of(outer.variable));
        let variable = |(position, ty): (usize, Type)| {
            let kind = if store.sort(ty) == Sort::Computation { MetaKind::NeedVariable } else { MetaKind::Term };
            Meta { name: Name::new(&format!("x{position}")), kind, holes: Default::default(), ty }
        };
        let metas: Vec<Meta> = outer.chain(binders).enumerate().map(variable).collect();
        let variables = store.declare_metas(metas);
        let terms = variables.iter().map(|meta| store.make(Op::Meta(meta), &[]).ok()).collect::<Option<Vec<_>>>()?;
        let mut close = |side: Term| {
            let side = replace_metas(store, side, &mut |_, meta, _| self.level(meta).map(|level| terms[level]))?;
            store.substitute(side, &terms[self.outer.len()..], 0).ok()
        };
        let (left, right) = (close(equation.left)?, close(equation.right)?);
        let (types, premises, origin) = (given.types.clone(), Vec::new(), Origin::Hypothesis);
        Some(Law { types, variables, premises, origin, left, right, ty: equation.ty, ..*given })
    }

    /// The candidate with the outer cell at `level` run afresh at each use.
    pub(super) fn inline(&self, store: &mut Store, level: usize) -> Option<Self> {
        let mut inlined = self.clone();
        let Outer { variable, definition } = inlined.outer.remove(level);
        if store.sort(store.type_of(variable)) != Sort::Computation {
            return None;
        }
        for part in inlined.parts_mut() {
            *part =
                replace_metas(store, *part, &mut |_, meta, _| Some(if meta == variable { definition } else { meta }))?;
        }
        Some(inlined)
    }

    /// Drops the outer bindings that nothing needs.
    pub(super) fn drop_unused(&mut self, store: &Store) {
        let mut used = FxHashSet::default();
        self.instance.bodies.iter().chain([&self.context]).for_each(|&part| collect_metas(store, part, &mut used));
        for level in (0..self.outer.len()).rev() {
            let Outer { variable, definition } = self.outer[level];
            let returns_others =
                level == 0 && self.outer.len() > 1 && store.sort(store.type_of(variable)) == Sort::Value;
            if used.contains(&variable) || returns_others {
                collect_metas(store, definition, &mut used);
            } else {
                self.outer.remove(level);
            }
        }
    }

    pub(super) fn hole(store: &mut Store, ty: Type) -> Option<Term> {
        constant(store, Name::new(HOLE), MetaKind::Term, ty)
    }

    pub(super) fn is_hole(store: &Store, meta: MetaId) -> bool {
        store.meta(meta).name.as_str() == HOLE
    }

    fn program(&self, store: &mut Store, side: Term) -> Option<Term> {
        let side = self.bind(store, side, self.outer.len(), None)?;
        let mut program = self.bind(store, self.context, self.outer.len(), Some(side))?;
        for (level, outer) in self.outer.iter().enumerate().rev() {
            let ty = store.type_of(outer.variable);
            let binder = if let TypeNode::Stack(takes) = store.type_node(ty) {
                if level > 0 {
                    let empty_stack =
                        store.make(Op::Var(level as u32, store.type_of(self.outer[0].variable)), &[]).ok()?;
                    program = store.make(Op::ChangeStack(takes), &[empty_stack, program]).ok()?;
                }
                let binder = store.make(Op::LetStack(takes), &[program]).ok()?;
                program = self.bind(store, outer.definition, level, Some(binder))?;
                binder
            } else {
                let definition = self.bind(store, outer.definition, level, None)?;
                program = store.make(Op::Need, &[definition, program]).ok()?;
                program
            };
            store.offer_hints(binder, [Some(outer.name(store)), None]);
        }
        let is_ground =
            matches!(store.type_node(store.type_of(program)), TypeNode::Returner(_, ty) if store.is_ground(ty));
        (is_ground && store.reach(store.free(program)) == 0).then_some(program)
    }

    /// Turns the first `bound` outer metavariables into variables, and puts `head` in the hole.
    fn bind(&self, store: &mut Store, term: Term, bound: usize, head: Option<Term>) -> Option<Term> {
        replace_metas(store, term, &mut |store, meta, depth| match self.level(meta) {
            Some(level) => {
                store.make(Op::Var(depth + bound.checked_sub(level + 1)? as u32, store.type_of(meta)), &[]).ok()
            }
            None => store.shift(head?, depth).ok(),
        })
    }

    fn level(&self, meta: Term) -> Option<usize> {
        self.outer.iter().position(|outer| outer.variable == meta)
    }
}

/// A new metavariable with no holes.
pub(super) fn constant(store: &mut Store, name: Name, kind: MetaKind, ty: Type) -> Option<Term> {
    let meta = store.declare_metas([Meta { name, kind, holes: Default::default(), ty }]).iter().next()?;
    store.make(Op::Meta(meta), &[]).ok()
}

type Replacement<'a> = dyn FnMut(&mut Store, Term, u32) -> Option<Term> + 'a;

/// Replaces each metavariable, which has no holes, by what `by` gives for it under that many binders.
fn replace_metas(store: &mut Store, term: Term, by: &mut Replacement) -> Option<Term> {
    fn walk(
        store: &mut Store,
        at: (Term, u32),
        by: &mut Replacement,
        done: &mut FxHashMap<(Term, u32), Term>,
    ) -> Option<Term> {
        let (term, depth) = at;
        if store.metas_in(term) == MetaRange::NONE {
            return Some(term);
        }
        if let Some(&result) = done.get(&at) {
            return Some(result);
        }
        let (op, mut children) = store.open(term);
        if let Op::Meta(_) = op {
            return by(store, term, depth);
        }
        for (position, child) in children.iter_mut().enumerate() {
            *child = deep(|| walk(store, (*child, depth + op.binds(position)), by, done))?;
        }
        let result = store.remake(term, op, &children).ok()?;
        done.insert(at, result);
        Some(result)
    }
    walk(store, (term, 0), by, &mut FxHashMap::default())
}

fn collect_metas(store: &Store, term: Term, found: &mut FxHashSet<Term>) {
    if store.metas_in(term) != MetaRange::NONE && found.insert(term) {
        store.children(term).iter().for_each(|&child| deep(|| collect_metas(store, child, found)));
    }
}
