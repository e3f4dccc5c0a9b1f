//! The equation at which a proof stuck, as a lemma of its own.

use crate::check::decide::claim::{ElaboratedClaim, type_declaration, written_relation};
use crate::check::decide::declaration::Subject;
use crate::elaborate::{Annotations, Options, Surface, surface_binder};
use crate::kernel::{Meta, MetaKind, Relation, Sort, Term};
use crate::name::Name;
use crate::refute::Effort;
use crate::syntax::{self, Binder, Claim, Decl, DeclKind, Ident, Keyword, Namespace, Reason, Span, Step};
use rustc_hash::FxHashSet;

/// Nobody would paste a larger side.
const MAX_NODES: u32 = 400;
const MAX_PLACES: usize = 12;
const WIDTH: usize = 90;

/// Two terms under the same binders.
#[derive(Clone, Copy)]
struct Place {
    sides: [Term; 2],
    /// How many variables are bound around them.
    depth: usize,
}

impl ElaboratedClaim<'_> {
    /// Cuts `path` back to the smallest place whose sides a quick search cannot tell apart, and states their equation.
    pub(in crate::check::decide) fn stuck_lemma(
        &mut self,
        relation: Relation,
        sides: [Term; 2],
        path: &mut Vec<usize>,
    ) -> Option<String> {
        if matches!(self.declaration.subject, Some(Subject::Obligation(..))) {
            return None;
        }
        let (mut places, mut hints) = (vec![Place { sides, depth: 0 }], Vec::new());
        for &position in path.iter() {
            let sides = places[places.len() - 1].sides;
            if self.store.op(sides[0]).binds(position) > 0 {
                hints.push(sides.into_iter().find_map(|side| self.store.hints(side)[usize::from(position == 2)]));
            }
            places.push(Place { sides: sides.map(|side| self.store.children(side)[position]), depth: hints.len() });
        }
        let (view, types) = (self.declaration.view(), self.undeclared_types());
        for length in (0..places.len()).rev().take(MAX_PLACES).chain([0]) {
            let Some(lemma) = self.lemma_at(places[length], &hints, relation) else { continue };
            let Ok(stated) = view.claim(&mut self.store, &lemma, Options { types: &types, ..Options::default() })
            else {
                continue;
            };
            if length > 0 && self.find(stated.law, stated.grades.as_deref(), None, Effort::QUICK).is_ok() {
                continue;
            }
            path.truncate(length);
            let lemma = Decl { span: Span::default(), kind: DeclKind::Claim(lemma) };
            let declarations = types.into_iter().map(type_declaration).chain([lemma]);
            return Some(declarations.map(|decl| syntax::print_decl(&decl, WIDTH) + "\n").collect());
        }
        None
    }

    fn lemma_at(&mut self, Place { sides, depth }: Place, hints: &[Option<Name>], relation: Relation) -> Option<Claim> {
        if sides.iter().any(|&side| self.store.size(side) > MAX_NODES) {
            return None;
        }
        let free = self.store.merge(self.store.free(sides[0]), self.store.free(sides[1])).ok()?;
        let (store, view) = (&self.store, self.declaration.view());
        let own = self.claim.law.variables.iter().chain(store.constants().iter().copied());
        let mut taken: FxHashSet<Name> = own.map(|meta| store.meta(meta).name).collect();
        let (mut names, mut added) = (vec![Name::new("_"); depth], Vec::new());
        for (index, ty) in store.variables(free).collect::<Vec<_>>().into_iter().rev() {
            let level = depth.checked_sub(index as usize + 1)?;
            let stem = hints[level].map_or("x", Name::as_str);
            let mut numbered = (1..).map(|number| Name::new(&format!("{stem}{number}")));
            let name = Some(Name::new(stem))
                .filter(|&name| taken.insert(name))
                .or_else(|| numbered.find(|&name| taken.insert(name)))?;
            let kind = if store.sort(ty) == Sort::Computation { MetaKind::NeedVariable } else { MetaKind::Term };
            names[level] = name;
            added.push(surface_binder(
                store,
                &view.language().algebra,
                &Meta { name, kind, holes: Default::default(), ty },
                &[],
            ));
        }
        let mut surface =
            Surface::new(store, &view.language().algebra, self.claim.law.variables, Annotations::Complete)
                .under(&names);
        let [first, term] = sides.map(|side| surface.expr(side));
        let mut lemma = Claim {
            keyword: Keyword::Lemma,
            synonym: None,
            name: Ident::new(Name::new(&format!("{}_stuck", self.written.name.name))),
            translation: None,
            binders: [self.binders(), added].concat(),
            first,
            steps: vec![Step { relation: written_relation(relation), term, reason: Reason::Bare }],
        };
        drop_unused_variables(&mut lemma);
        Some(lemma)
    }
}

fn drop_unused_variables(lemma: &mut Claim) {
    let mut used = FxHashSet::default();
    let whole = Decl { span: Span::default(), kind: DeclKind::Claim(lemma.clone()) };
    syntax::mentions(&whole, &mut |mention| {
        used.extend(matches!(mention.namespace, Namespace::Term | Namespace::Cell).then_some(mention.name.name))
    });
    lemma.binders.retain_mut(|binder| {
        let Binder::Variables { role, names, is_joined, .. } = binder else { return true };
        // An error's name is no mention.
        names.retain(|(name, _)| used.contains(&name.name) || *role == syntax::Role::Error);
        *is_joined = false;
        !names.is_empty()
    });
}
