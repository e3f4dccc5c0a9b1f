//! `Laws.v` and `Principles.v`, as `axioms/` has them. With `ECBPV_BLESS=1` the test writes them.

use super::{allowed, can_be_stated, returning, theory_name};
use crate::coq::names::{with_binders, wrapped};
use crate::coq::statement::Statement;
use crate::coq::theorem::laid_out;
use crate::elaborate::{ShippedLaw, Theory, shipped, speaks_of_cells};
use crate::kernel::{Effects, Store};

const LAWS: &str = "(** The equations. This file is generated from [axioms/]: see docs/coq.md. *)

From ECBPV Require Import Notation.
From ECBPV Require Export Substitution.

Inductive law {L : language} {X : context -> type -> Set} :
  forall {T}, pattern X nothing T -> pattern X nothing T -> Prop :=
";

const PRINCIPLES: &str = "(** The principles, where divergence is the only effect. This file is generated from [axioms/]: see docs/coq.md. *)

From ECBPV Require Import Notation Approximation.
";

fn comment(own: &ShippedLaw) -> String {
    let lines = own.text().lines().map_while(|line| line.strip_prefix("-- "));
    format!("\n{}", wrapped(0, &format!("(** {} *)", Vec::from_iter(lines).join(" ").replace(['`', '"'], ""))))
}

/// The theories that it needs.
fn needs(store: &Store, own: &ShippedLaw) -> String {
    let operations = store.operations(own.law.left) | store.operations(own.law.right);
    let is_needed = |&theory: &Theory| {
        theory != Theory::Rec && (own.theory == Some(theory) || theory.effects() & operations != Effects::NONE)
    };
    let cells = speaks_of_cells(store, &own.law).then_some("Cells");
    let names = cells.into_iter().chain(Theory::ALL.into_iter().filter(is_needed).map(theory_name));
    names.map(|name| format!(" {{has_{name} : Uses {name}}}")).collect()
}

fn law(store: &mut Store, own: &ShippedLaw) -> String {
    let statement = Statement::new(store, &own.law, "X").unwrap();
    let (_, [left, right]) = statement.names.patterns(store, &[], [own.law.left, own.law.right]).unwrap();
    let barred = Theory::ALL.into_iter().filter(|theory| !theory.effects().within(allowed(own)));
    let barred = String::from_iter(barred.map(|theory| format!(" {{_ : Lacks {}}}", theory_name(theory))));
    let head = format!("| {}{}{barred}", own.law.name, needs(store, own));
    comment(own) + &with_binders(&head, &statement.parameters, " :") + &wrapped(4, &format!("law {left} {right}"))
}

fn principle(store: &mut Store, own: &ShippedLaw) -> String {
    let statement = Statement::new(store, &own.law, "open_term Γ").unwrap();
    let binders = [&statement.parameters[..], &statement.givens].concat();
    let head = format!("Theorem {} {{L : language}} {{is_quiet : Quiet}}{} Γ", own.law.name, needs(store, own));
    let conditions =
        returning(own).into_iter().map(|meta| format!("returns Γ [] <{{ {}[] }}> -> ", statement.names.metas[&meta]));
    let claim = String::from_iter(conditions) + &statement.conclusion(store, &own.law).unwrap();
    comment(own) + &with_binders(&head, &binders, " :") + &laid_out(&claim) + "Proof. principle. Qed.\n"
}

#[test]
fn the_library_has_the_laws_of_the_axioms() {
    let mut store = shipped().store.clone();
    let (principles, laws): (Vec<_>, Vec<_>) =
        shipped().laws.iter().filter(|own| can_be_stated(own)).partition(|own| own.is_principle());
    let laws = String::from_iter(laws.into_iter().map(|own| law(&mut store, own)));
    let principles = String::from_iter(principles.into_iter().map(|own| principle(&mut store, own)));
    let project = format!("-Q . ECBPV\n{}", String::from_iter(super::LIBRARY.map(|(name, _)| format!("{name}\n"))));
    for (name, text) in [
        ("_CoqProject", project),
        ("Laws.v", format!("{LAWS}{}.\n", laws.trim_end())),
        ("Principles.v", format!("{PRINCIPLES}{principles}")),
    ] {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("coq").join(name);
        if std::env::var_os("ECBPV_BLESS").is_some() {
            std::fs::write(path, text).unwrap();
        } else {
            assert!(std::fs::read_to_string(path).unwrap() == text, "coq/{name} differs from axioms/: see docs/coq.md");
        }
    }
}
