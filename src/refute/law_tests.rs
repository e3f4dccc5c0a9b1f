//! The laws of `axioms/` against the machine, which knows none of them.

use super::{Effort, Finding, Judge, search};
use crate::check::Script;
use crate::elaborate::{Language, Options, Shipped, ShippedLaw, Theory, shipped};
use crate::kernel::{Effects, Law, Store};
use crate::syntax::{DeclKind, Source, parse_script};
use rayon::prelude::*;
use std::sync::Arc;

/// It proves a hypothesis from the equations, `bottom` and `drop`.
struct Prover;

impl Judge for Prover {
    fn proves(&mut self, store: &mut Store, hypothesis: &Law) -> bool {
        let theories = Theory::ALL.into_iter().filter(|theory| theory.effects().within(store.top()));
        let language = Language::new(theories.collect());
        let laws = shipped().laws.iter().filter(|law| law.holds_in(&language) && law.law.premises.is_empty());
        crate::prove::holds(store, &Vec::from_iter(laws.map(|law| &law.law)), hypothesis, &Default::default())
    }

    fn allows_recursion(&self) -> bool {
        true
    }
}

const WITH_NEED: &str = "diverge, error, print, choose, state, nat, rec";
const WITH_CONTROL: &str = "diverge, error, print, choose, state, nat, control";

/// A law, a piece of its statement, and what to write instead so that it is false. Every law is here.
#[rustfmt::skip]
const BREAKS: &[(&str, &str, &str)] = &[
    ("beta_fst", "(W : B) : fst (V, W)", "(W : A) : fst (W, V)"),
    ("beta_snd", "(W : B) : snd (V, W)", "(W : A) : snd (W, V)"),
    ("beta_inl", "W2[y : B] : A') : case inl", "W2[y : A] : A') : case inr"),
    ("beta_inr", "W1[x : A] W2[y : B] : A') : case inr", "W1[x : B] W2[y : B] : A') : case inl"),
    ("beta_thunk", "(M : C) : force (thunk M)", "(M N : C) : force (thunk N)"),
    ("beta_proj1", "(N : D) : <M, N> #1", "(N : C) : <M, N> #2"),
    ("beta_proj2", "(N : D) : <M, N> #2", "(N : C) : <M, N> #1"),
    ("beta_fun", "(V : A) : (\\x. M[x]) V", "(V W : A) : (\\x. M[W]) V"),
    ("beta_to", ": return V to", "(M : F<diveff> A) : (M to _. return V) to"),
    ("eta_unit", "(V : unit) : V == ()", "(V : bool) : V == inl ()"),
    ("eta_empty", "(V : empty) (W : A) : W == absurd V", "(V W : A) : W == V"),
    ("eta_pair", "A * B) : (fst V, snd V)", "A * A) : (snd V, fst V)"),
    ("eta_sum", "A + B) (W[s : A + B] : A') : case V of {inl x. W[inl", "A + A) (W[s : A + A] : A') : case V of {inl x. W[inr"),
    ("eta_thunk", "U C) : thunk (force V) == V", "U F A) : force V need x. return thunk x == return V"),
    ("eta_with", "C & D) : <M #1, M #2>", "C & C) : <M #2, M #1>"),
    ("eta_top", "top) : M == <>", "F unit) : M == return ()"),
    ("eta_fun", "(M : A -> C) : \\x. M x", "(M : A -> C) (V : A) : \\x. M V"),
    ("eta_to", "return x", "M"),
    ("to_with", "== M to x.", "== M to _. M to x."),
    ("to_fun", "\\y. M to x. N[x, y] == M to x. \\y. N[x, y]", "return thunk \\y. M to x. N[x, y] == M to x. return thunk \\y. N[x, y]"),
    ("to_assoc", "== M1 to x. M2[x] to y.", "== M1 to x. M1 to _. M2[x] to y."),
    ("beta_value", "(V : A) : (\\x. W[x]) V", "(V V' : A) : (\\x. W[V']) V"),
    ("eta_value", "B) : \\x. f x", "B) (V : A) : \\x. f V"),
    ("numerals", "m + n", "m + m"),
    ("beta_need", ": return V need", "(M : F A) : (M to _. return V) need"),
    ("need_force", "N[return y, y]", "N[M, y]"),
    ("need_gc", "need", "to"),
    ("need_with", "== M need x. <N1[x], N2[x]>", "== M to x. <N1[return x], N2[return x]>"),
    ("need_fun", "\\y. M need x. N[x, y] == M need x. \\y.", "return thunk \\y. M need x. N[x, y] == M need x. return thunk \\y."),
    ("to_need_swap", "M2 need y. M1 to x. M3[x, y]", "M2 to y. M1 to x. M3[x, return y]"),
    ("need_to_assoc", "== M1 need x. M2[x]", "== M1 to x. M2[return x]"),
    ("need_assoc", "== M1 need x. M2[x]", "== M2[M1]"),
    ("omega", "A] : C) : diverge to", "F A] : C) : diverge need"),
    ("error_to", "== error E", "== error Other"),
    ("print_to", "== print l. M to y.", "== M to y. print l."),
    ("print_apply", "== print l.", "=="),
    ("print_proj1", "== print l.", "== print l. print l."),
    ("print_proj2", "== print l.", "=="),
    ("print_text", "(spelling t)", "(print t)"),
    ("choose_idem", "(M : C) : choose {M | M}", "(M N : C) : choose {M | N}"),
    ("choose_comm", "{N | M}", "{N | N}"),
    ("choose_assoc", "{N | P}", "{N | M}"),
    ("to_choose", "F<diveff, error, print, choose, read, write>", "F<control>"),
    ("choose_to", "| N to y.", "| M to y."),
    ("choose_apply", "N W}", "M W}"),
    ("choose_proj1", "N #1}", "M #1}"),
    ("choose_proj2", "N #2}", "M #2}"),
    ("read_unused", ": read c as x. M", "(V : G) : c := V. M"),
    ("read_read", ": read c as x. read c as y. M[x, y] == read c as x.", "(P : F unit) : read c as x. P to _. read c as y. M[x, y] == read c as x. P to _."),
    ("read_write", ": read c as x. c := x.", "(V : G) : read c as x. c := V."),
    ("write_read", "== c := V.", "=="),
    ("write_write", "== c := W.", "== c := V."),
    ("read_read_swap", "H) (M[x : G, y : H] : C) :\n  read c as x. read d", "G) (M[x : G, y : G] : C) : read c as x. read c"),
    ("write_read_swap", "(cell d : H) (V : G) (M[y : H] : C) :\n  c := V. read d as y. M[y] == read d", "(V : G) (M[y : G] : C) : c := V. read c as y. M[y] == read c"),
    ("write_write_swap", "(cell d : H) (V : G) (W : H) (M : C) : c := V. d := W. M == d", "(V W : G) (M : C) : c := V. c := W. M == c"),
    ("read_to", "== read c as x. M[x]", "== read c as x. M[x] to _. M[x]"),
    ("read_apply", "(W : A) : (read c as x. M[x])", "(W : A) (V : G) : (read c as x. M[V])"),
    ("read_proj1", "C & D) : (read c as x. M[x]) #1", "C & C) : (read c as x. M[x]) #2"),
    ("read_proj2", "C & D) : (read c as x. M[x]) #2", "C & C) : (read c as x. M[x]) #1"),
    ("write_to", "== c := V. M to y.", "== M to y. c := V."),
    ("write_apply", "== c := V.", "=="),
    ("write_proj1", "== c := V.", "=="),
    ("write_proj2", "== c := V.", "=="),
    ("letstk_unused", ": letstk k. M", "(j : stk C) : changestk j. M"),
    ("letstk_letstk", ": letstk j. letstk k.", "(j : stk C) : letstk k."),
    ("letstk_changestk", ": letstk k. changestk k.", "(j : stk C) : letstk k. changestk j."),
    ("changestk_letstk", ": (changestk V. letstk k.", "(k : stk D) : (changestk V."),
    ("changestk_changestk", "(V : stk D) (W : stk E) (M : E) : (changestk V. changestk W.", "(V W : stk E) (M : E) : (changestk W. changestk V."),
    ("changestk_to", ": (changestk V. M) to", "(P : F A) : (P to _. changestk V. M) to"),
    ("to_letstk", "M to x. letstk k. N[x, k] == letstk k. M to x.", "M to x. letstk k. N[x, k] == letstk k. M to _. M to x."),
    ("stack_letstk", "K[force t]]]", "K[print 0. force t]]]"),
    ("stack_letstk", "(K : C -o D)", "(K[m : C] : D)"),
    ("stack_to", "(K : C -o D)", "(K[m : C] : D)"),
    ("stack_need", "(K : C -o D)", "(K[m : C] : D)"),
    ("read_print", "print l. read c as x. M[x]", "read c as x. M[x]"),
    ("write_print", "== print l. c := V.", "== print l."),
    ("write_diverge", "(V : G) : c := V. (diverge : C) == diverge", "(V : G) (M : C) : c := V. M == M"),
    ("write_error", "== error E", "== diverge"),
    ("add_comm", "y + x", "y + y"),
    ("add_assoc", "(y + z)", "(y + y)"),
    ("add_zero", "0", "1"),
    ("unfold", "M[thunk rec x. M[x]]", "M[thunk diverge]"),
    ("unfold", "M[thunk rec x. M[x]]", "M[thunk M[thunk rec[1] x. M[x]]]"),
    ("bottom", "diverge <= M", "M <= diverge"),
    ("bottom", "diverge <= M", "diverge ~= M"),
    ("bottom", "diverge <= M", "error E <= M"),
    ("bottom", "diverge <= M", "print 0. diverge <= M"),
    ("bottom", "diverge <= M", "choose {diverge | M} <= diverge"),
    ("drop", "F<diveff>", "F<diveff, print>"),
    ("drop", "F<diveff>", "F<diveff, error>"),
    ("drop", "F<diveff>", "F<diveff, write>"),
    ("drop", "F<diveff>", "F<diveff, read>"),
    ("drop", "M to x. N <= N", "N <= M to x. N"),
    ("antisymmetry", "(given down : R <= L)", ""),
    ("fixed_point", "(n : nat) : L[thunk rec[n] x. M[x]]", "(n : nat) : L[thunk rec[0] x. M[x]]"),
    ("fixed_point", "rec[n]", "rec[1]"),
    ("fixed_point'", "rec[n]", "rec[0]"),
    ("fixed_point'", "~= R[thunk rec[n]", "<= R[thunk rec[n]"),
    ("reach", "return k + 1", "return k"),
    ("reach'", "0. return 0", "0. force f 0"),
    ("need_swap", "M2 need y. M1 need x.", "M2 need y. M1 name x."),
    ("need_share", "(need x : F A)", "(x : F A)"),
    ("need_alias", "(need x : F A)", "(x : F A)"),
    // Each condition of each principle, loosened by as little as can be.
    ("name_need", "F<diveff>", "F<diveff, print>"),
    ("name_need", "F<diveff>", "F<diveff, choose>"),
    ("name_need", "F<diveff>", "F<diveff, read>"),
    ("name_need", "F<diveff>", "F<diveff, write>"),
    ("name_need", "Q) (N[x : F Q]", "A) (N[x : F A]"),
    ("name_need'", "F<diveff, error>", "F<diveff, error, print>"),
    ("name_need'", "F<diveff, error>", "F<diveff, error, choose>"),
    ("name_need'", "F<diveff, error>", "F<diveff, error, read>"),
    ("name_need'", "F<diveff, error>", "F<diveff, error, write>"),
    ("name_need'", "R) (N[x : F R]", "A) (N[x : F A]"),
    ("need_never", "(M : F empty) (N[x : F A] : C) : (M to z. absurd z) need x. N[x] ~= N[M to z. absurd z]", "(M : F A) (N[x : F A] : C) : M need x. N[x] ~= N[M]"),
    ("to_diverge", "choose>", "choose, error>"),
    ("to_diverge", "choose>", "choose, print>"),
    ("need_value", "F<choose>", "F<choose, diveff>"),
    ("need_value", "F<choose>", "F<choose, error>"),
    ("need_value", "F<choose>", "F<choose, print>"),
    ("need_value", "F<choose>", "F<choose, read>"),
    ("need_value", "F<choose>", "F<choose, write>"),
    ("discard", "F<choose>", "F<choose, diveff>"),
    ("discard", "F<choose>", "F<choose, error>"),
    ("discard", "F<choose>", "F<choose, print>"),
    ("discard", "F<choose>", "F<choose, read>"),
    ("discard", "F<choose>", "F<choose, write>"),
    ("copy", "read>", "read, print>"),
    ("copy", "read>", "read, choose>"),
    ("copy", "read>", "read, write>"),
    ("copy", "Q) (N[x : Q, y : Q]", "A) (N[x : A, y : A]"),
    ("swap", "F<>", "F<diveff>"),
    ("swap", "F<>", "F<read>"),
    ("swap", "F<>", "F<print>"),
    ("swap'", "F<choose>", "F<choose, error>"),
    ("swap'", "F<diveff, error, print, choose, read, write>", "F<control>"),
    ("swap''", "M1 : F<diveff, read>", "M1 : F<diveff, read, error>"),
    ("swap''", "M2 : F<diveff, read>", "M2 : F<diveff, read, write>"),
    ("swap''", "M2 : F<diveff, read>", "M2 : F<diveff, read, print>"),
    ("swap'''", "M1 : F<read,", "M1 : F<diveff, read,"),
    ("swap'''", "M1 : F<read,", "M1 : F<error, read,"),
    ("swap'''", "M1 : F<read,", "M1 : F<print, read,"),
    ("swap'''", "M2 : F<diveff,", "M2 : F<read, diveff,"),
    ("swap'''", "M2 : F<diveff,", "M2 : F<write, diveff,"),
];

fn assert_survives(law: &ShippedLaw, language: &Language, work: u64) {
    let mut store = shipped().store.with_top(language.top());
    match search(&mut store, &law.law, Effort { work, confirmations: 4 }, 7, &mut Prover) {
        Finding::Found(_) => panic!("{} fails under {:?}", law.law.name, language.theories),
        Finding::Survived { instances } => {
            // No closed value has the type `empty`, and only a computation that fails has the type `F empty`.
            let can_fail = language.top() & (Effects::DIVERGE | Effects::ERROR) != Effects::NONE;
            let is_vacuous =
                law.law.name.as_str() == "eta_empty" || (law.law.name.as_str() == "need_never" && !can_fail);
            assert_eq!(instances == 0, is_vacuous, "{}", law.law.name)
        }
    }
}

#[test]
fn every_law_survives_under_every_compatible_set_of_theories() {
    // Using `nat` changes no run, so each set has it. Each that can diverge has `rec`.
    let effects = &Theory::ALL[..Theory::ALL.len() - 2];
    (0..1_usize << effects.len()).into_par_iter().for_each(|set| {
        let chosen = effects.iter().enumerate().filter(|(position, _)| set >> position & 1 == 1);
        let language = Language::new(
            chosen
                .map(|(_, &theory)| theory)
                .chain([Theory::Nat])
                .chain((set % 2 == 1).then_some(Theory::Rec))
                .collect(),
        );
        let is_largest = effects.iter().all(|&theory| language.uses(theory) || theory == Theory::Control);
        for law in shipped().laws.iter().filter(|law| law.holds_in(&language)) {
            assert_survives(law, &language, if is_largest { 500_000 } else { 15_000 });
        }
    });
}

/// `S` and `T` have only partial and infinite values.
const LAZY_TYPES: &str = "data S = s bool (U F S)  data T = t bool (U F<diveff> T)  data L = nil | cons bool (U F<diveff, error> L)
    type A = S  type B = L  type A' = T  type Q = T  type R = L  type G H : ground  ctype C = F S  ctype D = S -> F T  ctype E = F L";

#[test]
fn every_law_survives_at_partial_and_infinite_data() {
    let sets = ["rec", "rec, print", "rec, choose, state", "rec, error, print, control", WITH_NEED];
    let cases: Vec<_> = sets.iter().flat_map(|set| shipped().laws.iter().map(move |law| (set, law))).collect();
    let tested = |&(theories, law): &(&&str, &ShippedLaw)| {
        if !law.holds_in(&Language::of_script(&parse_script(&format!("use {theories}")).0, &mut Vec::new())) {
            return 0;
        }
        let statement = &Shipped::FILES[law.file].1[law.span.range()];
        let (mut store, stated) = only_claim(&format!("use {theories} {LAZY_TYPES} {statement}"));
        match search(&mut store, &stated, Effort { work: 150_000, confirmations: 4 }, 7, &mut Prover) {
            Finding::Found(_) => panic!("{} fails under {theories}", law.law.name),
            Finding::Survived { instances } => instances,
        }
    };
    let instances: usize = cases.par_iter().map(tested).sum();
    println!("{instances} instances");
    assert!(instances > 20_000, "{instances}");
}

#[test]
fn the_copy_that_the_kernel_writes_changes_nothing() {
    let types = [
        "X = x bool (U F X)",
        "X = nil | cons (U F bool) (U F<diveff> X)",
        "X = leaf | fork (X + nat) (U (bool -> F X))",
        "X = both (U (F X & F (X * bool))) | pure (U F<> X) | stop",
        "X = rose (Y (U F X))  data Y A = none | some A (U F (Y A))",
    ];
    let cases: Vec<_> = ["rec, print, state", "rec, choose, error", "rec, print, control"]
        .iter()
        .flat_map(|set| types.map(|ty| (set, ty)))
        .collect();
    cases.par_iter().for_each(|(theories, ty)| {
        let (mut store, law) =
            only_claim(&format!("use {theories} data {ty} axiom a (V : X) : (return V : F X) ~= return V"));
        let right = store.copy_of(store.children(law.right)[0]).unwrap();
        let finding =
            search(&mut store, &Law { right, ..law }, Effort { work: 500_000, confirmations: 0 }, 7, &mut Prover);
        assert!(matches!(finding, Finding::Survived { instances } if instances > 50), "{ty} under {theories}");
    });
}

#[test]
fn every_law_is_caught_when_it_is_broken() {
    for law in &shipped().laws {
        assert!(BREAKS.iter().any(|(name, ..)| *name == law.law.name.as_str()), "{} is never broken", law.law.name);
    }
    let survives = |&&(name, old, new): &&(&str, &str, &str)| {
        let law = shipped().laws.iter().find(|law| law.law.name.as_str() == name).expect(name);
        let statement = &Shipped::FILES[law.file].1[law.span.range()];
        assert!(statement.contains(old), "{name} no longer says {old}");
        let theories =
            if law.theory == Some(Theory::Control) || new.contains("control") { WITH_CONTROL } else { WITH_NEED };
        let types = "type A B A' type Q : quiet type R : quiet<error> type G H : ground ctype C D E";
        let (mut store, broken) = only_claim(&format!("use {theories} {types} {}", statement.replace(old, new)));
        matches!(search(&mut store, &broken, Effort::FULL, 7, &mut Prover), Finding::Survived { .. })
    };
    let missed: Vec<_> = BREAKS.par_iter().filter(survives).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

fn only_claim(text: &str) -> (Store, Law) {
    let script = Script::load(Arc::new(Source::new("law", text)), None);
    let (position, mut store) = (script.decls.len() - 1, script.store.clone());
    let DeclKind::Claim(claim) = &script.decls[position].kind else { panic!("{text}") };
    let claim = script.scope.at(position).claim(&mut store, claim, Options::default());
    (store, claim.unwrap_or_else(|errors| panic!("{text}: {errors:?}")).law)
}
