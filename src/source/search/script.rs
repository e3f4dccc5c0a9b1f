//! A source counterexample as a script that stands alone.

use super::problem::Problem;
use crate::name::Name;
use crate::source::language::{
    Cell, DataType, Definition, Form, Passing, Term, Ty, World, definitions_in, surface, surface_type,
};
use crate::source::translation::Table;
use crate::stack::deep;
use crate::syntax::{self, Decl, DeclKind, ExprKind, Expression, Ident, Span, TypeClass};

use rustc_hash::FxHashSet;

const WIDTH: usize = 100;

pub(super) fn cell_declaration(cell: &Cell, world: &World) -> DeclKind {
    let ty = surface_type(&cell.ty.clone().with(world.top()), world, Passing::Name);
    DeclKind::Cell { name: Ident::new(cell.name), ty, content: surface(&cell.content, &[], &[]) }
}

pub(super) fn script(problem: &Problem, programs: &[Term; 2], are_translated: [bool; 2]) -> String {
    let (world, definitions) = (problem.world, definitions_in(programs));
    let mut declarations = types(world, programs, &definitions);
    // Definitions of different files may share a name.
    let is_taken = |own: &&Definition| {
        world.constructors.contains(&own.name)
            || definitions.iter().any(|other| other.name == own.name && other != *own)
    };
    let nameless: Vec<Definition> = definitions.iter().filter(is_taken).cloned().collect();
    let uses = |cell: Name, form: &Form| matches!(*form, Form::Read(used) | Form::Write(used) if used == cell);
    let cells =
        world.cells.iter().filter(|cell| programs.iter().any(|program| program.contains(|form| uses(cell.name, form))));
    declarations.extend(cells.map(|cell| cell_declaration(cell, world)));
    declarations.extend(
        definitions.iter().filter(|own| !nameless.contains(own)).map(|own| declaration(own, &nameless, problem)),
    );
    let (translations, names) = translations(problem.tables);
    for &(name, class) in problem.tables.iter().flat_map(|table| &table.abstracts) {
        declarations.iter_mut().for_each(|own| {
            if let DeclKind::Abstract(names, _) = own {
                names.retain(|own| own.name != name)
            }
        });
        declarations.push(DeclKind::Abstract(vec![Ident::new(name)], class));
    }
    declarations.retain(|own| !matches!(own, DeclKind::Abstract(names, _) if names.is_empty()));
    let mut seen = FxHashSet::default();
    let strategies = problem.tables.iter().flat_map(|table| &table.strategies).filter(|own| seen.insert(own.name));
    declarations.extend(strategies.map(|own| DeclKind::Strategy(own.declaration())));
    declarations.extend(translations.into_iter().map(DeclKind::Translation));
    for (((name, program), table), is_translated) in
        ["left", "right"].into_iter().zip(programs).zip(names).zip(are_translated)
    {
        let (name, mut body, mut translation) =
            (Ident::new(Name::new(name)), surface(&inlined(program, &nameless), &[], &[]), Some(Ident::new(table)));
        if is_translated {
            body = problem.tables[0].started(ExprKind::Translate(body, translation.take()).into());
        }
        declarations.push(DeclKind::Eval { name, translation, body });
    }
    let lines =
        declarations.into_iter().map(|kind| syntax::print_decl(&Decl { span: Span::default(), kind }, WIDTH) + "\n");
    world.language.use_line() + &lines.collect::<String>()
}

/// The declarations of both tables, and what each is called there. Tables of different files may share a name.
fn translations(tables: [&Table; 2]) -> (Vec<syntax::Translation>, [Name; 2]) {
    let mut declared: Vec<syntax::Translation> = Vec::new();
    let text = |own: &syntax::Translation| {
        syntax::print_decl(&Decl { span: Span::default(), kind: DeclKind::Translation(own.clone()) }, WIDTH)
    };
    let names = tables.map(|table| {
        let mut base = None;
        for mut own in table.declarations.iter().cloned() {
            own.base = base.or(own.base);
            while declared.iter().any(|other| other.name.name == own.name.name && text(other) != text(&own)) {
                own.name.name = Name::new(&format!("{}'", own.name.name));
            }
            base = Some(own.name);
            if declared.iter().all(|other| other.name.name != own.name.name) {
                declared.push(own);
            }
        }
        base.map_or(table.name, |last| last.name)
    });
    (declared, names)
}

/// The abstract types and the data types that the programs and their definitions mention.
fn types(world: &World, programs: &[Term; 2], definitions: &[Definition]) -> Vec<DeclKind> {
    let (mut abstracts, mut data) = (Vec::new(), Vec::<DataType>::new());
    for definition in definitions {
        definition.ty.ty.walk(&mut |ty| match ty {
            Ty::Abstract(name, _) if !abstracts.contains(name) => abstracts.push(*name),
            Ty::Data(own) => data.push(own.0.clone()),
            _ => {}
        });
    }
    for term in programs.iter().chain(definitions.iter().map(|own| &own.plain)) {
        term.walk(&mut |part| match part.form() {
            Form::Construct(own, _) | Form::Match(own) if !data.contains(own) => data.push(own.clone()),
            _ => {}
        });
    }
    let mut data: Vec<DataType> = data.iter().flat_map(DataType::with_mentioned).collect();
    data.sort_by_key(|own| own.id);
    data.dedup();
    let abstracts = (!abstracts.is_empty())
        .then(|| DeclKind::Abstract(abstracts.into_iter().map(Ident::new).collect(), TypeClass::Value));
    abstracts
        .into_iter()
        .chain(data.iter().filter_map(|own| Some(world.declaration(own, Passing::Value)?.kind)))
        .collect()
}

/// The term with their text in place of these definitions.
fn inlined(term: &Term, nameless: &[Definition]) -> Term {
    match term.form() {
        Form::Defined(own) if nameless.contains(own) => deep(|| inlined(&own.plain, nameless)),
        _ => term.map(|child, _| inlined(child, nameless)),
    }
}

fn declaration(definition: &Definition, nameless: &[Definition], problem: &Problem) -> DeclKind {
    let (world, passing, term) =
        (problem.world, problem.tables[0].strategy.passing, inlined(&definition.plain, nameless));
    let body = if definition.is_recursive {
        surface(term.child(0), &[], &[definition.name])
    } else {
        surface(&term, &[], &[])
    };
    let ty = surface_type(&definition.ty.within(passing, world.top()), world, passing);
    DeclKind::Expression(Expression { name: Ident::new(definition.name), ty, body })
}
