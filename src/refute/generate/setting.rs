//! A choice of abstract types, and what fillings can draw on under it.

use super::draft::Draft;
use super::values::least;
use crate::kernel::{Cell, CellId, Class, Effects, Law, MetaKind, Op, Sort, Store, Term, Type, TypeNode};
use crate::name::Name;
use crate::refute::Choices;
use crate::values::has_data;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub(crate) type Types = SmallVec<[Type; 4]>;
pub(crate) type Aliases = SmallVec<[Option<CellId>; 2]>;

#[derive(Default)]
pub(crate) struct Setting {
    pub(crate) types: Types,
    /// The type of the two sides.
    pub(crate) subject: Option<Type>,
    pub(crate) variables: Vec<Variable>,
    /// The types worth giving to a need cell.
    pub(crate) returners: Vec<Type>,
    /// Each `C` of a `stk C` that a filling may have to supply, inner ones first.
    pub(crate) stacks: Vec<Type>,
    /// The storage cells that fillings may read and write.
    pub(crate) cells: Vec<CellId>,
    /// Whether every variable's type has a closed term.
    pub(crate) is_inhabited: bool,
    /// Whether the claim has data or value functions. Numbers are then taken apart too.
    pub(crate) has_data: bool,
    /// Whether fillings may have `rec`.
    pub(crate) has_recursion: bool,
}

pub(crate) struct Variable {
    pub(crate) kind: MetaKind,
    pub(crate) holes: SmallVec<[Type; 2]>,
    pub(crate) ty: Type,
    /// The storage cell that a variable over cells stands for.
    pub(crate) cell: Option<CellId>,
}

/// The kinds of type that stand for abstract ones.
#[derive(Clone, Copy)]
enum Shape {
    Bool,
    Nat,
    Thunk,
    Function,
    Pair,
    Unit,
    Three,
    Empty,
}

const MAX_RETURNERS: usize = 12;
const MAX_STACKS: usize = 6;

/// A type for each abstract type of the law. Giving them all one shape comes first.
pub(crate) fn choose_types(store: &mut Store, law: &Law, choices: &mut Choices) -> Option<Types> {
    use Shape::*;
    if law.types.is_empty() {
        return Some(Types::new());
    }
    // A small type can only hide a difference, but it is where hypotheses are likeliest to hold.
    let (small, large) = if law.premises.is_empty() { (0, 4) } else { (3, 1) };
    let common =
        [(Some(Bool), 0, 3), (Some(Nat), 1, large + 1), (Some(Thunk), 1, large), (Some(Three), 3, small), (None, 2, 4)];
    let shared = choices.among(&common)?;
    let any = [
        (Bool, 0, 4),
        (Nat, 1, large),
        (Thunk, 1, large),
        (Function, 1, 2),
        (Pair, 2, 1),
        (Unit, 1, small),
        (Three, 2, small),
        (Empty, 2, small / 3),
    ];
    law.types.iter().map(|&variable| shaped(store, variable, shared.or_else(|| choices.among(&any))?)).collect()
}

/// `bool` for each value type, and `F bool` for each computation type.
pub(crate) fn plain_types(store: &mut Store, law: &Law) -> Option<Types> {
    law.types.iter().map(|&variable| shaped(store, variable, Shape::Bool)).collect()
}

fn shaped(store: &mut Store, variable: Type, shape: Shape) -> Option<Type> {
    use TypeNode::*;
    let Abstract(crate::kernel::Abstract { class, .. }) = store.type_node(variable) else { return None };
    let effects = match class {
        Class::Ground => Effects::NONE,
        Class::Value(bound) | Class::Computation(bound) => bound & store.top(),
    };
    let mut make = |node| store.make_type(node).ok();
    let run = make(Returner(effects, Type::BOOL))?;
    let value = match (shape, class) {
        (Shape::Bool, _) => Type::BOOL,
        (Shape::Nat, _) | (Shape::Thunk | Shape::Function, Class::Ground) => Type::NAT,
        (Shape::Unit, _) => Type::UNIT,
        (Shape::Three, _) => make(Sum(Type::UNIT, Type::BOOL))?,
        (Shape::Empty, _) => Type::EMPTY,
        (Shape::Thunk, _) => make(Thunk(run))?,
        (Shape::Function, Class::Computation(_)) => return make(Function(Type::BOOL, run)),
        (Shape::Function, _) => make(Function(Type::BOOL, run)).and_then(|function| make(Thunk(function)))?,
        (Shape::Pair, Class::Computation(_)) => return make(With(run, run)),
        (Shape::Pair, _) => make(Product(Type::BOOL, Type::NAT))?,
    };
    if let Class::Computation(_) = class { make(Returner(effects, value)) } else { Some(value) }
}

/// For each variable over cells, one of the `mentioned` cells that it stands for, or none for a cell of its own.
/// If its type is abstract, that becomes the type of the cell.
pub(crate) fn choose_aliases(
    store: &mut Store,
    law: &Law,
    types: &mut Types,
    mentioned: &[CellId],
    choices: &mut Choices,
) -> Option<Aliases> {
    let mut aliases = Aliases::new();
    for variable in law.variables.iter().filter(|_| !mentioned.is_empty()) {
        let TypeNode::Cell(content) = store.type_node(store.meta(variable).ty) else { continue };
        let open =
            law.types.iter().position(|&variable| variable == content).filter(|_| aliases.iter().all(Option::is_none));
        let content = store.substitute_types(content, &law.types, types, store.top()).ok()?;
        let fits =
            |&&cell: &&CellId| (open.is_some() || store.cell(cell).ty == content) && !aliases.contains(&Some(cell));
        let options: Vec<_> =
            [(None, 0, 1)].into_iter().chain(mentioned.iter().filter(fits).map(|&cell| (Some(cell), 0, 1))).collect();
        let alias = choices.among(&options)?;
        if let Some((position, cell)) = open.zip(alias) {
            types[position] = store.cell(cell).ty;
        }
        aliases.push(alias);
    }
    Some(aliases)
}

impl Setting {
    /// `mentioned` has the storage cells that the law names.
    pub(crate) fn new(
        store: &mut Store,
        law: &Law,
        (types, aliases): (Types, Aliases),
        mentioned: &[CellId],
        draft: &mut Draft,
    ) -> Option<Self> {
        let concrete = |store: &mut Store, ty| store.substitute_types(ty, &law.types, &types, store.top()).ok();
        let subject = concrete(store, law.ty)?;
        let mut setting = Self { subject: Some(subject), cells: mentioned.to_vec(), ..Self::default() };
        let (mut seen, mut aliases) = (FxHashSet::default(), aliases.into_iter());
        for variable in law.variables.iter() {
            let meta = store.meta(variable).clone();
            let holes = meta.holes.iter().map(|&hole| concrete(store, hole)).collect::<Option<SmallVec<_>>>()?;
            let ty = concrete(store, meta.ty)?;
            holes.iter().chain([&ty]).for_each(|&ty| setting.survey(store, ty, &mut seen));
            let cell = match store.type_node(ty) {
                TypeNode::Cell(content) => Some(aliases.next().flatten().or_else(|| setting.add_cell(store, content))?),
                _ => None,
            };
            setting.variables.push(Variable { kind: meta.kind, holes, ty, cell });
        }
        setting.survey(store, subject, &mut seen);
        for ty in setting.returners.clone() {
            let TypeNode::Returner(effects, _) = store.type_node(ty) else { continue };
            let plain = store.make_type(TypeNode::Returner(effects, Type::BOOL)).ok()?;
            setting.survey(store, plain, &mut seen);
        }
        if store.top() & (Effects::READ | Effects::WRITE) != Effects::NONE {
            setting.add_cell(store, Type::BOOL)?;
            setting.add_cell(store, Type::NAT)?;
        }
        setting.stacks.truncate(MAX_STACKS);
        setting.stacks.reverse();
        let types_of_terms = setting.variables.iter().filter(|variable| store.sort(variable.ty) != Sort::Label);
        let (needed, mut seen) = (Vec::from_iter(types_of_terms.map(|variable| variable.ty)), FxHashSet::default());
        let is_inhabited = needed.into_iter().all(|ty| !seen.insert(ty) || least(store, draft, ty).is_some());
        Some(Self { types, is_inhabited, has_data: has_data(store, law), ..setting })
    }

    /// Notes the returners and stacks in a type.
    fn survey(&mut self, store: &Store, ty: Type, seen: &mut FxHashSet<Type>) {
        let mut rest = vec![ty];
        while let Some(ty) = rest.pop() {
            let (node, is_new) = (store.type_node(ty), seen.insert(ty));
            match node {
                TypeNode::Returner(..) if is_new && self.returners.len() < MAX_RETURNERS => self.returners.push(ty),
                // Two stacks of one type must be able to differ.
                TypeNode::Stack(takes) if is_new && takes != Type::TOP => self.stacks.extend([takes; 2]),
                _ => {}
            }
            if is_new {
                rest.extend(node.parts().map(|(part, _)| part));
            }
        }
    }

    /// Takes into use one more storage cell of this type, and declares it if the script has none to spare.
    fn add_cell(&mut self, store: &mut Store, ty: Type) -> Option<CellId> {
        let spare = store.cells().find(|cell| store.cell(*cell).ty == ty && !self.cells.contains(cell));
        let cell = spare.or_else(|| {
            let taken: FxHashSet<Name> = store.cells().map(|cell| store.cell(cell).name).collect();
            let name = (1..).map(|number| Name::new(&format!("cell{number}"))).find(|name| !taken.contains(name))?;
            let content = least(store, &mut Draft::default(), ty)?;
            store.declare_cell(Cell { name, ty, content }).ok()
        })?;
        self.cells.push(cell);
        Some(cell)
    }
}

impl Variable {
    /// Whether it stands for any term of its type, and not for a label, a numeral or a need variable.
    pub(crate) fn is_term(&self, store: &Store) -> bool {
        self.kind == MetaKind::Term && store.sort(self.ty) != Sort::Label
    }
}

/// The storage cells that some terms name, in the order of their declarations.
pub(crate) fn cells_in(store: &Store, terms: impl IntoIterator<Item = Term>) -> Vec<CellId> {
    let (mut rest, mut seen, mut cells) = (Vec::from_iter(terms), FxHashSet::default(), Vec::new());
    while let Some(term) = rest.pop() {
        if let Op::Cell(cell) = store.op(term) {
            cells.push(cell);
        } else if store.operations(term) & (Effects::READ | Effects::WRITE) != Effects::NONE && seen.insert(term) {
            rest.extend(store.children(term));
            rest.extend(store.called(term).map(|called| store.definition(called).body));
        }
    }
    cells.sort();
    cells.dedup();
    cells
}
