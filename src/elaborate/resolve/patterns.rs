//! The first pass: a `case` with patterns.

use super::binders::bound_twice;
use super::decision::{Family, Matching, Move, Test};
use super::draft::{Draft, Form, NodeId};
use super::former::Former;
use super::messages::misnamed::miscounted;
use super::unification::Shape;
use crate::elaborate::scope::DefRole;
use crate::kernel::{Sort, Type};
use crate::stack::deep;
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, Fix, Ident, Pattern, PatternKind, Side, Span};
use num_bigint::BigUint;
use std::sync::Arc;

/// A numeral in a pattern is that many matches.
const MAX_NUMERAL: u32 = 1_000;

/// What has been found of one `case`.
struct Reading {
    matching: Matching,
    /// The variables of the pattern at hand, each with its part of the subject.
    bound: Vec<(u32, u32)>,
}

impl Draft<'_> {
    pub(super) fn matching(&mut self, subject: &Expr, arms: &[(Pattern, Expr)], span: Span) -> NodeId {
        let (errors, mut children) = (self.errors.len(), vec![self.sorted(subject, Sort::Value)]);
        let (mut reading, mut rows) = (Reading { matching: Matching::default(), bound: Vec::new() }, Vec::new());
        let mut is_sound = true;
        for (pattern, body) in arms {
            let mut tests = Vec::new();
            is_sound &=
                self.pattern(pattern, self.shape(children[0]), Matching::SUBJECT, &mut reading, &mut tests).is_some();
            let (bound, first) = (std::mem::take(&mut reading.bound), children.get(1).map(|&first| self.shape(first)));
            children.push(self.with_locals(&bound, &mut |draft| match first {
                Some(shape) => draft.fitting(body, shape, "like the first arm, this"),
                None => draft.term(body),
            }));
            reading.matching.variables.push(bound);
            rows.push(tests);
        }
        self.failed |= !is_sound;
        if is_sound && self.errors.len() == errors {
            match reading.matching.decide(self.store, rows) {
                Ok(unreached) => self.warnings.extend(unreached.into_iter().map(|arm| {
                    Diagnostic::new(arms[arm].0.span(), "this arm is never reached")
                        .help("the arms before it take all that it could")
                })),
                Err((message, help)) => self.error(Diagnostic::new(subject.span(), message).help(help)),
            }
        }
        self.matches.push(Arc::new(reading.matching));
        self.push(Form::Match(self.matches.len() as u32 - 1), &children, span, self.shape(children[1]))
    }

    /// A `case` on a sum or a pair, if one of its variables is a constructor.
    pub(super) fn with_constructors(&mut self, expr: &Expr) -> Option<NodeId> {
        let is_constructor = |bind: &Bind| bind.name.is_some_and(|name| self.view.constructor(name).is_some());
        let (subject, arms) = match expr.kind() {
            ExprKind::Case(subject, arms) if arms.iter().any(|(bind, _)| is_constructor(bind)) => {
                let arm = |((bind, body), side): (&(Bind, Expr), Side)| {
                    (Pattern::new(bind.span, PatternKind::Injection(side, bind.into())), body.clone())
                };
                (subject, arms.iter().zip([Side::First, Side::Second]).map(arm).collect())
            }
            ExprKind::Unpair(subject, binds, body) if binds.iter().any(is_constructor) => {
                let pair = PatternKind::Pair((&binds[0]).into(), (&binds[1]).into());
                (subject, vec![(Pattern::new(binds[0].span.to(binds[1].span), pair), body.clone())])
            }
            _ => return None,
        };
        Some(self.matching(subject, &arms, expr.span()))
    }

    fn with_locals(&mut self, bound: &[(u32, u32)], resolve: &mut dyn FnMut(&mut Self) -> NodeId) -> NodeId {
        let Some((&(local, _), rest)) = bound.split_first() else { return resolve(self) };
        self.with_local(local, |draft| deep(|| draft.with_locals(rest, resolve)))
    }

    /// Adds what the pattern asks of the part at `place`, outermost first. Absent if it has an error.
    fn pattern(
        &mut self,
        pattern: &Pattern,
        shape: Shape,
        place: u32,
        reading: &mut Reading,
        tests: &mut Vec<Test>,
    ) -> Option<()> {
        let span = pattern.span();
        match pattern.kind() {
            &PatternKind::Name(Some(name)) if self.view.constructor(name).is_some() => {
                self.constructor_pattern(Ident { name, span }, pattern, shape, place, reading, tests)
            }
            PatternKind::Constructor(name, _) => self.constructor_pattern(*name, pattern, shape, place, reading, tests),
            &PatternKind::Name(name) => {
                let earlier = reading
                    .bound
                    .iter()
                    .map(|&(local, _)| &self.locals[local as usize])
                    .find(|local| local.name == name);
                if let Some((name, earlier)) = name.zip(earlier) {
                    self.error(bound_twice(Ident { name, span }, earlier.span));
                }
                reading.bound.extend(name.map(|_| (self.new_local(&Bind { name, span, ty: None }, shape), place)));
                Some(())
            }
            PatternKind::Typed(inner, ty) => {
                reading.bound.push((self.new_local(&Bind { name: None, span, ty: Some(ty.clone()) }, shape), place));
                deep(|| self.pattern(inner, shape, place, reading, tests))
            }
            PatternKind::Unit => self.fit_pattern(shape, Shape::Known(Type::UNIT), span),
            PatternKind::Pair(first, second) => {
                let parts = self.pattern_parts(shape, Former::Product, span);
                let found =
                    [(first, Move::Fst), (second, Move::Snd)].into_iter().zip(parts).map(|((part, step), shape)| {
                        let place = reading.matching.part(place, step);
                        deep(|| self.pattern(part, shape, place, reading, tests))
                    });
                found.fold(Some(()), Option::and)
            }
            PatternKind::Injection(side, content) => {
                let parts = self.pattern_parts(shape, Former::Sum, span);
                let inside = reading.matching.test(place, Family::Sum, *side as usize, tests);
                deep(|| self.pattern(content, parts[*side as usize], inside, reading, tests))
            }
            PatternKind::Bool(truth) => {
                reading.matching.test(place, Family::Bool, usize::from(!truth), tests);
                self.fit_pattern(shape, Shape::Known(Type::BOOL), span)
            }
            PatternKind::Number(number) => {
                let rest = self.successors(number, span, place, reading, tests)?;
                reading.matching.test(rest, Family::Nat, 0, tests);
                self.fit_pattern(shape, Shape::Known(Type::NAT), span)
            }
            PatternKind::Plus(variable, number) => {
                let rest = self.successors(number, span, place, reading, tests)?;
                let fits = self.fit_pattern(shape, Shape::Known(Type::NAT), span);
                self.pattern(variable, Shape::Known(Type::NAT), rest, reading, tests).and(fits)
            }
        }
    }

    fn successors(
        &mut self,
        count: &BigUint,
        span: Span,
        place: u32,
        reading: &mut Reading,
        tests: &mut Vec<Test>,
    ) -> Option<u32> {
        let Some(count) = u32::try_from(count).ok().filter(|&count| count <= MAX_NUMERAL) else {
            let error = Diagnostic::new(span, format!("a numeral in a pattern is past the limit of {MAX_NUMERAL}"));
            self.error(error.help("compare it with a `def rec`, such as `equal` of `import std`"));
            return None;
        };
        Some((0..count).fold(place, |place, _| reading.matching.test(place, Family::Nat, 1, tests)))
    }

    fn constructor_pattern(
        &mut self,
        name: Ident,
        pattern: &Pattern,
        shape: Shape,
        place: u32,
        reading: &mut Reading,
        tests: &mut Vec<Test>,
    ) -> Option<()> {
        let (fields, span) = (pattern.parts(), pattern.span());
        let def = self.view.constructor(name.name).filter(|def| def.params.len() == fields.len());
        let Some((def, DefRole::Constructor(data, index))) = def.map(|def| (def, def.role)) else {
            self.no_constructor(name, fields.len(), span);
            for field in fields {
                let unknown = self.shapes.unknown(Some(Sort::Value));
                deep(|| self.pattern(field, unknown, place, reading, tests));
            }
            return None;
        };
        self.require_language(name, def.body, span);
        let types: Vec<Shape> = def.quantified.iter().map(|_| self.shapes.unknown(Some(Sort::Value))).collect();
        let own = self.shapes.instantiated(self.store, def.ty.skeleton, &def.quantified, &types);
        let (mut fits, mut rest) =
            (self.fit_pattern(shape, own, span), reading.matching.test(place, Family::Data(data), index, tests));
        reading.matching.constructors.insert(rest, Arc::clone(def));
        for (position, (field, declared)) in fields.iter().zip(&def.params).enumerate() {
            let (shape, mut own) =
                (self.shapes.instantiated(self.store, declared.skeleton, &def.quantified, &types), rest);
            if position + 1 < fields.len() {
                (own, rest) = (reading.matching.part(rest, Move::Fst), reading.matching.part(rest, Move::Snd));
            }
            fits = deep(|| self.pattern(field, shape, own, reading, tests)).and(fits);
        }
        fits
    }

    fn no_constructor(&mut self, name: Ident, given: usize, span: Span) {
        let (defs, position) = (&self.view.scope.defs, self.view.position);
        match (self.view.constructor(name.name), defs.find(position, name.name)) {
            (Some(def), _) => self.error(miscounted(name.name, def.params.len(), given, span)),
            (None, Some(entry)) if entry.item.is_none() => {}
            _ => {
                let error =
                    Diagnostic::new(name.span, format!("there is no constructor `{}`", name.name)).fix(Fix::Foreign);
                self.error(
                    error.help("declare it above, with `data`").suggest(name.name.as_str(), defs.names(position)),
                );
            }
        }
    }

    fn pattern_parts(&mut self, shape: Shape, former: Former, span: Span) -> [Shape; 2] {
        let parts = [(); 2].map(|()| self.shapes.unknown(Some(Sort::Value)));
        let own = self.shapes.formed(former, parts);
        self.fit_pattern(shape, own, span);
        parts
    }

    fn fit_pattern(&mut self, subject: Shape, own: Shape, span: Span) -> Option<()> {
        if self.shapes.unify(self.store, subject, own) {
            return Some(());
        }
        let [own, subject] = [own, subject].map(|shape| self.shapes.show(self.store, shape));
        self.error(Diagnostic::new(
            span,
            format!("this pattern has type `{own}`, but what it is matched with has type `{subject}`"),
        ));
        None
    }
}
