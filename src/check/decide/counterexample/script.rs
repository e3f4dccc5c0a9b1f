//! A counterexample as a script. One exists only once its script has been parsed and run.

use crate::check::load::Script;
use crate::check::programs::observed;
use crate::check::verdict::{Choice, Outcome, Refutation};
use crate::elaborate::{Algebra, Annotations, Language, Needs, Surface, Theory, surface_type};
use crate::kernel::{CellId, MetaRange, Op, Relation, Store, Term};
use crate::machine::{Limits, Observed, Tail, are_apart};
use crate::name::Name;
use crate::prove::subterms;
use crate::refute::cells_in;
use crate::syntax::{Decl, DeclKind, Expr, Ident, Source, Span, print_decl};
use std::sync::Arc;

const SCRIPT_WIDTH: usize = 90;

/// A recursion is run no further than it takes to see the difference.
const FUELS: [u64; 3] = [20_000, 1_000_000, Limits::EVAL.fuel];

impl Refutation {
    /// Absent unless `script` is well formed, and what is seen of its two evals shows that the relation fails.
    pub(in crate::check::decide) fn replayed(
        script: String,
        relation: Relation,
        choices: Vec<Choice>,
        context: Option<Expr>,
    ) -> Option<Self> {
        let loaded = Script::load(Arc::new(Source::new("<counterexample>", script.as_str())), None);
        let run = |side: &str, fuel: u64| {
            loaded.decls.iter().enumerate().find_map(|(position, decl)| match &decl.kind {
                DeclKind::Eval { name, body, .. } if name.name.as_str() == side => {
                    observed(&loaded, position, body, fuel)
                }
                _ => None,
            })
        };
        let fuels = if loaded.scope.language.uses(Theory::Rec) { &FUELS[..] } else { &FUELS[FUELS.len() - 1..] };
        let (behaviours, loops) = fuels.iter().filter(|_| loaded.errors.is_empty()).find_map(|&fuel| {
            let [(left, one), (right, other)] = [run("left", fuel)?, run("right", fuel)?];
            shortest_apart([left, right], relation).zip(Some([one, other]))
        })?;
        Some(Self { step: None, script, choices, context, behaviours, loops })
    }
}

/// The two programs as a script. Its effects are sets, as the kernel's are, whatever the claim's algebra.
pub(in crate::check::decide) fn as_script(store: &Store, language: &Language, programs: [Term; 2]) -> String {
    let algebra = Language::new(language.theories.clone()).algebra;
    let (needs, mut store) = (Needs::of(store, programs), store.clone());
    store.rename_apart();
    let store = &store;
    let bodies = Vec::from_iter(needs.definitions.iter().map(|&own| store.definition(own).body).chain(programs));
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
    // A definition of another file may have brought a recursion.
    let has_recursion =
        subterms(store, &bodies).into_iter().any(|term| matches!(store.op(term), Op::Rec(_) | Op::Unrolled(_)));
    let added = (has_recursion && !language.uses(Theory::Rec)).then_some(Theory::Rec);
    Language::new(language.theories.iter().copied().chain(added).collect()).use_line() + &lines.collect::<String>()
}

pub(in crate::check::decide) fn cell_declaration(store: &Store, algebra: &Algebra, cell: CellId) -> DeclKind {
    let cell = store.cell(cell);
    let content =
        Surface::new(store, algebra, MetaRange::NONE, Annotations::Omitted).with_limit(usize::MAX).expr(cell.content);
    DeclKind::Cell { name: Ident::new(cell.name), ty: surface_type(store, algebra, cell.ty), content }
}

/// The behaviours, if they are apart. Of a run that was not seen to its end, few more lines are kept than show that.
fn shortest_apart(sides: [Vec<Outcome>; 2], relation: Relation) -> Option<[Vec<Outcome>; 2]> {
    let is_open = |outcome: &Outcome| outcome.tail() == Tail::Unknown;
    let apart = |lines: usize| {
        let cut = |outcome: &Outcome| Outcome {
            output: outcome.output.iter().take(if is_open(outcome) { lines } else { usize::MAX }).cloned().collect(),
            end: outcome.end.clone(),
            repeats: outcome.repeats.clone(),
        };
        let cut = sides.each_ref().map(|side| Vec::from_iter(side.iter().map(cut)));
        are_apart(&cut[0].iter().cloned().collect(), relation, &cut[1].iter().cloned().collect()).then_some(cut)
    };
    let longest = sides.iter().flatten().filter(|outcome| is_open(outcome)).map(|outcome| outcome.output.len()).max();
    let mut lengths = std::iter::successors(Some(1), |&lines| (lines < longest?).then_some(2 * lines));
    let mut found = lengths.find_map(apart)?;
    found.iter_mut().for_each(Vec::dedup);
    Some(found)
}
