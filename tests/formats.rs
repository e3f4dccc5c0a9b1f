//! Documents, and the reports for CI, LaTeX, the web and Graphviz. tests/external.rs gives them to real tools.

mod common;

use common::{Run, check, folder, run, run_in, verdicts};

const SHOWCASE: &str = include_str!("fixtures/showcase.ecbpv");
const HOSTILE: &str = include_str!("fixtures/hostile.ecbpv");
const HOSTILE_NAME: &str = if cfg!(unix) { "a,b:%0A<&\">\n::error::x.ecbpv" } else { "a,b%0A&.ecbpv" };

fn check_hostile(options: &[&str]) -> Run {
    run_in(folder(&[(HOSTILE_NAME, HOSTILE)]).path(), &[&["check", HOSTILE_NAME], options].concat(), b"")
}

/// The file that an option writes.
fn written(script: &str, options: &[&str]) -> (Run, String) {
    let folder = folder(&[("a.ecbpv", script)]);
    let run = run_in(folder.path(), &[&["check", "a.ecbpv"], options, &["out"]].concat(), b"");
    (run, std::fs::read_to_string(folder.path().join("out")).unwrap_or_default())
}

#[test]
fn a_folder_has_its_documents_checked_at_their_own_positions() {
    let markdown =
        "# É\n\n```ecbpv\nuse print\n```\n\ntext\n\n> ```ecbpv\n> refute a (M : F bool) : M to x. M ~= M\n> ```\n";
    let latex =
        "é \\begin{ecbpv} lemma b : nope == true \\end{ecbpv}\n% \\begin{ecbpv} lemma c : 1 == 2 \\end{ecbpv}\n";
    let folder = folder(&[("a.md", markdown), ("b.tex", latex), ("c.md", "No block."), ("d.tex", "None.")]);
    let report = run_in(folder.path(), &["check", ".", "--format", "json"], b"").json();
    let (claims, errors) = (report["claims"].as_array().unwrap(), report["errors"].as_array().unwrap());
    assert_eq!((claims.len(), errors.len()), (1, 1));
    assert_eq!((claims[0]["verdict"].as_str(), claims[0]["line"].as_u64()), (Some("refuted"), Some(10)));
    assert_eq!((errors[0]["line"].as_u64(), errors[0]["column"].as_u64()), (Some(1), Some(27)));
    assert_eq!(run_in(folder.path(), &["check", "c.md"], b"").code, 2);
}

#[test]
fn the_example_paper_checks() {
    assert_eq!(verdicts(&run(&["check", "latex", "--format", "json"]).json()), ["proved", "proved", "refuted"]);
}

#[test]
fn junit_counts_cases_and_keeps_text_as_text() {
    let run = check_hostile(&["--format", "junit"]);
    let document = roxmltree::Document::parse(&run.out).unwrap();
    let named = |name: &'static str| document.descendants().filter(move |node| node.has_tag_name(name));
    let totals = ["tests", "failures", "errors"].map(|name| document.root_element().attribute(name).unwrap());
    assert_eq!((run.code, totals), (2, ["4", "1", "1"]));
    assert_eq!([named("testcase").count(), named("failure").count(), named("error").count()], [4, 1, 1]);
    assert_eq!(named("testcase").next().unwrap().attribute("name"), Some("under_score_é_中'"));
    assert!(named("failure").next().unwrap().text().unwrap().contains("</script><img src=x> ]]> <!-- &amp;"));
}

#[test]
fn github_gets_one_line_for_each_annotation() {
    let run = check_hostile(&["--format", "github"]);
    let lines: Vec<&str> = run.out.lines().collect();
    assert_eq!(lines.len(), 4, "{}", run.out);
    for (line, place) in lines.iter().zip([",line=11,", ",line=3,col=7,"]) {
        let (properties, _) = line.strip_prefix("::error file=a%2Cb").unwrap().split_once("::").unwrap();
        assert!(properties.contains(place) && properties.matches(',').count() == 3, "{properties}");
    }
    assert!(lines[1].contains("%250A::error::taken"));
    let warning = check("axiom vacuous (z : empty) : true == false", &["--format", "github"]);
    assert!(warning.code == 0 && warning.out.starts_with("::warning "), "{}", warning.out);
}

/// What follows the macros, without the places where a line may break.
fn typeset(run: &Run) -> String {
    let mut pieces = run.out.rsplit_once("\\providecommand").unwrap().1.split("\\ecbpvBreak{");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| text + piece.split_once('}').unwrap().1).replace(['\n', '%'], "")
}

fn latex_of(script: &str, name: &str) -> String {
    typeset(&check(script, &["--format", "latex", "--only", name]))
}

#[test]
fn latex_has_chains_with_their_laws_and_folds_beta_steps() {
    let latex = latex_of(SHOWCASE, "need_once");
    for part in [r"{\ecbpvNeed}\;{\ecbpvNeedVariable{x}}", r"{\ecbpvCode{need{\char95}force}}", r"{\ecbpvBeta{to}}"] {
        assert!(latex.contains(part), "{part}: {latex}");
    }
    let script = format!("lemma long (M : F bool) : {} M == M", "return () to _. ".repeat(9));
    assert_eq!(check(&script, &["--explain"]).out.matches("by beta_to").count(), 9);
    assert_eq!(latex_of(&script, "long").matches(r"\ecbpvBeta{to}").count(), 1);
}

#[test]
fn latex_sets_each_relation_as_its_verdict_has_it() {
    let script = "use print, diverge type A
        refute equal : 1 == 2
        refute equivalent (M N : F A) : M ~= N
        refute below : (return 1 : F nat) <= diverge
        lemma chain : 1 == 1 + 0 == 2 == 1
        refute holds : 1 == 1
        lemma open (M : F<diveff> bool) : M need x. return (thunk x) == return (thunk M)
        refute property_ (b : bool) (given h : b == true) : b == false";
    for (name, parts) in [
        ("equal", &[r"\ecbpvEquation{1}{\ecbpvNotEqual}{2}"][..]),
        ("equivalent", &[r"For some ${M},{N}\nobreak\;{:}", r"{{M}}{\ecbpvNotEquivalent}{{N}}"]),
        ("below", &[r"{\ecbpvNotBelow}"]),
        ("chain", &["but refuted", "Step 2 of", r"\ecbpvEquation{1\;{+}\;0}{\ecbpvNotEqual}{2}"]),
        ("holds", &["but proved", r"\ecbpvEquation{1}{\ecbpvEqual}{1}"]),
        ("open", &["Neither proved nor refuted", r"{\ecbpvOpen{\ecbpvEqual}}"]),
        ("property_", &[r"we have\ecbpvEquation{{b}}{\ecbpvEqual}", r"but\ecbpvEquation{{b}}{\ecbpvNotEqual}"]),
    ] {
        let latex = latex_of(script, name);
        parts.iter().for_each(|part| assert!(latex.contains(part), "{part}: {latex}"));
    }
}

#[test]
fn a_typeset_statement_has_all_that_the_claim_rests_on() {
    let script = "use state type G : ground type A ctype C
        axiom again (M : F<> bool) : M to _. M ~= M
        lemma twice (M : F<> bool) : M to _. M ~= M by again
        lemma gc (M : F A) (N : C) : M need x. N == N
        lemma cells (cell c d : G) (V : G) (M : C) : c := V. d := V. M == d := V. c := V. M";
    for (name, part) in [
        ("again", r"\ecbpvAssumed"),
        ("twice", r"\ecbpvAssuming{\ecbpvCode{again}}"),
        ("gc", r"\ecbpvFresh{${}{\ecbpvNeedVariable{x}}$ is not free in ${}{N}$}"),
        ("cells", "distinct storage cells ${c},{d}"),
        ("cells", "ground types~${}{G}$"),
    ] {
        let latex = latex_of(script, name);
        assert!(latex.contains(part), "{part}: {latex}");
    }
}

#[test]
fn only_a_block_that_was_checked_in_full_has_results() {
    let blocks = ["lemma a : 1 == 1", "lemma b : 2 == 2", "lemma c : nope == 1", "def d : bool = 1"];
    let paper: String = blocks.map(|block| format!("\\begin{{ecbpv}}\n{block}\n\\end{{ecbpv}}\n")).concat();
    let folder = folder(&[("in/a.tex", &paper), ("in/open.tex", &format!("{paper}\\begin{{ecbpv}}"))]);
    let latex = |more: &[&str]| typeset(&run_in(folder.path(), &[&["check", "--format", "latex"], more].concat(), b""));
    let counts = [&["in/a.tex"][..], &["in/a.tex", "--only", "a"], &["in/open.tex"]]
        .map(|arguments| latex(arguments).matches("\\ecbpvBlock{").count());
    assert_eq!(counts, [2, 1, 0]);
    assert!(latex(&["in/a.tex"]).contains(r"\ecbpvSource{a.tex}{blocks}"));
}

#[test]
fn laws_translations_and_denotations_are_typeset() {
    for (arguments, part) in [
        (&["laws", "beta_thunk"][..], r"\ecbpvLaw{\ecbpvBeta{thunk}}{ Forcing a thunk runs what it suspends.}"),
        (&["laws", "name_need"], "quiet types~${}{Q}$"),
        (&["laws", "translations"], r"{\ecbpvTranslateLeft}{x}{\ecbpvTranslateRight}\;{=}\;{\ecbpvReturn}\;{x}"),
        (&["translate", "--in", "cbv", "true"], r"_{{\ecbpvName{cbv}}}}{=}{{\ecbpvReturn}\;{\ecbpvTrue}}"),
        (&["translate", "let! x = true in x"], r"\ecbpvPart{Under \ecbpvCode{cbn}:} the translation"),
        (&["denote", "--model", "exceptions", "return true"], r"{=}{{\ecbpvInl}\;{\ecbpvTrue}}"),
    ] {
        let run = run(&[arguments, &["--format", "latex"]].concat());
        assert!(run.code == 0 && typeset(&run).contains(part), "{part}: {}{}", typeset(&run), run.err);
    }
    assert_eq!(run(&["laws", "--format", "json"]).code, 2);
}

#[test]
fn latex_gets_no_command_from_a_script() {
    let latex = check_hostile(&["--format", "latex"]).out;
    let body = &latex[latex.find("\n\\ecbpvSource").unwrap()..];
    assert!(body.is_ascii() && body.contains(r"{\char92}input"));
    for command in ["\\input", "\\end{document}", "^^", "#"] {
        assert!(!body.contains(command), "{command}");
    }
}

#[test]
fn the_page_is_whole_and_keeps_text_as_text() {
    let (_, page) = written(SHOWCASE, &["--html"]);
    for part in [
        "<mark>",
        "<summary>need_force</summary>",
        "<summary>same</summary>",
        "<summary>need_once</summary>",
        "differs",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("http") && !page.contains("src="));
    let (_, page) = written(HOSTILE, &["--html"]);
    assert_eq!(
        [page.matches("<script").count(), page.matches("<img").count(), page.matches('\u{1B}').count()],
        [1, 0, 0]
    );
}

#[test]
fn the_page_says_whether_the_run_passed_and_needs_no_click_for_a_statement() {
    for (script, options, result) in [
        ("lemma a : 1 == 1", &[][..], r#"data-passed="true"><b>Passed."#),
        ("lemma a : 1 == 2", &[], r#"data-passed="false"><b>Failed: a claim is false."#),
        ("lemma a : 1 == true", &[], "Failed: there are errors."),
        ("lemma a (M : F<error> bool) : M == M", &["--deny-warnings"], "Failed: warnings are denied."),
    ] {
        assert!(written(script, &[options, &["--html"]].concat()).1.contains(result), "{result}");
    }
    let (_, page) = written(SHOWCASE, &["--only", "lazy_is_name", "--html"]);
    let shown = page.split_once("<details class=\"evidence\"").unwrap().0;
    for part in ["<b>cell</b> c : bool", "<b>lemma</b> lazy_is_name", "and the principles", "name_need"] {
        assert!(shown.contains(part), "{part}");
    }
}

#[test]
fn dot_draws_exactly_one_claim() {
    let (run, graph) = written(SHOWCASE, &["--only", "need_once", "--dot"]);
    assert!(run.code == 0 && graph.starts_with("digraph") && graph.contains("left = right"), "{graph}");
    assert!(graph.replace("\\ ", " ").contains("M need x. x to a. x to b. N[a, b]"), "{graph}");
    let (run, graph) = written("lemma a : 1 == 1 lemma b : 2 == 2", &["--dot"]);
    assert!(run.code == 2 && run.err.contains("--only") && graph.is_empty());
}

#[test]
fn a_file_that_cannot_be_written_is_an_error() {
    let run = check("lemma a : 1 == 1", &["--html", "no/such/folder/a.html"]);
    assert!(run.code == 2 && run.err.contains("cannot write"), "{}", run.err);
}
