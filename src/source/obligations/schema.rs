//! Source equations that stand for all expressions, lines, errors and cells.

use crate::kernel::Effects;
use crate::name::Name;
use crate::source::claim::{Chain, Translated};
use crate::source::language::{
    Effectful, Form, JUMP, Meta, MetaKind, Passing, Term, Ty, World, patterns_with, surface_type,
};
use crate::source::semantics::{Entry, Strategy, constructed, matched};
use crate::source::translation::{Table, Translator, schema_name};
use crate::source::typing::type_pattern;
use crate::syntax::{Binder, Ident, Rel, Rewritten, Role};

/// Every source form, under the name of its clause.
pub(crate) const FORMS: [Entry; 26] = [
    ("variable", "x"),
    ("unit", "()"),
    ("true", "true"),
    ("false", "false"),
    ("numeral", "n"),
    ("add", "e1 + e2"),
    ("if", "if e then e1 else e2"),
    ("lambda", r"\x. e[x]"),
    ("apply", "e1 e2"),
    ("let", "let x = e1 in e2[x]"),
    ("let_strict", "let! x = e1 in e2[x]"),
    ("pair", "(e1, e2)"),
    ("fst", "fst e"),
    ("snd", "snd e"),
    ("unpair", "case e of {(x, y). e1[x, y]}"),
    ("inl", "inl e"),
    ("inr", "inr e"),
    ("case", "case e of {inl x. e1[x] | inr y. e2[y]}"),
    ("diverge", "diverge"),
    ("error", "error E"),
    ("print", r#"print "l". e"#),
    ("choose", "choose {e1 | e2}"),
    ("read", "read c as x. e[x]"),
    ("write", "c := e1. e2"),
    ("callcc", r"callcc k. e[\t. throw k t]"),
    ("throw", "callcc k. throw k e"),
];

const CELL_TYPES: [Ty; 3] = [Ty::Unit, Ty::Bool, Ty::Nat];

#[derive(Clone)]
pub(crate) struct Schema {
    pub(crate) metas: Vec<Meta>,
    pub(crate) sides: [Term; 2],
    pub(crate) ty: Effectful,
}

/// A world with two more cells of each type, for schemas to speak of.
pub(crate) fn with_schema_cells(world: World) -> World {
    let cells = ["c", "d"]
        .into_iter()
        .flat_map(|letter| CELL_TYPES.map(|ty| (Name::new(&format!("{letter}_{}", ty.key())), ty)));
    cells.fold(World { cells: Vec::new(), ..world }, |world, (name, ty)| world.with_cell(name, ty))
}

/// The forms that have no clauses of their own, as far as they are in use. Each has a name and a text.
pub(super) fn derived_forms(world: &World) -> Vec<(String, String, Form)> {
    let mut forms = Vec::from_iter(world.has_recursion().then(|| ("rec".into(), "rec x. e[x]".into(), Form::Rec)));
    forms.extend(world.counts().then(|| ("case_nat".into(), "case e of {0. e1 | p + 1. e2[p]}".into(), Form::Count)));
    for (number, data) in world.data.iter().enumerate() {
        for (index, own) in data.constructors.iter().enumerate() {
            let text = constructed(number, index, own.fields.len(), |at| format!("e{at}"));
            forms.push((format!("constructor_{}", own.name), text, Form::Construct(data.clone(), index as u32)));
        }
        forms.push((format!("match_on_{}", data.name), matched(number, data, "e"), Form::Match(data.clone())));
    }
    forms
}

/// The entry itself or, if it uses the cell `c`, one copy for a cell of each type, named with `letter`.
pub(crate) fn for_each_cell(name: &str, text: &str, letter: &str) -> Vec<(String, String)> {
    if !text.starts_with("c :=") && !text.starts_with("read c ") {
        return vec![(name.to_owned(), text.to_owned())];
    }
    let copy = |ty: Ty| (format!("{name}_{}", ty.key()), text.replacen('c', &format!("{letter}_{}", ty.key()), 1));
    CELL_TYPES.map(copy).into()
}

impl Schema {
    /// Nothing if the sides have no type in common, or have an operation that is not in use.
    pub(crate) fn new(world: &World, strategy: Strategy, texts: [&str; 2], effects: Effects) -> Option<Self> {
        let (mut metas, sides) = patterns_with(&world.data, texts);
        for meta in &mut metas {
            while world.constructors.contains(&meta.name) {
                meta.name = Name::new(&format!("{}'", meta.name));
            }
        }

        Self::typed(world, strategy, metas, sides, effects)
    }

    pub(crate) fn typed(
        world: &World,
        strategy: Strategy,
        mut metas: Vec<Meta>,
        sides: [Term; 2],
        effects: Effects,
    ) -> Option<Self> {
        if sides[0].contains(|form| !form.effect().within(world.top())) {
            return None;
        }
        let ty = type_pattern(world, strategy, &mut metas, &sides, effects)?.with(effects | sides[0].form().effect());
        Some(Self { metas, sides, ty })
    }

    /// The same with `ty` for every abstract type.
    pub(crate) fn at(&self, ty: &Ty) -> Self {
        let mut chosen = Vec::new();
        for typed in self.metas.iter().flat_map(Meta::types).chain([&self.ty]) {
            typed.ty.walk(&mut |part| chosen.extend(part.abstract_name().map(|name| (name, ty.clone()))));
        }
        self.with(&chosen)
    }

    pub(crate) fn with(&self, chosen: &[(Name, Ty)]) -> Self {
        let metas = self.metas.iter().map(|meta| meta.instantiate(chosen)).collect();
        Self { metas, sides: self.sides.clone(), ty: self.ty.instantiate(chosen) }
    }

    pub(crate) fn contains(&self, wanted: impl Fn(&Form) -> bool + Copy) -> bool {
        self.sides.iter().any(|side| side.contains(wanted))
    }

    /// Whether the table has a clause for all that the left side is made of, and so for some instance of it.
    pub(crate) fn is_covered(&self, table: &Table) -> bool {
        let has_clause = |meta: &Meta| {
            meta.kind == MetaKind::Value || meta.kind.key().is_none_or(|key| table.terms.contains_key(key))
        };
        self.metas.iter().all(has_clause) && self.has_clauses(table, &self.sides[0])
    }

    /// The `\` that gives a hole its jumps is no source form, and needs no clause.
    fn has_clauses(&self, table: &Table, term: &Term) -> bool {
        let is_jump = |position: usize, child: &Term| match *term.form() {
            Form::Meta(meta) => *child.form() == Form::Lambda && self.metas[meta].holes[position].0.as_str() == JUMP,
            _ => false,
        };
        let mut children = term.children().iter().enumerate();
        (matches!(term.form(), Form::Var(_)) || table.covers(term.form()))
            && children
                .all(|(at, child)| self.has_clauses(table, if is_jump(at, child) { child.child(0) } else { child }))
    }

    pub(crate) fn translator<'a>(&'a self, table: &'a Table, world: &'a World, name: Ident) -> Translator<'a> {
        let mut translator = Translator::new(table, world, &self.metas, name.span);
        translator.is_schematic = true;
        translator
    }

    pub(crate) fn translate(&self, mut translator: Translator, name: Ident, relation: Rel) -> Rewritten<Translated> {
        let labels = self.labels(translator.types.world, name);
        for label in &labels {
            if let Binder::Variables { names, .. } = label {
                translator.reserve(names.iter().map(|(name, _)| name.name));
            }
        }
        let (variables, terms) = (0..self.metas.len(), self.sides.to_vec());
        Chain { name, variables, premises: Vec::new(), terms, relations: vec![relation], ty: None }.translate(
            translator,
            &[],
            labels,
        )
    }

    /// The claim that running the left side as a whole program does what the right side says.
    pub(crate) fn observed(
        &self,
        table: &Table,
        world: &World,
        name: Ident,
        points_at_clauses: bool,
    ) -> Rewritten<Translated> {
        let translator = || {
            let mut translator = self.translator(table, world, name);
            translator.types.answer = Some(surface_type(&self.ty.ty.clone().with(world.top()), world, Passing::Name));
            translator.points_at_clauses = points_at_clauses;
            translator
        };
        let mut translated = self.translate(translator(), name, Rel::Equal)?;
        translated.claim.first = translator().run(&self.sides[0])?;
        translated.claim.steps[0].term = translator().performed(&self.sides[1])?;
        Ok(translated)
    }

    fn labels(&self, world: &World, claim: Ident) -> Vec<Binder> {
        let mut labels = Vec::new();
        self.sides[0].walk(&mut |term| {
            let label = match *term.form() {
                Form::Print(line) => (Role::Line, line),
                Form::Error(error) => (Role::Error, error),
                Form::Read(cell) | Form::Write(cell) => (Role::Cell, cell.as_str()),
                _ => return,
            };
            if !labels.contains(&label) {
                labels.push(label);
            }
        });
        let binder = |(role, label): (Role, &str)| {
            let content =
                world.cell_position(Name::new(label)).map(|cell| world.cells[cell].ty.clone().with(world.top()));
            let ty = content.map(|content| surface_type(&content, world, Passing::Name));
            Binder::variable(role, Ident { name: schema_name(label), ..claim }, Vec::new(), ty)
        };
        labels.into_iter().map(binder).collect()
    }
}
