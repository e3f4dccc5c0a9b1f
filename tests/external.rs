//! The formats and the language server, given to the real tools. `.ci/run` installs those and runs these tests:
//! `cargo test --test external -- --ignored`.

mod common;

use common::{folder, run_in};
use std::path::Path;
use std::process::{Command, Stdio};

const SHOWCASE: &str = include_str!("fixtures/showcase.ecbpv");
const HOSTILE: &str = include_str!("fixtures/hostile.ecbpv");

/// What a tool printed, once it has succeeded.
fn succeed(folder: &Path, command: &mut Command) -> String {
    let output = command
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{command:?}: {}{printed}", String::from_utf8_lossy(&output.stderr));
    printed
}

fn pdflatex(folder: &Path, file: &str) -> String {
    succeed(
        folder,
        Command::new("pdflatex").args(["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", file]),
    )
}

/// The title of a script's page, after `probe` has run in it.
fn title_in_chromium(script: &str, width: u32, probe: &str) -> String {
    let folder = folder(&[("a.ecbpv", script)]);
    run_in(folder.path(), &["check", "a.ecbpv", "--html", "a.html"], b"");
    let page = std::fs::read_to_string(folder.path().join("a.html")).unwrap();
    std::fs::write(folder.path().join("a.html"), format!("{page}<script>{probe}</script>")).unwrap();
    let mut chromium = Command::new("chromium");
    // CI runs as root, where Chromium has no sandbox. It is kept off the network.
    chromium.args(["--headless", "--no-sandbox", "--user-data-dir=profile", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    let dom = succeed(folder.path(), chromium.args([&format!("--window-size={width},900"), "--dump-dom", "a.html"]));
    dom.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>")).unwrap().0.to_owned()
}

/// A folder with the paper, the package, and the paper's results.
fn checked_paper(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = folder(&[files, &[("ecbpv.sty", include_str!("../latex/ecbpv.sty"))]].concat());
    let results = run_in(folder.path(), &["check", "paper.tex", "--format", "latex"], b"");
    std::fs::write(folder.path().join("results.tex"), results.out).unwrap();
    folder
}

#[test]
#[ignore = "needs pdflatex"]
fn the_example_paper_has_each_claim_as_a_numbered_theorem() {
    let folder = checked_paper(&[("paper.tex", include_str!("../latex/paper.tex"))]);
    let log = pdflatex(folder.path(), "paper.tex");
    assert!(!log.contains("ecbpv Warning") && !log.contains("Overfull"), "{log}");
    let labels = std::fs::read_to_string(folder.path().join("paper.aux")).unwrap();
    assert!(labels.contains(r"\newlabel{sharing}{{1}") && labels.matches(r"\newlabel{ecbpv:").count() == 3, "{labels}");
}

#[test]
#[ignore = "needs pdflatex"]
fn a_claim_is_cited_by_the_heading_that_is_printed() {
    let paper = r"\documentclass{CLASS}\usepackage{ecbpv}\ecbpvResults{results}\newtheorem{lemma}{Proposition}\begin{document}
\begin{lemma}[Alone]\begin{ecbpv}
lemma a (M : F bool) : M need x. x == M
\end{ecbpv}\end{lemma}\typeout{KEPT}
\begin{lemma}\begin{enumerate}\item\begin{ecbpv}
lemma b (M : F bool) : M to x. return x == M
\end{ecbpv} % and then
\item\begin{ecbpv}
lemma c (M : F bool) : (M need x. x) to y. return y == M by a, b
\end{ecbpv}
\end{enumerate}\end{lemma}
{\showboxdepth9 \showboxbreadth999 \tracingoutput1 \tracingonline1 \ecbpvProof{c}\newpage}
\end{document}";
    for class in ["article", "amsart"] {
        let folder = checked_paper(&[("paper.tex", &paper.replace("CLASS", class))]);
        pdflatex(folder.path(), "paper.tex");
        let log = pdflatex(folder.path(), "paper.tex");
        let letter =
            |line: &str| line.trim_start_matches('.').strip_prefix("\\OT1/")?.split(' ').nth(1).map(str::to_owned);
        let page: String = log.lines().filter_map(letter).filter(|letter| letter != "-").collect();
        assert!(
            log.contains("KEPT") && page.contains("(Proposition1)") && page.contains("(bofProposition2)"),
            "{page}"
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_paper_without_results_can_input_a_proof() {
    let paper = r"\documentclass{article}\usepackage{ecbpv}\newcommand{\ecbpvMarked}[1]{#1}\begin{document}
\begin{ecbpv}
lemma unit (M : F bool) : M need x. x ≡ M
\end{ecbpv}
\input{results}\end{document}";
    let log = pdflatex(checked_paper(&[("paper.tex", paper)]).path(), "paper.tex");
    assert!(log.contains("results.tex") && !log.contains("ecbpv Warning") && !log.contains("Overfull"), "{log}");
}

#[test]
#[ignore = "needs pdflatex"]
fn a_claim_is_not_typeset_as_checked_once_any_of_its_script_has_changed() {
    let paper = r#"\documentclass{article}\usepackage{ecbpv}\ecbpvResults{results}
\renewcommand{\ecbpvUnchecked}[1]{\typeout{UNCHECKED}}\begin{document}Prose.
\begin{ecbpv*}
import "lib/one_é.ecbpv"
\end{ecbpv*}
\input{chapter}\ecbpvProof{α'}\end{document}"#;
    let chapter = "\\begin{ecbpv} % A comment.\n\tlemma α' : one ≡ 1 -- `#{ \n\n\\end{ecbpv}\n";
    let files = [("paper.tex", paper), ("chapter.tex", chapter), ("lib/one_é.ecbpv", "def one : nat =\t1 -- é\n")];
    for (file, old, new, unchecked) in
        [(0, "Prose", "Other prose", 0), (0, "import", "use print import", 2), (1, "≡ 1", "≡ 2", 2), (2, "1", "2", 2)]
    {
        let (folder, (name, text)) = (checked_paper(&files), files[file]);
        std::fs::write(folder.path().join(name), text.replace(old, new)).unwrap();
        let log = pdflatex(folder.path(), "paper.tex");
        assert_eq!(log.matches("UNCHECKED").count(), unchecked, "{new}: {log}");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn nothing_overflows_a_narrow_column() {
    let outputs = [
        &["check", "proofs/call-by-push-value.ecbpv", "proofs/lists.ecbpv", "tests/fixtures/showcase.ecbpv"][..],
        &["laws"],
        &["laws", "translations", "models"],
        &["translate", "(expr a : nat) : let! y = a in (\\x. x + x) y"],
        &["denote", "--model", "store", "(M N : F A) : M to x. N to y. return (x, y)"],
    ];
    let body = outputs.map(|arguments| common::run(&[arguments, &["--format", "latex"]].concat()).out).concat();
    let paper =
        format!(r"\documentclass[twocolumn]{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}");
    let log = pdflatex(folder(&[("paper.tex", &paper)]).path(), "paper.tex");
    assert!(log.contains("Output written") && !log.contains("Overfull"), "{log}");
}

#[test]
#[ignore = "needs pdflatex"]
fn a_report_compiles_alone_whatever_its_strings_are() {
    for script in [SHOWCASE, HOSTILE] {
        let report = common::check(script, &["--format", "latex"]).out;
        let folder = folder(&[("report.tex", &report.replace("\n\\ecbpvEnd", "\\typeout{reached the end}\\ecbpvEnd"))]);
        let log = pdflatex(folder.path(), "report.tex");
        assert!(log.contains("reached the end") && !log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_filters_its_claims() {
    let probe =
        "const shown = () => [...document.querySelectorAll('section > .claim')].filter((claim) => claim.offsetParent);
        const names = () => shown().map((claim) => claim.dataset.name).join(' ');
        failing.click(); const first = names();
        document.querySelector('[value=unknown]').click(); const second = names();
        failing.click(); search.value = 'NEED'; search.dispatchEvent(new Event('input', {bubbles: true}));
        document.title = [first, second, names()].join(', ');";
    assert_eq!(title_in_chromium(SHOWCASE, 1200, probe), "wrong undecided, wrong, need_once");
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_fits_a_narrow_window_and_runs_no_string() {
    let probe = "document.querySelectorAll('details').forEach((details) => (details.open = true));
        document.body.style.width = '328px';
        document.title += [document.body.scrollWidth <= document.body.clientWidth, document.images.length];";
    for script in [SHOWCASE, HOSTILE] {
        assert_eq!(title_in_chromium(script, 500, probe), "ecbpv reporttrue,0");
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_strings_as_they_are() {
    let folder = folder(&[("a.ecbpv", HOSTILE)]);
    run_in(folder.path(), &["check", "a.ecbpv", "--only", "under_score_é_中'", "--dot", "a.dot"], b"");
    let drawing = succeed(folder.path(), Command::new("dot").args(["-Tsvg", "a.dot"]));
    assert!(
        drawing.contains("&lt;script&gt;") && drawing.contains("&amp;amp;") && drawing.contains("\\N"),
        "{drawing}"
    );
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_verdicts_types_and_definitions() {
    let folder = folder(&[
        ("ecbpv.lua", include_str!("../editors/ecbpv.lua")),
        ("test.lua", include_str!("fixtures/neovim.lua")),
    ]);
    let installed = Path::new(env!("CARGO_BIN_EXE_ecbpv")).parent().unwrap().to_owned();
    let inherited = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([installed].into_iter().chain(std::env::split_paths(&inherited))).unwrap();
    let mut neovim = Command::new("nvim");
    neovim.env("PATH", path).env("HOME", folder.path()).args([
        "--headless",
        "-n",
        "-u",
        "ecbpv.lua",
        "-c",
        "luafile test.lua",
    ]);
    assert_eq!(succeed(folder.path(), &mut neovim), "passed");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_package_takes_any_name_and_does_not_rest_on_the_comment_environment() {
    let paper = r"\documentclass{article}\usepackage{ecbpv}\def\comment{\errmessage{redefined}}\begin{document}
\begin{ecbpv*}
use print -- 中 {
\end{ecbpv*}
\begin{ecbpv}
lemma ϕ (ℓ xᵢ 𝑥 𝒜 中 ж ð : bool) : ℓ ≡ ℓ
\end{ecbpv}
\end{document}";
    let folder = folder(&[("paper.tex", paper), ("ecbpv.sty", include_str!("../latex/ecbpv.sty"))]);
    assert_eq!(run_in(folder.path(), &["check", "paper.tex"], b"").code, 0);
    assert!(pdflatex(folder.path(), "paper.tex").contains("Output written"));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_a_long_string() {
    let line = "long ".repeat(10_000);
    let folder = folder(&[(
        "a.ecbpv",
        &format!("use print lemma l : print \"{line}\". return 1 == print \"{line}\". return 1"),
    )]);
    assert_eq!(run_in(folder.path(), &["check", "a.ecbpv", "--dot", "a.dot"], b"").code, 0);
    let drawing = succeed(folder.path(), Command::new("dot").args(["-Tsvg", "a.dot"]));
    assert!(drawing.contains("long") && drawing.contains('…'), "{drawing}");
}
