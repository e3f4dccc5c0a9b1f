//! Constructors, in expressions and in patterns.

use super::decision::{Arm, Head, Part, decide};
use super::resolve::Resolver;
use crate::name::Name;
use crate::source::language::{DataType, Form, MAX_FIELDS, Term};
use crate::stack::deep;
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, Ident, Order, Pattern, PatternKind, Side, Span};
use num_bigint::BigUint;

/// A numeral in a pattern is that many tests.
const MAX_NUMERAL: u32 = 1_000;

impl Resolver<'_> {
    /// A constructor with its fields, or a `case` on a sum or a pair with a constructor for a variable.
    pub(super) fn with_data(&mut self, mut expr: &Expr) -> Option<Term> {
        if self.numbered.is_empty() && self.surroundings?.world.constructors.is_empty() {
            return None;
        }
        while let ExprKind::Spelt(_, inner) = expr.kind() {
            expr = inner;
        }
        let is_constructor = |bind: &Bind| bind.name.is_some_and(|name| self.is_constructor(name));
        let (subject, arms) = match expr.kind() {
            ExprKind::Case(subject, arms) if arms.iter().any(|(bind, _)| is_constructor(bind)) => {
                let sides = arms.iter().zip([Side::First, Side::Second]);
                let tag = |bind: &Bind, side| Pattern::new(bind.span, PatternKind::Injection(side, bind.into()));
                (subject, sides.map(|((bind, body), side)| (tag(bind, side), body.clone())).collect())
            }
            ExprKind::Unpair(subject, binds, body) if binds.iter().any(is_constructor) => {
                let pair = PatternKind::Pair((&binds[0]).into(), (&binds[1]).into());
                (subject, vec![(Pattern::new(binds[0].span.to(binds[1].span), pair), body.clone())])
            }
            _ => return self.constructed(expr),
        };
        Some(self.matching(subject, &arms, expr.span()))
    }

    pub(super) fn matching(&mut self, subject: &Expr, arms: &[(Pattern, Expr)], span: Span) -> Term {
        let (subject, mut read) = (deep(|| self.term(subject)), Vec::new());
        for (pattern, body) in arms {
            let mut binds = Vec::new();
            let part = self.part(pattern, &mut binds);
            let body = self.under(&Vec::from_iter(&binds), body);
            read.extend(part.map(|part| Arm { part, variables: binds.len(), body, span: pattern.span() }));
        }
        let decided = if read.len() == arms.len() {
            decide(subject, &read, span).map_err(|error| self.fail(*error)).ok()
        } else {
            None
        };
        decided.unwrap_or_else(|| Form::Unit.leaf())
    }

    /// With too few fields, a constructor is the function that takes them all.
    fn constructed(&mut self, expr: &Expr) -> Option<Term> {
        let (mut head, mut arguments) = (expr, Vec::new());
        while let ExprKind::Apply(function, argument, Order::OperandLast) = head.kind()
            && arguments.len() < MAX_FIELDS
        {
            arguments.push(argument);
            head = function;
        }
        let &ExprKind::Var(name) = head.kind() else { return None };
        let is_defined = self.surroundings.is_some_and(|own| own.definitions.find(own.position, name).is_some());
        if is_defined || self.names.contains_key(&name) || !self.is_constructor(name) {
            return None;
        }
        let Some((data, index)) = self.constructor(Ident { name, span: head.span() }) else {
            return Some(Form::Unit.leaf());
        };
        let (count, form) = (data.constructors[index].fields.len(), Form::Construct(data, index as u32));
        let fields: Vec<Term> = arguments.iter().rev().map(|argument| deep(|| self.term(argument))).collect();
        if fields.len() > count {
            self.fail(miscounted(name, count, fields.len(), expr.span()));
        }
        if fields.len() == count {
            return Some(Term::build(expr.span(), form, Vec::new(), fields));
        }
        let whole = Term::build(head.span(), form, Vec::new(), (0..count).rev().map(|index| Form::Var(index).leaf()));
        let function = (0..count).fold(whole, |body, _| Form::Lambda.binding(&["a"], [body]));
        Some(
            fields
                .into_iter()
                .fold(function, |function, field| Term::build(expr.span(), Form::Apply, Vec::new(), [function, field])),
        )
    }

    fn is_constructor(&self, name: Name) -> bool {
        self.surroundings.map_or(name.as_str().starts_with('C'), |own| own.view.constructor_named(name).is_some())
    }

    /// Absent after an error.
    fn constructor(&mut self, Ident { name, span }: Ident) -> Option<(DataType, usize)> {
        let Some(surroundings) = self.surroundings else {
            let (data, index) = name.as_str()[1..].split_once('_')?;
            return Some((self.numbered[data.parse::<usize>().ok()?].clone(), index.parse().ok()?));
        };
        let found = surroundings.view.constructor_named(name).ok_or_else(|| {
            let error = Diagnostic::new(span, format!("`{name}` is not a constructor"));
            vec![error.suggest(name.as_str(), surroundings.world.constructors.iter().map(|own| own.as_str()))]
        });
        let found = found.and_then(|(data, index)| Ok((self.data_type(data, span)?, index)));
        found.map_err(|errors| errors.into_iter().for_each(|error| self.fail(error))).ok()
    }

    /// Adds the pattern's variables to `binds`. Absent after an error.
    fn part(&mut self, pattern: &Pattern, binds: &mut Vec<Bind>) -> Option<Part> {
        let span = pattern.span();
        let mut parts: Vec<Option<Part>> =
            pattern.parts().into_iter().map(|part| deep(|| self.part(part, binds))).collect();
        let head = match pattern.kind() {
            &PatternKind::Name(Some(name)) if self.is_constructor(name) => self.head(Ident { name, span }, 0, span)?,
            PatternKind::Constructor(name, fields) => self.head(*name, fields.len(), span)?,
            &PatternKind::Name(Some(name)) => {
                if let Some(earlier) = binds.iter().find(|bind| bind.name == Some(name)) {
                    self.fail(
                        Diagnostic::new(span, format!("`{name}` is bound twice"))
                            .related(earlier.span, "it is first bound here"),
                    );
                }
                binds.push(Bind { name: Some(name), span, ty: None });
                return Some(Part { variable: Some((binds.len() - 1, name)), ..Part::default() });
            }
            PatternKind::Name(None) => return Some(Part::default()),
            PatternKind::Typed(_, ty) => {
                let mut part = parts.pop()??;
                part.types.push(self.of_variable(ty));
                return Some(part);
            }
            PatternKind::Number(number) => {
                return self.successors(Part::made(Head::Zero, Vec::new(), span), number, span);
            }
            PatternKind::Plus(_, number) => return self.successors(parts.pop()??, number, span),
            PatternKind::Unit => Head::Unit,
            PatternKind::Pair(..) => Head::Pair,
            PatternKind::Bool(truth) => Head::Bool(*truth),
            PatternKind::Injection(side, _) => Head::Inject(*side),
        };
        Some(Part::made(head, parts.into_iter().collect::<Option<_>>()?, span))
    }

    fn head(&mut self, name: Ident, given: usize, span: Span) -> Option<Head> {
        let (data, index) = self.constructor(name)?;
        let count = data.constructors[index].fields.len();
        if count != given {
            self.fail(miscounted(name.name, count, given, span));
        }
        (count == given).then_some(Head::Constructor(data, index))
    }

    fn successors(&mut self, start: Part, count: &BigUint, span: Span) -> Option<Part> {
        let count = u32::try_from(count).ok().filter(|&count| count <= MAX_NUMERAL);
        if count.is_none() {
            self.fail(Diagnostic::new(span, format!("a numeral in a pattern is at most {MAX_NUMERAL}")));
        }
        Some((0..count?).fold(start, |part, _| Part::made(Head::Successor, vec![part], span)))
    }
}

fn miscounted(name: Name, count: usize, given: usize, span: Span) -> Diagnostic {
    let message = format!("`{name}` has {count} field{}, but is given {given}", if count == 1 { "" } else { "s" });
    Diagnostic::new(span, message).help(format!("write `{name}{}`", " …".repeat(count)))
}
