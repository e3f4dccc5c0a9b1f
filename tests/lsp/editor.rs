//! The client's side of the protocol.

use crate::common;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Only so that a fault ends the test.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Editor {
    pub server: Child,
    replies: Receiver<Value>,
    /// Of the document that requests are about.
    pub uri: String,
    pub text: String,
}

impl Editor {
    pub fn spawn(arguments: &[&str]) -> Self {
        let mut command = common::binary();
        let mut server =
            command.arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, replies)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let mut content = vec![0; 2 + std::mem::take(&mut header)[16..].trim().parse::<usize>().unwrap()];
                output.read_exact(&mut content).unwrap();
                _ = sender.send(serde_json::from_slice(&content).unwrap());
            }
        });
        Self { server, replies, uri: String::new(), text: String::new() }
    }

    pub fn start(params: Value) -> Self {
        let mut editor = Self::spawn(&[]);
        assert_eq!(editor.request("initialize", params)["result"]["capabilities"]["hoverProvider"], true);
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn open(uri: &str, text: &str) -> Self {
        let mut editor = Self::start(json!({"capabilities": {}}));
        editor.show(uri, "ecbpv", text);
        editor
    }

    pub fn show(&mut self, uri: &str, language: &str, text: &str) {
        (self.uri, self.text) = (uri.into(), text.into());
        let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn send_raw(&mut self, content: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{content}", content.len()).unwrap();
    }

    pub fn edit(&mut self, version: u32, text: &str) {
        self.text = text.into();
        let params = json!({"textDocument": {"uri": self.uri, "version": version}, "contentChanges": [{"text": text}]});
        self.notify("textDocument/didChange", params);
    }

    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.replies.recv_timeout(PATIENCE).unwrap()).find(is_wanted).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let request = Message::from(Request::new("asked".to_string().into(), method.into(), params));
        request.write(self.server.stdin.as_mut().unwrap()).unwrap();
        self.receive(|message| message["id"] == "asked")
    }

    /// The whole reply to a request about the document.
    pub fn about(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn ask(&mut self, method: &str, line: u32, character: u32) -> Value {
        self.about(method, json!({"position": {"line": line, "character": character}}))["result"].take()
    }

    /// The position of the `‸` in a piece of the text.
    pub fn at(&self, piece: &str) -> Value {
        let found = self.text.find(&piece.replace('‸', "")).unwrap_or_else(|| panic!("no {piece}"));
        let before = &self.text[..found + piece.find('‸').unwrap()];
        json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()})
    }

    pub fn ask_at(&mut self, method: &str, piece: &str) -> Value {
        self.about(method, json!({"position": self.at(piece)}))["result"].take()
    }

    /// The next diagnostics for this version that are so many.
    pub fn diagnostics(&mut self, version: u32, count: usize) -> Value {
        let uri = self.uri.clone();
        let mut message = self.receive(|message| {
            let params = &message["params"];
            params["uri"] == uri
                && params["version"] == version
                && params["diagnostics"].as_array().unwrap().len() == count
        });
        message["params"]["diagnostics"].take()
    }

    /// The next diagnostic of this document whose message has these words.
    pub fn told(&mut self, uri: &str, words: &str) -> Value {
        let found = |message: &Value| {
            let all = message["params"]["diagnostics"].as_array().filter(|_| message["params"]["uri"] == uri)?;
            all.iter().find(|own| own["message"].as_str().unwrap().contains(words)).cloned()
        };
        found(&self.receive(|message| found(message).is_some())).unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // Closing its input is how an editor that crashed would leave it.
        self.server.stdin = None;
        _ = self.server.wait();
    }
}

pub fn start(found: &Value) -> [u64; 2] {
    ["line", "character"].map(|field| found["range"]["start"][field].as_u64().unwrap_or_else(|| panic!("{found}")))
}

pub fn uri_in(folder: &Path, name: &str) -> String {
    format!("file://{}", folder.join(name).display())
}

pub fn applied(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let line: usize =
            text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
        let units = Vec::from_iter(text[line..].encode_utf16().take(position["character"].as_u64().unwrap() as usize));
        line + String::from_utf16(&units).unwrap().len()
    };
    let mut edited = text.to_owned();
    for edit in edits.as_array().unwrap_or_else(|| panic!("{edits}")).iter().rev() {
        edited.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
    }
    edited
}
