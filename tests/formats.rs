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

#[test]
fn latex_has_chains_with_their_laws_and_folds_beta_steps() {
    let latex = check(SHOWCASE, &["--format", "latex", "--only", "need_once"]).out;
    assert!(
        latex.contains(r"{\ecbpvNeed}\;{\ecbpvNeedVariable{x}}")
            && latex.contains(r"\ecbpvLaws{\ecbpvCode{need{\char95}force}}")
    );
    let rows = check(SHOWCASE, &["--format", "latex", "--only", "long"]).out.matches(r"&& \ecbpvLaws").count();
    let steps = check(SHOWCASE, &["--explain", "--only", "long"]).out.matches("by ").count();
    assert!(0 < rows && rows < steps, "{rows} rows for {steps} steps");
}

#[test]
fn latex_gets_no_command_from_a_script() {
    let latex = check_hostile(&["--format", "latex"]).out;
    let body = &latex[latex.find("\n\\ecbpvClaim").unwrap()..];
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
fn dot_draws_exactly_one_claim() {
    let (run, graph) = written(SHOWCASE, &["--only", "need_once", "--dot"]);
    assert!(run.code == 0 && graph.starts_with("digraph") && graph.contains("left = right"), "{graph}");
    let (run, graph) = written("lemma a : 1 == 1 lemma b : 2 == 2", &["--dot"]);
    assert!(run.code == 2 && run.err.contains("--only") && graph.is_empty());
}

#[test]
fn a_file_that_cannot_be_written_is_an_error() {
    let run = check("lemma a : 1 == 1", &["--html", "no/such/folder/a.html"]);
    assert!(run.code == 2 && run.err.contains("cannot write"), "{}", run.err);
}
