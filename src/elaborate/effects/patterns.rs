//! The second pass: the effects in what a pattern binds.

use super::graded_type::Graded;
use super::{Grader, Graduation};
use crate::elaborate::resolve::decision::{Matching, Move};
use crate::elaborate::resolve::draft::{NodeId, refused};
use crate::elaborate::resolve::former::Former;
use crate::elaborate::scope::{Def, DefRole};
use crate::kernel::Type;
use crate::syntax::Span;
use std::sync::Arc;

impl Grader<'_> {
    #[inline(never)]
    pub(super) fn matching(&mut self, id: NodeId, index: usize) -> Graduation<Graded> {
        let (matching, children) = (Arc::clone(&self.draft.matches[index]), self.draft.children(id).to_vec());
        let (subject, span) = (self.grade(children[0])?, self.draft.node(id).span);
        let (places, mut joined) = (self.places(&matching, subject, span)?, None);
        for (variables, &arm) in matching.variables.iter().zip(&children[1..]) {
            for &(local, place) in variables {
                self.locals[local as usize] = places[place as usize];
                if self.draft.locals[local as usize].declared.is_some() {
                    let declared = self.assume_local(local)?;
                    self.types.subtype(places[place as usize], declared, self.draft.span_of_child(id, 0));
                }
            }
            let own = self.grade(arm)?;
            joined = Some(joined.map_or(own, |earlier| self.types.join(self.draft.store, earlier, own, span)));
        }
        Ok(joined.unwrap_or(subject))
    }

    fn places(&mut self, matching: &Matching, subject: Graded, span: Span) -> Graduation<Vec<Graded>> {
        let mut types = vec![subject];
        for (&(whole, step), place) in matching.places.iter().zip(1..) {
            let whole = types[whole as usize];
            types.push(match (step, matching.constructors.get(&place)) {
                (_, Some(constructor)) => self.payload(constructor, whole, span)?,
                (Move::Inside(index), _) if whole.skeleton == Type::NAT => {
                    Graded::plain([Type::UNIT, Type::NAT][index])
                }
                (Move::Inside(index), _) => self.types.part(self.draft.store, whole, index),
                (projection, _) => self.types.part(self.draft.store, whole, usize::from(projection == Move::Snd)),
            });
        }
        Ok(types)
    }

    /// The constructor's fields as a tuple, in a value of the type `whole`.
    fn payload(&mut self, constructor: &Def, whole: Graded, span: Span) -> Graduation<Graded> {
        let DefRole::Constructor(data, _) = constructor.role else { return Ok(whole) };
        let arguments = self.types.arguments(self.draft.store, whole, data);
        let (by, mut rest): (Vec<_>, _) = (constructor.quantified.iter().copied().zip(arguments).collect(), None);
        for field in constructor.params.iter().rev() {
            let field = self.types.declared(self.draft.store, field, &by).map_err(|refusal| refused(span, refusal))?;
            rest = Some(rest.map_or(Ok(field), |rest| self.form(Former::Product, [field, rest], span))?);
        }
        Ok(rest.unwrap_or(Graded::plain(Type::UNIT)))
    }
}
