//! Removing complex values.
//!
//! A value is complex if it has a `case`, `fst`, `snd` or `absurd` outside its thunks. Each is moved to just before the
//! computation that uses it. One with several arms becomes `(case … return …) to z. M`, so `M` is not copied.
//! Nothing here is trusted: the caller proves that the result is equal.

use crate::kernel::Sort;
use crate::name::Name;
use crate::stack::deep;
use crate::syntax::{
    Bind, Binding, Diagnostic, Expr, ExprKind, FreshNames, Pattern, PatternKind, Piece, Prefix, Rewrite, Rewritten,
    Span, TypeKind,
};
use rustc_hash::FxHashMap;

/// It reads terms as they are read back from the kernel, which has few short forms.
pub(crate) struct Simplifier<'a> {
    /// The sort of what fills each hole of a variable or a definition.
    holes: &'a dyn Fn(Name, usize) -> Sort,
    names: FreshNames,
    /// What must happen before the computation at hand, outermost first.
    before: Vec<Step>,
    /// For each variable that has been taken apart, its parts. A binder of the same name puts nothing on top.
    parts: FxHashMap<Name, Vec<Option<[Name; 2]>>>,
    entered: Vec<Option<Name>>,
}

enum Step {
    Split(Expr, [Name; 2]),
    Run(Expr, Name),
}

impl<'a> Simplifier<'a> {
    /// The new variables are given no name that is `taken`, or that `term` mentions.
    pub(crate) fn new(
        term: &Expr,
        taken: impl IntoIterator<Item = Name>,
        holes: &'a dyn Fn(Name, usize) -> Sort,
    ) -> Self {
        let mut names = FreshNames::avoiding(taken);
        _ = Mentions(&mut names).expr(term);
        Self { holes, names, before: Vec::new(), parts: FxHashMap::default(), entered: Vec::new() }
    }

    /// Nothing if it takes a computation to find the value.
    pub(crate) fn simple_value(&mut self, value: &Expr) -> Rewritten<Option<Expr>> {
        self.value(value).map(|simple| self.before.is_empty().then_some(simple))
    }

    pub(crate) fn computation(&mut self, term: &Expr) -> Rewritten<Expr> {
        let outer = self.before.len();
        let mut simple = deep(|| self.former(term))?;
        for step in self.before.split_off(outer).into_iter().rev() {
            simple = Expr::from(match step {
                Step::Run(first, name) => ExprKind::Bind(Binding::To, first, bind(name), simple),
                Step::Split(pair, names) => {
                    if let ExprKind::Var(name) = pair.kind() {
                        self.parts.get_mut(name).and_then(Vec::pop);
                    }
                    ExprKind::Unpair(pair, Box::new(names.map(bind)), simple)
                }
            });
        }
        Ok(simple)
    }

    /// Its values come first, so that the computations in it see what has been taken apart.
    fn former(&mut self, term: &Expr) -> Rewritten<Expr> {
        Ok(Expr::from(match term.kind() {
            ExprKind::Prefix(Prefix::Return, value) if is_case(value) => return self.case(value, Self::returned),
            ExprKind::If(..) | ExprKind::Case(..) | ExprKind::Match(..) => return self.case(term, Self::computation),
            ExprKind::Prefix(prefix, value) => ExprKind::Prefix(*prefix, self.value(value)?),
            ExprKind::Apply(function, argument, order) => {
                let argument = self.value(argument)?;
                ExprKind::Apply(self.computation(function)?, argument, *order)
            }
            ExprKind::Write(cell, content, rest) => {
                ExprKind::Write(*cell, self.value(content)?, self.computation(rest)?)
            }
            ExprKind::ChangeStack(stack, rest) => ExprKind::ChangeStack(self.value(stack)?, self.computation(rest)?),
            ExprKind::Rec(Some(count), own, body) => {
                let (count, (own, body)) = (self.value(count)?, self.scoped(own, body)?);
                ExprKind::Rec(Some(count), own, body)
            }
            ExprKind::Fill(..) => return self.filled(term),
            _ => self.parts(term)?,
        }))
    }

    fn value(&mut self, value: &Expr) -> Rewritten<Expr> {
        let mut part = |part: &Expr| deep(|| self.value(part));
        Ok(Expr::from(match value.kind() {
            ExprKind::Prefix(side @ (Prefix::Fst | Prefix::Snd), pair) => {
                let pair = part(pair)?;
                return Ok(self.component(pair, usize::from(*side == Prefix::Snd)));
            }
            ExprKind::Prefix(Prefix::Thunk, body) => ExprKind::Prefix(Prefix::Thunk, self.computation(body)?),
            ExprKind::Prefix(Prefix::Absurd, _) => return self.computation(value).map(|never| self.run(never)),
            ExprKind::Ascribe(never, ty) if matches!(never.kind(), ExprKind::Prefix(Prefix::Absurd, _)) => {
                let never = ExprKind::Ascribe(
                    self.computation(never)?,
                    TypeKind::Returner(Some(Vec::new()), ty.clone()).into(),
                );
                return Ok(self.run(never.into()));
            }
            _ if is_case(value) => return self.returned(value).map(|cases| self.run(cases)),
            ExprKind::Prefix(prefix, operand) => ExprKind::Prefix(*prefix, part(operand)?),
            ExprKind::Pair(first, second) => ExprKind::Pair(part(first)?, part(second)?),
            ExprKind::Add(first, second) => ExprKind::Add(part(first)?, part(second)?),
            ExprKind::Apply(function, argument, order) => ExprKind::Apply(part(function)?, part(argument)?, *order),
            ExprKind::Ascribe(inner, ty) => ExprKind::Ascribe(part(inner)?, ty.clone()),
            ExprKind::Fill(..) => return self.filled(value),
            ExprKind::Lambda(own, body) => {
                let (outer, own) = (self.before.len(), self.enter(own)?);
                let body = deep(|| self.value(body))?;
                self.leave();
                if self.before.len() > outer {
                    let error = Diagnostic::new(
                        Span::default(),
                        "a value function has a complex value in it, and no computation to move that to",
                    );
                    return Err(error.help("write the function as a thunk, of type `U (A -> F B)`").into());
                }
                ExprKind::Lambda(own, body)
            }
            leaf => leaf.clone(),
        }))
    }

    fn returned(&mut self, value: &Expr) -> Rewritten<Expr> {
        self.computation(&ExprKind::Prefix(Prefix::Return, value.clone()).into())
    }

    /// The same `case` between computations, which `arm` makes.
    fn case(&mut self, case: &Expr, arm: fn(&mut Self, &Expr) -> Rewritten<Expr>) -> Rewritten<Expr> {
        let under = |this: &mut Self, names: Vec<Option<Name>>, body: &Expr| {
            names.iter().for_each(|&name| hide(this, name));
            let body = arm(this, body);
            names.iter().for_each(|_| this.leave());
            body
        };
        Ok(Expr::from(match case.kind() {
            ExprKind::If(test, one, other) => ExprKind::If(self.value(test)?, arm(self, one)?, arm(self, other)?),
            ExprKind::Case(sum, arms) => {
                let sum = self.value(sum)?;
                let [one, other] = arms
                    .each_ref()
                    .map(|(own, body)| under(self, vec![own.name], body).map(|body| (own.clone(), body)));
                ExprKind::Case(sum, Box::new([one?, other?]))
            }
            ExprKind::Match(subject, arms) => {
                let subject = self.value(subject)?;
                let arms =
                    arms.iter().map(|(pattern, body)| Ok((pattern.clone(), under(self, variables(pattern), body)?)));
                ExprKind::Match(subject, arms.collect::<Rewritten<_>>()?)
            }
            other => other.clone(),
        }))
    }

    fn filled(&mut self, term: &Expr) -> Rewritten<Expr> {
        let Some((name, fillers)) = term.as_named() else { return Ok(term.clone()) };
        let filler = |(position, filler)| match (self.holes)(name.name, position) {
            Sort::Computation => self.computation(filler),
            _ => self.value(filler),
        };
        Ok(ExprKind::Fill(name, fillers.iter().enumerate().map(filler).collect::<Rewritten<_>>()?).into())
    }

    fn run(&mut self, computation: Expr) -> Expr {
        let name = self.names.enter(Name::new("z"));
        self.before.push(Step::Run(computation, name));
        ExprKind::Var(name).into()
    }

    fn component(&mut self, pair: Expr, position: usize) -> Expr {
        let variable = if let ExprKind::Var(name) = *pair.kind() { Some(name) } else { None };
        let known = variable.and_then(|name| *self.parts.get(&name)?.last()?);
        let names = known.unwrap_or_else(|| ["a", "b"].map(|hint| self.names.enter(Name::new(hint))));
        if known.is_none() {
            variable.into_iter().for_each(|name| self.parts.entry(name).or_default().push(Some(names)));
            self.before.push(Step::Split(pair, names));
        }
        ExprKind::Var(names[position]).into()
    }
}

impl Rewrite for Simplifier<'_> {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        self.computation(expr)
    }

    fn enter(&mut self, bind: &Bind) -> Rewritten<Bind> {
        hide(self, bind.name);
        Ok(bind.clone())
    }

    fn leave(&mut self) {
        self.entered.pop().flatten().and_then(|name| self.parts.get_mut(&name)?.pop());
    }

    fn piece(&mut self, value: &Expr) -> Rewritten<Piece> {
        self.value(value).map(Piece::Value)
    }
}

struct Mentions<'a>(&'a mut FreshNames);

impl Rewrite for Mentions<'_> {
    fn expr(&mut self, expr: &Expr) -> Rewritten<Expr> {
        self.0.reserve(expr.as_named().map(|(own, _)| own.name));
        deep(|| self.parts(expr)).map(|_| expr.clone())
    }
}

fn hide(simplifier: &mut Simplifier, name: Option<Name>) {
    simplifier.entered.push(name);
    name.into_iter().for_each(|name| simplifier.parts.entry(name).or_default().push(None));
}

fn is_case(value: &Expr) -> bool {
    matches!(value.kind(), ExprKind::If(..) | ExprKind::Case(..) | ExprKind::Match(..))
}

fn variables(pattern: &Pattern) -> Vec<Option<Name>> {
    if let PatternKind::Name(name) = *pattern.kind() {
        vec![name]
    } else {
        pattern.parts().into_iter().flat_map(variables).collect()
    }
}

fn bind(name: Name) -> Bind {
    Bind { name: Some(name), span: Span::default(), ty: None }
}
