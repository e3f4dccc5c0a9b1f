//! No text proves a false claim, or makes the reader or the kernel panic.
#![no_main]

/// Each is false. They have the names of lemmas in tests/fixtures/certificates-v1, whose certificates are the seeds.
const FALSE_CLAIMS: &str = "use diverge, error, print, choose, state, nat
    type A B
    ctype C
    cell k : nat = 0
    lemma is_name_need (M : F<print> A) (N[x : F A] : C) : M need x. N[x] ~= N[M]
    lemma is_need_gc (M : F A) (N : C) : M to x. N == N
    lemma is_eta_empty (V : unit) (W : bool) : W == true
    lemma is_discard (M : F<read> A) (N : C) : M to x. N ~= N
    lemma given_equal (f g : U (A -> F A)) (b : A) (given h : force f b == force g b) : f == g
    lemma labels (n : nat) : k := 1. read k as m. print m. error OOPS == k := 1. print n. (error OOPS : F A)";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let report = ecbpv::verify(FALSE_CLAIMS, &[text]);
    assert_eq!(report.errors().count(), 0);
    assert!(report.claims().all(|claim| claim.verdict() == ecbpv::Verdict::Unknown));
});
