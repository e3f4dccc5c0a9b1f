//! Source types to ECBPV types, by a table's clauses.

use super::table::{Table, TypeClause};
use super::terms::uncovered;
use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{DataNames, DataType, Effectful, Passing, Term, Ty, World, annotation, applied};
use crate::stack::deep;
use crate::syntax::Rewritten;
use crate::syntax::{self, Diagnostic, Ident, Span, TypeClass, TypeKind};

/// A clause may use a part twice, so a translation can be exponentially larger than its source.
pub(super) const MAX_TRANSLATED_NODES: usize = 4_000_000;
/// Each node of the source adds this to the limit, so that length alone does not reach it.
const NODES_PER_SOURCE_NODE: usize = 16;

pub(crate) struct TypeTranslator<'a> {
    pub(crate) table: &'a Table,
    pub(crate) world: &'a World,
    /// Where in the script the thing being translated stands.
    pub(crate) place: Span,
    /// The abstract types met so far, as the translation has them.
    pub(crate) abstracts: Vec<(Name, TypeClass)>,
    pub(crate) nodes: usize,
    pub(super) limit: usize,
    /// Every annotation is read as allowing all effects.
    pub(crate) erases_effects: bool,
    /// The type of the whole program, which a `run` clause puts for the abstract types of the table.
    pub(crate) answer: Option<syntax::Type>,
}

impl TypeTranslator<'_> {
    /// The type of an expression, for the key `expr`, or of a variable, for `var`.
    pub(crate) fn judgement(&mut self, key: &str, typed: &Effectful) -> Rewritten<syntax::Type> {
        let (strategy, top) = (self.table.strategy, self.world.top());
        let mut typed =
            if self.erases_effects { typed.map_effects(strategy.passing, &mut |_| top) } else { typed.clone() };
        if key == "var" && strategy.by_value() {
            typed.effects = Effects::NONE;
        }
        self.by_clause(key, &[typed], Effects::NONE)
    }

    /// The type of what an expression of this type returns.
    pub(crate) fn value(&mut self, ty: &Ty) -> Rewritten<syntax::Type> {
        self.ty(ty, Effects::NONE)
    }

    /// That of a function from expressions to expressions, for the source type of such a function.
    pub(crate) fn jump(&mut self, function: &Ty) -> Rewritten<syntax::Type> {
        let [from, to] =
            [0, 1].map(|at| self.judgement("expr", &function.parts()[at].ty.clone().with(self.world.top())));
        Ok(TypeKind::Thunk(TypeKind::Function(TypeKind::Thunk(from?).into(), to?).into()).into())
    }

    /// Raises the limit for a term that is to be translated.
    pub(crate) fn make_room(&mut self, term: &Term) {
        self.limit = self.limit.saturating_add(term.size().saturating_mul(NODES_PER_SOURCE_NODE));
    }

    pub(crate) fn count_node(&mut self) -> Rewritten<()> {
        self.nodes += 1;
        if self.nodes <= self.limit {
            return Ok(());
        }
        Err(self.error(format!("the translation of this is larger than the limit of {} nodes", self.limit)).into())
    }

    pub(crate) fn error(&self, message: String) -> Diagnostic {
        Diagnostic::new(self.place, message)
    }

    /// `first` is the effect that happens before a computation of this type goes on.
    fn ty(&mut self, ty: &Ty, first: Effects) -> Rewritten<syntax::Type> {
        if let Ty::Data(own) = ty {
            return self.data(&own.0, &own.1, first);
        }
        let &Ty::Abstract(name, class) = ty else { return self.by_clause(ty.key(), ty.parts(), first) };
        let translated = match self.table.has_computation_types() {
            true => (Name::new(&format!("{name}_c")), TypeClass::Computation),
            false => (name, class),
        };
        self.named(translated)
    }

    fn named(&mut self, own @ (name, _): (Name, TypeClass)) -> Rewritten<syntax::Type> {
        match self.abstracts.iter().find(|(other, _)| *other == name) {
            None => self.abstracts.push(own),
            Some(&known) if known == own => {}
            Some(_) => {
                return Err(self
                    .error(format!("`{}` has a type `{name}` of its own", self.table.name))
                    .help("rename one of them")
                    .into());
            }
        }
        Ok(syntax::Type::new(self.place, TypeKind::Named(name)))
    }

    /// How constructors hold their fields, and what the data type is called then.
    pub(super) fn names_of(&self, data: &DataType) -> Rewritten<(Passing, DataNames)> {
        let passing = self.table.fields.filter(|_| self.table.covers_data(data));
        let passing = passing.ok_or_else(|| uncovered(self.table, "constructor", self.place))?;
        let missing = || self.error(format!("`{}` has no form in which its fields are thunks", data.name));
        Ok((passing, self.world.names_of(data.id, passing).ok_or_else(missing)?))
    }

    fn data(&mut self, data: &DataType, arguments: &[Effectful], first: Effects) -> Rewritten<syntax::Type> {
        let ((passing, names), place) = (self.names_of(data)?, self.place);
        let held = arguments.iter().map(|argument| match passing {
            Passing::Value => self.ty(&argument.ty, Effects::NONE),
            _ => Ok(syntax::Type::new(
                place,
                TypeKind::Thunk(self.by_clause("expr", std::slice::from_ref(argument), Effects::NONE)?),
            )),
        });
        let ty = syntax::Type::new(place, applied(names.ty, held.collect::<Rewritten<_>>()?));
        let is_computation = self.table.has_computation_types();
        Ok(if is_computation {
            syntax::Type::new(place, TypeKind::Returner(annotation(self.world, first), ty))
        } else {
            ty
        })
    }

    fn by_clause(&mut self, key: &str, parts: &[Effectful], first: Effects) -> Rewritten<syntax::Type> {
        let Some(clause) = self.table.types.get(key) else {
            let error = self.error(format!("the translation `{}` has no clause for the type `{key}`", self.table.name));
            return Err(error.help(format!("add `type [[{key}]] = ...;` to it")).into());
        };
        self.instantiate(&clause.body, clause, parts, first)
    }

    fn instantiate(
        &mut self,
        body: &syntax::Type,
        clause: &TypeClause,
        parts: &[Effectful],
        first: Effects,
    ) -> Rewritten<syntax::Type> {
        self.count_node()?;
        if let TypeKind::Named(name) = body.kind()
            && let Some(&own) = self.table.abstracts.iter().find(|(own, _)| own == name)
        {
            return match self.answer.clone().filter(|_| self.table.terms.contains_key("run")) {
                Some(answer) if own.1 == TypeClass::Computation => Ok(TypeKind::Returner(None, answer).into()),
                Some(answer) => Ok(answer),
                None => self.named(own),
            };
        }
        let listed = match body.kind() {
            TypeKind::Returner(Some(names), _) | TypeKind::Effectful(names, _) => {
                first | self.effects(names, clause, parts)?
            }
            _ => self.world.top(),
        };
        let annotation = annotation(self.world, listed);
        let mut inner = |inner: &syntax::Type, first| deep(|| self.instantiate(inner, clause, parts, first));
        let kind = match body.kind() {
            TypeKind::Product(left, right) => {
                TypeKind::Product(inner(left, Effects::NONE)?, inner(right, Effects::NONE)?)
            }
            TypeKind::Sum(left, right) => TypeKind::Sum(inner(left, Effects::NONE)?, inner(right, Effects::NONE)?),
            TypeKind::With(left, right) => TypeKind::With(inner(left, first)?, inner(right, first)?),
            TypeKind::Function(from, to) => TypeKind::Function(inner(from, Effects::NONE)?, inner(to, first)?),
            TypeKind::Thunk(part) => TypeKind::Thunk(inner(part, Effects::NONE)?),
            TypeKind::Stack(part) => TypeKind::Stack(inner(part, Effects::NONE)?),
            TypeKind::Returner(_, part) => TypeKind::Returner(annotation, inner(part, Effects::NONE)?),
            TypeKind::Effectful(_, part) => return inner(part, listed),
            TypeKind::Translate(part) => {
                let is_named =
                    |&(_, name): &(_, Name)| matches!(part.kind(), &TypeKind::Named(written) if written == name);
                let position = clause.parts.iter().position(is_named).ok_or_else(|| self.not_a_part(part))?;
                return self.ty(&parts[position].ty, first);
            }
            TypeKind::Named(_) | TypeKind::Applied(..) | TypeKind::Map(..) => return Err(self.not_a_part(body).into()),
            TypeKind::Record(fields) => {
                let fields = fields.iter().map(|(label, part)| Ok((*label, inner(part, first)?)));
                TypeKind::Record(fields.collect::<Rewritten<_>>()?)
            }
            constant => constant.clone(),
        };
        Ok(syntax::Type::new(self.place, kind))
    }

    fn effects(&self, names: &[Ident], clause: &TypeClause, parts: &[Effectful]) -> Rewritten<Effects> {
        names.iter().try_fold(Effects::NONE, |all, ident| {
            let of_part = clause.parts.iter().position(|&(effect, _)| effect == Some(ident.name));
            let effects = of_part.map(|position| parts[position].effects).or(Effects::named(ident.name.as_str()));
            let message = || format!("`{}` is neither an effect nor named by its type clause's pattern", ident.name);
            Ok(all | effects.ok_or_else(|| self.error(message()))?)
        })
    }

    fn not_a_part(&self, ty: &syntax::Type) -> Diagnostic {
        let error = self.error(format!("a type clause mentions `{}`", syntax::print_type(ty)));
        error.help("the only names in it are the file's abstract types, and those of its pattern in brackets: `[[A]]`")
    }
}
