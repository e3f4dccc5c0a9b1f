//! What `sound T` and `agree T1 T2` must prove: schematic claims, made from the rules and the clauses.

use super::schema::{FORMS, Schema, derived_forms, for_each_cell, with_schema_cells};
use crate::elaborate::shipped;
use crate::name::Name;
use crate::source::claim::Translated;
use crate::source::language::{Form, Meta, MetaKind, Term, Ty, World, patterns, surface};
use crate::source::semantics::{BODY, Calculus, DEMAND, DEREFERENCE, Entry, LIFT, OPERATIONS, Strategy, sides};
use crate::source::translation::{Table, form_text};
use crate::syntax::{self, Diagnostic, Ident, Reason, Rel, Span};
use std::sync::Arc;

/// The obligations of one `sound` or `agree`.
pub(crate) struct Obligations {
    pub(crate) all: Vec<Obligation>,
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

/// An evaluation context that runs `d` first. A frame must pass it, which is Lemma 4 for one frame.
const STRICT: &str = "d to y. «e y»";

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
        let world = with_schema_cells(world.clone());
        let strategy = table.strategy;
        let calculus = Calculus::new(strategy, &world);
        let equations = reductions(strategy, &calculus).into_iter().chain(movements(strategy, &calculus));
        let equations = equations.flat_map(|(name, text)| for_each_value(strategy, &calculus, name, text));
        let all = equations.filter_map(|(name, text)| {
            let mut schema =
                Schema::new(&world, strategy, sides(&text), world.top()).filter(|schema| schema.is_covered(&table))?;
            // Only by need does the induction rest on the frames. Elsewhere `to` needs an `F`, which a `bool` always has.
            if !strategy.by_need() && table.has_computation_types() {
                schema = at_bool(schema, &world, strategy)?;
            }
            let ident = Ident { name: Name::new(&format!("sound_{}_{name}", table.name)), span: place };
            Some(Obligation { name, claim: preservation(&schema, &table, &world, ident), schema })
        });
        Self { all: all.collect(), tables: [table.clone(), table], world }
    }

    pub(crate) fn binds_by_need(&self) -> bool {
        self.tables
            .iter()
            .any(|table| table.terms.values().any(|clause| !clause.binders.is_empty()) && table.binds_by_need())
    }

    /// One for each form that both translations cover.
    pub(crate) fn agree(tables: [Arc<Table>; 2], world: &World, place: Span) -> Self {
        let world = with_schema_cells(world.clone());
        let is_shared = |key: &str| tables.iter().all(|table| table.terms.contains_key(key));
        // What a variable means depends on what binds it, so its clause is compared under a binder if there is one.
        let variable = VARIABLES.into_iter().find(|&(key, _)| is_shared(key)).map_or("x", |(_, text)| text);
        let forms = FORMS.into_iter().filter(|&(key, _)| is_shared(key));
        let forms =
            forms.flat_map(|(key, text)| for_each_cell(key, if key == "variable" { variable } else { text }, "c"));
        let derived =
            derived_forms(&world).into_iter().filter(|(_, _, form)| tables.iter().all(|table| table.covers(form)));
        let all = forms.chain(derived.map(|(name, text, _)| (name, text))).filter_map(|(name, text)| {
            let [first, second] =
                tables.each_ref().map(|table| Schema::new(&world, table.strategy, [&text, &text], world.top()));
            let ident =
                Ident { name: Name::new(&format!("agree_{}_{}_{name}", tables[0].name, tables[1].name)), span: place };
            let claim = agreement([first.as_ref()?, second.as_ref()?], &tables, &world, ident);
            Some(Obligation { claim, name, schema: first? })
        });
        Self { all: all.collect(), tables, world }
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
        let [first, second] = &self.tables;
        let forms =
            FORMS.into_iter().filter(|(key, _)| first.terms.contains_key(key) != second.terms.contains_key(key));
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

fn reductions(strategy: Strategy, calculus: &Calculus) -> Vec<(String, String)> {
    let mut rules = calculus.rules.clone();
    if strategy.by_need() {
        rules.push((DEREFERENCE.0.to_owned(), DEREFERENCE.1.to_owned()));
    }
    // By value the rules are stated for variables. These carry them over to each form of value.
    if strategy.by_value() {
        for (binding, context) in
            [("beta", r"(\x. e[x]) ◇"), ("let", "let x = ◇ in e[x]"), ("let_strict", "let! x = ◇ in e[x]")]
        {
            let rule = |(form, value): &(String, String)| {
                (format!("{binding}_{form}"), format!("{context} ~> e[◇]").replace('◇', &format!("({value})")))
            };
            rules.extend(calculus.values.iter().map(rule));
        }
    }
    rules
}

/// `F[op. e] ~> op. F[e]`, and the same for a context that runs first and, by need, for an answer's binding.
fn movements(strategy: Strategy, calculus: &Calculus) -> Vec<(String, String)> {
    let by_need = [BODY, DEMAND].into_iter().filter(|_| strategy.by_need());
    let mut equations = Vec::new();
    for (name, frame) in calculus
        .frames
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .chain(by_need)
        .flat_map(|(name, text)| for_each_cell(name, text, "c"))
    {
        let mut movers = vec![(format!("frame_{name}"), STRICT.to_owned())];
        if strategy.by_need() && name != BODY.0 {
            movers.push((format!("{}_out_of_{name}", LIFT.0), LIFT.1.to_owned()));
        }
        for (operation, text) in OPERATIONS {
            let others = for_each_cell(operation, text, "d");
            // An operation may also be on the very cell that the frame is about to write.
            let own = for_each_cell(operation, text, "c")
                .into_iter()
                .filter(|(_, own)| frame.split_once(" := □").is_some_and(|(cell, _)| own.contains(cell)));
            let own = own.map(|(operation, text)| (format!("{operation}_same"), text));
            movers.extend(
                others.into_iter().chain(own).map(|(operation, text)| (format!("{operation}_out_of_{name}"), text)),
            );
        }
        equations.extend(movers.into_iter().map(|(rule, mover)| (rule, movement(&frame, &mover, name == BODY.0))));
    }
    equations
}

/// The continuations of `mover` may mention `x` if the frame binds it.
fn movement(frame: &str, mover: &str, binds: bool) -> String {
    let plug = |filler: &str| frame.replace('□', &format!("({filler})"));
    let (mut inside, mut outside) = (String::new(), String::new());
    for (position, part) in mover.split(['«', '»']).enumerate() {
        if position % 2 == 0 {
            inside += part;
            outside += part;
            continue;
        }
        let words: Vec<&str> = part.split(' ').chain(binds.then_some("x")).collect();
        let continuation =
            if words.len() == 1 { part.to_owned() } else { format!("{}[{}]", words[0], words[1..].join(", ")) };
        inside += &continuation;
        outside += &plug(&continuation);
    }
    format!("{} ~> {outside}", plug(&inside))
}

/// By value a variable stands for any value. Otherwise each form of value is a case, if it has the right type.
fn for_each_value(strategy: Strategy, calculus: &Calculus, name: String, text: String) -> Vec<(String, String)> {
    if strategy.by_value() || !text.contains('◇') {
        return vec![(name, text.replace('◇', "v0"))];
    }
    calculus
        .values
        .iter()
        .map(|(form, value)| (format!("{name}_{form}"), text.replace('◇', &format!("({value})"))))
        .collect()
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
