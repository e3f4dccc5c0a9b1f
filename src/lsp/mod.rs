//! The language server. Requests are answered at once, and checking runs beside them in threads that an edit cancels.

mod answers;
mod diagnostics;
mod places;

use crate::check::Script;
use crate::syntax::Source;
use answers::LawFiles;
use crossbeam_channel::{Sender, select, unbounded};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notifications, Notification as _};
use lsp_types::request::{self as requests, Request as _};
use lsp_types::{Diagnostic, PublishDiagnosticsParams, TextDocumentPositionParams, Uri};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

struct Server {
    connection: Connection,
    documents: BTreeMap<String, Document>,
    findings: Sender<Findings>,
    laws: LawFiles,
}

/// An open file, as the editor has it.
struct Document {
    uri: Uri,
    version: i32,
    source: Arc<Source>,
    /// Loaded when a request first needs it.
    script: Option<Script>,
    /// Set when its check is no longer wanted.
    stale: Arc<AtomicBool>,
}

/// What a check has found so far.
struct Findings {
    stale: Arc<AtomicBool>,
    params: PublishDiagnosticsParams,
}

/// Serves one editor on standard input and output. Says whether it asked for a shutdown before it left.
pub(crate) fn serve() -> Result<bool, Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    let (id, _) = connection.initialize_start()?;
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "completionProvider": {},
    "codeActionProvider": {"codeActionKinds": ["quickfix"]},
    });
    let about = json!({"name": "ecbpv", "version": env!("CARGO_PKG_VERSION")});
    connection.initialize_finish(id, json!({"capabilities": capabilities, "serverInfo": about}))?;
    let (findings, found) = unbounded::<Findings>();
    let mut server = Server { connection, documents: BTreeMap::new(), findings, laws: LawFiles::default() };
    let is_shut_down = loop {
        select! {
            recv(server.connection.receiver) -> message => match message {
                Ok(Message::Request(request)) if server.connection.handle_shutdown(&request)? => break true,
                Ok(Message::Request(request)) => server.answer(request),
                Ok(Message::Notification(notification)) => _ = server.note(notification),
                Ok(Message::Response(_)) => {}
                Err(_) => break false,
            },
            // Edits arrive on this thread too, so what is not stale here is about the current text.
            recv(found) -> found => match found {
                Ok(found) if !found.stale.load(Ordering::Relaxed) => server.publish(found.params),
                _ => {}
            },
        }
    };
    drop(server);
    threads.join()?;
    Ok(is_shut_down)
}

impl Server {
    fn answer(&mut self, Request { id, method, params }: Request) {
        let answer = match method.as_str() {
            requests::HoverRequest::METHOD => answers::hover,
            requests::GotoDefinition::METHOD => answers::definition,
            requests::Completion::METHOD => answers::completion,
            requests::CodeActionRequest::METHOD => {
                return self.send(match serde_json::from_value(params) {
                    Ok(params) => Response::new_ok(id, diagnostics::quick_fixes(params)),
                    Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
                });
            }
            _ => {
                return self.send(Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("no method {method}"),
                ));
            }
        };
        let response = match serde_json::from_value::<TextDocumentPositionParams>(params) {
            Ok(place) => {
                let answered = self.documents.get_mut(place.text_document.uri.as_str()).and_then(|document| {
                    let (uri, source) = (&document.uri, &document.source);
                    let script = document
                        .script
                        .get_or_insert_with(|| Script::around(Arc::clone(source), places::path(uri).as_deref()));
                    answer(answers::Question {
                        script,
                        uri,
                        path: &source.path,
                        offset: script.source.offset_of(&source.path, places::offset(source, place.position))?,
                        laws: &mut self.laws,
                    })
                });
                Response::new_ok(id, answered.unwrap_or(Value::Null))
            }
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        };
        self.send(response);
    }

    /// A notification has no reply, so one that is ill-formed can only be passed over.
    fn note(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        match method.as_str() {
            notifications::DidOpenTextDocument::METHOD => {
                let opened = serde_json::from_value::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                self.check(opened.uri, opened.version, opened.text);
            }
            notifications::DidChangeTextDocument::METHOD => {
                let mut changed = serde_json::from_value::<lsp_types::DidChangeTextDocumentParams>(params)?;
                if let Some(last) = changed.content_changes.pop() {
                    self.check(changed.text_document.uri, changed.text_document.version, last.text);
                }
            }
            // Imports are read from the disk, so saving one file may change the verdicts of another.
            notifications::DidSaveTextDocument::METHOD => {
                for document in std::mem::take(&mut self.documents).into_values() {
                    self.check(document.uri.clone(), document.version, document.source.text.clone());
                }
            }
            notifications::DidCloseTextDocument::METHOD => {
                let uri = serde_json::from_value::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.documents.remove(uri.as_str());
                self.publish(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            _ => {}
        }
        Ok(())
    }

    /// Replaces a document's text, and starts to check it.
    fn check(&mut self, uri: Uri, version: i32, text: String) {
        let name =
            places::path(&uri).map_or_else(|| uri.as_str().to_owned(), |path| path.to_string_lossy().into_owned());
        let (source, stale) = (Arc::new(Source::new(name, text)), Arc::new(AtomicBool::new(false)));
        let document = Document {
            uri: uri.clone(),
            version,
            source: Arc::clone(&source),
            script: None,
            stale: Arc::clone(&stale),
        };
        self.documents.insert(uri.as_str().to_owned(), document);
        let findings = self.findings.clone();
        std::thread::spawn(move || {
            diagnostics::check(&source, &uri, &stale, |diagnostics: Vec<Diagnostic>| {
                let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(version));
                _ = findings.send(Findings { stale: Arc::clone(&stale), params });
            });
        });
    }

    fn publish(&self, params: PublishDiagnosticsParams) {
        self.send(Notification::new(notifications::PublishDiagnostics::METHOD.into(), params));
    }

    /// If the editor has gone, the loop hears of it next.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.stale.store(true, Ordering::Relaxed);
    }
}
