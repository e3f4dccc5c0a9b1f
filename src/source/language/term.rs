//! Source expressions, with de Bruijn indices.

use super::definition::definitions_in;
use super::form::Form;
use super::types::Effectful;
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{Span, Tree};
use smallvec::SmallVec;

pub(crate) type Term = Tree<Node>;

#[derive(Default)]
pub(crate) struct Node {
    form: Form,
    binders: Box<[Binder]>,
    children: SmallVec<[Term; 2]>,
    /// One more than the largest free index.
    reach: u32,
    size: u32,
    /// A bit for each index that may be free. The sign stands for all the later ones.
    free: i32,
}

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    pub(crate) name: Option<Name>,
    pub(crate) ty: Option<Effectful>,
}

impl Form {
    pub(crate) fn leaf(self) -> Term {
        self.of([])
    }

    pub(crate) fn of(self, children: impl IntoIterator<Item = Term>) -> Term {
        Term::build(Span::default(), self, Vec::new(), children)
    }

    pub(crate) fn binding(self, names: &[&str], children: impl IntoIterator<Item = Term>) -> Term {
        let binders = names.iter().map(|name| Binder { name: Some(Name::new(name)), ty: None }).collect();
        Term::build(Span::default(), self, binders, children)
    }
}

impl Term {
    pub(crate) fn build(
        span: Span,
        form: Form,
        binders: Vec<Binder>,
        children: impl IntoIterator<Item = Term>,
    ) -> Self {
        let children: SmallVec<[Term; 2]> = children.into_iter().collect();
        let (mut reach, mut size) = (if let Form::Var(index) = form { index as u32 + 1 } else { 0 }, 1_u32);
        let mut free = match form {
            Form::Var(index) => 1 << index.min(31),
            Form::Hole(_) => -1,
            _ => 0,
        };
        for (position, child) in children.iter().enumerate() {
            free |= child.kind().free >> form.binds(position).len().min(31);
            reach = reach.max(child.kind().reach.saturating_sub(form.binds(position).len() as u32));
            size = size.saturating_add(child.kind().size);
        }
        Self::new(span, Node { form, binders: binders.into(), children, reach, size, free })
    }

    pub(crate) fn form(&self) -> &Form {
        &self.kind().form
    }

    pub(crate) fn binders(&self) -> &[Binder] {
        &self.kind().binders
    }

    pub(crate) fn children(&self) -> &[Term] {
        &self.kind().children
    }

    pub(crate) fn child(&self, position: usize) -> &Term {
        &self.kind().children[position]
    }

    pub(crate) fn size(&self) -> usize {
        self.kind().size as usize
    }

    /// The same node over new children. `map` is also told how many variables each child is under.
    pub(crate) fn map(&self, mut map: impl FnMut(&Term, usize) -> Term) -> Self {
        let children = self.children().iter().enumerate();
        self.over(children.map(|(position, child)| deep(|| map(child, self.form().binds(position).len()))))
    }

    pub(crate) fn over(&self, children: impl IntoIterator<Item = Term>) -> Self {
        Self::build(self.span(), self.form().clone(), self.binders().to_vec(), children)
    }

    /// Visits this term and every term in it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.children().iter().for_each(|child| deep(|| child.walk(visit)));
    }

    /// In itself, or in a definition that it uses.
    pub(crate) fn contains(&self, wanted: impl Fn(&Form) -> bool) -> bool {
        let (mut found, mut has_definition) = (false, false);
        self.walk(&mut |term| {
            found |= wanted(term.form());
            has_definition |= matches!(term.form(), Form::Defined(_));
        });
        if has_definition && !found {
            definitions_in([self]).iter().for_each(|own| own.term.walk(&mut |term| found |= wanted(term.form())));
        }
        found
    }

    /// One more than its largest free index.
    pub(crate) fn reach(&self) -> usize {
        self.kind().reach as usize
    }

    /// Whether the variable at `index` may be free. A hole sees them all.
    pub(crate) fn may_use(&self, index: usize) -> bool {
        self.kind().free >> index.min(31) & 1 == 1
    }

    /// Whether a variable at `index` or beyond may be free.
    pub(crate) fn may_reach(&self, index: usize) -> bool {
        self.kind().free >> index.min(31) != 0
    }

    /// The same for all copies of one node, and for no other while it lives.
    pub(crate) fn identity(&self) -> usize {
        std::ptr::from_ref(self.kind()).addr()
    }

    /// How often the free variable at `index` occurs.
    pub(crate) fn uses(&self, index: usize) -> usize {
        if self.kind().reach as usize <= index || matches!(self.form(), Form::Var(_)) {
            return usize::from(*self.form() == Form::Var(index));
        }
        let children = self.children().iter().enumerate();
        children.map(|(position, child)| deep(|| child.uses(index + self.form().binds(position).len()))).sum()
    }

    /// Replaces the subterm at `path`. Its variables are captured as they stand.
    pub(crate) fn graft(&self, path: &[usize], new: &Term) -> Self {
        let Some((&position, rest)) = path.split_first() else { return new.clone() };
        let mut children = self.kind().children.clone();
        children[position] = deep(|| self.child(position).graft(rest, new));
        self.over(children)
    }

    /// Gives each free variable a new index.
    pub(crate) fn rename(&self, rename: impl Fn(usize) -> usize) -> Self {
        self.replace_free(0, &|index, depth| Form::Var(rename(index) + depth).leaf())
    }

    /// The same term under `count` more binders.
    pub(crate) fn shift(&self, count: usize) -> Self {
        if count == 0 { self.clone() } else { self.rename(|index| index + count) }
    }

    /// Puts `arguments` for the innermost variables, the last for index 0. They stand under `extra` more
    /// binders than the other free variables did.
    pub(crate) fn substitute(&self, arguments: &[Term], extra: usize) -> Self {
        self.replace_free(0, &|index, depth| match arguments.len().checked_sub(index + 1) {
            Some(position) => arguments[position].shift(depth),
            None => Form::Var(index - arguments.len() + extra + depth).leaf(),
        })
    }

    /// Puts a body for each metavariable that has one. A body's innermost variables are its holes.
    pub(crate) fn fill(&self, bodies: &[Option<Term>]) -> Self {
        self.fill_under(bodies, 0)
    }

    pub(crate) fn without_types(&self) -> Self {
        if let Form::Ascribe(..) = self.form() {
            return deep(|| self.child(0).without_types());
        }
        let binders = self.binders().iter().map(|binder| Binder { name: binder.name, ty: None }).collect();
        let children = self.children().iter().map(|child| deep(|| child.without_types()));
        Self::build(self.span(), self.form().clone(), binders, children)
    }

    pub(crate) fn unplaced(&self) -> Self {
        let children = self.children().iter().map(|child| deep(|| child.unplaced()));
        Self::build(Span::default(), self.form().clone(), self.binders().to_vec(), children)
    }

    /// The same term with `map` applied to each of its annotations.
    pub(crate) fn map_types(&self, map: &impl Fn(&Effectful) -> Effectful) -> Self {
        let form = match self.form() {
            Form::Ascribe(ty, written) => {
                let Effectful { effects, ty } = map(&ty.clone().with(written.unwrap_or_default()));
                Form::Ascribe(ty, written.map(|_| effects))
            }
            other => other.clone(),
        };
        let binders =
            self.binders().iter().map(|binder| Binder { ty: binder.ty.as_ref().map(map), ..*binder }).collect();
        Self::build(self.span(), form, binders, self.children().iter().map(|child| deep(|| child.map_types(map))))
    }

    fn fill_under(&self, bodies: &[Option<Term>], depth: usize) -> Self {
        let filled = self.map(|child, bound| child.fill_under(bodies, depth + bound));
        match self.form() {
            &Form::Meta(meta) if let Some(Some(body)) = bodies.get(meta) => body.substitute(filled.children(), depth),
            _ => filled,
        }
    }

    fn replace_free(&self, depth: usize, replace: &dyn Fn(usize, usize) -> Term) -> Self {
        match self.form() {
            _ if self.kind().reach as usize <= depth => self.clone(),
            Form::Var(index) => replace(index - depth, depth),
            _ => self.map(|child, bound| child.replace_free(depth + bound, replace)),
        }
    }
}
