//! The check that each clause of a translation preserves types.

use super::World;
use super::schema::{FORMS, Schema, for_each_cell, with_schema_cells};
use super::table::{Table, TermClause};
use crate::elaborate::{Errors, Language, Options, Scope, Theory};
use crate::kernel::{Effects, Store};
use crate::syntax::{self, Diagnostic, Expr, ExprKind, Ident, Rel};

/// Checks every clause at abstract types: once with every effect in every type, and once with none, which
/// shows that it adds no effect that its type hides. A script that imports the table may use any theory.
pub(super) fn check_clauses(table: &Table, name: Ident, has_control: bool) -> Errors {
    let theories = Theory::ALL.into_iter().filter(|&theory| has_control || theory != Theory::Control);
    let language = Language::new(theories.collect());
    let world = with_schema_cells(World { language: language.clone(), cells: Vec::new() });
    let (scope, mut errors) = (Scope::new(language), Errors::new());
    for (key, text) in FORMS {
        let Some(clause) = table.terms.get(key) else { continue };
        let texts = for_each_cell(key, text, "c");
        let cases = [world.top(), Effects::NONE]
            .into_iter()
            .flat_map(|effects| texts.iter().map(move |(_, text)| (text, effects)));
        let mut schemas =
            cases.filter_map(|(text, effects)| Schema::new(&world, table.strategy, [text, text], effects));
        let fault = schemas.find_map(|schema| check_clause(table, clause, &schema, &world, &scope, name).err());
        // One faulty clause, such as that of variables, may be part of many checks.
        errors.extend(fault.filter(|fault| errors.iter().all(|known| known.span != fault.span)));
    }
    errors
}

fn check_clause(
    table: &Table,
    clause: &TermClause,
    schema: &Schema,
    world: &World,
    scope: &Scope,
    name: Ident,
) -> Result<(), Diagnostic> {
    let mut translator = schema.translator(table, world, name);
    translator.points_at_clauses = true;
    let expected = translator.types.judgement("expr", &schema.ty).map_err(|error| *error)?;
    let mut translated = schema.translate(translator, name, Rel::Equal).map_err(|error| *error)?;
    let body = translated.claim.first.clone();
    translated.claim.first = Expr::new(body.span(), ExprKind::Ascribe(body, expected.clone()));
    let options = Options { types: &translated.types, ..Options::default() };
    let Err(errors) = scope.at(0).claim(&mut Store::new(world.top()), &translated.claim, options) else {
        return Ok(());
    };
    let mut error = errors.into_iter().next().unwrap_or_else(|| Diagnostic::new(name.span, "it is ill-typed"));
    let pattern = syntax::print_expr(&clause.pattern, usize::MAX);
    error.message = format!("the clause for `{pattern}` does not preserve types: {}", error.message);
    let place = if clause.is_inherited { name.span } else { clause.pattern.span() };
    Err(error.related(place, format!("its translation must have the type `{}`", syntax::print_type(&expected))))
}
