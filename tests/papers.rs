//! Papers: their chapters, how LaTeX and Markdown are read, and the warnings for what is passed over.

mod common;

use common::{folder, run_in, warnings};
use serde_json::Value;

/// `@USE`, `@DROP` and `@BAD` stand for blocks. `drop` holds only where there are no effects.
fn written(text: &str) -> String {
    let block = |script: &str| format!("\\begin{{ecbpv}}\n{script}\n\\end{{ecbpv}}\n");
    text.replace("@USE", &block("use print type A"))
        .replace("@DROP", &block("type A lemma drop (M : F A) : M to x. return () ~= return ()"))
        .replace("@BAD", &block("lemma bad : true == false"))
}

fn run(files: &[(&str, &str)], arguments: &[&str]) -> common::Run {
    let texts: Vec<_> = files.iter().map(|(name, text)| (*name, written(text))).collect();
    let folder = folder(&texts.iter().map(|(name, text)| (*name, text.as_str())).collect::<Vec<_>>());
    run_in(folder.path(), &[&["check"], arguments].concat(), b"")
}

fn check(files: &[(&str, &str)], path: &str) -> Value {
    run(files, &[path, "--format", "json"]).json()
}

/// Of a report with no errors and no warnings.
fn claims(report: &Value) -> Vec<String> {
    assert!(warnings(report).is_empty() && report["errors"][0].is_null(), "{report}");
    let shown = |claim: &Value| format!("{}:{} {}", claim["file"], claim["line"], claim["verdict"]).replace('"', "");
    report["claims"].as_array().unwrap().iter().map(|claim| shown(claim).replace("./", "")).collect()
}

/// The numbers of refuted claims and of warnings in a document.
fn counts(name: &str, text: &str) -> (usize, usize) {
    let report = check(&[(name, text)], name);
    let refuted = report["claims"].as_array().unwrap().iter().filter(|claim| claim["verdict"] == "refuted");
    (refuted.count(), warnings(&report).len())
}

#[test]
fn a_chapter_is_checked_once_in_the_language_of_its_paper() {
    for command in [
        r"\input{a/b}",
        r"\input a/b.tex ",
        r"\include{a/b}\input{a/b}",
        r"\subfile{a/b}",
        r"\import{a/}{b}",
        r"\subimport*{a}{b.tex}",
        r"\inputfrom{a}{b}",
        r"\subimport{a/}{via}",
        r"\def\it{\input{a/b}}\it",
    ] {
        let main = format!("@USE{command}");
        let files = [("main.tex", &*main), ("a/b.tex", "\n@DROP"), ("a/via.tex", r"\input{b}")];
        for path in ["main.tex", ".", "a", "a/b.tex"] {
            assert_eq!(claims(&check(&files, path)), ["a/b.tex:3 refuted"], "{command} {path}");
        }
    }
}

#[test]
fn a_chapter_with_a_header_is_a_script_of_its_own() {
    let own = "\\begin{ecbpv}import \"lib.ecbpv\"\\end{ecbpv}@DROP\\end{document}";
    let files = [("main.tex", "@USE\\subfile{a/own}@BAD"), ("a/own.tex", own), ("a/lib.ecbpv", "")];
    for path in ["main.tex", "."] {
        assert_eq!(claims(&check(&files, path)), ["main.tex:5 refuted", "a/own.tex:2 proved"]);
    }
    let report = check(&[("main.tex", "\\input{head}@DROP"), ("head.tex", "@USE")], "main.tex");
    assert!(warnings(&report)[0].contains("no effects"));
}

#[test]
fn an_imported_paper_brings_its_chapters() {
    let chapter = "\\begin{ecbpv}lemma one : 1 == 1\\end{ecbpv}";
    let script = "import \"main.tex\" lemma two : 1 == 1 by one";
    let files = [("main.tex", "\\input{b}"), ("b.tex", chapter), ("c.ecbpv", script)];
    assert_eq!(claims(&check(&files, "c.ecbpv")), ["c.ecbpv:1 proved"]);
}

#[test]
fn every_format_names_the_chapter() {
    let files = [("main.tex", "@USE\\input{b}"), ("b.tex", "@DROP é\\begin{ecbpv} lemma c : nope == 1\\end{ecbpv}")];
    for (format, places) in [
        ("human", ["b.tex:2", "b.tex:4:27"]),
        ("github", ["file=b.tex,line=2,col=14", "file=b.tex,line=4,col=27"]),
        ("junit", ["file=\"b.tex\" line=\"2\"", "b.tex:4:27"]),
    ] {
        let run = run(&files, &["main.tex", "--format", format]);
        let text = run.out + &run.err;
        assert!(places.iter().all(|place| text.contains(place)), "{text}");
    }
}

#[test]
fn cycles_and_unclosed_blocks_are_errors() {
    let report = check(&[("a.tex", "@BAD\\input{b}"), ("b.tex", "\\input{a}")], ".");
    assert!(report["errors"][0]["message"].as_str().unwrap().contains("cycle"), "{report}");
    assert_eq!(check(&[("a.tex", "ab\n\\begin{ecbpv}\nlemma")], "a.tex")["errors"][0]["line"], 2);
}

#[test]
fn latex_is_read_as_tex_reads_it() {
    for before in [
        r"\let\a=b ",
        r"\let\ifdraft\iffalse ",
        r"\url{a%b} ",
        r"\href{a%b}{c}",
        r"\lstinline[a=b]|%| ",
        r"5\% ",
        r"\mintinline{c}{%} ",
        r"\path|%| \path (a); ",
        r"\verb|\end{document}| ",
        r"\def\stop{\end{document}}",
        r"\newif\ifa\ifa\end{document}\fi",
        r"\begin{filecontents*}{a}\end{document}\end{filecontents*}",
        r"\ifx\a\b\endinput\fi",
        r"\endinput ",
        r"\iffalse \ifx ab\fi $\iff$ @BAD\else",
        r"\input xy ",
        r"\newcommand{\hide}{\iffalse}",
        r"\begin{comment}@BAD\end{comment}",
        "% \\begin{ecbpv}\n",
        r"\lstnewenvironment{code}{}{}\begin{code}@BAD\end{code}",
        r"\IfFileExists{a}{\input{a}}{}",
    ] {
        assert_eq!(counts("paper.ltx", &format!("{before}@BAD\\fi")), (1, 0), "{before}");
    }
    assert_eq!(
        counts(
            "a.tex",
            "\\begin % a\n {ecbpv}% b\nlemma bad : 1 == 2 \\end {ecbpv}".replace("1 == 2", "true == false").as_str()
        ),
        (1, 0)
    );
}

#[test]
fn latex_that_is_passed_over_gets_a_warning() {
    for text in [
        "\\end{document}@BAD",
        "\\endinput\n@BAD",
        r"\input{absent}",
        r"\input{\name}",
        r"\begin{Ecbpv}",
        r"\newenvironment{claim}{\ecbpv}{\endecbpv}",
        r"\let\claim\ecbpv",
        r"\NewEnvironmentCopy{claim}{ecbpv}",
        r"\NewDocumentEnvironment{claim}{}{\begin{ecbpv}}{\end{ecbpv}}",
        r"\def\chap#1{\input{#1}}\chap{b}",
        r"\begin{filecontents}{b.tex}@BAD\end{filecontents}\input{b}",
    ] {
        assert_eq!(counts("a.tex", text), (0, 1), "{text}");
    }
}

#[test]
fn fences_are_read_in_each_dialect() {
    let fence = |info: &str, indent: &str| {
        format!("{indent}```{info}\n{indent}lemma bad :\n{indent} true == false\n{indent}```\n")
    };
    for info in ["{.ecbpv}", "{ecbpv}", "ECBPV", "{#a .ecbpv b=c}", "ecbpv title=\"a\"", "{code-block} ecbpv"] {
        assert_eq!(counts("a.Rmd", &fence(info, "")), (1, 0), "{info}");
    }
    for (before, indent, after, expected) in [
        ("!!! note\n\n", "    ", "", (1, 0)),
        ("???+ note \"é\"\n    === \"Tab\"\n", "        ", "", (1, 0)),
        ("a[^1]\n\n[^1]: b\n\n", "    ", "", (1, 0)),
        ("::: note\n", "", ":::\n", (1, 0)),
        ("````{note}\n", "", "````\n", (1, 0)),
        ("<details>\n", "", "</details>\n", (1, 0)),
        ("<Tabs>\n  <Tab>\n", "    ", "  </Tab>\n</Tabs>\n", (1, 0)),
        ("", "> ", "", (1, 0)),
        ("````markdown\n", "", "````\n", (0, 0)),
        ("<!--\n", "", "-->\n", (0, 0)),
        ("An example:\n\n", "    ", "", (0, 0)),
        ("Too far:\n", "    ", "", (0, 1)),
        ("````{unheard-of}\n", "", "````\n", (0, 1)),
    ] {
        assert_eq!(counts("a.md", &format!("{before}{}{after}", fence("ecbpv", indent))), expected, "{before}");
    }
    assert_eq!(counts("a.mdx", &format!("{{/*\n{}*/}}\n", fence("ecbpv", ""))), (0, 0));
    assert_eq!(counts("a.qmd", &fence("ecpbv", "")), (0, 1));
}
