//! The typing rules of the source language, with effects.
//!
//! The effect of an operand that the strategy runs happens where it is passed. Otherwise it stays in the type of the
//! argument, component or variable, and is charged wherever that is run.

use super::constraints::{Solved, Typed};
use super::infer::Inference;
use crate::elaborate::solver::{Cause, Slot};
use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{Binder, DataType, Field, Form, Former, Term, Ty};
use crate::stack::deep;
use crate::syntax::{Diagnostic, Span};
use smallvec::SmallVec;

impl<'a> Inference<'a> {
    pub(super) fn term(&mut self, term: &Term) -> Solved<Typed> {
        deep(|| if self.probe.is_some() { Ok(self.probed(term, |this| this.rule(term))) } else { self.rule(term) })
    }

    fn rule(&mut self, term: &Term) -> Solved<Typed> {
        let pure = |ty| Typed { effect: Slot::UNIT, ty };
        // The effects that happen when this term is run, before its result is.
        let mut runs = SmallVec::<[Slot; 4]>::new();
        let result = match term.form() {
            Form::Var(index) if self.is_context(*index) => {
                let error = Diagnostic::new(term.span(), "the variable of a `callcc` can stand only after `throw`");
                return Err(error.help("to pass it on, write a function, as in `\\x. throw k x`").into());
            }
            Form::Callcc => {
                let (own, jump) = (
                    self.constraints.unknown(),
                    self.constraints.known_effect(Effects::CONTROL, Cause::Operation("callcc", term.span())),
                );
                self.constraints.flow(jump, own.effect, term.span());
                self.contexts.push(self.scope.len());
                let body = self.under(&[own], term.child(0));
                self.contexts.pop();
                return self.fit(body?, own, term.child(0).span()).map(|()| own);
            }
            Form::Throw => {
                let target = match *term.child(0).form() {
                    Form::Var(index) if self.is_context(index) => self.scope[self.scope.len() - 1 - index],
                    _ => {
                        return Err(Diagnostic::new(
                            term.child(0).span(),
                            "`throw` takes the variable of a `callcc` here",
                        )
                        .into());
                    }
                };
                let found = self.term(term.child(1))?;
                self.fit(found, target, term.child(1).span())?;
                runs.push(target.effect);
                self.constraints.unknown()
            }
            Form::Var(index) => self.scope[self.scope.len() - 1 - index],
            Form::Meta(meta) => {
                for (position, filler) in term.children().iter().enumerate() {
                    let found = self.term(filler)?;
                    self.fit(found, self.signatures[*meta][position], filler.span())?;
                    if let Some(&bound) = self.filler_bounds.get(meta) {
                        self.constraints.flow(found.effect, bound, filler.span());
                    }
                }
                self.signatures[*meta][term.children().len()]
            }
            Form::Hole(_) | Form::Exit(_) | Form::Diverge | Form::Error(_) => self.constraints.unknown(),
            Form::Unit => pure(self.constraints.known_type(&Ty::Unit)),
            Form::Bool(_) => pure(self.constraints.known_type(&Ty::Bool)),
            Form::Number(_) => pure(self.constraints.known_type(&Ty::Nat)),
            Form::Add => {
                runs.extend([self.operand(term.child(0), &Ty::Nat)?, self.operand(term.child(1), &Ty::Nat)?]);
                pure(self.constraints.known_type(&Ty::Nat))
            }
            Form::Pair => {
                let parts = [self.variable(None), self.variable(None)];
                runs.extend([self.pass(term, 0, parts[0])?, self.pass(term, 1, parts[1])?]);
                pure(self.constraints.formed(Former::Product, parts))
            }
            &Form::Inject(side) => {
                let parts = [self.variable(None), self.variable(None)];
                runs.push(self.pass(term, 0, parts[side as usize])?);
                pure(self.constraints.formed(Former::Sum, parts))
            }
            &Form::Project(side) => self.open(term.child(0), Former::Product, &mut runs)?[side as usize],
            Form::Lambda => {
                let parameter = self.variable(term.binders().first());
                let body = self.under(&[parameter], term.child(0))?;
                pure(self.constraints.formed(Former::Function, [parameter, body]))
            }
            Form::Apply => {
                let [parameter, result] = self.open(term.child(0), Former::Function, &mut runs)?;
                runs.push(self.pass(term, 1, parameter)?);
                result
            }
            Form::Let => {
                let variable = self.variable(term.binders().first());
                runs.push(self.pass(term, 0, variable)?);
                self.under(&[variable], term.child(1))?
            }
            Form::LetStrict | Form::Then => {
                let bound = self.term(term.child(0))?;
                runs.push(bound.effect);
                self.scoped(term, 1, &[pure(bound.ty)])?
            }
            Form::If => {
                runs.push(self.operand(term.child(0), &Ty::Bool)?);
                self.either(term, 1, &[])?
            }
            Form::Case => {
                let parts = self.open(term.child(0), Former::Sum, &mut runs)?;
                self.either(term, 1, &parts)?
            }
            Form::Unpair => {
                let mut parts = self.open(term.child(0), Former::Product, &mut runs)?;
                if self.strategy.only_projects() {
                    parts = parts.map(|part| self.after(&runs, part, term.span()));
                    runs.clear();
                }
                self.scoped(term, 1, &parts)?
            }
            Form::Construct(data, index) => {
                let arguments = self.arguments(data);
                for (position, field) in data.constructors[*index as usize].fields.iter().enumerate() {
                    let field = self.field(data, field, &arguments);
                    runs.push(self.pass(term, position, field)?);
                }
                pure(self.constraints.data(data, &arguments))
            }
            Form::Match(data) => {
                let (found, arguments) = (self.term(term.child(0))?, self.arguments(data));
                let expected = self.constraints.data(data, &arguments);
                self.constraints.subtype(found.ty, expected, term.child(0).span())?;
                runs.push(found.effect);
                let fields = data.constructors.iter().flat_map(|own| &own.fields);
                let fields: Vec<Typed> = fields.map(|field| self.field(data, field, &arguments)).collect();
                self.either(term, 1, &fields)?
            }
            Form::Count => {
                runs.push(self.operand(term.child(0), &Ty::Nat)?);
                let less = pure(self.constraints.known_type(&Ty::Nat));
                self.either(term, 1, &[less])?
            }
            Form::Rec => return self.recursion(term),
            Form::Defined(definition) => {
                let ty = definition.ty.within(self.strategy.passing, self.world.top());
                let typed = self.constraints.instance(&ty, Some(&mut Default::default()));
                self.ascriptions.insert(term.identity(), typed);
                typed
            }
            Form::Print(_) => self.term(term.child(0))?,
            Form::Choose => self.either(term, 0, &[])?,
            &Form::Read(cell) => {
                let content = pure(self.constraints.known_type(self.content(cell)));
                self.scoped(term, 0, &[content])?
            }
            &Form::Write(cell) => {
                runs.push(self.operand(term.child(0), self.content(cell))?);
                self.term(term.child(1))?
            }
            Form::Ascribe(ty, effects) => {
                let effect = match *effects {
                    Some(effects) => self.constraints.known_effect(effects, Cause::Annotation(Span::default())),
                    None => self.constraints.unknown_effect(),
                };
                let (found, written) =
                    (self.term(term.child(0))?, Typed { effect, ty: self.constraints.known_type(ty) });
                self.ascriptions.insert(term.identity(), written);
                self.fit(found, written, term.child(0).span())?;
                written
            }
        };
        if let (effect, Some(name)) = (term.form().effect(), term.form().key())
            && effect != Effects::NONE
        {
            runs.push(self.constraints.known_effect(effect, Cause::Operation(name, term.span())));
        }
        Ok(self.after(&runs, result, term.span()))
    }

    /// Its variable stands for an expression, so it keeps its effect by value too.
    fn recursion(&mut self, term: &Term) -> Solved<Typed> {
        let own = match &term.binders()[0].ty {
            Some(written) => self.constraints.known(written),
            None => self.constraints.unknown(),
        };
        let looping = self.constraints.known_effect(Effects::DIVERGE, Cause::Operation("rec", term.span()));
        self.constraints.flow(looping, own.effect, term.span());
        let body = self.under(&[own], term.child(0))?;
        self.fit(body, own, term.child(0).span()).map(|()| own)
    }

    fn is_context(&self, index: usize) -> bool {
        self.contexts.binary_search(&(self.scope.len() - 1 - index)).is_ok()
    }

    fn arguments(&mut self, data: &DataType) -> Vec<Typed> {
        data.parameters.iter().map(|_| self.variable(None)).collect()
    }

    /// Unless it is a value already, a field that is no parameter may have every effect.
    fn field(&mut self, data: &DataType, field: &Field, arguments: &[Typed]) -> Typed {
        let mut part = |part| deep(|| self.field(data, part, arguments));
        let ty = match field {
            &Field::Parameter(position) => return arguments[position],
            Field::Base(ty) => self.constraints.known_type(ty),
            Field::Formed(former, parts) => {
                let parts = parts.each_ref().map(part);
                self.constraints.formed(*former, parts)
            }
            Field::Data(id, own) => {
                let own: Vec<Typed> = own.iter().map(&mut part).collect();
                self.constraints.data(&data.other(*id), &own)
            }
        };
        let effects = if self.strategy.by_value() { Effects::NONE } else { self.world.top() };
        Typed { effect: self.constraints.known_effect(effects, Cause::Annotation(Span::default())), ty }
    }

    fn after(&mut self, runs: &[Slot], result: Typed, span: Span) -> Typed {
        let effect = runs.iter().fold(result.effect, |rest, &first| self.constraints.then(first, rest, span));
        Typed { effect, ty: result.ty }
    }

    fn content(&self, cell: Name) -> &'a Ty {
        self.world.cell_position(cell).map_or(&Ty::Unit, |position| &self.world.cells[position].ty)
    }

    pub(super) fn fit(&mut self, found: Typed, expected: Typed, span: Span) -> Solved<()> {
        self.constraints.flow(found.effect, expected.effect, span);
        self.constraints.subtype(found.ty, expected.ty, span)
    }

    /// The type of a variable, an argument or a component.
    fn variable(&mut self, binder: Option<&Binder>) -> Typed {
        let typed = match binder.and_then(|binder| binder.ty.as_ref()) {
            Some(written) => self.constraints.known(written),
            None => self.constraints.unknown(),
        };
        if self.strategy.by_value() { Typed { effect: Slot::UNIT, ..typed } } else { typed }
    }

    /// Passes an operand to a variable, and gives the effect of doing so.
    fn pass(&mut self, term: &Term, position: usize, variable: Typed) -> Solved<Slot> {
        let operand = term.child(position);
        let mut found = self.term(operand)?;
        let is_run = self.strategy.runs(term.form(), position);
        let now = if is_run { std::mem::replace(&mut found.effect, Slot::UNIT) } else { Slot::UNIT };
        self.fit(found, variable, operand.span()).map(|()| now)
    }

    /// Runs an operand of a base type, and gives its effect.
    fn operand(&mut self, operand: &Term, ty: &Ty) -> Solved<Slot> {
        let (found, expected) = (self.term(operand)?, self.constraints.known_type(ty));
        self.constraints.subtype(found.ty, expected, operand.span()).map(|()| found.effect)
    }

    /// Runs an operand to its outermost constructor, and gives the parts of its type.
    fn open(&mut self, operand: &Term, former: Former, runs: &mut SmallVec<[Slot; 4]>) -> Solved<[Typed; 2]> {
        let found = self.term(operand)?;
        runs.push(found.effect);
        // Most calls are of a function whose type has been stated. A copy of it would only be bounded by it.
        if let (Former::Function, Some([parameter, result])) = (former, self.constraints.function(found.ty)) {
            let effect = if self.strategy.by_value() { Slot::UNIT } else { parameter.effect };
            return Ok([Typed { effect, ..parameter }, result]);
        }
        let parts = [
            self.variable(None),
            if former == Former::Function { self.constraints.unknown() } else { self.variable(None) },
        ];
        let expected = self.constraints.formed(former, parts);
        self.constraints.subtype(found.ty, expected, operand.span()).map(|()| parts)
    }

    /// The join of the children from `first` on.
    fn either(&mut self, term: &Term, first: usize, given: &[Typed]) -> Solved<Typed> {
        let joined = self.constraints.unknown();
        for position in first..term.children().len() {
            let found = self.scoped(term, position, given)?;
            self.fit(found, joined, term.child(position).span())?;
        }
        Ok(joined)
    }

    /// A child, where the term's binders are given these types, which must fit their annotations.
    fn scoped(&mut self, term: &Term, position: usize, given: &[Typed]) -> Solved<Typed> {
        let mut variables = SmallVec::<[Typed; 2]>::new();
        for binder in term.form().binds(position) {
            variables.push(self.variable(Some(&term.binders()[binder])));
            self.fit(given[binder], variables[variables.len() - 1], term.span())?;
        }
        self.under(&variables, term.child(position))
    }

    fn under(&mut self, variables: &[Typed], body: &Term) -> Solved<Typed> {
        self.scope.extend(variables);
        let typed = self.term(body);
        self.scope.truncate(self.scope.len() - variables.len());
        typed
    }
}
