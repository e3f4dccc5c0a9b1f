//! The lazy forms of data types. By name and by need a `List` becomes a `List_lazy`, whose fields are thunks.

use crate::elaborate::{Scope, View};
use crate::kernel::{DataId, Effects, Store};
use crate::name::Name;
use crate::source::language::{DataNames, Passing, World};
use crate::syntax::Decl;
use rustc_hash::FxHashSet;

#[derive(Clone, Default)]
pub(crate) struct LazyTypes(Vec<LazyType>);

#[derive(Clone, Copy)]
struct LazyType {
    position: usize,
    original: DataId,
    /// The effects that its fields may have. A file with others needs a type of its own.
    effects: Effects,
    lazy: DataId,
}

impl LazyTypes {
    /// Tells the world of those that the declaration at `position` sees.
    pub(crate) fn complete(&self, mut world: World, view: View, store: &Store, position: usize) -> World {
        // A lazy form is a type of ECBPV alone, though one with no thunk in its declaration looks like a source type.
        world.data.retain(|data| self.0.iter().all(|own| own.lazy != data.id));
        let is_visible = |own: &&LazyType| {
            own.position < position && own.effects == view.language().top() && view.can_name(store, own.lazy)
        };
        for own in self.0.iter().filter(is_visible) {
            let data = store.data(own.lazy);
            let constructors = data.constructors.iter().map(|own| own.name).collect();
            world.lazy.push((own.original, DataNames { ty: data.name, constructors }));
        }
        world
    }

    pub(super) fn import(&mut self, position: usize, other: &Self) {
        let new = other.0.iter().filter(|own| self.0.iter().all(|known| known.lazy != own.lazy));
        let new: Vec<LazyType> = new.map(|own| LazyType { position, ..*own }).collect();
        self.0.extend(new);
    }

    /// Declares one at `position` for each data type that lacks it. `taken` are the names that the file declares.
    pub(crate) fn declare(&mut self, scope: &mut Scope, store: &mut Store, position: usize, taken: &FxHashSet<Name>) {
        let view = scope.at(position + 1);
        let mut world = self.complete(World::new(view, store, |_| None), view, store, position + 1);
        let (known, mut given) = (world.lazy.len(), FxHashSet::default());
        let mut fresh = |is_type: bool, name: Name| {
            let mut name = Name::new(&format!("{name}_lazy"));
            while taken.contains(&name) || view.has_type(name) || view.has_term(name) || !given.insert((is_type, name))
            {
                name = Name::new(&format!("{name}'"));
            }
            name
        };
        for data in world.data.clone() {
            if world.names_of(data.id, Passing::Name).is_none() {
                let constructors = data.constructors.iter().map(|own| fresh(false, own.name)).collect();
                world.lazy.push((data.id, DataNames { ty: fresh(true, data.name), constructors }));
            }
        }
        let new = &world.lazy[known..];
        let group: Vec<Decl> =
            new.iter().filter_map(|(id, _)| world.declaration(world.data_type(*id)?, Passing::Name)).collect();
        if !group.is_empty() {
            // A type that cannot be declared is reported where a translation needs it.
            scope.declare_group(store, position, &group, &mut Vec::new());
        }
        for (original, names) in new {
            let lazy = scope.at(position + 1).data_named(store, names.ty);
            self.0.extend(lazy.map(|lazy| LazyType { position, original: *original, effects: world.top(), lazy }));
        }
    }
}
