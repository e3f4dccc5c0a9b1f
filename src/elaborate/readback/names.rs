//! Names for bound variables: the user's own, unless that would capture another.

use super::{Path, Surface, follow};
use crate::kernel::{Sort, Term, Type, TypeNode};
use crate::name::Name;
use crate::syntax::{Bind, Expr, Span};

impl Surface<'_> {
    pub(super) fn body(&mut self, term: Term, position: usize, known: bool, path: Path) -> (Bind, Expr) {
        let body = self.store.children(term)[position];
        self.binding(term, position, body, false, |surface| surface.term(body, known, follow(path, &[position])))
    }

    /// Names the variable that `binder` binds in `body`, while `show` runs.
    pub(super) fn binding(
        &mut self,
        binder: Term,
        position: usize,
        body: Term,
        by_name: bool,
        show: impl FnOnce(&mut Self) -> Expr,
    ) -> (Bind, Expr) {
        let (store, free) = (self.store, self.store.free(body));
        let used = store.lookup(free, 0);
        let hint = store.hints(binder)[usize::from(position == 2)];
        let default = |ty: Type| match store.type_node(ty) {
            TypeNode::Thunk(_) => "t",
            TypeNode::Stack(_) => "k",
            _ if store.sort(ty) == Sort::Computation => "z",
            _ => "x",
        };
        let stem = hint.unwrap_or_else(|| Name::new(used.map_or("x", default)));
        let mut name = stem;
        while used.is_some()
            && let Some(owner) = self.owners.get(&name)
            && owner.is_none_or(|level| store.lookup(free, (self.bound.len() - level) as u32).is_some())
        {
            self.renamed += 1;
            name = Name::new(&format!("{stem}{}", self.renamed));
        }
        let (renamed, hidden) = (self.renamed, used.map(|_| self.owners.insert(name, Some(self.bound.len()))));
        self.bound.push((name, by_name));
        let shown = show(self);
        self.bound.pop();
        self.renamed = if name == stem { renamed } else { renamed - 1 };
        match hidden {
            Some(Some(owner)) => drop(self.owners.insert(name, owner)),
            Some(None) => drop(self.owners.remove(&name)),
            None => {}
        }
        (Bind { name: used.map(|_| name), span: Span::default(), ty: None }, shown)
    }

    pub(super) fn variable(&self, index: u32) -> (Name, bool) {
        let outside = || (Name::new(&format!("v{}", index as usize - self.bound.len())), false);
        self.bound.len().checked_sub(index as usize + 1).map_or_else(outside, |level| self.bound[level])
    }
}
