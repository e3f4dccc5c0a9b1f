//! The language server. This thread only keeps the texts. Checks and requests each run on one of their own.

mod actions;
mod checking;
mod diagnostics;
mod navigation;
mod outline;
mod places;
mod proofs;
mod references;
mod requests;
mod transport;
mod workspace;
mod writing;

use checking::Checks;
use crossbeam_channel::{select, tick, unbounded};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::TextDocumentContentChangeEvent;
use serde_json::{Value, json};
use std::io;
use std::sync::Arc;
use std::time::Duration;
use workspace::{Document, Workspace};

/// How often the disk is asked about the files that the checks have read.
const POLL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    stage: Stage,
    workspace: Workspace,
    checks: Checks,
}

/// Serves one editor on standard input and output. Says whether it asked for a shutdown before it left.
pub(crate) fn serve() -> io::Result<bool> {
    let (incoming, (findings, found), polls) = (transport::incoming(), unbounded(), tick(POLL));
    let mut server = Server { stage: Stage::Starting, workspace: Workspace::default(), checks: Checks::new(findings) };
    _ = std::thread::Builder::new().spawn(crate::check::prepare);
    loop {
        select! {
            recv(incoming) -> message => match message.ok().transpose()? {
                Some(Message::Notification(notification)) if notification.method == "exit" => break,
                Some(Message::Notification(notification)) if server.stage == Stage::Serving => _ = server.note(notification),
                Some(Message::Request(request)) => server.answer(request),
                Some(_) => {}
                None => break,
            },
            recv(found) -> found => found.into_iter().for_each(|found| server.checks.publish(found, &server.workspace)),
            recv(polls) -> _ => server.checks.refresh(&server.workspace),
        }
    }
    server.checks.stop_all(&server.workspace);
    Ok(server.stage == Stage::ShutDown)
}

impl Server {
    fn answer(&mut self, request: Request) {
        let refuse =
            |code: ErrorCode, message: &str| Response::new_err(request.id.clone(), code as i32, message.into());
        transport::send(match (self.stage, request.method.as_str()) {
            (Stage::Starting, "initialize") => Response::new_ok(request.id, self.initialize(request.params)),
            (Stage::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first"),
            (Stage::Serving, "initialize") => refuse(ErrorCode::InvalidRequest, "`initialize` has come already"),
            (Stage::Serving, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.checks.stop_all(&self.workspace);
                Response::new_ok(request.id, Value::Null)
            }
            (Stage::Serving, _) => return requests::answer_beside(request, &self.workspace, &self.checks),
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
        });
    }

    fn initialize(&mut self, mut params: Value) -> Value {
        self.stage = Stage::Serving;
        self.workspace.folders = folders(&params["workspaceFolders"]).collect();
        if self.workspace.folders.is_empty() {
            self.workspace.folders.extend(params["rootUri"].as_str().and_then(places::path));
        }
        self.workspace.abilities = Arc::new(params.get_mut("capabilities").map(Value::take).unwrap_or_default());
        let capabilities = json!({
            "textDocumentSync": {"openClose": true, "change": 1, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": {},
            "documentSymbolProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": {"prepareProvider": true},
            "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor.rewrite"], "resolveProvider": true},
            "documentFormattingProvider": true,
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        });
        json!({"capabilities": capabilities, "serverInfo": {"name": "ecbpv", "version": env!("CARGO_PKG_VERSION")}})
    }

    /// A notification has no reply, so one that is ill-formed can only be passed over.
    fn note(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let named = &params["textDocument"];
        let (uri, version) = (named["uri"].as_str(), named["version"].as_i64().unwrap_or(0) as i32);
        match method.as_str() {
            "textDocument/didOpen" => {
                let language = named["languageId"].as_str().unwrap_or_default().to_ascii_lowercase();
                let document = Document::new(uri?.into(), version, language, named["text"].as_str()?.into());
                if !document.is_ours() {
                    let message = format!("{} is not checked: its language is `{}`", document.uri, document.language);
                    transport::send(Notification::new(
                        "window/logMessage".into(),
                        json!({"type": 2, "message": message}),
                    ));
                    return None;
                }
                self.open(document);
            }
            "textDocument/didChange" => {
                let old = self.workspace.get(uri?)?;
                let changes: Vec<_> = serde_json::from_value(params["contentChanges"].clone()).ok()?;
                let text = changes.into_iter().fold(old.source.text.clone(), changed);
                self.open(Document::new(old.uri.clone(), version, old.language.clone(), text));
            }
            "textDocument/didClose" => {
                self.workspace.set(uri?, None);
                self.checks.close(uri?, &self.workspace);
            }
            "workspace/didChangeWorkspaceFolders" => {
                let removed = Vec::from_iter(folders(&params["event"]["removed"]));
                self.workspace.folders.retain(|folder| !removed.contains(folder));
                self.workspace.folders.extend(folders(&params["event"]["added"]));
            }
            _ => {}
        }
        Some(())
    }

    fn open(&mut self, document: Document) {
        let document = Arc::new(document);
        self.workspace.set(&document.uri, Some(Arc::clone(&document)));
        if !self.workspace.is_copy(&document) {
            self.checks.after_edit(&document, &self.workspace);
        }
    }
}

fn folders(list: &Value) -> impl Iterator<Item = std::path::PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|folder| places::path(folder["uri"].as_str()?))
}

/// Whole texts are asked for, but a change to a range is taken too.
fn changed(text: String, change: TextDocumentContentChangeEvent) -> String {
    let Some(range) = change.range else { return change.text };
    let mut source = crate::syntax::Source::new("", text);
    let [start, end] = [range.start, range.end].map(|position| places::offset(&source, position) as usize);
    source.text.replace_range(start..end.max(start), &change.text);
    source.text
}
