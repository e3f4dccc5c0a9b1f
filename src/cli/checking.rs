//! `ecbpv check` and `ecbpv verify`.

use super::arguments::{self, CheckOptions, Format, VerifyOptions};
use super::{BAD_INPUT, Outcome, files, output};
use crate::check::{self, Engine, Error, Input, Report, Settings, Wants};
use crate::report::{self, HumanOptions};
use std::sync::Arc;

pub(super) fn check(options: &CheckOptions) -> Outcome {
    let settings = Settings {
        engine: match options.engine {
            arguments::Engine::Auto => Engine::Auto,
            arguments::Engine::Egraph => Engine::Egraph,
            arguments::Engine::Normalize => Engine::Normalize,
        },
        only: options.only.clone(),
        shard: options.shard,
        jobs: options.jobs.map(usize::from),
        seed: options.seed,
        timeout: options.timeout,
        audit: options.audit,
        wants: Wants {
            explanations: options.explain || options.html.is_some() || options.format == Format::Latex,
            certificates: options.certificates.is_some(),
            graphs: options.dot.is_some(),
            timings: options.timings,
        },
        ..Settings::default()
    };
    if options.jobs != Some(1) {
        // The laws are read while the scripts are. If no thread can be had, they are read when first needed.
        _ = std::thread::Builder::new().spawn(crate::check::prepare);
    }
    let mut report = output::with_progress(|progress| check::run(files::inputs(&options.paths), &settings, progress));
    report.denies_warnings = options.deny_warnings;
    let written = options.certificates.as_ref().map(|folder| files::write_certificates(folder, &report));
    report.errors.extend(written.and_then(Result::err));
    let drawn = options.dot.as_ref().map(|path| files::write_whole(path, only_graph(&report)?));
    report.errors.extend(drawn.and_then(Result::err));
    let published = options.html.as_ref().map(|path| files::write_whole(path, &report::page(&report)));
    report.errors.extend(published.and_then(Result::err));
    print(&report, options.format, HumanOptions { as_script: options.explain })?;
    let code = report.exit_code();
    // The process is about to end, and freeing a large report takes as long as printing it.
    std::mem::forget(report);
    Ok(code)
}

pub(super) fn verify(options: &VerifyOptions) -> Outcome {
    let (certificates, faults) = files::read_certificates(&options.certificates);
    let settings = Settings { verify: Some(Arc::new(certificates)), ..Settings::default() };
    let report = check::run(vec![Input::Path(options.script.clone())], &settings, &());
    let is_complete = report.claims().all(|claim| claim.is_ok());
    // A file that is no certificate matters only where one is missing.
    output::print_errors(if is_complete { &[] as &[Error] } else { &faults });
    print(&report, options.format, HumanOptions::default())?;
    Ok(if report.errors.is_empty() { u8::from(!is_complete) } else { BAD_INPUT })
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

fn print(report: &Report, format: Format, options: HumanOptions) -> Result<(), Vec<Error>> {
    output::print(&match format {
        Format::Human => {
            output::print_warnings(&report.warnings);
            output::print_errors(&report.errors);
            report::human(report, options)
        }
        Format::Json => report::json(report),
        Format::Junit => report::junit(report),
        Format::Github => report::github(report),
        Format::Latex => {
            output::print_warnings(&report.warnings);
            output::print_errors(&report.errors);
            report::latex(report)
        }
    })
}
