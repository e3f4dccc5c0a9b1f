//! Laws as second-order patterns, and their instances.

use super::kinds::is_of_kind;
use super::store::fill::Filler;
use super::{Class, Context, Effects, MetaId, MetaKind, MetaRange, Op, Refusal, Sort, Store, Term, Type, TypeNode};
use crate::name::Name;

use smallvec::SmallVec;

/// A shipped law, an axiom, a lemma or a hypothesis: `left` and `right` are related at `ty` for all
/// `types` and `variables` that meet the `premises`.
#[derive(Clone, Debug)]
pub(crate) struct Law {
    pub(crate) name: Name,
    pub(crate) origin: Origin,
    /// The effects in use where it was stated.
    pub(crate) language: Effects,
    pub(crate) types: Vec<Type>,
    pub(crate) variables: MetaRange,
    /// How many of the store's constants it may rest on.
    pub(crate) constants: u16,
    pub(crate) premises: Vec<Law>,
    pub(crate) relation: Relation,
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A law of the calculus. It holds of every well-typed instance that meets its conditions,
    /// whatever effects the holes of its metavariables are taken to have.
    Shipped,
    Axiom,
    Lemma,
    Hypothesis,
    /// The equation of a `def rec`.
    Definition,
}

/// In order of what may justify what: `==` is enough for `~=`, and that for `<=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u32)]
pub(crate) enum Relation {
    Equal,
    Equivalent,
    /// The right side does all that the left does, and perhaps more where the left diverges.
    Below,
}

impl Relation {
    pub(crate) const ALL: [Self; 3] = [Self::Equal, Self::Equivalent, Self::Below];

    pub(crate) fn sign(self) -> &'static str {
        ["==", "~=", "<="][self as usize]
    }

    /// Whether a proof of this may have a use for that. Two `<=` can make a `~=`.
    pub(crate) fn may_use(self, other: Self) -> bool {
        self != Self::Equal || other == Self::Equal
    }
}

/// A type for each of a law's abstract types, and a body for each of its metavariables.
/// The innermost variables of a body are the holes, the last hole at index 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    pub(crate) types: SmallVec<[Type; 4]>,
    pub(crate) bodies: SmallVec<[Term; 4]>,
}

/// Two terms, related at `ty` wherever the variables are as `context` needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation {
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) ty: Type,
    pub(crate) context: Context,
    pub(crate) relation: Relation,
}

/// What must be shown, under `binders` (outermost first), to use a law that has a hypothesis.
#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub(crate) binders: Vec<Type>,
    pub(crate) equation: Equation,
}

impl Law {
    /// The equation that this instance gives once its premises are shown, if it meets the conditions.
    pub(crate) fn instantiate(&self, store: &mut Store, instance: &Instance) -> Result<Equation, Refusal> {
        self.can_be_narrowed(store).then_some(()).ok_or(Refusal::RicherLanguage)?;
        let types = self.checked_types(store, instance)?;
        let mut context = Context::EMPTY;
        for (variable, &body) in self.variables.iter().zip(&instance.bodies) {
            let outside = self.check_body(store, &types, variable, body)?;
            if !is_of_kind(store, self.variables, &instance.bodies, variable, body) {
                return Err(Refusal::Condition);
            }
            context = store.merge(context, outside)?;
        }
        let mut filler = Filler::new(self, &types, &instance.bodies);
        let left = filler.fill(store, self.left)?;
        let right = filler.fill(store, self.right)?;
        let mut ty = store.join(store.type_of(left), store.type_of(right))?;
        if self.origin != Origin::Shipped {
            let stated = store.substitute_types(self.ty, &self.types, &types, store.top())?;
            ty = store.tighten(stated, ty)?;
        }
        Ok(Equation { left, right, ty, context, relation: self.relation })
    }

    /// Any pattern over this law's variables, under an instance. It checks no condition.
    pub(crate) fn fill(&self, store: &mut Store, instance: &Instance, pattern: Term) -> Result<Term, Refusal> {
        let types = self.checked_types(store, instance)?;
        Filler::new(self, &types, &instance.bodies).fill(store, pattern)
    }

    /// The instance of one of this law's hypotheses, with a bound variable for each of its own binders.
    /// Its own abstract types stay as they are.
    pub(crate) fn premise(&self, store: &mut Store, instance: &Instance, given: &Law) -> Result<Premise, Refusal> {
        // The law's proof may use its hypothesis on terms that cannot even be written here.
        if !self.language.within(store.top()) && self.origin != Origin::Shipped {
            return Err(Refusal::RicherLanguage);
        }
        let types = self.checked_types(store, instance)?;
        let (mut binders, mut bodies) = (Vec::new(), Vec::new());
        for (index, variable) in given.variables.iter().rev().enumerate().rev() {
            let (ty, body) = generic_body(store, variable, index as u32)?;
            let ty = store.substitute_types(ty, &self.types, &types, store.top())?;

            binders.push(ty);
            bodies.push(body);
        }
        let mut side = |side: Term| {
            let generic = Filler::new(given, &given.types, &bodies).fill(store, side)?;
            Filler { binders: binders[..].into(), ..Filler::new(self, &types, &instance.bodies) }.fill(store, generic)
        };
        let (left, right) = (side(given.left)?, side(given.right)?);
        let ty = store.substitute_types(given.ty, &self.types, &types, store.top())?;
        Ok(Premise {
            binders,
            equation: Equation { left, right, ty, context: Context::EMPTY, relation: given.relation },
        })
    }

    /// The instance's types, each within its variable's class. A computation type is given its top effect.
    fn checked_types(&self, store: &mut Store, instance: &Instance) -> Result<SmallVec<[Type; 4]>, Refusal> {
        if instance.types.len() != self.types.len() || instance.bodies.len() != self.variables.iter().len() {
            return Err(Refusal::Arity);
        }
        let mut types = SmallVec::from_slice(&instance.types);
        for (&variable, found) in self.types.iter().zip(&mut types) {
            let TypeNode::Abstract(declared) = store.type_node(variable) else { return Err(Refusal::IllFormedType) };
            let fits = store.sort(*found) == store.sort(variable)
                && match declared.class {
                    Class::Ground => store.is_ground(*found),
                    Class::Value(bound) | Class::Computation(bound) => store.mentions(*found).within(bound),
                };
            if !fits {
                return Err(Refusal::OutOfRange);
            }
            if let Class::Computation(bound) = declared.class {
                *found = store.after(bound & store.top(), *found)?;
            }
        }
        Ok(types)
    }

    /// Checks a body against its metavariable's type and holes. Gives its other free variables.
    fn check_body(&self, store: &mut Store, types: &[Type], variable: MetaId, body: Term) -> Result<Context, Refusal> {
        let expected = store.substitute_types(store.meta(variable).ty, &self.types, types, store.top())?;
        if !store.is_subtype(store.type_of(body), expected) {
            return Err(Refusal::Condition);
        }
        let hole_effects = if self.origin == Origin::Shipped { Effects::NONE } else { store.top() };
        let mut context = store.free(body);
        // Such a law holds whatever effects the stack takes. Filling it checks that both sides have a type.
        if self.origin == Origin::Shipped && store.meta(variable).kind == MetaKind::Stack {
            return Ok(store.leave(context).1);
        }
        for position in (0..store.meta(variable).holes.len()).rev() {
            let hole =
                store.substitute_types(store.meta(variable).holes[position], &self.types, types, hole_effects)?;
            context = store.discharge(context, hole)?;
        }
        Ok(context)
    }
}

/// A bound variable that stands for any instance of a metavariable: its type, and the body that uses it.
/// `N[a, m]` is `force n a (thunk m)`, of which every instance is a β-reduct.
fn generic_body(store: &mut Store, variable: MetaId, index: u32) -> Result<(Type, Term), Refusal> {
    let meta = store.meta(variable).clone();
    match (meta.kind, store.sort(meta.ty)) {
        (MetaKind::Term, Sort::Computation) => {}
        (MetaKind::Term, Sort::Value) | (MetaKind::NeedVariable, _) if meta.holes.is_empty() => {
            return Ok((meta.ty, store.make(Op::Var(index, meta.ty), &[])?));
        }
        _ => return Err(Refusal::NoGenericInstance),
    }
    let (mut function, mut arguments) = (meta.ty, Vec::new());
    for (hole_index, &hole) in meta.holes.iter().rev().enumerate() {
        let mut argument = store.make(Op::Var(hole_index as u32, hole), &[])?;
        if store.sort(hole) == Sort::Computation {
            argument = store.make(Op::Thunk, &[argument])?;
        }
        function = store.make_type(TypeNode::Function(store.type_of(argument), function))?;
        arguments.push(argument);
    }
    let ty = store.make_type(TypeNode::Thunk(function))?;
    let thunk = store.make(Op::Var(index + meta.holes.len() as u32, ty), &[])?;
    let call = store.make(Op::Force, &[thunk])?;
    Ok((ty, arguments.into_iter().rev().try_fold(call, |call, argument| store.make(Op::Apply, &[call, argument]))?))
}
