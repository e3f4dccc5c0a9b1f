//! Standard output and standard error, and the progress bar.

use crate::check::{Error, Progress};
use crate::report::{error_text, warning_text};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// A run that is over by then shows no bar.
const QUIET_START: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

/// A reader that has closed the pipe has all that it wants, so that is no error.
pub(super) fn print(text: &str) -> Result<(), Vec<Error>> {
    let mut stream = anstream::stdout().lock();
    let is_plain = anstream::AutoStream::choice(&std::io::stdout()) == anstream::ColorChoice::Never;
    // Stripping while writing would make a system call of every unstyled piece.
    let written = if is_plain {
        stream.write_all(anstream::adapter::strip_str(text).to_string().as_bytes())
    } else {
        stream.write_all(text.as_bytes())
    };
    match written.and_then(|()| stream.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(vec![Error::of_run(format!("cannot write the output: {error}"))])
        }
        _ => Ok(()),
    }
}

pub(super) fn print_errors(errors: &[Error]) {
    print_messages(errors, error_text);
}

pub(super) fn print_warnings(warnings: &[Error]) {
    print_messages(warnings, warning_text);
}

fn print_messages(messages: &[Error], show: fn(&Error) -> String) {
    print_aside(&messages.iter().map(|message| show(message) + "\n").collect::<String>());
}

/// On standard error.
pub(super) fn print_aside(text: &str) {
    // There is nowhere left to report a failure to.
    _ = anstream::stderr().write_all(text.as_bytes());
}

impl Progress for ProgressBar {
    fn begin(&self, claims: usize) {
        self.set_length(claims as u64);
    }

    fn advance(&self) {
        self.inc(1);
    }
}

/// Does the work, with a progress bar if standard error is a terminal and the work takes long.
pub(super) fn with_progress<T>(work: impl FnOnce(&dyn Progress) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&());
    }
    let bar = ProgressBar::hidden();
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len} claims, {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let (running, finished) = channel::<()>();
    std::thread::scope(|scope| {
        let shown = bar.clone();
        scope.spawn(move || {
            if finished.recv_timeout(QUIET_START) == Err(RecvTimeoutError::Timeout) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while finished.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                    shown.tick();
                }
                shown.finish_and_clear();
            }
        });
        let result = work(&bar);
        drop(running);
        result
    })
}
