//! Hash-consed types, with what is often asked of each.

use crate::kernel::{Abstract, Class, Effects, MAX_TYPE_SIZE, Refusal, Sort, Store, Type, TypeNode};
use crate::stack::deep;

#[derive(Clone, Copy)]
pub(super) struct TypeInfo {
    skeleton: Type,
    size: u32,
    mentions: Effects,
    written: Effects,
    rigid: Effects,
    ground: bool,
    polymorphic: bool,
}

impl Store {
    #[inline]
    pub(crate) fn make_type(&mut self, node: TypeNode) -> Result<Type, Refusal> {
        self.types.find(&node).map_or_else(|| self.make_new_type(node), |id| Ok(Type(id)))
    }

    #[inline(never)]
    fn make_new_type(&mut self, node: TypeNode) -> Result<Type, Refusal> {
        use TypeNode::*;
        let (mentions, ground) = match node {
            Returner(effects, _) => (effects, false),
            Stack(_) => (self.top(), false),
            Abstract(self::Abstract { class: Class::Value(bound) | Class::Computation(bound), .. }) => (bound, false),
            Unit | Empty | Nat | Product(..) | Sum(..) | Abstract(_) => (Effects::NONE, true),
            _ => (Effects::NONE, false),
        };
        let polymorphic = matches!(node, Abstract(_));
        let rigid = if let Data(data, _) = node { self.data(data).profile.written } else { Effects::NONE };
        let written = if let Returner(effects, _) = node { effects } else { rigid };
        let mut info = TypeInfo { skeleton: Type::UNIT, size: 1, mentions, written, rigid, ground, polymorphic };
        for (part, sort) in node.parts() {
            if self.sort(part) != sort {
                return Err(Refusal::IllFormedType);
            }
            let part = self.type_info(part);
            info.size += part.size;
            info.mentions = info.mentions | part.mentions;
            (info.written, info.rigid) = (info.written | part.written, info.rigid | part.rigid);
            info.ground &= part.ground;
            info.polymorphic |= part.polymorphic;
        }
        if let Data(data, held) = node {
            let (arguments, own) = (self.unpacked(data, held).ok_or(Refusal::IllFormedType)?, &self.data(data).profile);
            info.ground = own.is_ground && arguments.iter().all(|&argument| self.is_ground(argument));
            info.mentions = arguments.iter().fold(own.mentions, |all, &argument| all | self.mentions(argument));
        }
        if info.size > MAX_TYPE_SIZE {
            return Err(Refusal::TypeTooLarge);
        }
        let erased = match node.try_map(|part| Ok::<_, Refusal>(self.skeleton(part)))? {
            Returner(_, result) => Returner(Effects::NONE, result),
            other => other,
        };
        info.skeleton = if erased == node { Type(self.types.len() as u32) } else { self.make_type(erased)? };
        Ok(Type(self.types.insert(node, info)))
    }

    #[inline]
    pub(crate) fn type_node(&self, ty: Type) -> TypeNode {
        self.types.get(ty.0).0
    }

    #[inline]
    pub(crate) fn sort(&self, ty: Type) -> Sort {
        use TypeNode::*;
        match self.type_node(ty) {
            Returner(..) | Function(..) | With(..) | Top => Sort::Computation,
            Abstract(self::Abstract { class: Class::Computation(_), .. }) => Sort::Computation,
            Line | ErrorName | Cell(_) => Sort::Label,
            Unit | Empty | Nat | Product(..) | Sum(..) | Thunk(_) | Stack(_) | Abstract(_) | Labels(_) => Sort::Value,
            Map(..) | Data(..) => Sort::Value,
        }
    }

    /// The type with its effects erased.
    #[inline]
    pub(crate) fn skeleton(&self, ty: Type) -> Type {
        self.type_info(ty).skeleton
    }

    pub(crate) fn is_ground(&self, ty: Type) -> bool {
        self.type_info(ty).ground
    }

    /// Whether an abstract type occurs in it.
    pub(crate) fn is_polymorphic(&self, ty: Type) -> bool {
        self.type_info(ty).polymorphic
    }

    /// Whether one of the abstract types `variables` occurs in it.
    pub(crate) fn has_any(&self, ty: Type, variables: &[Type]) -> bool {
        let mut parts = self.type_node(ty).parts();
        variables.contains(&ty)
            || (self.is_polymorphic(ty) && parts.any(|(part, _)| deep(|| self.has_any(part, variables))))
    }

    /// Every effect at any depth. A stack may do anything, and an abstract type what its class allows.
    pub(crate) fn mentions(&self, ty: Type) -> Effects {
        self.type_info(ty).mentions
    }

    /// The effects on each `F` in it, and in the fields of its data types.
    pub(crate) fn written(&self, ty: Type) -> Effects {
        self.type_info(ty).written
    }

    /// Those in the fields alone. A language with fewer effects narrows the others, and cannot narrow these.
    pub(crate) fn rigid(&self, ty: Type) -> Effects {
        self.type_info(ty).rigid
    }

    /// Puts `by` in place of the abstract types `variables`, and keeps of the effects written in `ty` those in `keep`.
    #[inline]
    pub(crate) fn substitute_types(
        &mut self,
        ty: Type,
        variables: &[Type],
        by: &[Type],
        keep: Effects,
    ) -> Result<Type, Refusal> {
        match variables.iter().position(|&variable| variable == ty) {
            Some(position) => by.get(position).copied().ok_or(Refusal::Arity),
            None => self.substitute_in_parts(ty, variables, by, keep),
        }
    }

    fn substitute_in_parts(
        &mut self,
        ty: Type,
        variables: &[Type],
        by: &[Type],
        keep: Effects,
    ) -> Result<Type, Refusal> {
        if !self.is_polymorphic(ty) && self.mentions(ty).within(keep) {
            return Ok(ty);
        }
        let node = deep(|| self.type_node(ty).try_map(|part| self.substitute_types(part, variables, by, keep)))?;
        self.make_type(match node {
            TypeNode::Returner(effects, result) => TypeNode::Returner(effects & keep, result),
            other => other,
        })
    }

    #[inline]
    fn type_info(&self, ty: Type) -> TypeInfo {
        self.types.get(ty.0).1
    }
}
