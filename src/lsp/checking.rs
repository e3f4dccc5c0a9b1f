//! Each open document's check: starting it, starting it again, and publishing what it finds.

use super::diagnostics::{self, Finding};
use super::transport::send;
use super::workspace::{Document, Workspace};
use crate::check::{self, Files, Memory, Report, Settings};
use crossbeam_channel::Sender;
use lsp_server::{Notification, Request};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Other documents wait until the keys have stopped for this long, so that the one being edited has the cores.
const QUIET: Duration = Duration::from_millis(150);

pub(super) struct Checks {
    /// By URI.
    running: BTreeMap<String, Check>,
    memory: Arc<Memory>,
    findings: Sender<Findings>,
    last_edit: Instant,
    /// How many bars of progress there have been, and whether the last is still shown.
    progress: (i32, bool),
}

struct Check {
    files: Files,
    is_cancelled: Arc<AtomicBool>,
    /// A check holds this while it runs, so that quick keys do not start many at once.
    turn: Arc<Mutex<()>>,
    published: Arc<Vec<Finding>>,
    /// The claims that have no verdict yet.
    waiting: usize,
}

/// What a check has found so far.
pub(super) struct Findings {
    document: Arc<Document>,
    is_cancelled: Arc<AtomicBool>,
    found: Vec<Finding>,
    waiting: usize,
}

impl Checks {
    pub(super) fn new(findings: Sender<Findings>) -> Self {
        Self {
            running: BTreeMap::new(),
            memory: Arc::default(),
            findings,
            last_edit: Instant::now(),
            progress: (0, false),
        }
    }

    pub(super) fn after_edit(&mut self, document: &Arc<Document>, workspace: &Workspace) {
        self.last_edit = Instant::now();
        self.start(document, workspace);
    }

    /// Checks again each document that rests on a file or a buffer that has changed.
    pub(super) fn refresh(&mut self, workspace: &Workspace) {
        for document in workspace.documents().filter(|_| self.last_edit.elapsed() >= QUIET).collect::<Vec<_>>() {
            if self.running.get(&document.uri).is_some_and(|check| check.files.have_changed(&workspace.buffers)) {
                self.start(document, workspace);
            }
        }
    }

    pub(super) fn close(&mut self, uri: &str, workspace: &Workspace) {
        self.running.remove(uri);
        notify("textDocument/publishDiagnostics", json!({"uri": uri, "diagnostics": []}));
        self.show_progress(workspace);
    }

    pub(super) fn stop_all(&mut self, workspace: &Workspace) {
        self.running.clear();
        self.show_progress(workspace);
    }

    /// Those of the document's current text.
    pub(super) fn published(&self, uri: &str) -> Arc<Vec<Finding>> {
        self.running.get(uri).map(|check| Arc::clone(&check.published)).unwrap_or_default()
    }

    /// Edits arrive on this thread too, so what is not cancelled here is about the current text.
    pub(super) fn publish(
        &mut self,
        Findings { document, is_cancelled, found, waiting }: Findings,
        workspace: &Workspace,
    ) {
        let Some(check) = self.running.get_mut(&document.uri).filter(|_| !is_cancelled.load(Ordering::Relaxed)) else {
            return;
        };
        let diagnostics = Vec::from_iter(found.iter().map(|finding| &finding.diagnostic));
        notify(
            "textDocument/publishDiagnostics",
            json!({"uri": document.uri, "version": document.version, "diagnostics": diagnostics}),
        );
        (check.published, check.waiting) = (Arc::new(found), waiting);
        self.show_progress(workspace);
    }

    fn start(&mut self, document: &Arc<Document>, workspace: &Workspace) {
        let (turn, waiting) =
            self.running.remove(&document.uri).map(|old| (Arc::clone(&old.turn), old.waiting)).unwrap_or_default();
        let (files, is_cancelled) = (workspace.files(), Arc::new(AtomicBool::new(false)));
        let settings =
            Settings { files: files.clone(), cancelled: Some(Arc::clone(&is_cancelled)), ..Settings::default() };
        let check = Check {
            files,
            is_cancelled: Arc::clone(&is_cancelled),
            turn: Arc::clone(&turn),
            published: Arc::default(),
            waiting,
        };
        self.running.insert(document.uri.clone(), check);
        let (document, workspace, memory, findings) =
            (Arc::clone(document), workspace.clone(), Arc::clone(&self.memory), self.findings.clone());
        std::thread::spawn(move || {
            let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
            let report = |report: &Report, waiting: usize| {
                let found = diagnostics::findings(report, &document, &workspace);
                _ = findings.send(Findings {
                    document: Arc::clone(&document),
                    is_cancelled: Arc::clone(&is_cancelled),
                    found,
                    waiting,
                });
            };
            if !is_cancelled.load(Ordering::Relaxed) {
                check::run_live(vec![document.input()], &settings, &memory, Some(&report))
                    .inspect(|whole| report(whole, 0));
            }
        });
    }

    fn show_progress(&mut self, workspace: &Workspace) {
        let waiting: usize = self.running.values().map(|check| check.waiting).sum();
        let message = format!("{waiting} claim{} to go", if waiting == 1 { "" } else { "s" });
        let value = match (waiting > 0 && workspace.can("/window/workDoneProgress"), self.progress.1) {
            (false, false) => return,
            (false, true) => json!({"kind": "end"}),
            (true, true) => json!({"kind": "report", "message": message}),
            (true, false) => {
                self.progress.0 += 1;
                send(Request::new(
                    self.progress.0.into(),
                    "window/workDoneProgress/create".into(),
                    json!({"token": self.progress.0}),
                ));
                json!({"kind": "begin", "title": "Checking", "message": message})
            }
        };
        self.progress.1 = waiting > 0;
        notify("$/progress", json!({"token": self.progress.0, "value": value}));
    }
}

fn notify(method: &str, params: Value) {
    send(Notification::new(method.into(), params));
}

impl Drop for Check {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}
