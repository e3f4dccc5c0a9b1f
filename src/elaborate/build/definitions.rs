//! Unfolding a definition at the types of one use.

use super::Builder;
use crate::elaborate::scope::Def;
use crate::kernel::{Effects, Refusal, Store, Term, Type};
use crate::stack::deep;
use rustc_hash::FxHashMap;

impl Builder<'_> {
    pub(super) fn instance_of_def(&mut self, index: usize) -> Result<Term, Refusal> {
        let Def { body, language, .. } = *self.grader.draft.uses[index].0;
        // Those of the file that is being read, so that its lemmas say the same in every importer.
        let keep = self.grader.draft.view.language().algebra.reach();
        let (types, store) = (&self.grader.types, &mut *self.grader.draft.store);
        let variables: Vec<Type> = self.grader.uses[index].iter().map(|&(variable, _)| variable).collect();
        let by =
            self.grader.uses[index].iter().map(|&(_, ty)| types.to_core(store, ty)).collect::<Result<Vec<_>, _>>()?;
        if variables == by && language.within(keep) {
            return Ok(body);
        }
        let done = self.retyped.entry((variables.clone(), by.clone())).or_default();
        retype(store, body, (&variables, &by, keep), done)
    }
}

/// The term with `by` in place of the abstract types `variables`, and only the effects `keep` in its annotations.
fn retype(
    store: &mut Store,
    term: Term,
    change @ (variables, by, keep): (&[Type], &[Type], Effects),
    done: &mut FxHashMap<Term, Term>,
) -> Result<Term, Refusal> {
    if let Some(&result) = done.get(&term) {
        return Ok(result);
    }
    let (mut op, mut children) = store.open(term);
    if let Some(ty) = op.annotation() {
        op = op.annotated(store.substitute_types(ty, variables, by, keep)?);
    }
    for child in &mut children {
        *child = deep(|| retype(store, *child, change, done))?;
    }
    let result = store.remake(term, op, &children)?;
    done.insert(term, result);
    Ok(result)
}
