//! A document's declarations, as a list for the editor.

use super::places::range;
use super::requests::{Answer, Question};
use crate::syntax::{self, Binder, Decl, DeclKind, Ident, Span, print_type};
use lsp_types::SymbolKind;
use serde_json::{Value, json};

struct Symbol {
    name: String,
    detail: String,
    kind: SymbolKind,
    whole: Span,
    heading: Span,
    parts: Vec<Symbol>,
}

pub(super) fn symbols(Question { document, workspace, .. }: &Question) -> Answer {
    let source = &document.source;
    let index = workspace.index(document);
    let (script, is_nested) =
        (&index.script.source, workspace.can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"));
    let own = index.script.decls.iter().filter(|decl| script.path_at(decl.span.start) == source.path);
    let symbols = own.flat_map(|decl| symbols_of(decl, &script.text));
    let nested = |own: &Symbol, children: Vec<Value>| {
        let (whole, heading) = (range(script, own.whole), range(script, own.heading));
        json!({"name": own.name, "detail": own.detail, "kind": own.kind, "range": whole, "selectionRange": heading, "children": children})
    };
    let flat = |own: &Symbol, container: Option<&str>| {
        let location = json!({"uri": document.uri, "range": range(script, own.whole)});
        json!({"name": own.name, "kind": own.kind, "location": location, "containerName": container.unwrap_or_default()})
    };
    let shown = symbols.flat_map(|own| match is_nested {
        true => vec![nested(&own, own.parts.iter().map(|part| nested(part, Vec::new())).collect())],
        false => {
            [flat(&own, None)].into_iter().chain(own.parts.iter().map(|part| flat(part, Some(&own.name)))).collect()
        }
    });
    Ok(shown.collect())
}

fn symbols_of(decl: &Decl, text: &str) -> Vec<Symbol> {
    let keyword = text[decl.span.range()].split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    let symbol = |name: &Ident, kind: SymbolKind, detail: &str, whole: Span| Symbol {
        name: name.name.as_str().into(),
        detail: detail.into(),
        kind,
        whole,
        heading: name.span,
        parts: Vec::new(),
    };
    let whole = |name: &Ident, kind: SymbolKind| symbol(name, kind, keyword, decl.span);
    let typed = |name: &Ident, kind: SymbolKind, ty: &syntax::Type| symbol(name, kind, &print_type(ty), decl.span);
    match &decl.kind {
        DeclKind::Use(_) | DeclKind::Import(_) | DeclKind::Library(_) => Vec::new(),
        DeclKind::Abstract(names, _) => {
            names.iter().map(|name| symbol(name, SymbolKind::TYPE_PARAMETER, keyword, name.span)).collect()
        }
        DeclKind::Alias { name, ty, .. } => vec![typed(name, SymbolKind::CLASS, ty)],
        DeclKind::Cell { name, ty, .. } => vec![typed(name, SymbolKind::VARIABLE, ty)],
        DeclKind::Def { name, ty, .. } => vec![typed(name, SymbolKind::FUNCTION, ty)],
        DeclKind::Expression(own) => vec![typed(&own.name, SymbolKind::FUNCTION, &own.ty)],
        DeclKind::Const { names, ty } => names.iter().map(|(name, _)| typed(name, SymbolKind::CONSTANT, ty)).collect(),
        DeclKind::Data(data) => {
            let parts = data.constructors.iter().map(|(name, _)| symbol(name, SymbolKind::CONSTRUCTOR, "", name.span));
            vec![Symbol { parts: parts.collect(), ..whole(&data.name, SymbolKind::ENUM) }]
        }
        DeclKind::Claim(claim) | DeclKind::Property(_, claim) => {
            let given = |binder: &Binder| match binder {
                Binder::Given { name, .. } => Some(symbol(name, SymbolKind::FIELD, "given", name.span)),
                Binder::Variables { .. } => None,
            };
            vec![Symbol {
                parts: claim.binders.iter().filter_map(given).collect(),
                ..whole(&claim.name, SymbolKind::PROPERTY)
            }]
        }
        DeclKind::Eval { name, .. } => vec![whole(name, SymbolKind::EVENT)],
        DeclKind::Whole(own) => vec![Symbol { name: own.title(), ..whole(&own.names[0], SymbolKind::PROPERTY) }],
        DeclKind::Algebra { name, .. }
        | DeclKind::Translation(syntax::Translation { name, .. })
        | DeclKind::Strategy(syntax::Strategy { name, .. })
        | DeclKind::Model(syntax::Model { name, .. }) => vec![whole(name, SymbolKind::MODULE)],
        // It stays in the list while it is being typed.
        DeclKind::Broken(names) => {
            let own = names.iter().find(|name| names.len() == 1 || !matches!(name.name.as_str(), "rec" | "expr"));
            own.map(|name| whole(name, SymbolKind::NULL)).into_iter().collect()
        }
    }
}
