//! Random claims: true ones by walks of the laws, and doubtful ones by a mutation.

use super::Generator;
use crate::elaborate::{Annotations, Surface, Theory, shipped, show_type};
use crate::kernel::{Context, Effects, Law, MetaKind, MetaRange, Op, Relation, Sort, Term, Type, TypeNode};
use crate::prove::walk::{Conditions, rewrite_at_random};
use crate::syntax::print_expr;

/// A walk stays within this many nodes.
const MAX_SIZE: u32 = 150;

#[derive(Clone, Copy, Default)]
pub(crate) struct Flavour {
    /// Absent to choose them at random.
    pub(crate) theories: Option<&'static [Theory]>,
    pub(crate) steps: usize,
    /// Walk by the principles too, on annotated types.
    pub(crate) contextual: bool,
    /// End with a change that no law justifies, which a hypothesis may then assume.
    pub(crate) mutated: bool,
    /// Have `rec` too. With `contextual`, most claims are then a `<=`.
    pub(crate) recursive: bool,
}

pub(crate) struct Sample<'a> {
    pub(crate) generator: Generator<'a>,
    pub(crate) left: Term,
    pub(crate) right: Term,
    relation: &'static str,
    hypothesis: Option<(Term, Term)>,
}

impl<'a> Sample<'a> {
    pub(crate) fn new(choices: &'a [u8], flavour: Flavour) -> Self {
        let mask = choices.first().copied().unwrap_or(0);
        // Control excludes `need`, so it is in use less often than the others.
        let is_in_use = |&theory: &Theory| match theory {
            Theory::Rec => flavour.recursive,
            _ => mask >> theory as u8 & 1 == 1 && (theory != Theory::Control || mask >= 128),
        };
        let theories: Vec<Theory> =
            flavour.theories.map_or_else(|| Theory::ALL.into_iter().filter(is_in_use).collect(), <[Theory]>::to_vec);
        let mut generator = Generator::new(choices.get(1..).unwrap_or_default(), &theories, flavour.contextual);
        let (ty, size) = (generator.any_type(Sort::Computation, 2), 4 + generator.below(56));
        let left = generator.term(ty, size);
        let mut sample = Self {
            generator,
            left,
            right: left,
            relation: if flavour.contextual { "~=" } else { "==" },
            hypothesis: None,
        };
        let language = sample.generator.language.clone();
        let laws =
            shipped().laws.iter().filter(|law| law.holds_in(&language) && (flavour.contextual || !law.is_principle()));
        let laws: Vec<&Law> = laws.map(|law| &law.law).filter(is_reversible).collect();
        for _ in 0..sample.generator.below(flavour.steps + 1) {
            sample.change(|generator, term| rewrite_at_random(generator, &laws, term, Conditions::Checked));
        }
        if flavour.recursive && flavour.contextual && sample.generator.below(4) > 0 {
            (0..=sample.generator.below(2)).for_each(|_| sample.change(lowered));
            (sample.left, sample.right, sample.relation) = (sample.right, sample.left, "<=");
        }
        if flavour.mutated {
            sample.mutate();
        }
        sample
    }

    /// The declarations that the claim needs.
    pub(crate) fn header(&self) -> String {
        let cells =
            if self.generator.language.uses(Theory::State) { "cell c : bool = true\ncell d : nat = 0\n" } else { "" };
        format!("{}type A\ntype Q : quiet\nctype C\n{cells}", self.generator.language.use_line())
    }

    /// A script with the claim that `left` and `right` are related.
    pub(crate) fn script(&self, left: Term, right: Term) -> String {
        let given = self
            .hypothesis
            .map_or(String::new(), |(from, to)| format!(" (given h : {} == {})", self.text(from), self.text(to)));
        let (left, right) = (self.text(left), self.text(right));
        format!("{}lemma sample{}{given} :\n  {left}\n  {}\n  {right}\n", self.header(), self.binders(), self.relation)
    }

    pub(crate) fn binders(&self) -> String {
        let Generator { store, language, metas, .. } = &self.generator;
        let sides = [self.left, self.right].into_iter().chain(self.hypothesis.into_iter().flat_map(<[Term; 2]>::from));
        let used =
            metas.iter().filter(|&&meta| sides.clone().any(|side| crate::prove::walk::mentions(store, side, meta)));
        let binder = |meta: &crate::kernel::Meta| {
            let show = |ty| show_type(store, &language.algebra, ty);
            let holes: Vec<String> =
                (0..).zip(&meta.holes).map(|(hole, &ty)| format!("h{hole} : {}", show(ty))).collect();
            let holes = if holes.is_empty() { String::new() } else { format!("[{}]", holes.join(", ")) };
            format!(
                " ({}{}{holes} : {})",
                if meta.kind == MetaKind::NeedVariable { "need " } else { "" },
                meta.name,
                show(meta.ty)
            )
        };
        used.map(|&meta| binder(store.meta(meta))).collect()
    }

    pub(crate) fn text(&self, term: Term) -> String {
        let Generator { store, language, .. } = &self.generator;
        print_expr(&Surface::new(store, &language.algebra, MetaRange::NONE, Annotations::Complete).expr(term), 100)
    }

    fn mutate(&mut self) {
        let kind = self.generator.below(4);
        let language = self.generator.language.clone();
        let principles: Vec<&Law> = shipped()
            .laws
            .iter()
            .filter(|law| law.is_principle() && law.holds_in(&language))
            .map(|law| &law.law)
            .collect();
        let mut replaced = None;
        self.change(|generator, term| {
            let other = match kind {
                0 | 1 => rewrite_at_random(generator, &principles, term, Conditions::Ignored)?,
                _ => generator.term(generator.store.type_of(term), 4),
            };
            replaced = Some((term, other));
            Some(other)
        });
        let is_closed = |term: Term| self.generator.store.free(term) == Context::EMPTY;
        self.hypothesis = replaced.filter(|&(from, to)| kind == 3 && is_closed(from) && is_closed(to));
    }

    /// Replaces one subterm of the right side by what `change` makes of it, at the first place where that is well typed.
    fn change(&mut self, mut change: impl FnMut(&mut Generator, Term) -> Option<Term>) {
        for _ in 0..8 {
            let position = self.generator.below(self.generator.store.size(self.right) as usize);
            let changed = replace(&mut self.generator, self.right, position as u32, &mut change);
            let store = &mut self.generator.store;
            let fits = |&term: &Term| {
                term != self.right
                    && store.size(term) <= MAX_SIZE
                    && store.join(store.type_of(term), store.type_of(self.left)).is_ok()
            };
            if let Some(changed) = changed.filter(fits) {
                self.right = changed;
                return;
            }
        }
    }
}

fn is_reversible(law: &&Law) -> bool {
    law.premises.is_empty() && law.relation != Relation::Below
}

/// A computation that is below this one.
fn lowered(generator: &mut Generator, term: Term) -> Option<Term> {
    let ((op, children), ty) = (generator.store.open(term), generator.store.type_of(term));
    if generator.store.after(Effects::DIVERGE, ty) != Ok(ty) {
        return None;
    }
    let (op, children) = match (op, generator.below(2)) {
        (Op::Rec(own), _) => (Op::Unrolled(own), vec![generator.term(Type::NAT, 2), children[0]]),
        (_, 0) => (Op::Diverge(ty), Vec::new()),
        _ => {
            let dead = generator.store.make_type(TypeNode::Returner(Effects::DIVERGE, Type::BOOL)).ok()?;
            (Op::To, vec![generator.term(dead, 4), generator.store.shift(term, 1).ok()?])
        }
    };
    generator.store.make(op, &children).ok()
}

/// `position` counts nodes in preorder.
fn replace(
    generator: &mut Generator,
    term: Term,
    mut position: u32,
    change: &mut dyn FnMut(&mut Generator, Term) -> Option<Term>,
) -> Option<Term> {
    let (op, mut children) = generator.store.open(term);
    if position == 0 || matches!(op, Op::Join) {
        return (generator.store.sort(generator.store.type_of(term)) != Sort::Label)
            .then(|| change(generator, term))
            .flatten();
    }
    position -= 1;
    let mut index = 0;
    while position >= generator.store.size(children[index]) {
        position -= generator.store.size(children[index]);
        index += 1;
    }
    let depth = generator.scope.len();
    if op.binds(index) > 0 {
        let bound = generator.store.bound_type(op, index, generator.store.type_of(children[0])).unwrap();
        generator.scope.push(bound);
    }
    let changed = replace(generator, children[index], position, change);
    generator.scope.truncate(depth);
    children[index] = changed?;
    generator.store.make(op, &children).ok()
}
