//! A state as a lemma: with a variable for each that is bound around it, and for what its sides have in common.

use crate::kernel::{Children, Effects, MetaId, MetaKind, Op, Sort, Store, Term, Type, TypeNode};
use crate::prove::induction::conjecture::{fresh, metas_of};
use crate::prove::induction::simulation::calls::{is_path, is_silent, returned};
use crate::prove::induction::simulation::workers::variable;
use crate::prove::matching::occurs;
use crate::prove::terms::strengthen;
use crate::stack::deep;

/// Two sides with new variables, and what each of those stands for.
#[derive(Clone)]
pub(in crate::prove::induction::simulation) struct Wish {
    pub(in crate::prove::induction::simulation) sides: [Term; 2],
    pub(in crate::prove::induction::simulation) values: Vec<(MetaId, Term)>,
}

impl Wish {
    /// The term with a new variable for each that is bound outside it, and for each cell that may as well be none.
    pub(in crate::prove::induction::simulation) fn closed(
        &mut self,
        store: &mut Store,
        term: Term,
        inner: u32,
        fixed: &[MetaId],
    ) -> Option<Term> {
        let (op, children) = store.open(term);
        let is_cell =
            matches!(op, Op::Meta(meta) if store.meta(meta).kind == MetaKind::NeedVariable && !fixed.contains(&meta));
        let ty = store.type_of(term);
        let is_quiet = is_silent(store, term) && store.mentions(ty).within(Effects::DIVERGE);
        if (is_cell && is_quiet) || (store.reach(store.free(term)) > inner && is_path(store, term)) {
            if let TypeNode::Product(..) = store.type_node(ty) {
                let [first, second] = [Op::Fst, Op::Snd].map(|op| {
                    store.make(op, &[term]).ok().and_then(|part| deep(|| self.closed(store, part, inner, fixed)))
                });
                return store.make(Op::Pair, &[first?, second?]).ok();
            }
            let value = strengthen(store, term, inner)?;
            let known = self.values.iter().find(|&&(_, own)| store.alike(own, value)).map(|&(meta, _)| meta);
            let meta = match known {
                Some(meta) => meta,
                None if is_quiet => variable(store, &[], ty).ok()?,
                None => fresh(store, ty).and_then(|own| metas_of(store, [own]).pop())?,
            };
            self.values.extend(known.is_none().then_some((meta, value)));
            return store.make(Op::Meta(meta), &[]).ok();
        }
        if store.reach(store.free(term)) <= inner && store.metas_in(term).iter().len() == 0 {
            return Some(term);
        }
        let parts = children.iter().enumerate();
        let parts = parts.map(|(at, &child)| deep(|| self.closed(store, child, inner + op.binds(at), fixed)));
        let parts = parts.collect::<Option<Children>>()?;
        store.remake(term, op, &parts).ok()
    }

    /// With a variable for each argument that both sides have and that `is_wanted`, largest first.
    pub(in crate::prove::induction::simulation) fn generalised(
        &self,
        store: &mut Store,
        is_wanted: impl Fn(&Store, Term) -> bool,
    ) -> Self {
        let (mut wish, mut arguments) = (self.clone(), Vec::new());
        self.sides.into_iter().for_each(|side| add_arguments(store, side, 0, &mut arguments));
        arguments.sort_by_key(|&argument| std::cmp::Reverse(store.size(argument)));
        for argument in arguments {
            let is_own = wish.values.iter().all(|&(meta, _)| !occurs(store, argument, meta));
            if is_own && is_wanted(store, argument) {
                wish = wish.without(store, argument).unwrap_or(wish);
            }
        }
        wish
    }

    fn without(&self, store: &mut Store, argument: Term) -> Option<Self> {
        // A later call may have an argument that diverges, though this one does not.
        let diverging = store.regrade(store.type_of(argument), Effects::DIVERGE, store.top()).ok()?;
        let wide = store.join(store.type_of(argument), diverging).ok()?;
        [wide, store.type_of(argument)].into_iter().find_map(|ty| {
            let meta = variable(store, &[], ty).ok()?;
            let own = store.make(Op::Meta(meta), &[]).ok()?;
            let [left, right] = self
                .sides
                .map(|side| replaced(store, side, [argument, own], 0).filter(|&new| occurs(store, new, meta)));
            Some(Self { sides: [left?, right?], values: [&self.values[..], &[(meta, argument)]].concat() })
        })
    }
}

/// The thunks and the arguments that are outside any `rec`, and are no variables.
fn add_arguments(store: &mut Store, term: Term, inner: u32, found: &mut Vec<Term>) {
    let (op, children) = store.open(term);
    for (position, &child) in children.iter().enumerate().filter(|_| !matches!(op, Op::Rec(_) | Op::Unrolled(_))) {
        let inner = inner + op.binds(position);
        let is_passed = (op, position) == (Op::Apply, 1);
        let is_argument = is_passed || (store.op(child) == Op::Thunk && op.binds(position) == 0);
        // What one side passes in a thunk, the other may have as a value.
        let value = returned(store, child).filter(|&value| is_passed && store.type_of(value) == Type::NAT);
        for part in is_argument.then_some(child).into_iter().chain(value) {
            let is_wanted = !is_path(store, part) && store.type_of(part) != Type::UNIT;
            found
                .extend(is_wanted.then(|| strengthen(store, part, inner)).flatten().filter(|own| !found.contains(own)));
        }
        deep(|| add_arguments(store, child, inner, found));
    }
}

/// The term with `new` for `old` outside any `rec`: also where `old` is forced, or is some of the parts of a sum.
fn replaced(store: &mut Store, term: Term, [old, new]: [Term; 2], inner: u32) -> Option<Term> {
    let ((op, children), shifted) = (store.open(term), store.shift(old, inner).ok()?);
    if store.alike(term, shifted) {
        return Some(new);
    }
    if store.op(old) == Op::Thunk
        && store.sort(store.type_of(term)) == Sort::Computation
        && store.alike(term, store.children(shifted)[0])
    {
        return store.make(Op::Force, &[new]).ok();
    }
    if (op, store.op(old)) == (Op::Add, Op::Add) {
        let mut rest = summands(store, term);
        if summands(store, shifted)
            .iter()
            .all(|part| rest.iter().position(|own| own == part).map(|at| rest.remove(at)).is_some())
        {
            return rest.into_iter().try_fold(new, |sum, part| store.make(Op::Add, &[part, sum]).ok());
        }
    }
    if matches!(op, Op::Rec(_) | Op::Unrolled(_)) {
        return Some(term);
    }
    let parts = children.iter().enumerate();
    let parts = parts.map(|(at, &child)| deep(|| replaced(store, child, [old, new], inner + op.binds(at))));
    let parts = parts.collect::<Option<Children>>()?;
    store.remake(term, op, &parts).ok()
}

fn summands(store: &Store, mut sum: Term) -> Vec<Term> {
    let mut parts = Vec::new();
    while let (Op::Add, &[first, rest]) = (store.op(sum), store.children(sum)) {
        parts.push(first);
        sum = rest;
    }
    parts.push(sum);
    parts
}
