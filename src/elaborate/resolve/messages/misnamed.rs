//! What is said of a name that is not bound, or whose holes are not filled.

use super::gaps::Kind;
use crate::elaborate::resolve::draft::{Draft, Meaning, NodeId};
use crate::kernel::TypeNode;
use crate::name::Name;
use crate::syntax::{Diagnostic, Expr, ExprKind, Fix, Ident, Order, Span};

impl Draft<'_> {
    #[cold]
    pub(in crate::elaborate::resolve) fn wrong_count(
        &mut self,
        name: Ident,
        holes: usize,
        arguments: &[Expr],
        span: Span,
        declared: Option<Span>,
    ) -> NodeId {
        self.error(misfilled(name.name, holes, arguments.len(), span, declared));
        self.missing(span)
    }

    /// The same for a metavariable.
    #[cold]
    pub(in crate::elaborate::resolve) fn wrong_holes(
        &mut self,
        name: Ident,
        variable: u32,
        arguments: &[Expr],
        span: Span,
    ) -> NodeId {
        let signature = &self.signatures[variable as usize];
        let error = misfilled(name.name, signature.holes.len(), arguments.len(), span, Some(signature.span));
        let is_bound = |hole: &Name| matches!(self.names.get(hole), Some(Meaning::Local(_)));
        if arguments.is_empty()
            && signature.hole_names.len() == signature.holes.len()
            && signature.hole_names.iter().all(is_bound)
        {
            let holes: Vec<&str> = signature.hole_names.iter().map(|hole| hole.as_str()).collect();
            let filled = format!("{}[{}]", name.name, holes.join(", "));
            self.error(error.help(format!("write `{filled}`")).replace(filled));
        } else if !signature.holes.is_empty() {
            self.error(error);
        } else if self.takes_an_argument(variable) {
            let apply =
                |function, argument: &Expr| ExprKind::Apply(Expr::from(function), argument.clone(), Order::OperandLast);
            self.respell(
                &Expr::new(span, ExprKind::Elided),
                error.message,
                arguments.iter().fold(ExprKind::Var(name.name), apply),
            );
        } else {
            return self.undeclared(name, Kind::Holes(signature.span.end), arguments, span, |_| error);
        }
        self.missing(span)
    }

    /// Reports `N x` and `N(x, y)`, where `N` has holes and is no function.
    #[inline]
    pub(in crate::elaborate::resolve) fn is_unfilled(&mut self, application: &Expr) -> bool {
        let ExprKind::Apply(function, argument, Order::OperandLast) = application.kind() else { return false };
        let &ExprKind::Var(name) = function.kind() else { return false };
        let Some(&Meaning::Variable(variable)) = self.names.get(&name) else { return false };
        let holes = self.signatures[variable as usize].holes.len();
        let fillers = spread(vec![argument.clone()], holes);
        let is_unfilled = fillers.len() == holes && !self.takes_an_argument(variable);
        if is_unfilled {
            let message = format!("`{name}` is no function: what fills its holes stands in square brackets");
            self.respell(application, message, ExprKind::Fill(Ident::new(name), fillers));
        }
        is_unfilled
    }

    /// The same for a definition, as in `append xs ys`.
    pub(in crate::elaborate::resolve) fn lacks_brackets(
        &mut self,
        application: &Expr,
        name: Name,
        arguments: Vec<Expr>,
    ) -> bool {
        let def = self.view.scope.defs.find(self.view.position, name).filter(|_| !self.names.contains_key(&name));
        let Some(wanted) = def.and_then(|entry| Some(entry.item.as_ref()?.params.len())) else { return false };
        let arguments = if arguments.len() == 1 { spread(arguments, wanted) } else { arguments };
        let is_call = arguments.len() == wanted;
        if is_call {
            let message = format!("the arguments of the definition `{name}` stand in square brackets");
            self.respell(application, message, ExprKind::Fill(Ident::new(name), arguments));
        }
        is_call
    }

    #[cold]
    pub(in crate::elaborate::resolve) fn unbound(&self, name: Ident) -> Diagnostic {
        let (scope, position, text) = (self.view.scope, self.view.position, name.name.as_str());
        let error = Diagnostic::new(name.span, format!("`{text}` is not bound"));
        if let Some((_, later)) = scope.defs.declared_later(position, name.name) {
            let help =
                "a definition must come before its uses; one that calls itself, or its neighbour, is a `def rec`";
            return error.related(later, "it is defined only here").help(help);
        }
        if scope.cells.find(position, name.name).is_some() {
            return error.help(format!("`{text}` is a cell: write `!{text}` or `read {text} as x. …`"));
        }
        if scope.properties.find(position, name.name).is_some() {
            return error.help(format!("`{text}` is a property: it stands alone, as a claim or a hypothesis"));
        }
        let known = self.names.keys().map(|name| name.as_str()).chain(scope.defs.names(position));
        let error = error.help(format!("bind it before the colon, as in `({text} : A)`")).fix(Fix::Foreign);
        // Any one letter is near any other.
        if text.chars().count() > 1 {
            error.suggest(text, known.chain(["true", "false", "return", "thunk", "force"]))
        } else {
            error
        }
    }

    fn takes_an_argument(&self, variable: u32) -> bool {
        let node = self.store.type_node(self.signatures[variable as usize].ty.skeleton);
        let node = if let TypeNode::Thunk(inside) = node { self.store.type_node(inside) } else { node };
        matches!(node, TypeNode::Function(..) | TypeNode::Map(..))
    }
}

/// Takes a last tuple apart, until there are this many terms.
fn spread(mut terms: Vec<Expr>, count: usize) -> Vec<Expr> {
    while terms.len() < count
        && let Some(ExprKind::Pair(first, rest)) = terms.last().map(|last| last.kind().clone())
    {
        terms.splice(terms.len() - 1.., [first, rest]);
    }
    terms
}

pub(in crate::elaborate) fn miscounted(name: Name, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let count = |count: usize| match count {
        0 => "no arguments".to_string(),
        1 => "one argument".to_string(),
        _ => format!("{count} arguments"),
    };
    Diagnostic::new(span, format!("`{name}` takes {}, but is given {}", count(wanted), count(given)))
}

fn misfilled(name: Name, holes: usize, given: usize, span: Span, declared: Option<Span>) -> Diagnostic {
    let mut error = miscounted(name, holes, given, span);
    error.related.extend(declared.map(|span| (span, format!("`{name}` is bound here"))));
    match holes {
        0 => error.help(format!("to give it holes, bind it as in `({name}[x : A] : C)`")),
        _ => error.help(format!("write `{name}[{}]`", vec!["…"; holes].join(", "))),
    }
}
