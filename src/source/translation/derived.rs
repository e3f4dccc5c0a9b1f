//! Constructors and their `case`, translated as the shipped clauses for `inl` and its `case` are.

use super::terms::{Translator, Variable, uncovered};
use crate::name::Name;
use crate::source::language::{DataNames, DataType, Passing, Term};
use crate::syntax::Rewritten;
use crate::syntax::{Bind, Binding, Expr, ExprKind, Pattern, Prefix};

impl Translator<'_> {
    pub(super) fn constructor(&mut self, term: &Term, data: &DataType, index: usize) -> Rewritten<Expr> {
        let ((passing, names), mut bound, mut fields) = (self.uncaptured(data)?, Vec::new(), Vec::new());
        for child in term.children() {
            let mut field = self.term(child)?;
            if passing != Passing::Name {
                let name = self.names.enter(Name::new("a"));
                bound.push((std::mem::replace(&mut field, self.variable(name)), name));
            }
            fields.push(if passing == Passing::Value { field } else { self.prefixed(Prefix::Thunk, field) });
        }
        let value = Expr::constructed(names.constructors[index], fields, self.types.place);
        let binding = if passing == Passing::Value { Binding::To } else { Binding::Need };
        bound.iter().for_each(|_| self.names.leave());
        let result = self.prefixed(Prefix::Return, value);
        Ok(bound.into_iter().rfold(result, |rest, (field, name)| self.bound(binding, field, name, rest)))
    }

    pub(super) fn matching(&mut self, term: &Term, data: &DataType) -> Rewritten<Expr> {
        let (passing, names) = self.uncaptured(data)?;
        self.cases(term, |this, position| {
            let (fields, body) =
                this.arm(term, position, (passing == Passing::Need).then_some((Binding::Need, Prefix::Force)))?;
            Ok((Pattern::flat(names.constructors[position - 1], fields.into_iter().map(Some), this.types.place), body))
        })
    }

    pub(super) fn count(&mut self, term: &Term) -> Rewritten<Expr> {
        let table = self.types.table;
        let rebinding = match table.fields.ok_or_else(|| uncovered(table, "case_nat", self.types.place))? {
            Passing::Value => None,
            Passing::Name => Some((Binding::LetBe, Prefix::Return)),
            Passing::Need => Some((Binding::Need, Prefix::Return)),
        };
        self.cases(term, |this, position| {
            let (less, body) = this.arm(term, position, rebinding)?;
            Ok((Pattern::of_numbers(less.first().copied(), this.types.place)[position - 1].clone(), body))
        })
    }

    /// `[[e]] to s. case s of {…}`
    fn cases(
        &mut self,
        term: &Term,
        mut arm: impl FnMut(&mut Self, usize) -> Rewritten<(Pattern, Expr)>,
    ) -> Rewritten<Expr> {
        self.types.count_node()?;
        let (subject, name) = (self.term(term.child(0))?, self.names.enter(Name::new("s")));
        let arms = (1..term.children().len()).map(|position| arm(self, position)).collect::<Rewritten<_>>()?;
        self.names.leave();
        Ok(self.bound(Binding::To, subject, name, self.node(ExprKind::Match(self.variable(name), arms))))
    }

    /// The variables of the arm's pattern, and its body. With a `rebinding`, each source variable is bound from one of them.
    fn arm(
        &mut self,
        term: &Term,
        position: usize,
        rebinding: Option<(Binding, Prefix)>,
    ) -> Rewritten<(Vec<Name>, Expr)> {
        let binders = &term.binders()[term.form().binds(position)];
        let own: Vec<Name> =
            binders.iter().map(|binder| self.names.enter(binder.name.unwrap_or_else(|| Name::new("x")))).collect();
        let held = own.iter().filter(|_| rebinding.is_some()).map(|_| self.names.enter(Name::new("t")));
        let held: Vec<Name> = held.collect();
        self.scope.extend(own.iter().copied().map(Variable::Bound));
        let body = self.term(term.child(position))?;
        self.scope.truncate(self.scope.len() - own.len());
        own.iter().chain(&held).for_each(|_| self.names.leave());
        let Some((binding, prefix)) = rebinding else { return Ok((own, body)) };
        let body = own.iter().zip(&held).rfold(body, |rest, (&name, &field)| {
            let first = self.prefixed(prefix, self.variable(field));
            self.bound(
                binding,
                if binding == Binding::LetBe { self.prefixed(Prefix::Thunk, first) } else { first },
                name,
                rest,
            )
        });
        Ok((held, body))
    }

    fn bound(&self, binding: Binding, first: Expr, name: Name, rest: Expr) -> Expr {
        self.node(ExprKind::Bind(binding, first, Bind { name: Some(name), span: self.types.place, ty: None }, rest))
    }

    /// A variable may hide a constructor in the claim, and a definition that it uses must still mean that constructor.
    fn uncaptured(&mut self, data: &DataType) -> Rewritten<(Passing, DataNames)> {
        self.types.count_node()?;
        let (passing, names) = self.types.names_of(data)?;
        let mut variables = self.metas.iter().map(|meta| meta.name).chain(self.outer.iter().copied());
        let Some(name) = variables.find(|name| names.constructors.contains(name)) else { return Ok((passing, names)) };
        let error =
            self.types.error(format!("this translation needs the constructor `{name}`, and a variable has that name"));
        Err(error.help("rename the variable").into())
    }
}
