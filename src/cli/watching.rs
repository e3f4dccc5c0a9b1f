//! `ecbpv check --watch`.

use super::arguments::{CheckOptions, Format};
use super::{Outcome, checking, inputs, output};
use crate::check::{self, Error, Files, Memory, Report, Settings};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(100);
/// An editor may save a file in several steps.
const SETTLING: Duration = Duration::from_millis(30);
const CLEAR_SCREEN: &str = "\x1B[2J\x1B[H";

/// Ends only when it is interrupted, or its output cannot be written.
pub(super) fn watch(options: &CheckOptions) -> Outcome {
    if options.paths.iter().any(|path| path == "-") {
        return Err(vec![Error::of_run("`--watch` needs files or folders, since standard input cannot be read again")]);
    }
    let memory = Memory::default();
    loop {
        let (listed, has_changed) = (inputs::files_in(&options.paths), Arc::new(AtomicBool::new(false)));
        let files = Files::watched(Default::default());
        let settings =
            Settings { files: files.clone(), cancelled: Some(Arc::clone(&has_changed)), ..checking::settings(options) };
        std::thread::scope(|scope| {
            scope.spawn(|| wait_for_change(&options.paths, &listed, &files, &has_changed));
            let shown = round(options, &settings, &memory);
            has_changed.fetch_or(shown.is_err(), Ordering::Relaxed);
            shown
        })?;
        std::thread::sleep(SETTLING);
    }
}

/// Shows nothing if a file changes before the check ends.
fn round(options: &CheckOptions, settings: &Settings, memory: &Memory) -> Result<(), Vec<Error>> {
    let run = |inputs| -> Option<Report> {
        let report = check::run_live(inputs, settings, memory, None)?;
        if std::io::stdout().is_terminal() && options.format == Format::Human {
            print!("{CLEAR_SCREEN}");
            _ = std::io::Write::flush(&mut std::io::stdout());
        }
        Some(report)
    };
    if checking::reported(options, run)?.is_some() {
        output::print_aside("Watching for changes. Ctrl-C ends it.\n");
    }
    Ok(())
}

fn wait_for_change(paths: &[PathBuf], listed: &[PathBuf], files: &Files, has_changed: &AtomicBool) {
    while !has_changed.load(Ordering::Relaxed) {
        let started = Instant::now();
        if files.have_changed(&Default::default()) || inputs::files_in(paths) != listed {
            return has_changed.store(true, Ordering::Relaxed);
        }
        // A large tree is looked at less often.
        std::thread::sleep(POLL.max(20 * started.elapsed()));
    }
}
