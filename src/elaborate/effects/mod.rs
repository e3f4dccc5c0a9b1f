//! The second pass: effects. Each typing rule becomes inequalities between grades.

pub(super) mod constraints;
pub(super) mod graded_type;
mod patterns;

use super::resolve::draft::{Draft, Form, NodeId, refused};
use super::resolve::former::Former;
use super::resolve::unification::Shape;
use super::scope::written_type::Declared;
use crate::kernel::{Op, Sort, Type};
use crate::stack::deep;
use crate::syntax::{Diagnostic, Span};
use constraints::{Cause, Slot};
use graded_type::{Graded, GradedTypes};
use smallvec::SmallVec;

type Graduation<T> = Result<T, Box<Diagnostic>>;

pub(super) struct Grader<'a> {
    pub(super) draft: Draft<'a>,
    pub(super) types: GradedTypes<'a>,
    pub(super) nodes: Vec<Graded>,
    pub(super) locals: Vec<Graded>,
    /// For each metavariable, its holes and then itself.
    pub(super) signatures: Vec<SmallVec<[Graded; 2]>>,
    /// For each use of a definition, what its abstract types stand for.
    pub(super) uses: Vec<Vec<(Type, Graded)>>,
    inputs: Vec<Slot>,
}

impl<'a> Grader<'a> {
    pub(super) fn new(draft: Draft<'a>) -> Graduation<Self> {
        let unset = Graded::plain(Type::UNIT);
        let mut grader = Self {
            types: GradedTypes::with_room(&draft.view.language().algebra, draft.nodes.len()),
            nodes: vec![unset; draft.nodes.len()],
            locals: vec![unset; draft.locals.len()],
            signatures: Vec::new(),
            uses: vec![Vec::new(); draft.uses.len()],
            inputs: Vec::new(),
            draft,
        };
        for signature in &grader.draft.signatures {
            let parts = signature.holes.iter().chain([&signature.ty]);
            let parts = parts.map(|part| grader.types.declared(grader.draft.store, part, &[]));
            grader
                .signatures
                .push(parts.collect::<Result<_, _>>().map_err(|refusal| refused(signature.span, refusal))?);
        }
        Ok(grader)
    }

    /// The type at which these terms are compared: above each, and taking all that each can take.
    pub(super) fn common_type(&mut self, terms: &[NodeId]) -> Graduation<Graded> {
        let types = terms.iter().map(|&term| self.grade(term)).collect::<Result<SmallVec<[Graded; 2]>, _>>()?;
        let common = self.types.unknown(self.draft.store, types[0].skeleton);
        for (&term, ty) in terms.iter().zip(types) {
            self.types.subtype(ty, common, self.draft.node(term).span);
        }
        self.types.inputs(common, Some(false), &mut self.inputs);
        Ok(common)
    }

    /// Types the arguments of a property. Its abstract types become the least that fit them.
    pub(super) fn property(&mut self, node: NodeId) -> Graduation<()> {
        self.grade(node)?;
        if let Form::Def(index) = self.draft.node(node).form {
            self.uses[index as usize].iter().for_each(|&(_, ty)| self.types.inputs(ty, Some(false), &mut self.inputs));
        }
        Ok(())
    }

    /// Checks a term against a written type.
    pub(super) fn ascribe(&mut self, term: NodeId, declared: &Declared) -> Graduation<Graded> {
        let found = self.grade(term)?;
        self.widen(found, declared, &[], self.draft.node(term).span)
    }

    /// Types a variable by its annotation, or leaves its effects to be found.
    pub(super) fn assume_local(&mut self, local: u32) -> Graduation<Graded> {
        let entry = &self.draft.locals[local as usize];
        let ty = match &entry.declared {
            Some(declared) => {
                self.types.declared(self.draft.store, declared, &[]).map_err(|refusal| refused(entry.span, refusal))?
            }
            None => self.unknown(entry.shape, entry.span)?,
        };
        self.locals[local as usize] = ty;
        Ok(ty)
    }

    pub(super) fn solve(&mut self) -> Graduation<()> {
        Ok(self.types.flows.solve(&self.inputs)?)
    }

    fn grade(&mut self, node: NodeId) -> Graduation<Graded> {
        let ty = match self.draft.node(node).form {
            Form::Local(local) => self.locals[local as usize],
            Form::Variable(variable) if let [ty] = self.signatures[variable as usize][..] => ty,
            _ => deep(|| self.rule(node))?,
        };
        self.nodes[node.0 as usize] = ty;
        Ok(ty)
    }

    fn rule(&mut self, id: NodeId) -> Graduation<Graded> {
        let node = self.draft.node(id);
        let (form, local, count) = (node.form, node.local, self.draft.children(id).len());
        if let Form::Match(index) = form {
            return self.matching(id, index as usize);
        }
        let mut parts = SmallVec::<[Graded; 4]>::new();
        for position in 0..count {
            let child = self.draft.children(id)[position];
            if form.binds(position) {
                self.bind(id, local + position.saturating_sub(1) as u32, position, parts.first().copied())?;
            }
            parts.push(self.grade(child)?);
        }
        self.conclude(id, &parts)
    }

    #[inline(never)]
    fn bind(&mut self, id: NodeId, local: u32, position: usize, first: Option<Graded>) -> Graduation<()> {
        let node = self.draft.node(id);
        // What `rec[n]` binds owes nothing to `n`.
        let first = first.filter(|_| !matches!(node.form, Form::Core(Op::Unrolled(_))));
        let Some(first) = first else { return self.assume_local(local).map(drop) };
        let given = match node.form {
            Form::Core(Op::To | Op::Read | Op::Case) => self.types.part(self.draft.store, first, position - 1),
            _ => first,
        };
        self.locals[local as usize] = given;
        if self.draft.locals[local as usize].declared.is_some() {
            let span = self.draft.span_of_child(id, 0);
            let declared = self.assume_local(local)?;
            self.types.subtype(given, declared, span);
        }
        Ok(())
    }

    #[inline(never)]
    fn conclude(&mut self, id: NodeId, parts: &[Graded]) -> Graduation<Graded> {
        let node = self.draft.node(id);

        match node.form {
            Form::Core(op) => self.former(id, op, parts),
            Form::Local(local) => Ok(self.locals[local as usize]),
            Form::Let | Form::Name => Ok(parts[1]),
            Form::Select(index) => {
                let path = self.draft.selections[index as usize].path.iter();
                Ok(path.fold(parts[0], |ty, &op| self.types.part(self.draft.store, ty, usize::from(op == Op::Second))))
            }
            Form::Missing | Form::Match(_) => Ok(Graded::plain(Type::UNIT)),
            Form::Ascribe(index) => self.widen(
                parts[0],
                &self.draft.ascriptions[index as usize].clone(),
                &[],
                self.draft.span_of_child(id, 0),
            ),
            Form::Variable(variable) => {
                let signature = &self.signatures[variable as usize];
                (0..parts.len()).for_each(|hole| {
                    self.types.subtype(parts[hole], signature[hole], self.draft.span_of_child(id, hole))
                });
                Ok(signature[parts.len()])
            }
            Form::Def(index) => {
                let (span, (def, shapes)) = (node.span, self.draft.uses[index as usize].clone());
                let mut by = Vec::new();
                for (&variable, shape) in def.quantified.iter().zip(shapes) {
                    let mut ty = self.unknown(shape, span)?;
                    if self.draft.store.sort(variable) == Sort::Computation {
                        let top = self.types.flows.fixed(self.types.algebra.top(), Cause::Annotation(span));
                        ty = self.types.after(top, ty, span);
                    }
                    by.push((variable, ty));
                }
                let first = self.types.flows.len();
                for (hole, param) in def.params.iter().enumerate() {
                    self.widen(parts[hole], param, &by, self.draft.span_of_child(id, hole))?;
                }
                let ty =
                    self.types.declared(self.draft.store, &def.ty, &by).map_err(|refusal| refused(span, refusal))?;
                if def.home.is_some() {
                    self.types.flows.note_imported(first);
                }
                self.uses[index as usize] = by;
                Ok(ty)
            }
        }
    }

    fn former(&mut self, id: NodeId, op: Op, parts: &[Graded]) -> Graduation<Graded> {
        let node = self.draft.node(id);
        let (span, shape, local) = (node.span, node.shape, node.local as usize);
        let part = |position: usize| self.types.part(self.draft.store, parts[0], position);
        let ty = match op {
            Op::Fst | Op::First | Op::Force => part(0),
            Op::Snd | Op::Second => part(1),
            Op::Pair => self.form(Former::Product, [parts[0], parts[1]], span)?,
            Op::Both => self.form(Former::With, [parts[0], parts[1]], span)?,
            Op::Thunk => self.form(Former::Thunk, [parts[0]; 2], span)?,
            Op::Return => self.form(Former::Returner, [parts[0]; 2], span)?,
            Op::Lambda(_) => self.form(Former::Function, [self.locals[local], parts[0]], span)?,
            Op::Mapping(_) => self.form(Former::Map, [self.locals[local], parts[0]], span)?,
            Op::Apply | Op::At => {
                let (from, to) = (part(0), part(1));
                self.types.subtype(parts[1], from, self.draft.span_of_child(id, 1));
                to
            }
            Op::Inl(_) | Op::Inr(_) => {
                let own = usize::from(matches!(op, Op::Inr(_)));
                let sum = self.draft.skeleton(shape, span)?;
                let other = self.types.part(self.draft.store, Graded::plain(sum), 1 - own).skeleton;
                let mut summands = [self.types.unknown(self.draft.store, other); 2];
                summands[own] = parts[0];
                self.form(Former::Sum, summands, span)?
            }
            Op::Case => self.types.join(self.draft.store, parts[1], parts[2], span),
            Op::Choose => self.types.join(self.draft.store, parts[0], parts[1], span),
            Op::To => self.types.after(self.types.slot(parts[0]), parts[1], span),
            Op::Need | Op::Print | Op::Read | Op::Write => parts[parts.len() - 1],
            Op::LetStack(_) => {
                let whole = self.types.part(self.draft.store, self.locals[local], 0);
                self.types.inputs(self.locals[local], None, &mut self.inputs);
                self.types.subtype(parts[0], whole, self.draft.span_of_child(id, 0));
                whole
            }
            Op::Rec(_) | Op::Unrolled(_) => {
                let whole = self.types.part(self.draft.store, self.locals[local], 0);
                let looping =
                    self.types.flows.fixed(self.types.algebra.of_operation(op.effect()), Cause::Operation("rec", span));
                let body = self.types.after(looping, parts[parts.len() - 1], span);
                self.types.subtype(body, whole, self.draft.span_of_child(id, parts.len() - 1));
                return Ok(whole);
            }
            Op::ChangeStack(_) => {
                self.types.subtype(parts[1], part(0), self.draft.span_of_child(id, 1));
                self.unknown(shape, span)?
            }
            _ => self.unknown(shape, span)?,
        };
        let Some(name) = op.effect().names().next() else { return Ok(ty) };
        let cause = Cause::Operation(if name == "diveff" { "diverge" } else { name }, span);
        let own = self.types.flows.fixed(self.types.algebra.of_operation(op.effect()), cause);
        Ok(self.types.after(own, ty, span))
    }

    fn widen(&mut self, found: Graded, declared: &Declared, by: &[(Type, Graded)], span: Span) -> Graduation<Graded> {
        let wide = self.types.declared(self.draft.store, declared, by).map_err(|refusal| refused(span, refusal))?;
        self.types.subtype(found, wide, span);
        Ok(wide)
    }

    fn form(&mut self, former: Former, parts: [Graded; 2], span: Span) -> Graduation<Graded> {
        Ok(self.types.form(self.draft.store, former, Slot::UNIT, parts).map_err(|refusal| refused(span, refusal))?)
    }

    fn unknown(&mut self, shape: Shape, span: Span) -> Graduation<Graded> {
        let skeleton = self.draft.skeleton(shape, span)?;
        Ok(self.types.unknown(self.draft.store, skeleton))
    }
}
