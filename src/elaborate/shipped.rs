//! The laws of `axioms/`, which are built into the binary and elaborated once.

use super::{Claim, Language, Options, Scope, Theory};
use crate::kernel::{Effects, Law, MetaKind, Origin, Relation, Store, Term};
use crate::name::Name;
use crate::syntax::{self, DeclKind, Reason, Span};
use std::sync::LazyLock;

/// Each file's name and text. One that is named after a theory holds only where that theory is in use.
pub(crate) const FILES: [(&str, &str); 15] = [
    ("core", include_str!("../../axioms/core.ecbpv")),
    ("need", include_str!("../../axioms/need.ecbpv")),
    ("diverge", include_str!("../../axioms/diverge.ecbpv")),
    ("error", include_str!("../../axioms/error.ecbpv")),
    ("print", include_str!("../../axioms/print.ecbpv")),
    ("choose", include_str!("../../axioms/choose.ecbpv")),
    ("state", include_str!("../../axioms/state.ecbpv")),
    ("control", include_str!("../../axioms/control.ecbpv")),
    ("stacks", include_str!("../../axioms/stacks.ecbpv")),
    ("mixed", include_str!("../../axioms/mixed.ecbpv")),
    ("nat", include_str!("../../axioms/nat.ecbpv")),
    ("functions", include_str!("../../axioms/functions.ecbpv")),
    ("principles", include_str!("../../axioms/principles.ecbpv")),
    ("order", include_str!("../../axioms/order.ecbpv")),
    ("rec", include_str!("../../axioms/rec.ecbpv")),
];

const DERIVED: [&str; 3] = [
    include_str!("../prove/derivation/derived-stacks.ecbpv"),
    include_str!("../prove/derivation/derived.ecbpv"),
    include_str!("../prove/derivation/derived-control.ecbpv"),
];

pub(crate) struct Shipped {
    /// Every other store starts as a copy of this one.
    pub(crate) store: Store,
    pub(crate) laws: Vec<ShippedLaw>,
    /// Lemmas whose chains the prover replays: each step's last term, with the name that it cites. None is trusted.
    pub(crate) derived: Vec<(Law, Vec<(Term, Name)>)>,
}

pub(crate) struct ShippedLaw {
    pub(crate) law: Law,
    /// The name that a script cites. A law with alternative conditions is stated once for each, with primes.
    pub(crate) family: Name,
    /// Its position in [`Shipped::FILES`], and its place in that text.
    pub(crate) file: usize,
    pub(crate) span: Span,
    pub(crate) theory: Option<Theory>,
    /// The effects of the operations in it.
    operations: Effects,
    has_need: bool,
}

pub(crate) fn shipped() -> &'static Shipped {
    static SHIPPED: LazyLock<Shipped> = LazyLock::new(Shipped::load);
    &SHIPPED
}

impl Shipped {
    pub(crate) const FILES: [(&'static str, &'static str); FILES.len()] = FILES;

    fn load() -> Self {
        let mut store = Store::new(Effects::ALL);
        let mut laws = Vec::new();
        for (file, (name, text)) in FILES.into_iter().enumerate() {
            for (span, _, Claim { law, .. }) in claims(&mut store, text) {
                let family = Name::new(law.name.as_str().trim_end_matches('\''));
                let has_need = speaks_of_cells(&store, &law);
                let operations = store.operations(law.left) | store.operations(law.right);
                let theory = if name == "order" { Some(Theory::Diverge) } else { Theory::named(name) };
                laws.push(ShippedLaw { law, family, file, span, theory, operations, has_need });
            }
        }
        let cited = |step: &syntax::Step| if let Reason::By(names) = &step.reason { Some(names[0].name) } else { None };
        let derived = DERIVED.into_iter().flat_map(|text| claims(&mut store, text));
        let derived = derived.map(|(_, written, Claim { law, steps, .. })| {
            (law, steps.iter().map(|step| step.right).zip(written.steps.iter().filter_map(cited)).collect())
        });
        let derived = derived.collect();
        store.freeze();
        Self { store, laws, derived }
    }
}

impl ShippedLaw {
    pub(crate) fn holds_in(&self, language: &Language) -> bool {
        self.lacking(language).is_none()
            && (language.allows_need || !self.has_need)
            && (language.is_antisymmetric() || !needs_antisymmetry(&self.law))
    }

    /// A theory that it needs, and that is not in use.
    pub(crate) fn lacking(&self, language: &Language) -> Option<Theory> {
        self.theory.filter(|&theory| !language.uses(theory)).or(Theory::of(self.operations.without(language.top())))
    }

    /// Its declaration, from the comment above it.
    pub(crate) fn text(&self) -> &'static str {
        let file = FILES[self.file].1;
        &file[file[..self.span.start as usize].rfind("\n\n").map_or(0, |at| at + 2)..self.span.end as usize]
    }

    /// Whether it is an equation that needs no theory.
    pub(crate) fn is_of_the_calculus(&self) -> bool {
        self.theory.is_none() && self.operations == Effects::NONE && !self.is_principle()
    }

    /// Its two sides, as they are written.
    pub(crate) fn statement(&self) -> String {
        let decl = syntax::parse_script(&Shipped::FILES[self.file].1[self.span.range()]).0.pop();
        let Some(syntax::DeclKind::Claim(claim)) = decl.map(|decl| decl.kind) else { return String::new() };
        [&claim.first, &claim.steps[0].term]
            .map(|side| syntax::print_expr(side, usize::MAX))
            .join(&format!(" {} ", self.law.relation.sign()))
    }

    pub(crate) fn is_principle(&self) -> bool {
        self.law.relation != Relation::Equal
    }
}

/// The claims of a built-in text, read as laws about every effect, whatever the text's `use` line says.
fn claims(store: &mut Store, text: &str) -> Vec<(Span, syntax::Claim, Claim)> {
    let (decls, mut errors) = syntax::parse_script(text);
    let mut scope = Scope::new(Language { allows_need: true, ..Language::new(Theory::ALL.to_vec()) });
    let mut claims = Vec::new();
    for (position, decl) in decls.into_iter().enumerate() {
        scope.declare(store, position, &decl.kind, &mut errors);
        let DeclKind::Claim(written) = decl.kind else { continue };
        match scope.at(position).claim(store, &written, Options::default()) {
            Ok(mut claim) => {
                claim.law.origin = Origin::Shipped;
                claims.push((decl.span, written, claim));
            }
            Err(found) => errors.extend(found),
        }
    }
    assert!(
        errors.is_empty(),
        "a built-in file has errors: {:?}",
        errors.iter().map(|error| (&error.message, &text[error.span.range()])).collect::<Vec<_>>()
    );
    claims
}

/// Whether the law's sides have a need cell or a need variable.
pub(crate) fn speaks_of_cells(store: &Store, law: &Law) -> bool {
    let has_variable = law.variables.iter().any(|meta| store.meta(meta).kind == MetaKind::NeedVariable);
    has_variable || store.has_need(law.left) || store.has_need(law.right)
}

/// Whether it is a principle that fails where both `print` and `choose` are in use.
pub(crate) fn needs_antisymmetry(law: &Law) -> bool {
    law.origin == Origin::Shipped && ["antisymmetry", "fixed_point'", "reach'"].contains(&law.name.as_str())
}
