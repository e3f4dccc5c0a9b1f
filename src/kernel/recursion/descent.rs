//! How the arguments of each recursive call compare with the parameters of its caller.
//!
//! A value's size is the number of constructors and injections in it, outside thunks and mappings. That of a number
//! is one more than the number. So what a match binds is one smaller than what it inspects.

use crate::kernel::{MetaRange, Op, Refusal, Store, Term, Type, TypeNode};
use crate::stack::deep;
use std::cmp::Ordering;

/// A parameter is taken part by part down to this many projections.
const MAX_PROJECTIONS: usize = 5;
const MAX_STEPS: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq)]
enum Move {
    Parameter(usize),
    Fst,
    Snd,
    /// To what a match binds.
    Inside,
}

/// The way from a parameter to a part of it.
type Path = Vec<Move>;

pub(crate) struct RecursiveCall {
    pub(crate) caller: usize,
    pub(crate) callee: usize,
    /// The call, under the binders of its caller's body.
    pub(crate) term: Term,
    /// For each component of the callee's arguments, how it compares with each component of the caller's parameters.
    pub(crate) sizes: Vec<Vec<Option<Ordering>>>,
}

struct Walk<'a> {
    store: &'a Store,
    functions: MetaRange,
    caller: usize,
    /// Outermost first.
    variables: Vec<Option<Path>>,
    calls: Vec<RecursiveCall>,
    steps: usize,
}

impl RecursiveCall {
    pub(crate) fn compare(&self, parameter: usize, argument: usize) -> Option<Ordering> {
        *self.sizes.get(argument)?.get(parameter)?
    }

    pub(in crate::kernel) fn descends(&self, caller: &[usize], callee: &[usize]) -> bool {
        let mut sizes = caller.iter().zip(callee).map(|(&parameter, &argument)| self.compare(parameter, argument));
        sizes.find(|&size| size != Some(Ordering::Equal)) == Some(Some(Ordering::Less))
    }
}

impl Store {
    /// Each use of one of `functions` in the body of that at the position `caller`.
    pub(crate) fn recursive_calls(
        &self,
        functions: MetaRange,
        caller: usize,
        body: Term,
    ) -> Result<Vec<RecursiveCall>, Refusal> {
        let count = self.meta(functions.get(caller).ok_or(Refusal::Arity)?).holes.len();
        let variables = (0..count).map(|parameter| Some(vec![Move::Parameter(parameter)])).collect();
        let mut walk = Walk { store: self, functions, caller, variables, calls: Vec::new(), steps: MAX_STEPS };
        walk.term(body).map(|()| walk.calls)
    }
}

impl Walk<'_> {
    fn term(&mut self, term: Term) -> Result<(), Refusal> {
        let (op, children) = (self.store.op(term), self.store.children(term));
        if !self.functions.overlaps(self.store.metas_in(term)) {
            return Ok(());
        }
        if let Op::Meta(meta) = op
            && let Some(callee) = self.functions.position(meta)
        {
            let (parameters, mut sizes) = (self.components(self.caller), Vec::new());
            for component in self.components(callee) {
                let Move::Parameter(position) = component[0] else { continue };
                let argument = self.path(children[position], &component[1..])?;
                sizes.push(parameters.iter().map(|parameter| compare(argument.as_ref()?, parameter)).collect());
            }
            self.calls.push(RecursiveCall { caller: self.caller, callee, term, sizes });
        }
        let subject = if matches!(op, Op::Case | Op::Match) { self.path(children[0], &[])? } else { None };
        for (position, &child) in children.iter().enumerate() {
            let outside = self.variables.len();
            if op.binds(position) > 0 {
                self.variables.push(subject.as_ref().map(|subject| [&subject[..], &[Move::Inside]].concat()));
            }
            self.spend()?;
            deep(|| self.term(child))?;
            self.variables.truncate(outside);
        }
        Ok(())
    }

    /// A part of a parameter that is as large as these projections of the value, if one is known.
    fn path(&mut self, value: Term, projections: &[Move]) -> Result<Option<Path>, Refusal> {
        self.spend()?;
        let (store, children) = (self.store, self.store.children(value));
        let mut part = |position: usize, projections: &[Move]| deep(|| self.path(children[position], projections));
        let without =
            |path: Option<Path>, last: Move| path.and_then(|mut path| path.pop_if(|own| *own == last).map(|_| path));
        Ok(match (store.op(value), projections) {
            (Op::Var(index, _), _) => {
                let known = self.variables.iter().rev().nth(index as usize).ok_or(Refusal::Unbound)?;
                known.as_ref().map(|path| [path, projections].concat())
            }
            (Op::Fst, _) => part(0, &[&[Move::Fst], projections].concat())?,
            (Op::Snd, _) => part(0, &[&[Move::Snd], projections].concat())?,
            (Op::Pair, [first, rest @ ..]) => part(usize::from(*first == Move::Snd), rest)?,
            (Op::Pair, []) => {
                let (first, second) = (without(part(0, &[])?, Move::Fst), without(part(1, &[])?, Move::Snd));
                first.filter(|first| Some(first) == second.as_ref())
            }
            (Op::Construct(..) | Op::Inl(_) | Op::Inr(_), []) => without(part(0, &[])?, Move::Inside),
            (Op::Add, []) if let Some(Ok(count)) = store.number(children[1]).map(u16::try_from) => {
                (0..count).fold(part(0, &[])?, |path, _| without(path, Move::Inside))
            }
            _ => None,
        })
    }

    fn components(&self, function: usize) -> Vec<Path> {
        fn add(store: &Store, ty: Type, path: Path, found: &mut Vec<Path>) {
            match store.type_node(ty) {
                TypeNode::Product(first, second) if path.len() <= MAX_PROJECTIONS => {
                    add(store, first, [&path[..], &[Move::Fst]].concat(), found);
                    add(store, second, [&path[..], &[Move::Snd]].concat(), found);
                }
                _ => found.push(path),
            }
        }
        let (holes, mut found) = (self.functions.get(function).map(|meta| &self.store.meta(meta).holes), Vec::new());
        for (position, &hole) in holes.into_iter().flatten().enumerate() {
            add(self.store, hole, vec![Move::Parameter(position)], &mut found);
        }
        found
    }

    fn spend(&mut self) -> Result<(), Refusal> {
        self.steps = self.steps.checked_sub(1).ok_or(Refusal::TooManySteps)?;
        Ok(())
    }
}

/// `Equal` stands for no larger.
fn compare(argument: &Path, parameter: &Path) -> Option<Ordering> {
    let rest = argument.strip_prefix(&parameter[..])?;
    Some(if rest.contains(&Move::Inside) { Ordering::Less } else { Ordering::Equal })
}
