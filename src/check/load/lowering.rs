//! Claims and terms about the source language, as claims and terms of ECBPV.

use crate::elaborate::{Errors, View};
use crate::kernel::{self, Op, Store, Type};
use crate::machine::{self, Constructor, End, Limits};
use crate::name::Name;
use crate::source::{Content, Expander, Program, Statement, Surroundings, Translations, World};
use crate::syntax::{self, DeclKind, Expr, Ident, Span, TypeClass};
use std::borrow::Cow;

/// Abstract types of one declaration alone.
type LocalTypes = Vec<(Name, TypeClass)>;

/// A place in a script, with what has been declared before it.
#[derive(Clone, Copy)]
pub(crate) struct Lowering<'a> {
    pub(in crate::check) view: View<'a>,
    pub(in crate::check) store: &'a Store,
    pub(in crate::check) translations: &'a Translations,
    pub(in crate::check) position: usize,
    /// The text that the terms were parsed from.
    pub(in crate::check) text: &'a str,
}

pub(crate) struct Lowered<'a> {
    pub(crate) claim: Cow<'a, syntax::Claim>,
    pub(crate) types: LocalTypes,
    /// What it says of source expressions, if it is a claim `in` a translation.
    pub(in crate::check) statement: Option<Statement>,
}

impl Lowering<'_> {
    pub(crate) fn claim<'c>(self, claim: &'c syntax::Claim) -> Result<Lowered<'c>, Errors> {
        if let Some(name) = claim.translation {
            let table = self.translations.find(self.position, name)?;
            let (statement, translated) = Statement::new(self.surroundings(&self.world()), table, claim)?;
            return Ok(Lowered {
                claim: Cow::Owned(translated.claim),
                types: translated.types,
                statement: Some(statement),
            });
        }
        let end = claim.steps.last().map_or(claim.name.span, |step| step.term.span());
        let (claim, types) = self.expanded(claim, claim.name.span.to(end), |expander, claim| expander.claim(claim))?;
        Ok(Lowered { claim, types, statement: None })
    }

    /// A term of ECBPV, with each `[[ e ]]@T` in it translated.
    pub(in crate::check) fn term(self, expr: &Expr) -> Result<(Expr, LocalTypes), Errors> {
        let (expr, types) = self.expanded(expr, expr.span(), |expander, expr| *expr = expander.term(expr))?;
        Ok((expr.into_owned(), types))
    }

    pub(in crate::check) fn declaration(self, decl: &DeclKind) -> Result<Cow<'_, DeclKind>, Errors> {
        if let DeclKind::Property(params, claim) = decl {
            let Lowered { claim, types, .. } = self.claim(claim)?;
            let error = syntax::Diagnostic::new(
                claim.name.span,
                "a translation in a property cannot have an abstract type in it",
            );
            return if types.is_empty() {
                Ok(Cow::Owned(DeclKind::Property(params.clone(), claim.into_owned())))
            } else {
                Err(vec![error])
            };
        }
        let (DeclKind::Def { body, .. } | DeclKind::Cell { content: body, .. }) = decl else {
            return Ok(Cow::Borrowed(decl));
        };
        let (lowered, types) = self.expanded(decl, body.span(), |expander, decl| {
            if let DeclKind::Def { params, .. } = &*decl {
                params.iter().for_each(|param| expander.bind(param.name.name));
            }
            if let DeclKind::Def { body, .. } | DeclKind::Cell { content: body, .. } = decl {
                *body = expander.term(body);
            }
        })?;
        if types.iter().any(|&(_, class)| class == TypeClass::Computation) {
            let error = syntax::Diagnostic::new(
                body.span(),
                "this translation makes an abstract type a computation type, which has no name here",
            );
            return Err(vec![
                error.help("leave the annotation inside `[[ ]]` out: the definition's own type says enough"),
            ]);
        }
        Ok(lowered)
    }

    /// A closed source expression, under the translation `name`.
    pub(crate) fn program(self, name: Ident, expr: &Expr) -> Result<Program, Errors> {
        Program::new(self.surroundings(&self.world()), self.translations.find(self.position, name)?, expr)
    }

    /// The type of the smallest source expression at `offset`.
    pub(in crate::check) fn source_type_at(
        self,
        name: Ident,
        claim: &syntax::Claim,
        offset: u32,
    ) -> Option<(Span, syntax::Type)> {
        let table = self.translations.find(self.position, name).ok()?;
        crate::source::type_at(self.surroundings(&self.world()), &table, claim, offset)
    }

    pub(in crate::check) fn world(self) -> World {
        let world = World::new(self.view, self.store, |cell| content(self.store, cell));
        self.translations.lazy.complete(world, self.view, self.store, self.position)
    }

    fn surroundings<'w>(self, world: &'w World) -> Surroundings<'w>
    where
        Self: 'w,
    {
        self.translations.definitions.surroundings(self.view, self.store, world, self.position)
    }

    /// Most terms have no `[[ ]]`, and looking at their text is much quicker than copying them.
    fn expanded<T: Clone>(
        self,
        item: &T,
        span: Span,
        expand: impl FnOnce(&mut Expander, &mut T),
    ) -> Result<(Cow<'_, T>, LocalTypes), Errors> {
        if self.text.get(span.range()).is_some_and(|text| !text.contains('@')) {
            return Ok((Cow::Borrowed(item), Vec::new()));
        }
        let (world, mut item) = (self.world(), item.clone());
        let (translations, position) = (self.translations, self.position);
        let mut expander = Expander {
            surroundings: self.surroundings(&world),
            translations,
            position,
            labels: Vec::new(),
            hiding: Vec::new(),
            types: Vec::new(),
            errors: None,
        };
        expand(&mut expander, &mut item);
        expander.errors.map_or(Ok((Cow::Owned(item), expander.types)), Err)
    }
}

/// A cell's first content may be any closed value, such as `1 + 2`, so the machine computes it.
fn content(store: &Store, cell: kernel::Cell) -> Option<Content> {
    let mut store = store.clone();
    let program = store.make(Op::Return, &[cell.content]).ok()?;
    let End::Return(value) = machine::run(&store, program, Limits::EVAL).ok()?.pop_first()?.end else { return None };
    match (cell.ty, value.into_iter().next()?) {
        (Type::UNIT, _) => Some(Content::Unit),
        (Type::BOOL, tag) => Some(Content::Bool(tag == Constructor::Inl)),
        (_, Constructor::Number(number)) => Some(Content::Number(number)),
        _ => None,
    }
}
