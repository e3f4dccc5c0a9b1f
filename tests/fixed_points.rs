//! Fixed-point induction and `reach`: what the search finds, what it must not, and the written form.

mod common;

use common::*;

const STREAMS: &str = "type A B ctype C
    data Stream A = more A (U F (Stream A))
    def rec map[f : A => B, s : Stream A] : F (Stream B) =
      case s of {more x t. return more (f x) (thunk (force t to r. map[f, r]))}
    def rec iterate[f : A => A, x : A] : F (Stream A) = return more x (thunk iterate[f, f x])
    def rec while[p : A => bool, f : A => A, x : A] : F A = if p x then while[p, f, f x] else return x
    def rec times[m : nat, n : nat] : nat = case m of {0. 0 | k + 1. n + times[k, n]}\n";

const IDENTITY: &str = "lemma a (s : Stream A) : return s ~= map[\\x. x, s]";

/// Each needs a move of its own.
const FOUND: [&str; 14] = [
    "(f : A => A) (x : A) : iterate[f, x] to s. map[f, s] ~= iterate[f, f x]",
    "(f : A => A) (g : B => B) (h : A => B) (x : A) (given c (y : A) : h (f y) == g (h y)) :
       iterate[f, x] to s. map[h, s] ~= iterate[g, h x]",
    "(p : A => bool) (f : A => A) (x : A) : while[p, f, x] to y. while[p, f, y] ~= while[p, f, x]",
    "(p : A => bool) (f : A => A) (x : A) : while[p, \\y. if p (f y) then f (f y) else f y, x] ~= while[p, f, x]",
    "(p : A => bool) (f : A => A) (x : A) :
       (rec g. \\y. if p y then (force g (f y) to z. force g z) else return y) x ~= while[p, f, x]",
    "(m n : nat) : (rec f. \\k a. case k of {0. return a | j + 1. force f j (a + n)}) m 0 ~= return times[m, n]",
    "(n a : nat) : (rec g. \\k b. case k of {0. return b | j + 1. force g j times[b, k]}) n a
       ~= (rec f. \\k. case k of {0. return 1 | j + 1. force f j to r. return times[k, r]}) n to r. return times[a, r]",
    "(n : nat) : (rec f. \\k. case k of {0. return 0 | m + 1. force f m to r. return r + 1}) n == return n",
    "(s : Stream A) : return s ~= map[\\x. x, s]",
    r"(p : nat => bool) : (rec f. \n. if p n then return n else force f (n + 1)) 1
       ~= (rec f. \n. if p (n + 1) then return n else force f (n + 1)) 0 to r. return r + 1",
    r"(n : nat) : (rec g. \k b. case k of {0. return b | j + 1. force g j times[b, k]}) n 1
       ~= (rec f. \k. case k of {0. return 1 | j + 1. force f j to r. return times[k, r]}) n",
    r"(p : A => bool) (k h : A => A) (x : A) :
       (rec f. \y. if p y then return y else (force f (k y) to z. return h z)) x
       ~= (rec g. \y c. if p y then force c y else force g (k y) (thunk \z. force c (h z))) x (thunk \z. return z)",
    "(M[x : U C] N[x : U C] wrap[x : U C] unwrap[x : U C] : C) (given back (x : U C) : wrap[thunk unwrap[x]] ~= force x)
       (given strict : unwrap[thunk diverge] ~= diverge) (given square (x : U C) : unwrap[thunk M[x]] ~= N[thunk unwrap[x]]) :
       rec x. M[x] ~= wrap[thunk rec y. N[y]]",
    r"(N[n : nat] : C) : (rec f. \n. force f (n + 1) : nat -> F nat) 0 to n. N[n] ~= diverge",
];

fn script(theories: &str, claims: &str) -> String {
    format!("use rec, nat{theories} {STREAMS}{claims}")
}

#[test]
fn the_search_finds_each_kind_of_invariant_and_its_explanation_checks() {
    let claims: String = (0..).zip(FOUND).map(|(number, claim)| format!("lemma l{number}_ {claim}\n")).collect();
    let explained = check(&script("", &claims), &["--explain"]);
    assert!(explained.code == 0 && explained.out.contains("rec[m]"), "{}{}", explained.out, explained.err);
    let again = check(&explained.out, &[]);
    assert_eq!(again.code, 0, "{}{}", again.out, again.err);
}

#[test]
fn a_source_claim_is_explained_with_the_lazy_types_in_scope() {
    let script = r"use rec, nat type A data List A = nil | cons A (List A)
        def expr from : nat -> List nat = \n. cons n (from (n + 1))
        def expr map : (A -> A) -> List A -> List A = \f xs. case xs of {nil. nil | cons x r. cons (f x) (map f r)}
        lemma naturals in name : from 0 ~= rec ns. cons 0 (map (\n. n + 1) ns)";
    let explained = check(script, &["--explain"]).out;
    assert!(explained.contains("List_lazy") && explained.contains("lemma naturals in name"), "{explained}");
    assert_eq!(check(&explained, &[]).code, 0, "{explained}");
}

#[test]
fn the_normaliser_does_not_expand_two_recursions_for_ever() {
    let claim =
        r"lemma a (M[a : A, f : U (B -> C)] : B -> C) : rec f. \a. M[a, thunk (force f a)] ~= \a. rec g. M[a, g]";
    let checked = check(&script("", claim), &["--engine", "normalize"]);
    assert!(checked.out.contains("the normal forms differ"), "{}", checked.out);
}

#[test]
fn one_unfolding_in_place_needs_no_principle() {
    let claim = r"lemma a (N[f : U (nat -> F nat)] : C) :
        N[thunk rec f. \n. force f (n + 1)] == N[thunk \n. (rec f. \m. force f (m + 1) : nat -> F nat) (n + 1)]";
    assert_eq!(verdicts(&report(&script(", print, choose", claim))), ["proved"]);
}

#[test]
fn a_verdict_lists_reach_only_if_it_was_needed() {
    let report = report(&script("", &format!("{IDENTITY} lemma b (s : Stream A) : map[\\x. x, s] <= return s")));
    let has_reach = |at: usize| report["claims"][at]["principles"].as_array().unwrap().contains(&"reach".into());
    assert_eq!((verdicts(&report), has_reach(0), has_reach(1)), (vec!["proved"; 2], true, false));
}

#[test]
fn printing_with_choice_leaves_only_the_halves() {
    let claims = format!("{} {}", IDENTITY.replace("~=", "<="), IDENTITY.replace("lemma a", "lemma b"));
    assert_eq!(verdicts(&report(&script(", print, choose", &claims))), ["proved", "unknown"]);
    assert_eq!(verdicts(&report(&script(", print", &claims))), ["proved", "proved"]);
}

#[test]
fn citing_a_principle_leaves_the_invariant_to_the_search() {
    let claims = format!(
        "{IDENTITY} by reach
         lemma b (s : Stream A) : return s ~= map[\\x. x, s] by fixed_point
         lemma c (M[x : U C] N : C) (given h : M[thunk N] <= N) : rec x. M[x] <= N by fixed_point, h
         lemma d (M[x : U C] N : C) (given h : M[thunk N] <= N) : rec x. M[x] <= N by fixed_point"
    );
    assert_eq!(verdicts(&report(&script("", &claims))), ["proved", "unknown", "proved", "unknown"]);
}

#[test]
fn a_written_induction_is_followed() {
    let written = |reason: &str| {
        let claims = format!(
            "lemma step (n : nat) (M[x : U C] N : C) (given h : M[thunk N] <= N) : rec[n] x. M[x] <= N
               by induction on n {{
               | 0. rec[0] x. M[x] <= N by bottom
               | m + 1. rec[m + 1] x. M[x] == M[thunk rec[m] x. M[x]] <= M[thunk N] by {reason} <= N by h
               }}"
        );
        report(&script("", &claims))
    };
    assert_eq!(verdicts(&written("ih, h")), ["proved"]);
    assert_eq!(verdicts(&written("h")), ["unknown"]);
}

#[test]
fn what_is_nearly_a_law_is_not_proved() {
    let claims = [
        // A copy with a cell runs its thunk only once.
        "(s : Stream A) : (rec c. \\v. case v of {more x t. (force t to r. force c r) need u. return more x (thunk u)}) s ~= return s",
        "(s : Stream A) : (rec c. \\v. case v of {more x t. force t to r. force c r to u. return more x (thunk return u)}) s ~= return s",
        "(f : A => A) (x : A) : iterate[f, x] to s. map[f, s] <= iterate[f, x]",
        "(p : A => bool) (f : A => A) (x : A) : return () <= while[p, f, x] to _. return ()",
        // Each counter must start where it does.
        r"(p : nat => bool) : (rec f. \n. if p n then return n else force f (n + 1)) 1
           ~= (rec f. \n. if p n then return n else force f (n + 1)) 0",
        "(M[x : U C] N : C) (given h : N <= M[thunk N]) : N <= rec x. M[x]",
    ];
    for claim in claims {
        let report = report(&script(", print", &format!("lemma a {claim}")));
        assert!(verdicts(&report) != ["proved"] && report["claims"][0]["faults"].is_null(), "{claim}");
    }
}
