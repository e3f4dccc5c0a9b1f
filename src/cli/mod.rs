//! Arguments, files and exit codes.

mod arguments;
mod certificates;
mod checking;
mod destination;
mod fixing;
mod formatting;
mod inputs;
mod laws;
mod output;
mod single;
mod watching;

pub(crate) use inputs::{files_in, is_script_or_document};

use crate::check::{Error, Report};
use arguments::{Arguments, Command, Notation};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;

/// The exit code of bad usage, and of a file that is unreadable, ill-formed or past a limit.
const BAD_INPUT: u8 = 2;

type Outcome = Result<u8, Vec<Error>>;

/// Runs the command line, and gives its exit code.
pub(crate) fn main(words: Vec<OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(error) => return usage(&error, &words),
    };
    arguments.color.write_global();
    let outcome = match arguments.command {
        Command::Check(options) if options.watch => watching::watch(&options),
        Command::Fmt { paths, check } => formatting::format(&paths, check),
        Command::Check(options) => checking::check(&options),
        Command::Fix { paths } => fixing::fix(&paths),
        Command::Verify(options) => checking::verify(&options),
        Command::Eval(options) if !options.term.translations.is_empty() => single::translating::eval(&options),
        Command::Type(options) if !options.translations.is_empty() => single::translating::show_type(&options),
        Command::Normalize(options) if !options.translations.is_empty() => {
            single::translating::translate(&options, true)
        }
        Command::Translate { term, normalize, style } => match style.format {
            Notation::Human => single::translating::translate(&term, normalize),
            Notation::Latex => single::translating::typeset(&term, normalize),
        },
        Command::Eval(options) => single::evaluating::eval(&options),
        Command::Type(options) => single::terms::show_type(&options),
        Command::Normalize(options) => single::terms::normalize(&options),
        Command::Denote { term, model, style } => match style.format {
            Notation::Human => single::terms::denote(&term, &model),
            Notation::Latex => single::terms::typeset_denotation(&term, &model),
        },
        Command::Simplify { term, explain } => single::terms::simplify(&term, explain),
        Command::Laws { names, style } => laws::show(&names, style.format),
        Command::Lsp { .. } => crate::lsp::serve()
            .map(|is_shut_down| u8::from(!is_shut_down))
            .map_err(|error| vec![Error::of_run(format!("the editor broke the protocol: {error}"))]),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ecbpv", &mut script);
            output::print(&String::from_utf8_lossy(&script)).map(|()| 0)
        }
    };
    outcome.unwrap_or_else(|errors| {
        output::print_errors(&errors);
        BAD_INPUT
    })
}

/// A program that asked for JSON gets JSON, even where the other arguments are wrong.
fn usage(error: &clap::Error, words: &[OsString]) -> u8 {
    let wants_json =
        words.iter().any(|word| word == "--format=json") || words.windows(2).any(|pair| pair == ["--format", "json"]);
    if wants_json && error.use_stderr() {
        let message = error.to_string();
        let message = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        _ = output::print(&crate::report::json(&Report { errors: vec![Error::of_run(message)], ..Report::default() }));
    }
    // Nothing can be done about a closed stream.
    _ = error.print();
    if error.use_stderr() { BAD_INPUT } else { 0 }
}
