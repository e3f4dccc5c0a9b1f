//! Statements with variables of their own. Two that differ only in the names of those are the very same terms.

use crate::elaborate::declared_names;
use crate::kernel::{
    Children, DataId, Goal, Instance, Law, Meta, MetaId, MetaKind, MetaRange, Op, Origin, Relation, Sort, Store, Term,
    Type, TypeNode,
};
use crate::name::Name;
use crate::stack::deep;
use crate::values::can_hold;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// An equation under conditions, over any metavariables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    pub(super) sides: [Term; 2],
    pub(super) conditions: Vec<[Term; 2]>,
}

type Signature = Vec<(MetaKind, SmallVec<[Type; 2]>, Type)>;

pub(super) struct Statements {
    ranges: FxHashMap<Signature, MetaRange>,
    /// The names that a variable must not hide.
    declared: FxHashSet<Name>,
}

impl Claim {
    pub(super) fn terms(&self) -> impl Iterator<Item = Term> {
        self.sides.into_iter().chain(self.conditions.iter().flatten().copied())
    }

    /// With the sides of each equation in an order that does not depend on how it came about.
    fn in_order(&self, store: &Store, relation: Relation) -> Self {
        let ordered = |mut sides: [Term; 2], metas: &[MetaId]| {
            sides.sort_by_cached_key(|&side| {
                let parts = occurrences(store, [side]);
                let calls: Vec<_> = parts.iter().map(|&part| store.called(part)).collect();
                let first = metas_of(store, [side]).first().map(|own| metas.iter().position(|meta| meta == own));
                (first.is_none(), std::cmp::Reverse((calls[0].is_some(), parts.len(), calls)), first)
            });
            sides
        };
        let sides = if relation == Relation::Below { self.sides } else { ordered(self.sides, &[]) };
        let metas = metas_of(store, sides);
        Self { sides, conditions: self.conditions.iter().map(|&condition| ordered(condition, &metas)).collect() }
    }

    pub(super) fn try_map(&self, mut map: impl FnMut(Term) -> Option<Term>) -> Option<Self> {
        let mut both = |[left, right]: [Term; 2]| Some([map(left)?, map(right)?]);
        Some(Self {
            sides: both(self.sides)?,
            conditions: self.conditions.iter().map(|&condition| both(condition)).collect::<Option<_>>()?,
        })
    }
}

impl Statements {
    pub(super) fn new(store: &Store) -> Self {
        let constants = store.constants().iter().map(|&constant| store.meta(constant).name);
        Self { ranges: FxHashMap::default(), declared: declared_names(store).chain(constants).collect() }
    }

    /// The goal, with those of its hypotheses that can be shown of it again.
    pub(super) fn of_goal(&self, store: &mut Store, goal: &Goal) -> Option<Law> {
        let Goal { variables, constants, relation, left, right, ty, .. } = *goal;
        let (name, origin, language) = (Name::new("claim"), Origin::Lemma, store.top());
        let own = Law {
            name,
            origin,
            language,
            types: Vec::new(),
            variables,
            constants,
            premises: Vec::new(),
            relation,
            left,
            right,
            ty,
        };
        let bodies = variables.iter().map(|meta| store.with_own_holes(meta).ok()).collect::<Option<_>>()?;
        let instance = Instance { types: SmallVec::new(), bodies };
        let is_kept = |law: &&Law| {
            law.origin == Origin::Hypothesis && law.premises.is_empty() && own.premise(store, &instance, law).is_ok()
        };
        let premises = goal.laws.iter().copied().filter(is_kept).cloned().collect();
        let copies: Vec<Meta> = variables.iter().map(|meta| store.meta(meta).clone()).collect();
        let copies = store.declare_metas(copies);
        renamed_law(store, &Law { premises, variables: copies, ..own }, &variables.iter().zip(copies.iter()).collect())
    }

    /// The claim as a lemma like `model`. It has the `general` hypotheses too, and the `spare` variables.
    pub(super) fn close(
        &mut self,
        store: &mut Store,
        model: &Law,
        claim: &Claim,
        general: &[Law],
        spare: &[MetaId],
    ) -> Option<Law> {
        let claim = &claim.in_order(store, model.relation);
        self.close_as_it_is(store, model, claim, general, spare).map(|(lemma, _)| lemma)
    }

    /// The same with no change of order, and with what each of the lemma's variables was.
    pub(super) fn close_as_it_is(
        &mut self,
        store: &mut Store,
        model: &Law,
        claim: &Claim,
        general: &[Law],
        spare: &[MetaId],
    ) -> Option<(Law, Vec<MetaId>)> {
        let sides = general.iter().flat_map(|law| [law.left, law.right]);
        let mut metas = metas_of(store, claim.terms().chain(sides));
        metas.retain(|&meta| general.iter().all(|law| law.variables.position(meta).is_none()));
        metas.extend(spare.iter().filter(|spare| !metas.contains(spare)).collect::<Vec<_>>());
        let signature =
            metas.iter().map(|&meta| store.meta(meta)).map(|meta| (meta.kind, meta.holes.clone(), meta.ty)).collect();
        let variables = match self.ranges.get(&signature) {
            Some(&known) => known,
            None => {
                let mut copies: Vec<Meta> = metas.iter().map(|&meta| store.meta(meta).clone()).collect();
                self.name(store, &mut copies, 0);
                *self.ranges.entry(signature).or_insert(store.declare_metas(copies))
            }
        };
        let law = |store: &mut Store, [left, right]: [Term; 2], origin: Origin, relation: Relation| {
            let ty = store.join(store.type_of(left), store.type_of(right)).ok()?;
            Some(Law {
                origin,
                relation,
                left,
                right,
                ty,
                variables: MetaRange::NONE,
                premises: Vec::new(),
                types: Vec::new(),
                ..*model
            })
        };
        let mut premises = general.to_vec();
        for &condition in &claim.conditions {
            let name = (1..)
                .map(|number| Name::new(&format!("h{number}")))
                .find(|&name| premises.iter().all(|other| other.name != name))?;
            premises.push(Law {
                name,
                ..law(store, condition, Origin::Hypothesis, model.relation.min(Relation::Equivalent))?
            });
        }
        let whole = Law { variables, premises, ..law(store, claim.sides, Origin::Lemma, model.relation)? };
        Some((renamed_law(store, &whole, &metas.iter().copied().zip(variables.iter()).collect())?, metas))
    }

    /// Names each variable from `first` on after its type.
    pub(super) fn name(&self, store: &Store, metas: &mut [Meta], first: usize) {
        for position in first..metas.len() {
            let stems = stems(store, metas[position].ty);
            let numbered = (1..).map(|number| format!("{}{number}", stems[0]));
            let mut names = stems.iter().map(|&stem| Name::new(stem)).chain(numbered.map(|name| Name::new(&name)));
            let is_free = |name: &Name| {
                !self.declared.contains(name) && metas[..position].iter().all(|other| other.name != *name)
            };
            metas[position].name = names.find(is_free).unwrap_or(metas[position].name);
        }
    }
}

fn stems(store: &Store, ty: Type) -> &'static [&'static str] {
    let shape = |data: DataId| {
        let all = store.data(data).constructors.iter().map(|constructor| &constructor.fields);
        let own = |fields: &Vec<Type>| fields.iter().filter(|&&field| can_hold(store, field, data)).count();
        all.map(|fields| (own(fields), fields.len())).max()
    };
    match store.type_node(ty) {
        _ if store.sort(ty) == Sort::Computation => &["M", "N", "P"],
        TypeNode::Data(data, _) => match shape(data) {
            Some((1, 1)) => &["m", "n", "i", "j", "k"],
            Some((1, _)) => &["xs", "ys", "zs", "us", "vs"],
            Some((2.., _)) => &["t", "u", "v", "w"],
            _ => &["x", "y", "z", "a", "b"],
        },
        TypeNode::Nat => &["m", "n", "i", "j", "k"],
        TypeNode::Map(..) | TypeNode::Thunk(_) => &["f", "g"],
        _ => &["x", "y", "z", "a", "b"],
    }
}

/// A new variable of this type.
pub(super) fn fresh(store: &mut Store, ty: Type) -> Option<Term> {
    let kind = if store.sort(ty) == Sort::Computation { MetaKind::NeedVariable } else { MetaKind::Term };
    let meta = store.declare_metas([Meta { name: Name::new("x"), kind, holes: SmallVec::new(), ty }]).get(0)?;
    store.make(Op::Meta(meta), &[]).ok()
}

/// Each subterm at each place where it stands, outermost and leftmost first.
pub(super) fn occurrences(store: &Store, terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let (mut pending, mut found) = (Vec::from_iter(terms), Vec::new());
    pending.reverse();
    while let Some(term) = pending.pop().filter(|_| found.len() < 4 * super::MAX_SIZE as usize) {
        found.push(term);
        pending.extend(store.children(term).iter().rev());
    }
    found
}

/// In order of appearance, and without constants.
pub(super) fn metas_of(store: &Store, terms: impl IntoIterator<Item = Term>) -> Vec<MetaId> {
    let mut metas = Vec::new();
    for term in occurrences(store, terms) {
        if let Op::Meta(meta) = store.op(term)
            && !matches!(store.meta(meta).kind, MetaKind::Constant(_))
            && !metas.contains(&meta)
        {
            metas.push(meta);
        }
    }
    metas
}

/// How much there is to read in the terms. The tuple of a constructor's fields counts for nothing, and a recursion
/// counts as a name would.
pub(super) fn weight(store: &Store, terms: impl IntoIterator<Item = Term>) -> usize {
    outside_recursions(store, terms).into_iter().filter(|&term| !matches!(store.op(term), Op::Pair | Op::Unit)).count()
}

/// Like [`occurrences`], without what is inside a `rec`.
pub(super) fn outside_recursions(store: &Store, terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let (mut found, mut skipped) = (occurrences(store, terms), 0);
    found.retain(|&term| {
        let is_outside = skipped == 0;
        let inside = if let Op::Rec(_) | Op::Unrolled(_) = store.op(term) { store.size(term) - 1 } else { 0 };
        skipped = if is_outside { inside } else { skipped - 1 };
        is_outside
    });
    found
}

/// The term with each subterm that `by` has a closed term for replaced, in the order of [`occurrences`].
pub(super) fn replaced(store: &mut Store, term: Term, by: &mut dyn FnMut(Term) -> Option<Term>) -> Option<Term> {
    if let Some(other) = by(term) {
        return Some(other);
    }
    let (op, before) = store.open(term);
    let children = before.iter().map(|&child| deep(|| replaced(store, child, by))).collect::<Option<Children>>()?;
    if children == before { Some(term) } else { store.remake(term, op, &children).ok() }
}

/// The term with a body for each metavariable that `body` knows.
pub(super) fn filled(store: &mut Store, term: Term, body: &dyn Fn(&Store, MetaId) -> Option<Term>) -> Option<Term> {
    if store.metas_in(term) == MetaRange::NONE {
        return Some(term);
    }
    let (op, mut children) = store.open(term);
    for child in &mut children {
        *child = deep(|| filled(store, *child, body))?;
    }
    match op {
        Op::Meta(meta) if let Some(body) = body(store, meta) => store.substitute(body, &children, 0).ok(),
        _ => store.remake(term, op, &children).ok(),
    }
}

fn renamed_law(store: &mut Store, law: &Law, names: &FxHashMap<MetaId, MetaId>) -> Option<Law> {
    let bodies = names
        .iter()
        .map(|(&old, &new)| Some((old, store.with_own_holes(new).ok()?)))
        .collect::<Option<FxHashMap<_, _>>>()?;
    let mut rename = |law: &Law| {
        let [left, right] =
            [law.left, law.right].map(|side| filled(store, side, &|_, meta| bodies.get(&meta).copied()));
        Some(Law { left: left?, right: right?, ..law.clone() })
    };
    Some(Law { premises: law.premises.iter().map(&mut rename).collect::<Option<_>>()?, ..rename(law)? })
}

/// Whether a hypothesis is an equation with no variables of its own, and so can be a claim's condition.
pub(super) fn is_condition(given: &Law) -> bool {
    given.variables == MetaRange::NONE && given.relation != Relation::Below
}
