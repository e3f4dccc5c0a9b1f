//! Which function answers which request.

use super::checking::Checks;
use super::diagnostics::Finding;
use super::workspace::{Document, Workspace};
use super::{actions, navigation, outline, places, references, transport, writing};
use crate::check::Index;
use crate::stack::with_shared_stack;
use lsp_server::{ErrorCode, Request, Response};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// A request about one open document.
pub(super) struct Question {
    pub(super) workspace: Workspace,
    pub(super) document: Arc<Document>,
    /// Those that have been published for this text.
    pub(super) findings: Arc<Vec<Finding>>,
    pub(super) params: Value,
}

pub(super) struct Refusal(pub(super) ErrorCode, pub(super) String);

pub(super) type Answer = Result<Value, Refusal>;

/// On a thread of its own, so that a slow answer holds up neither edits nor other answers.
pub(super) fn answer_beside(Request { id, method, params }: Request, workspace: &Workspace, checks: &Checks) {
    let answer: fn(&Question) -> Answer = match method.as_str() {
        "textDocument/hover" => navigation::hover,
        "textDocument/definition" => navigation::definition,
        "textDocument/completion" => navigation::completion,
        "textDocument/documentSymbol" => outline::symbols,
        "textDocument/documentHighlight" => references::highlights,
        "textDocument/references" => references::references,
        "textDocument/prepareRename" => references::prepare_rename,
        "textDocument/rename" => references::rename,
        "textDocument/codeAction" => actions::offer,
        "codeAction/resolve" => actions::resolve,
        "textDocument/formatting" => writing::format,
        _ => {
            return transport::send(Response::new_err(
                id,
                ErrorCode::MethodNotFound as i32,
                format!("there is no method `{method}`"),
            ));
        }
    };
    let Some(uri) = params["textDocument"]["uri"].as_str().or(params["data"]["uri"].as_str()) else {
        return transport::send(match method.as_str() {
            "codeAction/resolve" => Response::new_ok(id, params),
            _ => Response::new_err(id, ErrorCode::InvalidParams as i32, "no document is named".into()),
        });
    };
    let Some(document) = workspace.get(uri).cloned() else { return transport::send(Response::new_ok(id, Value::Null)) };
    let question = Question { workspace: workspace.clone(), document, findings: checks.published(uri), params };
    std::thread::spawn(move || {
        let fault = |_| Err(Refusal(ErrorCode::InternalError, "a fault in ecbpv, worth reporting".into()));
        let answered = catch_unwind(AssertUnwindSafe(|| with_shared_stack(|| answer(&question)))).unwrap_or_else(fault);
        // The editor may end the server as soon as it has the answer, and the snapshot holds a temporary folder.
        drop(question);
        transport::send(match answered {
            Ok(value) => Response::new_ok(id, value),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        });
    });
}

impl Question {
    pub(super) fn field<T: DeserializeOwned>(&self, name: &str) -> Result<T, Refusal> {
        T::deserialize(&self.params[name])
            .map_err(|error| Refusal(ErrorCode::InvalidParams, format!("`{name}`: {error}")))
    }

    /// The document's script, and the cursor's offset in that. A chapter that its paper leaves out has none.
    pub(super) fn cursor(&self) -> Result<(Arc<Index>, Option<u32>), Refusal> {
        let (offset, index) =
            (places::offset(&self.document.source, self.field("position")?), self.workspace.index(&self.document));
        let offset = index.script.source.offset_of(&self.document.source.path, offset);
        Ok((index, offset))
    }
}

impl Refusal {
    /// The editor shows the message.
    pub(super) fn because(message: impl Into<String>) -> Self {
        Self(ErrorCode::RequestFailed, message.into())
    }
}
