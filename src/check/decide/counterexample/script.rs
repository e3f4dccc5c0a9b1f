//! A counterexample as a script. One exists only once its script has been parsed and run.

use crate::check::load::Script;
use crate::check::programs::outcomes;
use crate::check::verdict::{Choice, Refutation};
use crate::elaborate::{Algebra, Annotations, Language, Needs, Surface, surface_type};
use crate::kernel::{CellId, MetaRange, Store, Term};
use crate::name::Name;
use crate::refute::cells_in;
use crate::syntax::{Decl, DeclKind, Expr, Ident, Source, Span, print_decl};
use std::sync::Arc;

const SCRIPT_WIDTH: usize = 90;

impl Refutation {
    /// Absent unless `script` is well formed and its two evals finish with different outcomes.
    pub(in crate::check::decide) fn replayed(
        script: String,
        choices: Vec<Choice>,
        context: Option<Expr>,
    ) -> Option<Self> {
        let loaded = Script::load(Arc::new(Source::new("<counterexample>", script.as_str())), None);
        let run = |side: &str| {
            loaded.decls.iter().enumerate().find_map(|(position, decl)| match &decl.kind {
                DeclKind::Eval { name, body, .. } if name.name.as_str() == side => {
                    outcomes(&loaded, position, body, None).ok()?.ok()
                }
                _ => None,
            })
        };
        let behaviours = [run("left")?, run("right")?];
        let [left, right] = behaviours.each_ref().map(std::collections::BTreeSet::from_iter);
        (loaded.errors.is_empty() && left != right).then_some(Self { step: None, script, choices, context, behaviours })
    }
}

/// The two programs as a script. Its effects are sets, as the kernel's are, whatever the claim's algebra.
pub(in crate::check::decide) fn as_script(store: &Store, language: &Language, programs: [Term; 2]) -> String {
    let algebra = Language::new(language.theories.clone()).algebra;
    let (needs, mut store) = (Needs::of(store, programs), store.clone());
    store.rename_apart();
    let store = &store;
    let mut surface = Surface::new(store, &algebra, MetaRange::NONE, Annotations::Complete).with_limit(usize::MAX);
    let cells = cells_in(store, programs).into_iter().map(|cell| cell_declaration(store, &algebra, cell));
    let evals = ["left", "right"].into_iter().zip(programs).map(|(name, program)| DeclKind::Eval {
        name: Ident::new(Name::new(name)),
        translation: None,
        body: surface.expr(program),
    });
    let declarations = needs.types(store, &algebra).into_iter().chain(cells).chain(needs.functions(store, &algebra));
    let lines =
        declarations.chain(evals).map(|kind| print_decl(&Decl { span: Span::default(), kind }, SCRIPT_WIDTH) + "\n");
    language.use_line() + &lines.collect::<String>()
}

pub(in crate::check::decide) fn cell_declaration(store: &Store, algebra: &Algebra, cell: CellId) -> DeclKind {
    let cell = store.cell(cell);
    let content =
        Surface::new(store, algebra, MetaRange::NONE, Annotations::Omitted).with_limit(usize::MAX).expr(cell.content);
    DeclKind::Cell { name: Ident::new(cell.name), ty: surface_type(store, algebra, cell.ty), content }
}
