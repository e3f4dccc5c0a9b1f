//! Types, cells, definitions, constants and properties: the declarations that only add to the scope.

use super::written_type::{Declared, TypeReader};
use crate::elaborate::build::Builder;
use crate::elaborate::effects::Grader;
use crate::elaborate::resolve::binders::bound_twice;
use crate::elaborate::resolve::draft::{Draft, Meaning, refused};

use super::constants::{constants_in, fixed_types};
use super::{Def, DefRole};
use crate::elaborate::resolve::unification::Shape;
use crate::elaborate::{Errors, Language, Scope, View};
use crate::kernel::{Abstract, Cell, CellId, Class, Effects, Sort, Store, Type, TypeNode};
use crate::syntax::{self, Bind, Decl, DeclKind, Diagnostic, Expr, Ident, Param, TypeClass};
use std::sync::Arc;

impl Scope {
    /// Claims, imports and translations add nothing here, and [`Scope::declare_group`] takes what may be recursive.
    pub(crate) fn declare(
        &mut self,
        store: &mut Store,
        position: usize,
        decl: &DeclKind,
        errors: &mut Errors,
    ) -> Vec<Diagnostic> {
        fn kept<T>(result: Result<T, Errors>, errors: &mut Errors) -> Option<T> {
            result.map_err(|found| errors.extend(found)).ok()
        }
        let (view, mut warnings) = (self.at(position), Vec::new());
        let declared = match decl {
            DeclKind::Abstract(names, class) => names.iter().try_for_each(|&name| {
                let ty = abstract_type(store, &self.language, name, *class)?;
                self.classes.push((ty, *class));
                self.types.declare(position, name, Some(Arc::new(Declared::plain(ty, name.span))))
            }),
            DeclKind::Alias { name, computation, ty } => {
                let sort = if *computation { Sort::Computation } else { Sort::Value };
                let alias = kept(TypeReader::new(view).read(store, ty, Some(sort)), errors);
                self.types.declare(position, *name, alias.map(Arc::new))
            }
            DeclKind::Cell { name, ty, content } => {
                let cell = kept(view.new_cell(store, *name, ty, content), errors);
                self.cells.declare(position, *name, cell)
            }
            DeclKind::Def { name, params, ty, body, is_recursive: false } => {
                let def = kept(view.definition(store, params, ty, body, &mut warnings), errors);
                self.defs.declare(position, *name, def.map(Arc::new))
            }
            DeclKind::Const { names, ty } => names.iter().try_for_each(|(name, params)| {
                let constant = kept(self.at(position).new_constant(store, *name, params, ty), errors);
                self.constants.extend(constant.as_ref().map(|&(meta, _)| (position, meta)));
                self.defs.declare(position, *name, constant.map(|(_, def)| Arc::new(def)))
            }),
            DeclKind::Property(params, claim) => {
                let property = kept(view.new_property(store, params, claim), errors);
                self.properties.declare(position, claim.name, property.map(Arc::new))
            }
            _ => Ok(()),
        };
        errors.extend(declared.err());
        warnings
    }

    /// Takes neighbours that are all `data`, or all `def rec`. They are filed under the position of the first.
    pub(crate) fn declare_group(
        &mut self,
        store: &mut Store,
        position: usize,
        group: &[Decl],
        errors: &mut Errors,
    ) -> Vec<Diagnostic> {
        if let DeclKind::Data(_) = group[0].kind {
            self.declare_data(store, position, group, errors);
            return Vec::new();
        }
        self.declare_recursive(store, position, group, errors)
    }
}

impl View<'_> {
    fn new_cell(self, store: &mut Store, name: Ident, ty: &syntax::Type, content: &Expr) -> Result<CellId, Errors> {
        // Counterexamples and certificates refer to a cell by its name.
        if store.cells().any(|cell| store.cell(cell).name == name.name) {
            let error = Diagnostic::new(
                name.span,
                format!("the cell `{}` is declared twice, here or in an imported file", name.name),
            );
            return Err(vec![error.help("rename one of them")]);
        }
        let def = self.definition(store, &[], ty, content, &mut Vec::new())?;
        if store.last_constant(def.body) > 0 {
            return Err(vec![Diagnostic::new(content.span(), "a cell's first content cannot have a constant in it")]);
        }
        if !store.is_ground(def.ty.skeleton) || store.is_polymorphic(def.ty.skeleton) {
            let error = Diagnostic::new(ty.span(), "a cell must have a ground type");
            return Err(vec![error.help("make it of `unit`, `bool`, `nat`, `*`, `+` and data types of those")]);
        }
        let cell = Cell { name: name.name, ty: def.ty.skeleton, content: def.body };
        store.declare_cell(cell).map_err(|refusal| vec![refused(content.span(), refusal)])
    }

    fn definition(
        self,
        store: &mut Store,
        params: &[Param],
        ty: &syntax::Type,
        body: &Expr,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Def, Errors> {
        let mut draft = Draft::new(store, self);
        let locals = draft.parameters(params);
        let declared = draft.read_type(ty, None);
        let mut quantified = draft.abstracts.clone();
        let shape = match &declared {
            Some(declared) => Shape::Known(declared.skeleton),
            None => draft.shapes.unknown(None),
        };
        let node = draft.fitting(body, shape, "the body");
        draft.finish_resolving()?;
        warnings.append(&mut draft.warnings);
        let ty = declared.ok_or_else(Vec::new)?;
        let params =
            locals.iter().filter_map(|&local| draft.locals[local as usize].declared.as_deref().cloned()).collect();
        let graded = Grader::new(draft).and_then(|mut grader| {
            locals.iter().try_for_each(|&local| grader.assume_local(local).map(drop))?;
            grader.ascribe(node, &ty)?;
            grader.solve().map(|()| grader)
        });
        let mut builder = Builder::new(graded.map_err(|error| vec![*error])?);
        let body = builder.term(node, &locals).map_err(|error| vec![error])?;
        let mut hidden = std::mem::take(&mut builder.grader.draft.abstracts);
        let store = builder.store();
        let fixed = fixed_types(store, &constants_in(store, [body]));
        quantified.retain(|ty| !fixed.contains(ty));
        hidden.retain(|ty| !quantified.contains(ty));
        let (language, role) = (self.language().top(), DefRole::Abbreviation);
        Ok(Def { params, ty, quantified, hidden, body, language, home: None, role })
    }
}

impl Draft<'_> {
    /// Brings a definition's parameters into scope.
    pub(super) fn parameters(&mut self, params: &[Param]) -> Vec<u32> {
        let mut locals = Vec::new();
        for param in params {
            let shape = self.shapes.unknown(None);
            let local = self.new_local(
                &Bind { name: Some(param.name.name), span: param.name.span, ty: Some(param.ty.clone()) },
                shape,
            );
            if let Some(Meaning::Local(earlier)) = self.names.insert(param.name.name, Meaning::Local(local)) {
                self.error(bound_twice(param.name, self.locals[earlier as usize].span));
            }
            locals.push(local);
        }
        locals
    }
}

pub(in crate::elaborate) fn abstract_type(
    store: &mut Store,
    language: &Language,
    name: Ident,
    class: TypeClass,
) -> Result<Type, Diagnostic> {
    let class = match class {
        TypeClass::Value => Class::Value(language.algebra.reach()),
        TypeClass::Quiet => Class::Value(language.top() & Effects::DIVERGE),
        TypeClass::Failing => Class::Value(language.top() & (Effects::DIVERGE | Effects::ERROR)),
        TypeClass::Ground => Class::Ground,
        TypeClass::Computation => Class::Computation(language.algebra.reach()),
    };
    store
        .make_type(TypeNode::Abstract(Abstract { name: name.name, class }))
        .map_err(|refusal| refused(name.span, refusal))
}
