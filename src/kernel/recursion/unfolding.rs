//! The rules of proof for matches, calls and recursions.

use crate::kernel::{Checker, Equation, FactId, Law, Op, Origin, Refusal, Relation, Store, Term, Type};
use crate::stack::deep;
use rustc_hash::FxHashMap;

impl Checker<'_> {
    // Γ ⊢ L : T    L is a match on a constructor, or a call or a recursion whose equation is available
    // ────────────────────────────────────────────────────────────────────────────────────────────────
    //                                    Γ ⊢ L = its reduct : T
    pub(in crate::kernel) fn reduction(&mut self, left: Term, law: Option<u32>) -> Result<Equation, Refusal> {
        let equation = law.and_then(|law| self.goal.laws.get(law as usize));
        let is_available = match self.store.op(left) {
            Op::Rec(_) | Op::Unrolled(_) => equation.is_some_and(|law| is_shipped(law, "unfold")),
            _ => self.store.called(left) == equation.and_then(|law| self.store.defined_by(law)),
        };
        is_available.then_some(()).ok_or(Refusal::UnknownLaw)?;
        self.store.reduct(left).and_then(|right| self.equal(left, right))
    }

    //          Γ ⊢ V : a data type or nat
    // ──────────────────────────────────────────────
    // Γ ⊢ W[V] = case V of {c x. W[c x] | …} : T
    pub(in crate::kernel) fn expansion(&mut self, [subject, body]: [Term; 2]) -> Result<Equation, Refusal> {
        let (ty, store) = (self.store.type_of(subject), &mut *self.store);
        let (left, mut children) = (store.substitute(body, &[subject], 0)?, vec![subject]);
        for index in 0..store.alternatives(ty).ok_or(Refusal::IllTyped)? {
            let payload = store.payload(ty, index).and_then(|payload| store.make(Op::Var(0, payload), &[]))?;
            let value = store.constructed(ty, index, &[payload])?;
            children.push(store.substitute(body, &[value], 1)?);
        }
        store.make(Op::Match, &children).and_then(|right| self.equal(left, right))
    }

    // Γ, n : nat ⊢ L ~ R : T    n stands only in `rec[n]`    `fixed_point` is available for ~
    // ───────────────────────────────────────────────────────────────────────────────────────
    //                         Γ ⊢ L ~ R : T, with `rec` for `rec[n]`
    pub(in crate::kernel) fn limit(&mut self, fact: FactId, law: u32) -> Result<Equation, Refusal> {
        let law = self.goal.laws.get(law as usize).filter(|law| is_shipped(law, "fixed_point"));
        let (relation, shown) = (law.ok_or(Refusal::UnknownLaw)?.relation, self.shown(fact)?);
        (shown.relation <= relation).then_some(()).ok_or(Refusal::OnlyBelow)?;
        let (store, done) = (&mut *self.store, &mut FxHashMap::default());
        let [left, right] = [shown.left, shown.right].map(|side| {
            // What stands in for `n` is put nowhere.
            without_bound(store, side, 0, done).and_then(|whole| store.substitute(whole, &[side], 0))
        });
        Ok(Equation {
            left: left?,
            right: right?,
            context: store.discharge(shown.context, Type::NAT)?,
            relation,
            ..shown
        })
    }

    pub(in crate::kernel) fn equal(&mut self, left: Term, right: Term) -> Result<Equation, Refusal> {
        [left, right].into_iter().try_for_each(|side| self.admit(side))?;
        let ty = self.store.join(self.store.type_of(left), self.store.type_of(right))?;
        let context = self.store.merge(self.store.free(left), self.store.free(right))?;
        Ok(Equation { left, right, ty, context, relation: Relation::Equal })
    }
}

pub(in crate::kernel) fn is_shipped(law: &Law, family: &str) -> bool {
    law.origin == Origin::Shipped && law.name.as_str().trim_end_matches('\'') == family
}

/// The term with `rec` for each `rec[n]`, where `n` has this index. It is refused if `n` stands anywhere else.
fn without_bound(
    store: &mut Store,
    term: Term,
    index: u32,
    done: &mut FxHashMap<(Term, u32), Term>,
) -> Result<Term, Refusal> {
    if let Some(&known) = done.get(&(term, index)).or(store.lookup(store.free(term), index).is_none().then_some(&term))
    {
        return Ok(known);
    }
    let (op, mut children) = match store.open(term) {
        (Op::Var(..), _) => return Err(Refusal::Condition),
        (Op::Unrolled(ty), parts) if store.op(parts[0]) == Op::Var(index, Type::NAT) => {
            (Op::Rec(ty), parts[1..].into())
        }
        other => other,
    };
    for (position, child) in children.iter_mut().enumerate() {
        *child = deep(|| without_bound(store, *child, index + op.binds(position), done))?;
    }
    store.remake(term, op, &children).inspect(|&whole| _ = done.insert((term, index), whole))
}
