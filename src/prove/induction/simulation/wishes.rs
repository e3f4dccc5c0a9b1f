//! A state as a lemma: with a variable for each that is bound around it, and for what its sides have in common.

use super::calls::{has_recursion, is_path, is_silent};
use super::lemmas::Finding;
use super::relate::attempt;
use super::workers::variable;
use super::{Link, Simulator};
use crate::kernel::{
    Children, Effects, Law, MetaId, MetaKind, Op, Origin, Relation, Sort, Step, Store, Term, Type, TypeNode,
};
use crate::prove::budget::{Search, Stop};
use crate::prove::derivation::rewrite::Direction;
use crate::prove::derivation::rules::{RewriteRule, Rule};
use crate::prove::derivation::{Proved, Rewriting};
use crate::prove::induction::conjecture::{Claim, fresh, metas_of};
use crate::prove::matching::occurs;
use crate::prove::order::limit::has_approximant;
use crate::prove::terms::{abstract_subterms, strengthen, subterms};
use crate::stack::deep;

const MAX_SIZE: u32 = 3_000;

const MAX_COMPANIONS: usize = 3;

/// Two sides with new variables, and what each of those stands for.
#[derive(Clone)]
pub(super) struct Wish {
    pub(super) sides: [Term; 2],
    pub(super) values: Vec<(MetaId, Term)>,
}

impl Simulator<'_> {
    /// Whether a hypothesis of the claim speaks of this variable.
    pub(super) fn is_fixed(&self, variable: Term) -> bool {
        let Op::Meta(meta) = self.prover.op(variable) else { return false };
        let mut sides = self.statement.premises.iter().flat_map(|given| [given.left, given.right]);
        sides.any(|side| occurs(self.prover.store(), side, meta))
    }

    /// Wishes for the state, as general as can be first.
    pub(super) fn by_lemma(&mut self, left: Term, right: Term) -> Proved {
        let store = self.prover.store_mut();
        if !has_recursion(store, &[left]) || store.size(left).max(store.size(right)) > MAX_SIZE {
            return Ok(None);
        }
        let own = Wish { sides: [left, right], values: Vec::new() };
        let calls = own.generalised(store, |store, part| has_recursion(store, &[part]));
        let mut wishes = vec![calls.generalised(store, |_, _| true), calls, own];
        wishes.dedup_by_key(|wish| wish.values.len());
        wishes.retain(|wish| !has_approximant(store, wish.sides));
        for wish in wishes {
            let Some((lemma, bodies)) = self.stated(wish, Relation::Below, true) else { continue };
            if let Some(link) = self.granted(lemma, &bodies, self.depth)? {
                attempt!(self.through(left, link, right));
            }
        }
        Ok(None)
    }

    /// Has the left side copy the value first, so that it has a recursion to induct on.
    pub(super) fn by_reach(&mut self, left: Term, right: Term, value: Term) -> Proved {
        let Some(RewriteRule::Law(law, _)) = self.prover.available(Rule::Reach) else { return Ok(None) };
        let exposed = self.prover.expose(left, value)?.term;
        let store = self.prover.store_mut();
        let (Some(rest), Ok(_)) = (abstract_subterms(store, exposed, 0, &[Some(value)]), store.copy_of(value)) else {
            return Ok(None);
        };
        let fact = self.prover.offer(Step::Reach { value, law })?;
        let shown = self.prover.shown(fact);
        let link = Link { low: shown.left, across: Rewriting { term: shown.right, fact: Some(fact) } };
        let Some(link) = self.inside_of(Op::To, link, &[rest])? else { return Ok(None) };
        let normal = self.normal(link.across.term)?;
        let Some(rest) = self.by_lemma(normal.term, right)? else { return Ok(None) };
        let Some(across) = self.joined(&[link.across, normal, rest])? else { return Ok(None) };
        self.through(left, Link { across, ..link }, right)
    }

    /// A lemma that needs no hypothesis. A written proof has it among what it cites.
    pub(super) fn by_general_lemma(&mut self, wish: Wish, relation: Relation) -> Search<Option<Link>> {
        let Some((lemma, bodies)) = self.stated(wish, relation, false) else { return Ok(None) };
        let formers = |store: &Store, law: &Law| {
            let parts = subterms(store, &[law.left, law.right]).into_iter().map(|part| store.op(part));
            parts.filter(|op| !matches!(op, Op::Var(..))).map(|op| std::mem::discriminant(&op)).collect::<Vec<_>>()
        };
        let wanted = formers(self.store(), &lemma);
        for (position, &law) in (0..).zip(&self.prover.goal.laws[..self.first_lemma]) {
            if (law.origin, law.relation, law.variables.iter().len()) == (Origin::Lemma, relation, bodies.len())
                && formers(self.store(), law) == wanted
            {
                attempt!(self.instance(RewriteRule::Law(position, law), Direction::Forward, &bodies));
            }
        }
        self.granted(lemma, &bodies, 2)
    }

    /// Stops the search, unless it is known whether the lemma can be proved.
    fn granted(&mut self, lemma: Law, bodies: &[Option<Term>], depth: usize) -> Search<Option<Link>> {
        match self.findings.of(&lemma) {
            Finding::Proved(position) => self.found_lemma(position, bodies),
            Finding::Failed(tried) if tried >= depth => Ok(None),
            Finding::Failed(_) => {
                self.wanted = Some((lemma, depth));
                Err(Stop::Exhausted)
            }
        }
    }

    pub(super) fn found_lemma(&mut self, position: usize, bodies: &[Option<Term>]) -> Search<Option<Link>> {
        let (position, law) = (self.first_lemma + position, self.prover.goal.laws[self.first_lemma + position]);
        if law.origin != Origin::Lemma {
            return Ok(None);
        }
        self.instance(RewriteRule::Law(position as u32, law), Direction::Forward, bodies)
    }

    pub(super) fn note_companion(&mut self, left: Term, right: Term) {
        let store = self.prover.store();
        let count = subterms(store, &[left]).into_iter().find(|&part| matches!(store.op(part), Op::Unrolled(_)));
        let count = count.map(|approximant| store.children(approximant)[0]);
        if self.memory.companions.len() < MAX_COMPANIONS
            && !has_approximant(store, [right; 2])
            && let Some((lemma, bodies)) =
                self.stated(Wish { sides: [left, right], values: Vec::new() }, Relation::Below, true)
            && let Some(measure) = bodies.iter().position(|&body| body == count)
            && self.memory.companions.iter().all(|(other, _)| [other.left, other.right] != [lemma.left, lemma.right])
        {
            self.memory.companions.push((lemma, measure));
        }
    }

    /// The lemma, and the body of each of its variables here.
    fn stated(&mut self, mut wish: Wish, relation: Relation, has_hypotheses: bool) -> Option<(Law, Vec<Option<Term>>)> {
        let (store, model) = (self.prover.store_mut(), Law { relation, ..self.statement.clone() });
        let given = if has_hypotheses { &self.statement.premises[..] } else { &[] };
        let fixed = metas_of(store, given.iter().flat_map(|given| [given.left, given.right]));
        let [left, right] = wish.sides.map(|side| wish.closed(store, side, 0, &fixed));
        let claim = Claim { sides: [left?, right?], conditions: Vec::new() };
        let (lemma, metas) = self.statements.close_as_it_is(store, &model, &claim, given, &[])?;
        let value = |meta| wish.values.iter().find(|&&(own, _)| own == meta).map(|&(_, value)| value);
        Some((lemma, metas.into_iter().map(|meta| value(meta).or_else(|| store.with_own_holes(meta).ok())).collect()))
    }
}

impl Wish {
    /// The term with a new variable for each that is bound outside it, and for each cell that may as well be none.
    fn closed(&mut self, store: &mut Store, term: Term, inner: u32, fixed: &[MetaId]) -> Option<Term> {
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
    fn generalised(&self, store: &mut Store, is_wanted: impl Fn(&Store, Term) -> bool) -> Self {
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
        let is_argument = (op, position) == (Op::Apply, 1) || (store.op(child) == Op::Thunk && op.binds(position) == 0);
        let is_wanted = is_argument && !is_path(store, child) && store.type_of(child) != Type::UNIT;
        found.extend(is_wanted.then(|| strengthen(store, child, inner)).flatten().filter(|own| !found.contains(own)));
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
