//! How long the language server takes to answer an edit, in a file of 200 claims of which 20 are unknown.

use crate::families;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

const EDITS: usize = 21;

struct Editor {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    version: usize,
}

pub(crate) fn table(binary: &str) {
    let mut server = Command::new(binary).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (input, output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let mut editor = Editor { input, output, version: 0 };
    editor.send(Request::new(0.into(), "initialize".into(), json!({"capabilities": {}})).into());
    let document = json!({"uri": "untitled:1", "languageId": "ecbpv", "version": 0, "text": ""});
    editor.send(Notification::new("textDocument/didOpen".into(), json!({"textDocument": document})).into());
    let claims = 200;
    let script = families::script("draft", claims);
    println!(
        "\n| In the editor, with {claims} claims | First verdicts, ms | All verdicts, ms |\n| --- | ---: | ---: |"
    );
    let [first, all] = editor.time(&script, claims);
    println!("| Opening the file | {first:.0} | {all:.0} |");
    let edits: [(&str, &dyn Fn(usize) -> String); 3] = [
        ("A new comment", &|edit| format!("-- remark {edit}\n{script}")),
        ("An edit to one lemma", &|edit| script.replace("print \"edited\"", &format!("print \"{edit}\""))),
        ("An edit to a definition that ten lemmas use", &|edit| {
            script.replace("print \"shared\"", &format!("print \"{edit}\""))
        }),
    ];
    for (name, edited) in edits {
        let times = Vec::from_iter((0..EDITS).map(|edit| editor.time(&edited(edit), claims)));
        let [first, all] = [0, 1].map(|column| {
            let mut times = Vec::from_iter(times.iter().map(|row| row[column]));
            times.sort_by(f64::total_cmp);
            format!("{:.0} (at most {:.0})", times[EDITS / 2], times[EDITS - 1])
        });
        println!("| {name} | {first} | {all} |");
    }
    drop(editor);
    server.wait().unwrap();
}

impl Editor {
    fn send(&mut self, message: Message) {
        message.write(&mut self.input).unwrap();
    }

    /// Milliseconds from the edit to the first diagnostics, and to a verdict for every claim.
    fn time(&mut self, text: &str, claims: usize) -> [f64; 2] {
        self.version += 1;
        let change =
            json!({"textDocument": {"uri": "untitled:1", "version": self.version}, "contentChanges": [{"text": text}]});
        let (started, mut first) = (Instant::now(), None);
        self.send(Notification::new("textDocument/didChange".into(), change).into());
        loop {
            let Message::Notification(Notification { params, .. }) = Message::read(&mut self.output).unwrap().unwrap()
            else {
                continue;
            };
            let Some(found) = params["diagnostics"].as_array().filter(|_| params["version"] == self.version) else {
                continue;
            };
            let now = started.elapsed().as_secs_f64() * 1e3;
            let is_error = |diagnostic: &&Value| diagnostic["severity"] == 1;
            assert_eq!(found.iter().find(is_error), None);
            let first = *first.get_or_insert(now);
            if found.len() == claims {
                return [first, now];
            }
        }
    }
}
