//! What a declaration uses and nothing declares. Its uses are typed all the same, so that the error can say what to add.

use crate::elaborate::resolve::draft::{Draft, Form, NodeId};
use crate::elaborate::resolve::unification::Shape;
use crate::elaborate::scope::written_type::declaring;
use crate::elaborate::show_type;
use crate::kernel::{Sort, Type};
use crate::name::Name;
use crate::syntax::{Diagnostic, Edit, Expr, ExprKind, Fix, Ident, Span};

#[derive(Default)]
pub(in crate::elaborate) struct Gaps {
    /// Where a binder may be added, if the declaration is a claim.
    pub(in crate::elaborate) after_name: Option<u32>,
    /// How many bound variables with names are in scope.
    pub(in crate::elaborate::resolve) locals: usize,
    found: Vec<Gap>,
}

struct Gap {
    name: Name,
    kind: Kind,
    /// Its position among the draft's errors.
    error: usize,
    shape: Shape,
    holes: Vec<(Name, Shape)>,
    /// False if it might be meant to mention a bound variable, or has been used in two ways.
    is_certain: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::elaborate::resolve) enum Kind {
    Type,
    Cell,
    Variable,
    /// The holes of the variable whose name ends here.
    Holes(u32),
}

impl Gaps {
    /// How many of the draft's errors must stay, since a gap refers to the last of them.
    pub(in crate::elaborate::resolve) fn errors_in_use(&self) -> usize {
        self.found.last().map_or(0, |gap| gap.error + 1)
    }
}

impl Draft<'_> {
    /// The shape of something that lacks a declaration. `error` is reported at its first use only.
    pub(in crate::elaborate::resolve) fn gap(
        &mut self,
        name: Name,
        kind: Kind,
        error: impl FnOnce(&Self) -> Option<Diagnostic>,
    ) -> Option<Shape> {
        if let Some(gap) = self.gaps.found.iter().find(|gap| (gap.name, gap.kind) == (name, kind)) {
            return Some(gap.shape);
        }
        error(self).into_iter().for_each(|error| self.error(error));
        let (shape, error) =
            (self.shapes.unknown((kind == Kind::Cell).then_some(Sort::Value)), self.errors.len().checked_sub(1)?);
        let has_room = self.gaps.found.len() < crate::elaborate::resolve::draft::MAX_ERRORS - 1
            && error + 1 < crate::elaborate::resolve::draft::MAX_ERRORS;
        has_room.then(|| {
            self.gaps.found.push(Gap { name, kind, error, shape, holes: Vec::new(), is_certain: true });
            shape
        })
    }

    /// A use of a variable that lacks its binder, or its holes.
    pub(in crate::elaborate::resolve) fn undeclared(
        &mut self,
        name: Ident,
        kind: Kind,
        arguments: &[Expr],
        span: Span,
        error: impl FnOnce(&Self) -> Diagnostic,
    ) -> NodeId {
        let is_first = self.gaps.found.iter().all(|gap| (gap.name, gap.kind) != (name.name, kind));
        let Some(shape) = self.gap(name.name, kind, |draft| Some(error(draft))) else { return self.missing(span) };
        let hole = |(position, argument): (usize, &Expr)| {
            let name = match argument.kind() {
                &ExprKind::Var(name) if name.as_str().starts_with(char::is_lowercase) => name,
                _ => Name::new(&format!("x{}", position + 1)),
            };
            let filler = self.term(argument);
            (name, self.shape(filler))
        };
        let holes: Vec<(Name, Shape)> = arguments.iter().enumerate().map(hole).collect();
        if let Some(gap) = self.gaps.found.iter_mut().find(|gap| (gap.name, gap.kind) == (name.name, kind)) {
            if is_first {
                gap.holes.clone_from(&holes);
            }
            let fits = gap.holes.len() == holes.len()
                && gap.holes.iter().zip(&holes).all(|(own, found)| self.shapes.unify(self.store, own.1, found.1));
            gap.is_certain &= fits && (!holes.is_empty() || self.gaps.locals == 0);
        }
        self.push(Form::Missing, &[], span, shape)
    }

    /// Adds to the error of each gap what its uses have shown.
    pub(in crate::elaborate::resolve) fn fill_gaps(&mut self) {
        for gap in std::mem::take(&mut self.gaps.found) {
            let error = self.errors[gap.error].clone();
            self.errors[gap.error] = self.mended(&gap, error.clone()).unwrap_or(error);
        }
    }

    fn mended(&mut self, gap: &Gap, error: Diagnostic) -> Option<Diagnostic> {
        let name = gap.name.as_str();
        if gap.kind == Kind::Type {
            return Some(declaring(error, name, self.shapes.sort(self.store, gap.shape)?));
        }
        let mut shown = |shape| {
            let skeleton = self.skeleton(shape, error.span).ok()?;
            let top = self.view.language().top();
            let ty = self.store.regrade(skeleton, top, top).ok()?;
            Some((ty, show_type(self.store, &self.view.language().algebra, ty)))
        };
        let holes = gap
            .holes
            .iter()
            .map(|&(hole, shape)| Some(format!("{hole} : {}", shown(shape)?.1)))
            .collect::<Option<Vec<_>>>()?;
        let holes = if holes.is_empty() { String::new() } else { format!("[{}]", holes.join(", ")) };
        // Any longer name is likelier to be misspelt, or to be meant as something that is defined.
        let is_letter = name.trim_end_matches(|letter: char| !letter.is_alphabetic()).chars().count() == 1;
        match gap.kind {
            Kind::Cell => {
                let content = match shown(gap.shape)?.0 {
                    Type::BOOL => "bool = true",
                    Type::NAT => "nat = 0",
                    _ => return None,
                };
                let declaration = format!("cell {name} : {content}");
                let is_misspelt = error.help.as_ref().is_some_and(|help| help.starts_with("did you mean"));
                (!is_misspelt).then(|| {
                    error.help(format!("declare it above, as in `{declaration}`")).fix(Fix::Declare(declaration))
                })
            }
            Kind::Holes(place) if gap.is_certain => Some(
                error.help(format!("to give it holes, bind it as `{name}{holes}`")).edit([Edit::insert(place, holes)]),
            ),
            Kind::Variable if gap.is_certain && is_letter && name.is_ascii() && error.fix.is_some() => {
                let binder = format!("({name}{holes} : {})", shown(gap.shape)?.1);
                let edit = Edit::insert(self.gaps.after_name?, format!(" {binder}"));
                Some(error.help(format!("bind it before the colon, as in `{binder}`")).edit([edit]))
            }
            _ => None,
        }
    }
}
