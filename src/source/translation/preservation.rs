//! The check that a translation preserves types. It is the induction on a typing, with one case for each clause.

use super::table::{Table, TermClause, TypeClause};
use crate::elaborate::{Errors, Language, Options, Scope, Theory};
use crate::kernel::{Effects, Store};
use crate::name::Name;
use crate::source::claim::Translated;
use crate::source::language::{Form, Former, Passing, Ty, World, surface_type};
use crate::source::obligations::{FORMS, Schema, for_each_cell, with_schema_cells};
use crate::source::typing::Inference;
use crate::stack::deep;
use crate::syntax::{self, Diagnostic, Expr, ExprKind, Ident, Rel, TypeClass, TypeKind};

struct Check<'a> {
    table: &'a Table,
    name: Ident,
    world: World,
    scope: Scope,
}

/// Checks every clause with every effect in every type, which is how `sound` and `agree` type their obligations,
/// and with none, which shows that it adds no effect. A script that imports the table may use any theory.
pub(crate) fn check_clauses(table: &Table, name: Ident, has_control: bool) -> Errors {
    let (check, mut errors) = (Check::new(table, name, has_control), Errors::new());
    for (clause, texts) in check.clauses() {
        let widest = check.schemas(&texts, check.world.top());
        let instances = widest.iter().flat_map(|schema| check.instances(schema, |_| true));
        let schemas: Vec<Schema> =
            instances.chain(check.schemas(&texts, Effects::NONE).into_iter().filter(|schema| !jumps(schema))).collect();
        let fault = schemas.iter().find_map(|schema| check.clause(clause, schema).err());
        // One faulty clause, such as that of variables, may be part of many checks.
        errors.extend(
            fault.filter(|fault| fault.span == name.span || errors.iter().all(|known| known.span != fault.span)),
        );
    }
    errors
        .extend([Ty::Unit, Ty::Bool, Ty::Nat].iter().filter(|_| errors.is_empty()).find_map(|ty| check.run(ty).err()));
    errors
}

/// A jump may go to code with any effect, so its clauses are checked only with all of them.
fn jumps(schema: &Schema) -> bool {
    *schema.sides[0].form() == Form::Callcc
}

impl Table {
    /// Whether `var` gives a type to all that a variable may stand for. The clauses that bind one show this.
    /// A table without them must have room for a usual one.
    pub(crate) fn types_every_variable(&self) -> bool {
        let usual: &[&str] = match self.strategy.passing {
            Passing::Value => &["[[e1]] to x. [[e2]]", "let [[e1]] be x. [[e2]]"],
            _ => &["let thunk [[e1]] be x. [[e2]]", "[[e1]] name x. [[e2]]"],
        };
        let fits = |table: Table| check_clauses(&table, Ident::new(self.name), false).is_empty();
        self.binds_any_operand()
            || (self.strategy.by_value() && self.terms.contains_key("let_strict"))
            || usual.iter().filter_map(|body| self.with_let(body)).any(fits)
    }

    /// Why a source type's effects say nothing about its translation, if they do not.
    pub(crate) fn loses_effects(&self) -> Option<&str> {
        self.loses_effects.get_or_init(|| if self.is_shipped() { None } else { lost_effects(self) }).as_deref()
    }
}

/// Effects are sets, and no rule treats one effect differently from another. So it is enough to try every way of
/// giving each part of each form all effects or none.
pub(crate) fn lost_effects(table: &Table) -> Option<String> {
    let is_monotone = |key: &str, clause: &TypeClause| {
        let is_input = |name| {
            clause
                .parts
                .iter()
                .position(|part| part.0 == Some(name) || part.1 == name)
                .map(|at| key == "A -> B" && at == 0)
        };
        keeps_variance(&clause.body, Some(false), &is_input)
    };
    if let Some((key, _)) = table.types.iter().find(|(key, clause)| !is_monotone(key, clause)) {
        return Some(format!("its clause for `{key}` does not keep the order of types"));
    }
    let mut check = Check::new(table, Ident::new(table.name), true);
    // The table may have either jumps or cells.
    check.scope.language.allows_need = true;
    let (clause, _) = check.clauses().find(|(clause, texts)| {
        let mixed = check
            .schemas(texts, check.world.top())
            .into_iter()
            .filter(|schema| !jumps(schema))
            .flat_map(|schema| check.mixtures(&schema));
        mixed
            .flat_map(|schema| check.instances(&schema, Ty::is_base))
            .any(|schema| check.clause(clause, &schema).is_err())
    })?;
    let pattern = syntax::print_expr(&clause.pattern, usize::MAX);
    Some(format!("its clause for `{pattern}` has an effect that the source typing does not charge there"))
}

/// Whether each part of a clause's pattern is an input in `ty` just when it is one in the source.
/// `place` says whether `ty` is an input, and is absent under `stk`.
fn keeps_variance(ty: &syntax::Type, place: Option<bool>, is_input: &dyn Fn(Name) -> Option<bool>) -> bool {
    let fits = |name: Name| is_input(name).is_none_or(|is_input| Some(is_input) == place);
    let part = |part: &syntax::Type, place| deep(|| keeps_variance(part, place, is_input));
    match ty.kind() {
        TypeKind::Named(name) => fits(*name),
        TypeKind::Function(from, to) => part(from, place.map(|is_input| !is_input)) && part(to, place),
        TypeKind::Product(one, other) | TypeKind::Sum(one, other) | TypeKind::With(one, other) => {
            part(one, place) && part(other, place)
        }
        TypeKind::Returner(Some(effects), inner) | TypeKind::Effectful(effects, inner) => {
            effects.iter().all(|effect| fits(effect.name)) && part(inner, place)
        }
        TypeKind::Thunk(inner) | TypeKind::Returner(None, inner) | TypeKind::Translate(inner) => part(inner, place),
        TypeKind::Stack(inner) => part(inner, None),
        TypeKind::Unit
        | TypeKind::Empty
        | TypeKind::Bool
        | TypeKind::Nat
        | TypeKind::Top
        | TypeKind::One
        | TypeKind::Zero => true,
        TypeKind::Record(fields) => fields.iter().all(|(_, field)| part(field, place)),
        TypeKind::Labels(_) | TypeKind::Linear(..) | TypeKind::Applied(..) | TypeKind::Map(..) => false,
    }
}

impl<'a> Check<'a> {
    fn new(table: &'a Table, name: Ident, has_control: bool) -> Self {
        let theories = Theory::ALL.into_iter().filter(|&theory| has_control || theory != Theory::Control);
        let language = Language::new(theories.collect());
        let world = with_schema_cells(World::bare(language.clone()));
        Self { table, name, world, scope: Scope::new(language) }
    }

    /// Each clause, with its form for each type of cell.
    fn clauses(&self) -> impl Iterator<Item = (&'a TermClause, Vec<String>)> {
        let texts = |key, text| for_each_cell(key, text, "c").into_iter().map(|(_, text)| text).collect();
        let covered = FORMS.into_iter().filter(|(key, _)| self.table.has_clause(key));
        covered.map(move |(key, text)| (&self.table.terms[key], texts(key, text)))
    }

    fn schemas(&self, texts: &[String], effects: Effects) -> Vec<Schema> {
        texts.iter().filter_map(|text| Schema::new(&self.world, self.table.strategy, [text, text], effects)).collect()
    }

    /// The schema, and its instances at the `wanted` types. An abstract computation type allows every effect, so
    /// where types become computation types, it does not stand for them all.
    fn instances(&self, schema: &Schema, wanted: fn(&Ty) -> bool) -> Vec<Schema> {
        let part = Ty::Abstract(Name::new("A₀"), TypeClass::Value).with(self.world.top());
        let formed = [Former::Function, Former::Product, Former::Sum]
            .map(|former| Ty::formed(self.table.strategy.passing, former, [part.clone(), part.clone()]));
        let types = [Ty::Unit, Ty::Bool, Ty::Nat].into_iter().chain(formed);
        let is_tried =
            |ty: &Ty| self.table.has_computation_types() && self.table.types.contains_key(ty.key()) && wanted(ty);
        [schema.clone()].into_iter().chain(types.filter(is_tried).map(|ty| schema.at(&ty))).collect()
    }

    /// The schema at each well-typed choice of all effects or none for each of its parts, with its least type.
    fn mixtures(&self, schema: &Schema) -> Vec<Schema> {
        let (strategy, top) = (self.table.strategy, self.world.top());
        let mixture = |choice: u32| {
            let (mut metas, mut count) = (schema.metas.clone(), 0);
            for typed in metas.iter_mut().flat_map(|meta| meta.types_mut()) {
                *typed = typed.map_effects(strategy.passing, &mut |_| {
                    count += 1;
                    if choice >> (count - 1) & 1 == 1 { top } else { Effects::NONE }
                });
            }
            for meta in metas.iter_mut().filter(|_| strategy.by_value()) {
                let variables = meta.holes.len() + usize::from(meta.kind.is_variable());
                meta.types_mut().take(variables).for_each(|typed| typed.effects = Effects::NONE);
            }
            (metas, count)
        };
        let typed = |choice: u32| {
            let (metas, sides) = (mixture(choice).0, schema.sides.clone());
            let mut inference = Inference::new(&self.world, strategy, &metas);
            let common = inference.common_type(&sides).ok()?;
            inference.solve().ok()?;
            Some(Schema { ty: inference.read(common, self.name.span).ok()?, metas, sides })
        };
        (0..1 << mixture(0).1).filter_map(typed).collect()
    }

    /// A `run` clause must make a program of this type from an expression of it.
    fn run(&self, ty: &Ty) -> Result<(), Diagnostic> {
        let Some(clause) = self.table.terms.get("run").filter(|_| self.table.types.contains_key(ty.key())) else {
            return Ok(());
        };
        let Some(schema) = self.schemas(&["e".into()], self.world.top()).pop().map(|schema| schema.at(ty)) else {
            return Ok(());
        };
        let translated = schema.observed(self.table, &self.world, self.name, true).map_err(|error| *error)?;
        self.require(
            clause,
            translated,
            TypeKind::Returner(None, surface_type(&schema.ty, &self.world, Passing::Name)).into(),
        )
    }

    fn clause(&self, clause: &TermClause, schema: &Schema) -> Result<(), Diagnostic> {
        let mut translator = schema.translator(self.table, &self.world, self.name);
        (translator.points_at_clauses, translator.holes_take_variables) = (true, true);
        let expected = translator.types.judgement("expr", &schema.ty).map_err(|error| *error)?;
        self.require(clause, schema.translate(translator, self.name, Rel::Equal).map_err(|error| *error)?, expected)
    }

    fn require(
        &self,
        clause: &TermClause,
        mut translated: Translated,
        expected: syntax::Type,
    ) -> Result<(), Diagnostic> {
        let body = translated.claim.first.clone();
        translated.claim.first = Expr::new(body.span(), ExprKind::Ascribe(body, expected.clone()));
        let options = Options { types: &translated.types, ..Options::default() };
        let Err(errors) = self.scope.at(0).claim(&mut Store::new(self.world.top()), &translated.claim, options) else {
            return Ok(());
        };
        let mut error = errors.into_iter().next().unwrap_or_else(|| Diagnostic::new(self.name.span, "it is ill-typed"));
        let is_run = self.table.terms.get("run").is_some_and(|run| std::ptr::eq(run, clause));
        let pattern = if is_run { "run".to_owned() } else { syntax::print_expr(&clause.pattern, usize::MAX) };
        error.message = format!("the clause for `{pattern}` does not preserve types: {}", error.message);
        if clause.is_inherited {
            // Its text is in another file, or in none.
            error = Diagnostic::new(self.name.span, error.message).help("this clause is inherited; replace it too");
        }
        let place = if clause.is_inherited { self.name.span } else { clause.pattern.span() };
        let variables =
            if clause.binders.is_empty() { "" } else { ", and each variable that it binds the type that `var` gives" };
        Err(error.related(
            place,
            format!("its translation must have the type `{}`{variables}", syntax::print_type(&expected)),
        ))
    }
}
