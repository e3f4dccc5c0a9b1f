//! The first pass: what each name means.

use super::draft::{Draft, Form, Local, Meaning, NodeId};
use super::former::Former;
use super::messages::gaps::Kind;
use super::unification::Shape;
use crate::elaborate::Theory;
use crate::elaborate::scope::{Def, DefRole};
use crate::kernel::{Abstract, Class, Effects, Op, Sort, Term, Type, TypeNode};
use crate::syntax::{Bind, Diagnostic, Expr, ExprKind, Fix, Ident, Span};
use std::sync::Arc;

impl Draft<'_> {
    /// Declares a bound variable of this shape, which its annotation must fit.
    #[inline(never)]
    pub(in crate::elaborate) fn new_local(&mut self, bind: &Bind, shape: Shape) -> u32 {
        let sort = self.shapes.sort(self.store, shape);
        let declared = bind.ty.as_ref().and_then(|ty| self.read_type(ty, sort));
        if let Some(declared) = &declared {
            let written = Shape::Known(declared.skeleton);
            if !self.shapes.unify(self.store, shape, written) {
                let (found, written) = (self.shapes.show(self.store, shape), self.shapes.show(self.store, written));
                self.error(Diagnostic::new(
                    declared.span,
                    format!("the variable is given type `{written}`, but is bound to a `{found}`"),
                ));
            }
        }
        self.locals.push(Local { name: bind.name, span: bind.span, shape, declared: declared.map(Box::new) });
        self.locals.len() as u32 - 1
    }

    pub(in crate::elaborate) fn with_local(&mut self, local: u32, resolve: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        let Some(name) = self.locals[local as usize].name else { return resolve(self) };
        let hidden = self.names.insert(name, Meaning::Local(local));
        self.gaps.locals += 1;
        let node = resolve(self);
        self.gaps.locals -= 1;
        match hidden {
            Some(meaning) => self.names.insert(name, meaning),
            None => self.names.remove(&name),
        };
        node
    }

    /// `name` or `name[arguments]`.
    #[inline(never)]
    pub(in crate::elaborate) fn named(&mut self, name: Ident, arguments: &[Expr], span: Span) -> NodeId {
        match self.names.get(&name.name).copied() {
            Some(Meaning::Local(local)) if arguments.is_empty() => {
                self.push(Form::Local(local), &[], span, self.locals[local as usize].shape)
            }
            Some(Meaning::Local(local)) => {
                self.wrong_count(name, 0, arguments, span, Some(self.locals[local as usize].span))
            }
            Some(Meaning::Variable(variable)) => {
                let signature = &self.signatures[variable as usize];
                if signature.holes.len() != arguments.len() {
                    return self.wrong_holes(name, variable, arguments, span);
                }
                let shape = Shape::Known(signature.ty.skeleton);
                if arguments.is_empty() {
                    return self.push(Form::Variable(variable), &[], span, shape);
                }
                let holes: Vec<Shape> = signature.holes.iter().map(|hole| Shape::Known(hole.skeleton)).collect();
                self.filled(Form::Variable(variable), &holes, arguments, span, shape)
            }
            Some(Meaning::Broken(Some(shape))) => self.push(Form::Missing, &[], span, shape),
            Some(Meaning::Broken(None)) => self.missing(span),
            None => match self.view.scope.defs.find(self.view.position, name.name).map(|entry| &entry.item) {
                Some(Some(def)) => self.definition(name, def, arguments, span),
                Some(None) => self.missing(span),
                None => self.undeclared(name, Kind::Variable, arguments, span, |draft| draft.unbound(name)),
            },
        }
    }

    /// Whether the term is the name of a schema variable for a line, a cell or an error.
    pub(in crate::elaborate) fn names_label(&self, expr: &Expr) -> bool {
        let ExprKind::Var(name) = expr.kind() else { return false };
        matches!(self.names.get(name), Some(&Meaning::Variable(variable))
            if self.store.sort(self.signatures[variable as usize].ty.skeleton) == Sort::Label)
    }

    pub(in crate::elaborate) fn error_name(&mut self, name: Ident) -> NodeId {
        let expr = Expr::new(name.span, ExprKind::Var(name.name));
        if self.names_label(&expr) {
            return self.of_label(&expr, Type::ERROR_NAME);
        }
        self.constant(Op::ErrorName(name.name), &[], name.span, Type::ERROR_NAME)
    }

    /// A storage cell, and the shape of its content.
    pub(in crate::elaborate) fn cell(&mut self, name: Ident) -> (NodeId, Shape) {
        let expr = Expr::new(name.span, ExprKind::Var(name.name));
        let (cells, position) = (&self.view.scope.cells, self.view.position);
        let content = match cells.find(self.view.position, name.name).map(|entry| entry.item) {
            _ if self.names_label(&expr) => self.shapes.unknown(Some(Sort::Value)),
            Some(Some(cell)) => {
                let content = Shape::Known(self.store.cell(cell).ty);
                let shape = self.shapes.formed(Former::Cell, [content; 2]);
                return (self.push(Form::Core(Op::Cell(cell)), &[], name.span, shape), content);
            }
            found => {
                let error = |_: &Self| {
                    let error =
                        Diagnostic::new(name.span, format!("there is no cell `{}`", name.name)).fix(Fix::Foreign);
                    let error = error.help(format!("declare it above, as in `cell {} : bool = true`", name.name));
                    Some(error.suggest(name.name.as_str(), cells.names(position)))
                };
                let content = if found.is_none() { self.gap(name.name, Kind::Cell, error) } else { None };
                return (self.missing(name.span), content.unwrap_or_else(|| self.shapes.unknown(Some(Sort::Value))));
            }
        };
        let shape = self.shapes.formed(Former::Cell, [content; 2]);
        (self.fitting(&expr, shape, "the cell"), content)
    }

    pub(in crate::elaborate) fn require_theory(&mut self, theory: Theory, what: &str, span: Span) {
        if !self.view.language().uses(theory) {
            // One missing `use` is one mistake.
            if self.errors.iter().any(|error| error.message.contains(&format!("the theory `{}`", theory.name()))) {
                return;
            }
            self.error(theory.not_in_use(what, span));
        }
    }

    pub(in crate::elaborate) fn require_need(&mut self, span: Span) {
        if !self.view.language().allows_need {
            self.error(need_beside_control(span));
        }
    }

    /// That the language has all that is in `term`, which `name` stands for.
    pub(in crate::elaborate) fn require_language(&mut self, name: Ident, term: Term, span: Span) {
        if let Some(theory) = self.view.language().lacking(self.store.requires(term)) {
            self.require_theory(theory, &format!("`{}`", name.name), span);
        }
        if self.store.has_need(term) {
            self.require_need(span);
        }
    }

    pub(in crate::elaborate) fn definition(
        &mut self,
        name: Ident,
        def: &Arc<Def>,
        arguments: &[Expr],
        span: Span,
    ) -> NodeId {
        if def.params.len() != arguments.len() && matches!(def.role, DefRole::Constructor(..)) {
            return self.wrong_fields(name.name, def.params.len(), arguments.len(), span);
        }
        if def.params.len() != arguments.len() {
            return self.wrong_count(name, def.params.len(), arguments, span, None);
        }
        self.require_language(name, def.body, span);
        for ty in &def.hidden {
            if let TypeNode::Abstract(Abstract { name: fixed, class: Class::Computation(bound) }) =
                self.store.type_node(*ty)
                && self.store.last_constant(def.body) > 0
                && !(Effects::CONTROL.within(bound) || self.store.top().within(bound))
            {
                let message =
                    format!("`{}` fixes the type `{fixed}`, which lacks some effects of this file", name.name);
                self.error(Diagnostic::new(span, message).help("give the constant's file the same `use` line"));
            }
            if !self.abstracts.contains(ty) {
                self.abstracts.push(*ty);
            }
        }
        let types: Vec<Shape> =
            def.quantified.iter().map(|&ty| self.shapes.unknown(Some(self.store.sort(ty)))).collect();
        let mut instantiate = |skeleton: Type| self.shapes.instantiated(self.store, skeleton, &def.quantified, &types);
        let shape = instantiate(def.ty.skeleton);
        let holes: Vec<Shape> = def.params.iter().map(|param| instantiate(param.skeleton)).collect();
        self.uses.push((Arc::clone(def), types));
        self.filled(Form::Def(self.uses.len() as u32 - 1), &holes, arguments, span, shape)
    }

    fn filled(&mut self, form: Form, holes: &[Shape], arguments: &[Expr], span: Span, shape: Shape) -> NodeId {
        let role = match form {
            Form::Def(index) if self.uses[index as usize].0.role != DefRole::Abbreviation => "this argument",
            _ => "what fills this hole",
        };
        let fill = |(argument, &hole): (&Expr, &Shape)| self.fitting(argument, hole, role);
        let children: Vec<NodeId> = arguments.iter().zip(holes).map(fill).collect();
        self.push(form, &children, span, shape)
    }
}

pub(crate) fn need_beside_control(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        "`need` and `use control` do not mix: if `M1` returns twice, then `M1 to x. M2 need y. M3` makes two cells and \
         `M2 need y. M1 to x. M3` one, so the law `to_need_swap` fails",
    )
    .help("put the claims about `need` in a file without `use control`")
}
