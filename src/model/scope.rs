//! The models that a file can name: the shipped ones, its own and those that it imports.

use super::table::Model;
use crate::elaborate::{Errors, Names};
use crate::name::Name;
use crate::syntax::{self, DeclKind, Diagnostic, Ident};
use std::sync::{Arc, LazyLock};

pub(crate) const SHIPPED_TEXT: &str = include_str!("../../axioms/models.ecbpv");

/// Their clauses are checked by a test, not at every start.
static SHIPPED: LazyLock<Vec<Arc<Model>>> = LazyLock::new(|| {
    let mut models: Vec<Arc<Model>> = Vec::new();
    for decl in syntax::parse_script(SHIPPED_TEXT).0 {
        let DeclKind::Model(written) = decl.kind else { continue };
        let base = models.iter().find(|model| written.base.is_some_and(|base| base.name == model.name));
        models.push(Arc::new(Model::read(&written, base.map(Arc::as_ref)).expect("a shipped model is well formed")));
    }
    models
});

#[derive(Clone, Default)]
pub(crate) struct Models {
    own: Names<Arc<Model>>,
}

impl Models {
    pub(crate) fn is_shipped(name: Name) -> bool {
        SHIPPED.iter().any(|model| model.name == name)
    }

    /// Nothing if there is no model of this name. Its declaration may have failed.
    pub(crate) fn find(&self, position: usize, name: Name) -> Option<Result<Arc<Model>, Errors>> {
        let shipped = || SHIPPED.iter().find(|model| model.name == name).cloned().map(Ok);
        self.own.find(position, name).map(|entry| entry.item.clone().ok_or_else(Vec::new)).or_else(shipped)
    }

    pub(crate) fn require(&self, position: usize, Ident { name, span }: Ident) -> Result<Arc<Model>, Errors> {
        self.find(position, name).unwrap_or_else(|| {
            let known: Vec<&str> =
                SHIPPED[1..].iter().map(|model| model.name.as_str()).chain(self.own.names(position)).collect();
            let error = Diagnostic::new(span, format!("there is no model `{name}`"));
            Err(vec![error.help(format!("the models are {}", known.join(", "))).suggest(name.as_str(), known)])
        })
    }

    /// `fault_in` gives the first error of a script.
    pub(crate) fn declare(
        &mut self,
        position: usize,
        written: &syntax::Model,
        fault_in: &dyn Fn(&str) -> Option<String>,
    ) -> Result<(), Errors> {
        let checked = |model: Model| {
            let fault = model.trials()?.into_iter().find_map(|(span, script)| Some((span, fault_in(&script)?)));
            let Some((span, message)) = fault else { return Ok(Arc::new(model)) };
            Err(Diagnostic::new(span, format!("a clause of this model does not keep types: {message}")))
        };
        let base = written.base.map(|base| self.require(position, base)).transpose();
        let model =
            base.and_then(|base| Model::read(written, base.as_deref()).and_then(checked).map_err(|error| vec![error]));
        self.own.declare(position, written.name, model.as_ref().ok().cloned()).map_err(|error| vec![error])?;
        model.map(drop)
    }

    pub(crate) fn name_broken(&mut self, position: usize, name: Name) {
        self.own.declare_broken(position, name);
    }

    pub(crate) fn import(&mut self, position: usize, (other, file): (&Self, usize)) {
        self.own.import(
            position,
            (&other.own, file),
            |model| Some(Arc::clone(model)),
            |one, other| one.text() == other.text(),
        );
    }
}
