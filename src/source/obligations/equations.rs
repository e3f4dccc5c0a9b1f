//! What `sound`, `adequate` and `agree` must prove: schematic claims, made from the rules and the clauses.

use super::schema::{FORMS, Schema, derived_forms, for_each_cell, with_schema_cells};
use super::texts::{observations, steps};
use crate::elaborate::shipped;
use crate::name::Name;
use crate::source::claim::Translated;
use crate::source::language::{Form, Meta, MetaKind, Term, Ty, World, patterns, surface};
use crate::source::semantics::{Calculus, Entry, Strategy, sides};
use crate::source::translation::{Table, form_text};
use crate::syntax::{self, Diagnostic, Ident, Question, Reason, Rel, Span};
use std::sync::Arc;

/// The obligations of one `sound`, `adequate` or `agree`.
pub(crate) struct Obligations {
    pub(crate) all: Vec<Obligation>,
    pub(crate) question: Question,
    /// The translations of the left sides and of the right sides.
    pub(in crate::source) tables: [Arc<Table>; 2],
    pub(in crate::source) world: World,
}

pub(crate) struct Obligation {
    /// The name of the rule, the frame or the clause.
    pub(crate) name: String,
    /// The claim of ECBPV, or why there can be none.
    pub(crate) claim: Result<Translated, String>,
    pub(in crate::source) schema: Schema,
}

/// A variable under each form that binds one.
const VARIABLES: [Entry; 5] = [
    ("let", "let x = e in x"),
    ("lambda", r"\x. x"),
    ("let_strict", "let! x = e in x"),
    ("unpair", "case e of {(x, y). x}"),
    ("case", "case e of {inl x. x | inr y. y}"),
];

impl Obligations {
    /// One for each reduction rule, for each frame, and for each thing that moves out of each frame.
    pub(crate) fn sound(table: Arc<Table>, world: &World, place: Span) -> Self {
        let (world, strategy) = (with_schema_cells(world.clone()), table.strategy);
        let all = steps(strategy, &Calculus::new(strategy, &world)).into_iter().filter_map(|(name, text)| {
            let mut schema = rule(&name, &text, &table, &world)?;
            // Only by need does the induction rest on the frames. Elsewhere `to` needs an `F`, which a `bool` always has.
            if !strategy.by_need() && table.has_computation_types() {
                schema = at_bool(schema, &world, strategy)?;
            } else if !strategy.by_need() && !table.has_returners() && name.starts_with("frame_") {
                return None;
            }
            let ident = Ident { name: Name::new(&format!("sound_{}_{name}", table.name)), span: place };
            Some(Obligation { name, claim: preservation(&schema, &table, &world, ident), schema })
        });
        Self { all: all.collect(), question: Question::Sound, tables: [table.clone(), table], world }
    }

    /// One for each result, and for each operation at each type of program. With those of `sound` they give `adequate`.
    pub(crate) fn observations(table: Arc<Table>, world: &World, place: Span) -> Self {
        let (world, mut all) = (with_schema_cells(world.clone()), Vec::new());
        for (name, text) in observations(table.strategy) {
            let Some(schema) = rule(name, &text, &table, &world) else { continue };
            let types = [Ty::Unit, Ty::Bool, Ty::Nat].into_iter().filter(|ty| table.types.contains_key(ty.key()));
            for ty in types.filter(|ty| !schema.ty.ty.is_base() || schema.ty.ty == *ty) {
                let name = if schema.ty.ty == ty { name.to_owned() } else { format!("{name}_at_{}", ty.key()) };
                let schema = schema.with(&Vec::from_iter(schema.ty.ty.abstract_name().map(|own| (own, ty))));
                let ident = Ident { name: Name::new(&format!("adequate_{}_{name}", table.name)), span: place };
                let claim = schema.observed(&table, &world, ident, false).map_err(|error| error.message);
                all.push(Obligation { name, claim, schema });
            }
        }
        Self { all, question: Question::Adequate, tables: [table.clone(), table], world }
    }

    pub(crate) fn adequate(table: Arc<Table>, world: &World, place: Span) -> Self {
        let mut own = Self::observations(table.clone(), world, place);
        own.all.extend(Self::sound(table, world, place).all);
        own
    }

    pub(crate) fn strategies(&self) -> Vec<Name> {
        let mut names = Vec::from(self.tables.each_ref().map(|table| table.strategy.name));
        names.dedup();
        names
    }

    pub(crate) fn is_shipped(&self) -> bool {
        self.tables.iter().all(|table| table.is_shipped())
    }

    /// The forms in use that it says nothing of, since a translation does not cover them.
    pub(crate) fn left_out(&self) -> Vec<String> {
        let mut forms = self.forms_where(|covers| covers != [true; 2]);
        forms.extend(self.uncovered_forms());
        forms
    }

    pub(crate) fn binds_by_need(&self) -> bool {
        self.tables
            .iter()
            .any(|table| table.terms.values().any(|clause| !clause.binders.is_empty()) && table.binds_by_need())
    }

    /// One for each form that both translations cover.
    pub(crate) fn agree(tables: [Arc<Table>; 2], world: &World, place: Span) -> Self {
        let world = with_schema_cells(world.clone());
        let is_shared = |key: &str| tables.iter().all(|table| table.has_clause(key));
        // What a variable means depends on what binds it, so its clause is compared under a binder if there is one.
        let variable = VARIABLES.into_iter().find(|&(key, _)| is_shared(key)).map_or("x", |(_, text)| text);
        let forms = FORMS.into_iter().filter(|&(key, _)| is_shared(key));
        let forms =
            forms.flat_map(|(key, text)| for_each_cell(key, if key == "variable" { variable } else { text }, "c"));
        let derived =
            derived_forms(&world).into_iter().filter(|(_, _, form)| tables.iter().all(|table| table.covers(form)));
        let all = forms.chain(derived.map(|(name, text, _)| (name, text))).filter_map(|(name, text)| {
            let text = with_new_labels(&text, &tables.each_ref().map(Arc::as_ref));
            let [first, second] =
                tables.each_ref().map(|table| Schema::new(&world, table.strategy, [&text, &text], world.top()));
            let ident =
                Ident { name: Name::new(&format!("agree_{}_{}_{name}", tables[0].name, tables[1].name)), span: place };
            let claim = agreement([first.as_ref()?, second.as_ref()?], &tables, &world, ident);
            Some(Obligation { claim, name, schema: first? })
        });
        Self { all: all.collect(), question: Question::Agree, tables, world }
    }

    /// The forms of recursion and data that are in use, and that a translation does not cover.
    pub(crate) fn uncovered_forms(&self) -> Vec<String> {
        let is_left_out = |form: &Form| !self.tables.iter().all(|table| table.covers(form));
        let forms = derived_forms(&self.world).into_iter().filter(|(_, _, form)| is_left_out(form));
        let text = |(_, _, form)| match form {
            Form::Construct(..) => None,
            Form::Match(data) => Some(format!("data {}", data.name)),
            other => other.key().map(form_text),
        };
        forms.filter_map(text).collect()
    }

    /// The forms in use that only one of the two translations has a clause for.
    pub(crate) fn one_sided_forms(&self) -> Vec<String> {
        self.forms_where(|[first, second]| first != second)
    }

    /// Whether the two translations have different clauses for `run`.
    pub(crate) fn start_differently(&self) -> bool {
        let run = |table: &Table| table.terms.get("run").map(|clause| syntax::print_expr(&clause.body, usize::MAX));
        run(&self.tables[0]) != run(&self.tables[1])
    }

    /// `wanted` is told whether each translation has a clause for the form.
    fn forms_where(&self, wanted: fn([bool; 2]) -> bool) -> Vec<String> {
        let forms =
            FORMS.into_iter().filter(|(key, _)| wanted(self.tables.each_ref().map(|table| table.has_clause(key))));
        let is_in_use = |(_, text): &Entry| patterns([*text]).1[0].form().effect().within(self.world.top());
        forms.filter(is_in_use).map(|(key, _)| form_text(key)).collect()
    }
}

impl Obligation {
    /// The reduction, or for `agree` the form, in the source language.
    pub(crate) fn statement(&self) -> String {
        let [left, right] = self
            .schema
            .sides
            .each_ref()
            .map(|side| syntax::print_expr(&surface(side, &self.schema.metas, &[]), usize::MAX));
        if left == right { left } else { format!("{left} ~> {right}") }
    }
}

/// Nothing if the table does not cover it.
fn rule(name: &str, text: &str, table: &Table, world: &World) -> Option<Schema> {
    fn with_lets(term: &Term) -> Term {
        let term = term.map(|child, _| with_lets(child));
        match (term.form(), term.children()) {
            (Form::Apply, [function, bound]) if *function.form() == Form::Lambda => Term::build(
                term.span(),
                Form::Let,
                function.binders().to_vec(),
                [bound.clone(), function.child(0).clone()],
            ),
            _ => term,
        }
    }
    let mut schema = Schema::new(world, table.strategy, sides(&with_new_labels(text, &[table])), world.top())?;
    if table.strategy.binds_by_let() && name != "beta" {
        schema.sides = schema.sides.each_ref().map(with_lets);
    }
    schema.is_covered(table).then_some(schema)
}

/// The search runs a schema's error and line as they are written, so no clause may have the same ones of its own.
fn with_new_labels(text: &str, tables: &[&Table]) -> String {
    let own = tables.iter().filter(|table| !table.is_shipped()).flat_map(|table| table.terms.values());
    let clauses = Vec::from_iter(own.map(|clause| (clause.parameter, syntax::print_expr(&clause.body, usize::MAX))));
    let mut text = text.to_owned();
    for (name, written) in [("E", "error E"), ("l", "print \"l")] {
        let mut new = written.to_owned();
        let is_own = |parameter: Option<Name>| name == "l" || parameter != Some(Name::new(name));
        while clauses.iter().any(|(parameter, body)| is_own(*parameter) && body.contains(&new)) {
            new += name;
        }
        text = text.replace(written, &new);
    }
    text
}

/// Gives what each `to` runs the type `bool`.
fn at_bool(schema: Schema, world: &World, strategy: Strategy) -> Option<Schema> {
    fn ascribed(term: &Term) -> Term {
        let term = term.map(|child, _| ascribed(child));
        if *term.form() != Form::Then {
            return term;
        }
        term.graft(&[0], &Form::Ascribe(Ty::Bool, None).of([term.child(0).clone()]))
    }
    let typed = Schema::typed(world, strategy, schema.metas, schema.sides.each_ref().map(ascribed), world.top())?;
    Some(Schema { sides: schema.sides, ..typed })
}

/// The two sides of a rule have equal translations. By need, a rule about constructors may use `need_alias`.
fn preservation(schema: &Schema, table: &Table, world: &World, name: Ident) -> Result<Translated, String> {
    let can_substitute = [&[Form::Let][..], &[Form::LetStrict], &[Form::Lambda, Form::Apply]];
    if schema.metas.iter().any(|meta| meta.kind == MetaKind::Value)
        && !can_substitute.iter().any(|forms| forms.iter().all(|form| table.covers(form)))
    {
        return Err("it is about all values, and to carry it from variables to those takes a clause for `let`".into());
    }
    let mut translated =
        schema.translate(schema.translator(table, world, name), name, Rel::Equal).map_err(|error| error.message)?;
    if table.strategy.by_need()
        && schema.contains(|form| matches!(form, Form::Pair | Form::Inject(_) | Form::Construct(..)))
    {
        let laws = shipped().laws.iter().filter(|law| law.holds_in(&world.language));
        let allowed = laws.filter(|law| !law.is_principle() || law.family.as_str() == "need_alias");
        let step = &mut translated.claim.steps[0];
        (step.relation, step.reason) =
            (Rel::Equivalent, Reason::By(allowed.map(|law| Ident::new(law.family)).collect()));
    }
    Ok(translated)
}

/// Both translations of one form, over the same metavariables.
fn agreement(
    schemas: [&Schema; 2],
    tables: &[Arc<Table>; 2],
    world: &World,
    name: Ident,
) -> Result<Translated, String> {
    let translate = |schema: &Schema, table| -> Result<_, Box<Diagnostic>> {
        let mut translator = schema.translator(table, world, name);
        let parts = schema.metas.iter().filter(|meta| meta.kind == MetaKind::Expression).flat_map(Meta::types);
        let types = parts
            .chain([&schema.ty])
            .map(|ty| translator.types.judgement("expr", ty).map(|ty| syntax::print_type(&ty)));
        Ok((types.collect::<Result<Vec<_>, _>>()?, schema.translate(translator, name, Rel::Equivalent)?))
    };
    let (these, mut first) = translate(schemas[0], &tables[0]).map_err(|error| error.message)?;
    let (those, second) = translate(schemas[1], &tables[1]).map_err(|error| error.message)?;
    if let Some((this, that)) = these.iter().zip(&those).find(|(this, that)| this != that) {
        return Err(format!("one translation has the type `{this}` where the other has `{that}`"));
    }
    let text = |binder| syntax::print_binder(binder, usize::MAX);
    let mut binders = first.claim.binders.iter().map(text).zip(second.claim.binders.iter().map(text));
    if let Some((this, that)) = binders.find(|(this, that)| this != that) {
        return Err(format!("one translation has `{this}` where the other has `{that}`"));
    }
    first.claim.steps[0].term = second.claim.first;
    Ok(first)
}
