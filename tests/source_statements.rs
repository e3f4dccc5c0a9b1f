//! A source claim, and each obligation, reaches the kernel with the types that were written.

mod common;

use common::*;

fn is_rejected(script: &str, message: &str) {
    let run = check(script, &[]);
    assert!(
        run.code == 2 && run.err.contains(message) && !run.out.contains("proved"),
        "{script}\n{}{}",
        run.out,
        run.err
    );
}

#[test]
fn a_binder_must_bind_what_the_var_clause_says() {
    for table in [
        "extends name { var A : U F<> [[A]] }",
        "extends need { var A : F<diveff> [[A]] }",
        "extends cbv { var A : empty; expr A : F [[A]]; type [[A -> B]] = U ([[A]] -> F [[B]]); [[x]] = diverge }",
    ] {
        is_rejected(&format!("use print, diverge translation t {table} sound t"), "the type that `var` gives");
    }
}

#[test]
fn a_table_of_computation_types_is_checked_at_each_type() {
    let table = "by projection { expr A : [[A]]; var A : U [[A]]; type [[bool]] = F<> bool;
        [[x]] = force x; [[true]] = return true; [[print l. e]] = print l. [[e]] }";
    is_rejected(
        &format!("use print translation t {table} sound t"),
        "the clause for `print l. e` does not preserve types",
    );
}

#[test]
fn annotations_count_for_nothing_where_a_clause_runs_a_latent_effect() {
    let table = "use print translation strict extends name { [[(e1, e2)]] = [[e1]] to a. return (thunk return a, thunk [[e2]]) }";
    let report = report(&format!("{table} lemma l in strict (expr p : <> (bool * bool)) : let! _ = p in true ~= true"));
    assert_ne!(verdicts(&report), ["proved"]);
    assert!(warnings(&report)[0].contains("its clause for `(e1, e2)`"));
    let assumed = "lemma l in strict (given h (expr p : <> bool) : p == p) : true == true";
    is_rejected(&format!("{table} {assumed}"), "would assume more than it says");
    // Such a table can still be asked about.
    assert_eq!(verdicts(&common::report(&format!("{table} sound strict"))), ["refuted"]);
    let kept = "translation t extends name {} lemma l in t (expr p : <> (bool * bool)) : let! _ = p in true ~= true";
    assert_eq!(verdicts(&common::report(&format!("use print {kept}"))), ["proved"]);
}

#[test]
fn a_clause_cannot_capture_a_variable_of_an_obligation() {
    for clause in [r#"[[print l. e]] = let 0 be l₀. print l. [[e]]"#, "[[error E]] = let 0 be E₀. error E"] {
        let report = report(&format!("use print, error translation t extends cbv {{ {clause} }} sound t agree t cbv"));
        assert_eq!(verdicts(&report), ["proved"; 2], "{clause}");
    }
    let own = "use diverge, error translation t extends cbv { expr A : F [[A]]; type [[A -> B]] = U ([[A]] -> F [[B]]);
        [[diverge]] = error E } lemma l (error E) : [[ diverge ]]@t == error E";
    is_rejected(own, "the claim has a variable of that name");
    is_rejected(
        r"type A type A_c = unit lemma l (x : A_c) : [[ \x : A. x ]]@cbn == \t. force t",
        "needs the name `A_c`",
    );
}

#[test]
fn agree_always_compares_the_clauses_for_variables() {
    let table = "translation a by name { expr A : F [[A]]; var A : U F [[A]]; type [[bool]] = bool;
        [[x]] = force x; [[true]] = return true }";
    let twice =
        report(&format!("use print {table} translation b extends a {{ [[x]] = force x to _. force x }} agree a b"));
    assert_ne!(verdicts(&twice), ["proved"]);
    let partial =
        report(&format!("use print {table} translation b extends a {{ [[false]] = return false }} agree a b"));
    assert_eq!(verdicts(&partial), ["proved"]);
    assert!(warnings(&partial)[0].contains("says nothing of `false`"));
}

#[test]
fn an_assumption_is_never_widened() {
    let blind = "translation blind extends cbv { expr A : F [[A]]; type [[A -> B]] = U ([[A]] -> F [[B]]) }";
    for claim in [
        "lemma l in cbn (f : A -> bool) (expr a b : A) (given h (expr p q : <> A) : f p == f q) : f a == f b",
        "lemma l in cbn (given h (expr p : bool -> <> bool) : if p true then 1 else 1 ~= 1) : 1 == 1",
        r"lemma l in cbn (f g : A -> bool) (given h : \x : <> A. f x == \x : <> A. g x) : f == g",
        "lemma l in blind (given h (expr p : <> bool) : let _ = p in 1 ~= 1) : 1 == 1",
        r#"lemma l in cbv (given h (expr e[x : bool] : <> bool) : e[print "a". true] == e[true]) : 1 == 1"#,
        "axiom l in cbn (expr p : <> A) : p == p",
    ] {
        is_rejected(&format!("use print type A {blind} {claim}"), "would assume more than it says");
    }
    for claim in [
        "in name (f : A -> bool) (expr a b : <> A) (given h (expr p q : <> A) : f p == f q) : f a == f b",
        "in cbn (f : bool -> bool) (expr a b : <> bool) (given h (expr p q : <> bool) : f p == f q) : f a == f b",
        "in cbn (expr a : <> A) (given h (expr p : <> (A -> A)) : p == p) : a == a",
        "in cbv (f g : A -> A) (a : A) (given h (x : A) : f x == g x) : f a == g a",
    ] {
        assert_eq!(verdicts(&report(&format!("use print type A lemma l {claim}"))), ["proved"], "{claim}");
    }
}

#[test]
fn a_hole_s_effect_cannot_escape_through_an_abstract_type() {
    let claim = |binders: &str| {
        format!(
            r#"use print type A B type G : ground type Q : quiet lemma l in cbv {binders} : e[print "a". true] == e[print "a". true]"#
        )
    };
    for binders in [
        "(f : A -> <> bool) (expr e[x : bool] : <> A)",
        "(f : A * nat -> bool -> <> bool) (expr e[x : bool] : A + nat)",
        "(f : A -> B) (expr d[y : B] : <> bool) (expr e[x : bool] : A)",
        "(expr e[x : bool] : Q)",
        "(f : ((unit -> <> bool) -> bool) -> A -> bool) (expr e[x : bool] : <> A)",
        "(k : B -> <> bool) (f : (B -> bool) -> A -> bool) (expr e[x : bool] : A)",
        "(f : ((unit -> <> bool) -> bool) -> A) (expr e[x : bool] : A -> bool)",
        "(f : A -> bool) (expr e[x : bool] : A) (given h (v : A) : f v == true)",
    ] {
        is_rejected(&claim(binders), "could carry that to");
    }
    for binders in ["(f : A -> bool) (expr e[x : bool] : <> A)", "(f : G -> <> bool) (expr e[x : bool] : G)"] {
        assert_eq!(verdicts(&report(&claim(binders))), ["proved"], "{binders}");
    }
}

#[test]
fn a_claim_has_one_verdict_whatever_its_keyword() {
    let table = "use print translation mute extends cbv { [[print l. e]] = [[e]] }";
    let claims = |claim: &str| report(&format!("{table} lemma yes in mute : {claim} refute no in mute : {claim}"));
    let lost = claims(r#"print "a". true == true"#);
    assert_eq!(verdicts(&lost), ["proved"; 2]);
    assert!(warnings(&lost)[0].contains("holds of the translations, but not of the source programs"));
    assert_eq!(verdicts(&claims("true == false")), ["refuted"; 2]);
}

#[test]
fn an_assumption_cannot_use_an_argument_s_forgotten_purity() {
    let claim = "in cbn (f : <> (<> A -> <> bool)) (expr a b : <> A)";
    let axiom = "axiom same in cbn (g : <> (A -> <> bool)) (expr a b : A) : g a ~= g b";
    assert_eq!(
        verdicts(&report(&format!("use print type A {axiom} lemma l {claim} : f a ~= f b by same"))),
        ["assumed", "refuted"]
    );
    is_rejected(
        &format!("use print type A lemma l {claim} (given h (g : <> (A -> <> bool)) : g a ~= g b) : f a ~= f b"),
        "assume more",
    );
    assert_eq!(verdicts(&report(&format!("use print type A lemma l {claim} : if f a then 1 else 1 ~= 1"))), ["proved"]);
}

#[test]
fn a_table_with_no_let_must_still_type_every_variable() {
    let table = |variables: &str| {
        format!(
            "use print translation p by name {{ expr <f> A : F<f> [[A]]; {variables}; type [[bool]] = bool;
        [[true]] = return true; [[if e then e1 else e2]] = [[e]] to b. if b then [[e1]] else [[e2]] }}
        lemma l in p (x : bool) : if x then x else x ~= x"
        )
    };
    is_rejected(&table("var A : U F<> [[A]]; [[x]] = force x"), "leaves out some of what `x` may stand for");
    assert_eq!(verdicts(&report(&table("var <f> A : F<f> [[A]]; [[x]] = x"))), ["unknown"]);
}

#[test]
fn a_source_chain_is_narrowed_only_if_its_source_type_is() {
    let report = report(
        r"use print lemma same in cbv : \f. f () == \f. let y = f () in y == \f. f ()
        lemma less in cbv : \x y. x == \x y. () == \x y. y",
    );
    assert!(matches!(warnings(&report)[..], [warning] if warning.starts_with("`less` is only about")), "{report:#}");
}
