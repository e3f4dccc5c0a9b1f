//! `ecbpv check` and `ecbpv verify`.

use super::arguments::{self, CheckOptions, Format, VerifyOptions};
use super::{BAD_INPUT, Outcome, certificates, destination, inputs, output};
use crate::check::{self, Engine, Error, Input, Kind, Report, Settings, Wants};
use crate::report::{self, HumanOptions};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub(super) fn check(options: &CheckOptions) -> Outcome {
    let settings = settings(options);
    let report =
        reported(options, |inputs| Some(output::with_progress(|progress| check::run(inputs, &settings, progress))))?;
    let code = report.as_ref().map_or(BAD_INPUT, Report::exit_code);
    // The process is about to end, and freeing a large report takes as long as printing it.
    std::mem::forget(report);
    Ok(code)
}

pub(super) fn settings(options: &CheckOptions) -> Settings {
    Settings {
        engine: match options.engine {
            arguments::Engine::Auto => Engine::Auto,
            arguments::Engine::Egraph => Engine::Egraph,
            arguments::Engine::Normalize => Engine::Normalize,
        },
        only: options.only.iter().map(|name| crate::syntax::normalise_name(name)).collect(),
        shard: options.shard,
        jobs: options.jobs.map(usize::from),
        seed: options.seed,
        timeout: options.timeout,
        audit: options.audit,
        wants: Wants {
            explanations: options.explain || options.html.is_some() || options.format == Format::Latex,
            certificates: options.certificates.is_some(),
            coq: options.coq.is_some(),
            graphs: options.dot.is_some(),
            timings: options.timings,
        },
        ..Settings::default()
    }
}

/// Finds the inputs, has `run` check them, and writes all that the options ask for, unless `run` gives up.
pub(super) fn reported(
    options: &CheckOptions,
    run: impl FnOnce(Vec<Input>) -> Option<Report>,
) -> Result<Option<Report>, Vec<Error>> {
    if options.jobs != Some(1) {
        // The laws are read while the scripts are. If no thread can be had, they are read when first needed.
        _ = std::thread::Builder::new().spawn(crate::check::prepare);
    }
    let found = inputs::find(&options.paths);
    let named =
        found.inputs.iter().filter_map(|input| if let Input::Path(path) = input { Some(&**path) } else { None });
    let report = match require_safe_outputs(options, named) {
        Ok(()) => {
            let Some(mut report) = run(found.inputs) else { return Ok(None) };
            report.warnings.extend(inputs::unchecked(&found.passed_over, &report));
            report.denies_warnings = options.deny_warnings;
            write_outputs(options, &mut report);
            report
        }
        Err(error) => Report { errors: vec![error], ..Report::default() },
    };
    let is_displaced = outputs(options).any(|(_, path)| destination::is_standard_output(path));
    print(&report, options.format, HumanOptions { as_script: options.explain }, is_displaced)?;
    Ok(Some(report))
}

fn outputs(options: &CheckOptions) -> impl Iterator<Item = (&'static str, &Path)> {
    let all = [
        ("--certificates", &options.certificates),
        ("--coq", &options.coq),
        ("--dot", &options.dot),
        ("--html", &options.html),
    ];
    all.into_iter().filter_map(|(option, path)| Some((option, path.as_deref()?)))
}

fn require_safe_outputs<'a>(options: &CheckOptions, inputs: impl Iterator<Item = &'a Path>) -> Result<(), Error> {
    if options.certificates.as_ref().is_some_and(|folder| folder == "-") {
        return Err(Error::of_run("`--certificates` needs a folder, since it writes a file for each claim"));
    }
    if options.coq.as_ref().is_some_and(|folder| folder == "-") {
        return Err(Error::of_run("`--coq` needs a folder, since it writes several files"));
    }
    if options.dot.as_ref().zip(options.html.as_ref()).is_some_and(|(dot, html)| destination::collide(dot, html)) {
        return Err(Error::of_run("`--dot` and `--html` would write to the same place"));
    }
    let inputs: Vec<&Path> = inputs.collect();
    outputs(options).try_for_each(|(option, path)| destination::require_safe(option, path, inputs.iter().copied()))
}

fn write_outputs(options: &CheckOptions, report: &mut Report) {
    // Only now is it known which files the inputs have brought in.
    if let Err(error) = require_safe_outputs(options, report.read_paths().map(Path::new)) {
        return report.errors.push(error);
    }
    let written = options.certificates.as_ref().map(|folder| certificates::write(folder, report));
    report.errors.extend(written.and_then(Result::err).into_iter().flatten());
    if let Some(folder) = &options.coq {
        let (files, warnings) = report::coq_project(report);
        report.warnings.extend(warnings);
        report.errors.extend(write_project(folder, &files).err().into_iter().flatten());
    }
    let drawn =
        options.dot.as_ref().map(|path| destination::write(path, only_graph(report).map_err(|error| vec![error])?));
    report.errors.extend(drawn.and_then(Result::err).into_iter().flatten());
    let published = options.html.as_ref().map(|path| destination::write(path, &report::page(report)));
    report.errors.extend(published.and_then(Result::err).into_iter().flatten());
}

fn write_project(folder: &Path, files: &[(String, String)]) -> Result<(), Vec<Error>> {
    destination::make_folder(folder)?;
    // A file that is left alone need not be compiled again.
    let is_new =
        |(name, text): &&(String, String)| std::fs::read_to_string(folder.join(name)).ok().as_ref() != Some(text);
    files.iter().filter(is_new).try_for_each(|(name, text)| destination::write(&folder.join(name), text))
}

pub(super) fn verify(options: &VerifyOptions) -> Outcome {
    let (certificates, faults) = certificates::read(&options.certificates);
    let settings = Settings { verify: Some(Arc::new(certificates)), ..Settings::default() };
    let mut report = check::run(vec![Input::Path(options.script.clone())], &settings, &());
    if report.errors.is_empty() && report.claims().all(|claim| claim.kind == Kind::Axiom) {
        let message = "there is nothing to verify: only a `lemma`, `sound` or `agree` has a certificate";
        report.errors.push(Error::of_file(&options.script.to_string_lossy(), message));
    }
    report.denies_warnings = options.deny_warnings;
    let is_complete = report.claims().all(|claim| claim.is_ok());
    // A file that is no certificate matters only where one is missing.
    output::print_errors(if is_complete { &[] as &[Error] } else { &faults });
    print(&report, options.format, HumanOptions::default(), false)?;
    Ok(if report.exit_code() == BAD_INPUT { BAD_INPUT } else { u8::from(!is_complete) })
}

fn only_graph(report: &Report) -> Result<&str, Error> {
    let graphs: Vec<&str> = report.claims().filter_map(|claim| claim.graph.as_deref()).collect();
    match graphs[..] {
        [graph] => Ok(graph),
        [] => Err(Error::of_run("`--dot` draws the e-graph of a `lemma` or a `refute`, and there is none")),
        _ => Err(Error::of_run(format!(
            "`--dot` draws one claim, and there are {}; choose one with `--only NAME`",
            graphs.len()
        ))),
    }
}

/// If another output has taken standard output, the report `is_displaced` to standard error.
fn print(report: &Report, format: Format, options: HumanOptions, is_displaced: bool) -> Result<(), Vec<Error>> {
    let text = match format {
        Format::Human => {
            output::print_warnings(&report.warnings);
            output::print_errors(&report.errors);
            report::human(report, options)
        }
        Format::Json => report::json(report),
        Format::Junit => report::junit(report),
        Format::Github => report::github(report) + &write_job_summary(report).unwrap_or_default(),
        Format::Latex => {
            output::print_warnings(&report.warnings);
            output::print_errors(&report.errors);
            report::latex(report)
        }
    };
    if is_displaced {
        output::print_aside(&text);
        return Ok(());
    }
    output::print(&text)
}

/// Adds to the page that GitHub shows for the job. Gives an annotation if it cannot.
fn write_job_summary(report: &Report) -> Option<String> {
    let path = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty())?;
    let file = std::fs::OpenOptions::new().append(true).create(true).open(path);
    let error = file.and_then(|mut file| file.write_all(report::job_summary(report).as_bytes())).err()?;
    Some(format!("::warning title=ecbpv::cannot write the job summary: {error}\n"))
}
