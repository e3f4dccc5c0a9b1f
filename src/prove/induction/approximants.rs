//! What a case with a recursion wishes for: the same of its approximants, which an induction on their number may show.

use super::Induction;
use super::attempt::Open;
use super::conjecture::{Claim, fresh, is_condition};
use crate::kernel::{Law, Op, Origin, Relation, Store, Term, Type, TypeNode};
use crate::prove::order::limit::{approximations, has_approximant};

/// What each later way to choose the recursions adds to the cost, and what it adds to need `<=` both ways.
const COST_OF_A_WAY: usize = 3;
const COST_OF_TWO_HALVES: usize = 2;

impl Induction<'_> {
    pub(super) fn approximants(&mut self, case: &Open) -> Vec<(Law, usize)> {
        let has =
            |name: &str| self.shared.iter().any(|(law, _)| law.origin == Origin::Shipped && law.name.as_str() == name);
        let (sides, mut halves) = (case.stuck.forms[0], Vec::new());
        match case.statement.relation {
            _ if !has("fixed_point") || has_approximant(self.store, sides) => {}
            Relation::Equivalent if has("antisymmetry") => halves.extend([
                (Relation::Equivalent, sides, 0),
                (Relation::Below, sides, COST_OF_TWO_HALVES),
                (Relation::Below, [sides[1], sides[0]], COST_OF_TWO_HALVES),
            ]),
            Relation::Below => halves.push((Relation::Below, sides, 0)),
            _ => {}
        }
        let general: Vec<Law> = case.statement.premises.iter().filter(|given| !is_condition(given)).cloned().collect();
        let (conditions, mut wishes) = (case.stuck.conditions[..case.stuck.known].to_vec(), Vec::new());
        for (relation, sides, cost) in halves {
            let (Some(count), Some(sides)) = (fresh(self.store, Type::NAT), applied(self.store, sides)) else {
                continue;
            };
            let model = Law { relation, ..case.statement.clone() };
            for (rank, sides) in
                approximations(self.store, sides, count, relation == Relation::Below).into_iter().enumerate()
            {
                let lemma = self.statements.close(
                    self.store,
                    &model,
                    &Claim { sides, conditions: conditions.clone() },
                    &general,
                    &[],
                );
                wishes.extend(lemma.map(|lemma| (lemma, cost + COST_OF_A_WAY * rank)));
                self.work += self.store.size(sides[0]) as usize;
            }
        }
        wishes
    }
}

/// Two functions, applied to new variables, which the induction may then split and vary.
fn applied(store: &mut Store, mut sides: [Term; 2]) -> Option<[Term; 2]> {
    while let TypeNode::Function(from, _) =
        store.join(store.type_of(sides[0]), store.type_of(sides[1])).map(|ty| store.type_node(ty)).ok()?
    {
        let argument = fresh(store, from)?;
        let [left, right] = sides.map(|side| match store.op(side) {
            Op::Lambda(_) => store.substitute(store.children(side)[0], &[argument], 0),
            _ => store.make(Op::Apply, &[side, argument]),
        });
        sides = [left.ok()?, right.ok()?];
    }
    Some(sides)
}
