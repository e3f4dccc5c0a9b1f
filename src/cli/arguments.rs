//! The command line's grammar and help.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  ecbpv check proofs                        Check every script below a folder
  ecbpv check --explain --only unit a.ecbpv Show one proof as a chain of laws
  ecbpv normalize '(M : F A) : M need x. x' Simplify a term
  ecbpv laws need                           Print the laws of call-by-need";

const CHECK_EXAMPLES: &str = "\
Exit status:
  0  Everything is as claimed
  1  A lemma or an axiom was refuted, or a refute was proved
  2  Bad usage, a file with an error, or no claim at all
  3  Something is unknown

Examples:
  ecbpv check proofs paper.tex
  ecbpv check --certificates out a.ecbpv && ecbpv verify a.ecbpv out
  echo 'lemma unit (M : F bool) : M need x. x == M' | ecbpv check -";

/// More threads than this only waste memory.
const MAX_JOBS: i64 = 1_024;

/// Checks equational reasoning about effectful programs in extended call-by-push-value
#[derive(Parser)]
#[command(name = "ecbpv", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,
    /// When to colour the output. `auto` heeds NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(super) color: Color,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Prove or refute the claims in scripts and documents
    #[command(after_help = CHECK_EXAMPLES)]
    Check(CheckOptions),
    /// Rewrite other notations, and add missing declarations, wherever an error has a certain fix
    #[command(after_help = "Example:\n  echo 'lemma l (M : F A) : M >>= return = M' | ecbpv fix -")]
    Fix {
        /// Scripts, documents and folders, which are changed in place. `-` is copied to standard output
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Lay scripts out, in documents too. Only the space between words changes
    #[command(after_help = "Examples:\n  ecbpv fmt proofs paper.tex\n  ecbpv fmt --check .")]
    Fmt {
        /// Scripts, documents and folders, which are changed in place. `-` is copied to standard output
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Change nothing. Name the files that would change, and exit with status 1 if there are any
        #[arg(long)]
        check: bool,
    },
    /// Check a script's lemmas from certificates, with the kernel and no search
    #[command(after_help = "Example:\n  ecbpv check --certificates out a.ecbpv && ecbpv verify a.ecbpv out")]
    Verify(VerifyOptions),
    /// Run a term, or each `eval` of a script, and print its outcomes
    #[command(
        after_help = "Example:\n  ecbpv eval --trace '(print \"a\". return 1) need x. x to a. x to b. return a + b'"
    )]
    Eval(EvalOptions),
    /// Print a term's normal form
    #[command(alias = "normalise", after_help = "Example:\n  ecbpv normalize '(M : F A) : M need x. x to a. x'")]
    Normalize(TermOptions),
    /// Print a term's type, with its least effect
    #[command(after_help = "Example:\n  ecbpv type 'print \"a\". return true'")]
    Type(TermOptions),
    /// Print the translation of a source expression into ECBPV
    #[command(
        after_help = "Examples:\n  ecbpv translate --in need '\\x. x + x'\n  ecbpv translate --normalize '(expr a : nat) : (\\x. x + x) a'"
    )]
    Translate {
        #[command(flatten)]
        term: TermOptions,
        /// Print its normal form
        #[arg(long, alias = "normalise")]
        normalize: bool,
        #[command(flatten)]
        style: Style,
    },
    /// Print what a term and its type denote in a model
    #[command(
        after_help = "Examples:\n  ecbpv denote --model store '(M : F A) : thunk M'\n  ecbpv denote --model exceptions --in cbv '\\x : bool. x'"
    )]
    Denote {
        #[command(flatten)]
        term: TermOptions,
        /// `exceptions`, `writer`, `store`, `continuations`, `partial`, or one that --script declares
        #[arg(long, value_name = "NAME")]
        model: String,
        #[command(flatten)]
        style: Style,
    },
    /// Print an equal term that has no `case`, `fst`, `snd` or `absurd` between values
    #[command(
        after_help = "Example:\n  ecbpv simplify '(b : bool) (f : U (nat -> F A)) : force f (if b then 1 else 2)'"
    )]
    Simplify {
        #[command(flatten)]
        term: TermOptions,
        /// Print the proof that the two are equal, as a chain with `by`
        #[arg(long)]
        explain: bool,
    },
    /// Print the laws, as they are stated in axioms/
    #[command(after_help = "Examples:\n  ecbpv laws state\n  ecbpv laws need_force to_assoc")]
    Laws {
        /// Theories, single laws, `translations` or `models`. Without any, all of them
        names: Vec<String>,
        #[command(flatten)]
        style: Style,
    },
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Accepted because some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// The same. The server ends when its input does
        #[arg(long = "clientProcessId", hide = true, value_name = "PID")]
        client: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(ecbpv completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct CheckOptions {
    /// Scripts, documents and folders. `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    /// How to write the report
    #[arg(long, default_value = "human")]
    pub(super) format: Format,
    /// How to look for proofs
    #[arg(long, default_value = "auto")]
    pub(super) engine: Engine,
    /// Check just the claims of this name. May be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) only: Vec<String>,
    /// Print each proof as a chain with `by`. The output is itself a script
    #[arg(long)]
    pub(super) explain: bool,
    /// Write one JSON certificate for each proved claim into this folder
    #[arg(long, value_name = "DIR")]
    pub(super) certificates: Option<PathBuf>,
    /// Write a Coq project into this folder, with a theorem for each proved claim
    #[arg(long, value_name = "DIR")]
    pub(super) coq: Option<PathBuf>,
    /// Also write the report as one web page, with every proof
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
    /// Draw one claim's e-graph for Graphviz. Choose the claim with --only
    #[arg(long, value_name = "FILE")]
    pub(super) dot: Option<PathBuf>,
    /// How many claims to check at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_JOBS))]
    pub(super) jobs: Option<u16>,
    /// The seed of the search for counterexamples
    #[arg(long, value_name = "N", default_value = "0")]
    pub(super) seed: u64,
    /// Give up on a claim after this long, whatever its budgets allow
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    /// Check the Ith of N shares of the claims, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub(super) shard: Option<(usize, usize)>,
    /// Also look for a counterexample to each proved claim. Finding one is a fault, with exit status 1
    #[arg(long)]
    pub(super) audit: bool,
    /// Check again whenever a file changes, until interrupted. Only the claims that a change bears on are decided anew
    #[arg(long, short)]
    pub(super) watch: bool,
    /// Exit with status 2 if there is a warning
    #[arg(long)]
    pub(super) deny_warnings: bool,
    /// Report the time spent on parsing, typing, search and the kernel
    #[arg(long)]
    pub(super) timings: bool,
}

#[derive(Args)]
pub(super) struct VerifyOptions {
    /// The script whose statements are to be checked
    pub(super) script: PathBuf,
    /// The folder of certificates
    #[arg(value_name = "DIR")]
    pub(super) certificates: PathBuf,
    /// How to write the report
    #[arg(long, default_value = "human")]
    pub(super) format: Format,
    /// Exit with status 2 if there is a warning
    #[arg(long)]
    pub(super) deny_warnings: bool,
}

#[derive(Args)]
pub(super) struct TermOptions {
    /// The term, a file that holds it, or `-` for standard input. Binders and a colon may come first
    #[arg(required_unless_present = "file")]
    pub(super) term: Option<String>,
    /// Read the term from this file
    #[arg(long, short, conflicts_with = "term")]
    pub(super) file: Option<PathBuf>,
    /// The theories in use, as after `use` [default: all that can go with the term]
    #[arg(long = "use", value_name = "THEORIES", value_delimiter = ',')]
    pub(super) theories: Option<Vec<String>>,
    /// Take the theories, types, cells and definitions from this script
    #[arg(long, value_name = "FILE", conflicts_with = "theories")]
    pub(super) script: Option<PathBuf>,
    /// Read a source expression, under these translations: cbv, cbn, name, lazy, need, the script's own, or `all`
    #[arg(long = "in", value_name = "TRANSLATIONS", value_delimiter = ',')]
    pub(super) translations: Vec<String>,
}

#[derive(Args)]
pub(super) struct EvalOptions {
    #[command(flatten)]
    pub(super) term: TermOptions,
    /// Show each state of the machine: the computation, its typed stack and the heap
    #[arg(long)]
    pub(super) trace: bool,
    /// The most states to show
    #[arg(long, value_name = "N", default_value = "1000", requires = "trace")]
    pub(super) states: usize,
}

#[derive(Args, Clone, Copy)]
pub(super) struct Style {
    /// How to write the result
    #[arg(long, default_value = "human")]
    pub(super) format: Notation,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Notation {
    /// As a script has it
    Human,
    /// Mathematics, to compile or to \input
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Human,
    Json,
    /// JUnit's XML, for CI systems
    Junit,
    /// Annotations for GitHub Actions
    Github,
    /// Statements, proofs and counterexamples, to compile or to \input
    Latex,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Engine {
    /// Normalise, and then saturate from the normal forms
    Auto,
    /// Saturation alone
    Egraph,
    /// The normaliser alone
    #[value(alias = "normalise")]
    Normalize,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Color {
    Auto,
    Always,
    Never,
}

impl Color {
    pub(super) fn write_global(self) {
        use anstream::ColorChoice::{Always, Auto, Never};
        [Auto, Always, Never][self as usize].write_global();
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds, such as 2 or 0.5")
}

/// The index from 0, and the count.
fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse::<usize>().ok()?.checked_sub(1)?, count.parse().ok()?)));
    numbers.filter(|(index, count)| index < count).ok_or("expected I/N with I from 1 to N, such as 2/3")
}
