//! `verify` against honest, stale and forged certificates.

mod common;

use common::*;
use ecbpv::{Options, Verdict};
use serde_json::{Value, json};

const SAMPLE: &str = include_str!("fixtures/certificates-v1/sample.ecbpv");

fn certificates(script: &str) -> Vec<Value> {
    let mut options = Options::default();
    options.certificates = true;
    ecbpv::check(script, &options).certificates().map(|json| serde_json::from_str(json).unwrap()).collect()
}

/// Whether the certificates prove the script's last lemma.
fn accepts(script: &str, certificates: &[Value]) -> bool {
    let texts: Vec<String> = certificates.iter().map(Value::to_string).collect();
    let report = ecbpv::verify(script, &texts.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(report.errors().map(|error| error.to_string()).collect::<Vec<_>>(), [""; 0]);
    report.claims().last().unwrap().verdict() == Verdict::Proved
}

/// Every certificate that differs from this one in one number, one name, or one missing element.
fn mutants(value: &Value) -> Vec<Value> {
    const NAMES: [&str; 14] = [
        "name_need",
        "need_value",
        "discard",
        "eta_empty",
        "omega",
        "h",
        "to",
        "need",
        "meta",
        "lemma",
        "hypothesis",
        "shipped",
        "diveff",
        "print",
    ];
    match value {
        Value::Number(number) => {
            let number = number.as_u64().unwrap();
            [0, number + 1, number.saturating_sub(1), number + 2, u64::from(u32::MAX), 1 << 40]
                .into_iter()
                .filter(|&other| other != number)
                .map(Value::from)
                .collect()
        }
        Value::String(text) => NAMES.into_iter().filter(|other| other != text).map(Value::from).collect(),
        Value::Array(items) => (0..items.len())
            .flat_map(|at| {
                let changed = mutants(&items[at]).into_iter().map(|item| vec![item]).chain([vec![]]);
                changed.map(move |middle| [&items[..at], &middle, &items[at + 1..]].concat().into())
            })
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(key, field)| {
                mutants(field).into_iter().map(move |changed| {
                    let mut fields = fields.clone();
                    fields[key] = changed;
                    fields.into()
                })
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// Each case is a true claim and a false one so like it that the same certificate nearly fits.
#[test]
fn no_mutant_proves_a_false_neighbour() {
    let shared = "M need x. return (thunk x) ~= return (thunk M)";
    let bound =
        |ty: &str| format!("lemma a : \\t : U {ty}. force t need x. return (thunk x) ~= \\t : U {ty}. return t");
    let returned = |ty: &str| {
        format!("lemma a (M : F<diveff> (U {ty})) : M to t. force t need x. return (thunk x) ~= M to t. return t")
    };
    let counted = |base: &str| {
        format!("def rec f[n : nat] : nat = case n of {{0. {base} | m + 1. f[m] + 1}} lemma a (n : nat) : f[n] == n")
    };
    let dropped = |effects: &str| format!("lemma a (M : F{effects} bool) (N : F bool) : M to _. N <= N");
    let looping = |body: &str| format!("use rec lemma a : (rec x. {body} : F bool) ~= diverge");
    let halved = |arm: &str| {
        format!(
            "def rec f[n : nat] : bool = case n of {{0. true | {arm}}} lemma a (n : nat) (b : bool) (given h : b == true) : f[n] == b"
        )
    };
    let cases = [
        (format!("lemma a (M : F<diveff> bool) : {shared}"), format!("lemma a (M : F<print> bool) : {shared}")),
        (
            format!("lemma a (M : F<diveff> (U F<> unit)) : {shared}"),
            format!("lemma a (M : F<diveff> (U F unit)) : {shared}"),
        ),
        (bound("F<diveff> bool"), bound("F bool")),
        (returned("F<diveff> bool"), returned("F bool")),
        (
            "lemma a : \\z : empty. return true == \\z : empty. return false".into(),
            "lemma a : \\z : unit. return true == \\z : unit. return false".into(),
        ),
        (
            "lemma a (M N : F bool) (given h : M == N) : thunk M == thunk N".into(),
            "lemma a (M N : F bool) : thunk M == thunk N".into(),
        ),
        ("lemma a (M N : F bool) : M need x. N == N".into(), "lemma a (M N : F bool) : M to x. N == N".into()),
        (counted("0"), counted("1")),
        ("lemma a (M : F bool) : diverge <= M".into(), "lemma a (M : F bool) : diverge ~= M".into()),
        (dropped("<diveff>"), dropped("<print>")),
        (looping("force x"), looping("print 0. force x")),
        (halved("m + 1. f[m]"), halved("m + 1. false")),
    ];
    let mut rejected = 0;
    for (true_claim, false_claim) in cases {
        let [true_script, false_script] = [true_claim, false_claim].map(|claim| format!("use diverge, print\n{claim}"));
        assert_eq!(
            ecbpv::check(&false_script, &Options::default()).claims().next().unwrap().verdict(),
            Verdict::Refuted
        );
        let honest = certificates(&true_script);
        assert!(accepts(&true_script, &honest) && !accepts(&false_script, &honest), "{true_script}");
        for mutant in mutants(&honest[0]).chunks(1) {
            assert!(!accepts(&false_script, mutant), "{false_script}\n{}", mutant[0]);
            rejected += usize::from(!accepts(&true_script, mutant));
        }
    }
    assert!(rejected > 2_000, "{rejected}");
}

#[test]
fn a_certificate_may_use_only_what_its_step_may() {
    let shared = "(M : F bool) : M need x. return (thunk x)";
    let unit = "lemma unit (M : F bool) : M need x. x == M\n";
    let cases = [
        (
            format!("use diverge lemma a {shared} ~= return (thunk M)"),
            format!("use diverge lemma a {shared} == return (thunk M)"),
        ),
        ("use nat lemma a (n : nat) : n + 1 == 1 + n".into(), "lemma a (n : nat) : n + 1 == 1 + n".into()),
        (unit.into(), format!("{unit} by need_force")),
        (
            format!("{unit} lemma a (N : F bool) : N need y. y == N by unit"),
            format!("{unit} lemma a (N : F bool) : N need y. y == N"),
        ),
    ];
    for (honest, other) in cases {
        assert!(accepts(&honest, &certificates(&honest)) && !accepts(&other, &certificates(&honest)), "{other}");
    }
}

#[test]
fn a_lemma_needs_the_certificates_of_its_lemmas() {
    let script = "lemma unit (M : F bool) : M need x. x == M lemma a (N : F bool) : N need y. y == N by unit";
    assert!(!accepts(script, &certificates(script)[1..]));
}

#[test]
fn empty_cyclic_and_unknown_versions_are_rejected() {
    let script = "lemma a : true == false";
    let forged = |proofs: Value| [json!({"version": 1, "claim": "a", "types": [], "terms": [], "proofs": proofs})];
    for proofs in
        [json!([]), json!([[]]), json!([[{"sym": 0}]]), json!([[{"sym": 1}, {"sym": 0}]]), json!([[{"trans": [0, 0]}]])]
    {
        assert!(!accepts(script, &forged(proofs)));
    }
    let mut later = certificates("lemma a : true == true");
    later[0]["version"] = json!(4);
    assert!(!accepts("lemma a : true == true", &later));
}

#[test]
fn the_certificate_of_an_edited_claim_is_shown_for_what_it_proves() {
    let folder = folder(&[
        ("old.ecbpv", "lemma a (M N : F bool) : M need x. x == M"),
        ("new.ecbpv", "lemma a (M N : F bool) : N need x. x == N"),
    ]);
    assert_eq!(run_in(folder.path(), &["check", "old.ecbpv", "--certificates", "out"], b"").code, 0);
    let run = run_in(folder.path(), &["verify", "new.ecbpv", "out"], b"");
    assert!(run.code == 1 && run.out.contains("to `M`") && run.out.contains("it relates `M need "), "{}", run.out);
}

#[test]
fn the_command_exits_with_one_unless_every_lemma_has_its_certificate() {
    let library = "lemma unit (M : F bool) : M need x. x == M";
    let folder = folder(&[
        ("lib.ecbpv", library),
        ("main.ecbpv", "import \"lib.ecbpv\" lemma a' (N : F bool) : N need y. y == N by unit"),
    ]);
    let verify = || run_in(folder.path(), &["verify", "main.ecbpv", "out"], b"");
    assert_eq!(verify().code, 1);
    assert_eq!(run_in(folder.path(), &["check", "main.ecbpv", "--certificates", "out"], b"").code, 0);
    assert_eq!(verify().code, 0);
    let paths: Vec<_> =
        std::fs::read_dir(folder.path().join("out")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), 2);
    for path in paths {
        let whole = std::fs::read(&path).unwrap();
        for cut in [0, whole.len() / 2] {
            std::fs::write(&path, &whole[..cut]).unwrap();
            assert!(verify().code == 1 && verify().err.contains("it is not a certificate"));
        }
        std::fs::write(&path, whole).unwrap();
    }
}

#[test]
fn certificates_of_format_version_1_still_verify() {
    let verified = run(&[
        "verify",
        "tests/fixtures/certificates-v1/sample.ecbpv",
        "tests/fixtures/certificates-v1",
        "--format",
        "json",
    ]);
    let proved = verdicts(&verified.json()).into_iter().filter(|&verdict| verdict == "proved").count();
    assert_eq!((verified.code, proved), (0, SAMPLE.matches("\nlemma ").count()));
    let control = run(&["verify", "tests/fixtures/certificates-v1/control.ecbpv", "tests/fixtures/certificates-v1"]);
    assert_eq!(control.code, 0, "{}", control.out);
}

#[test]
fn certificates_of_format_version_2_still_verify() {
    let verified = run(&["verify", "tests/fixtures/certificates-v2/long.ecbpv", "tests/fixtures/certificates-v2"]);
    assert!(verified.code == 0 && verified.out.contains("3 proved"), "{}", verified.out);
}

#[test]
fn certificates_of_format_version_3_still_verify() {
    for script in ["signature", "data", "recursion"].map(|name| format!("tests/fixtures/certificates-v3/{name}.ecbpv"))
    {
        let verified = run(&["verify", &script, "tests/fixtures/certificates-v3"]);
        assert!(verified.code == 0 && verified.out.contains("4 proved"), "{}", verified.out);
    }
}

#[test]
fn a_certificate_has_version_2_only_if_it_has_a_conversion() {
    let padding = "return () to _. ".repeat(300);
    let script = |padding: &str, right: &str| format!("lemma a (M N : F bool) : {padding} M to x. return x == {right}");
    assert_eq!(certificates(&script("", "M"))[0]["version"], 1);
    let long = certificates(&script(&padding, "M"));
    assert!(long[0]["version"] == 2 && accepts(&script(&padding, "M"), &long));
    assert!(!accepts(&script(&padding, "M by eta_to"), &long));
    let mut mislabelled = long.clone();
    mislabelled[0]["version"] = json!(1);
    assert!(!accepts(&script(&padding, "M"), &mislabelled));
    for mutant in mutants(&long[0]["proofs"]) {
        let mut forged = long.clone();
        forged[0]["proofs"] = mutant;
        assert!(!accepts(&script(&padding, "N"), &forged));
    }
}

#[test]
fn an_agreement_verifies_without_the_certificate_that_the_first_release_lacked() {
    let script = "use diverge agree name need";
    let all = certificates(script);
    let without = |form: &str| -> Vec<Value> {
        let claim = format!("agree name need: {form}");
        all.iter().filter(|certificate| certificate["claim"] != claim.as_str()).cloned().collect()
    };
    assert!(without("variable").len() < all.len() && accepts(script, &without("variable")));
    assert!(!accepts(script, &without("let")));
}
