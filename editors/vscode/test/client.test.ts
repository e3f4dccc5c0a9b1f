// The bundled extension against the real server, whose binary is named by ECBPV_BINARY.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { Editor } from "./editor";
import { DiagnosticSeverity, Position } from "./values";

const BINARY = resolve(process.env.ECBPV_BINARY ?? "../../target/debug/ecbpv");
const TRUE = "use print\nlemma once (M : F bool) : M need x. x == M\n";
const FALSE = "use print\nlemma twice (M : F bool) : M to x. M == M\n";

/** A test with an editor on an empty folder. The only `ecbpv` that it can find is the one in its settings. */
function editorTest(name: string, body: (editor: Editor) => Promise<void>): void {
  test(name, async () => {
    const [folder, environment] = [mkdtempSync(join(tmpdir(), "ecbpv editor ")), { ...process.env }];
    Object.assign(process.env, { HOME: folder, PATH: join(folder, "path"), CARGO_HOME: join(folder, "cargo") });
    const editor = new Editor(folder, { "ecbpv.path": BINARY });
    try {
      await body(editor);
    } finally {
      await editor.quit();
      Object.assign(process.env, environment);
      rmSync(folder, { recursive: true });
    }
  });
}

function install(editor: Editor, folder: string): void {
  mkdirSync(join(editor.folder, folder), { recursive: true });
  symlinkSync(BINARY, join(editor.folder, folder, "ecbpv"));
}

/** Sets a wrapper of the server as the binary. The result lists the processes that it has started. */
async function recordProcesses(editor: Editor): Promise<() => number[]> {
  writeFileSync(join(editor.folder, "wrapper"), `#!/bin/sh\necho $$ >> "$0.log"\nexec "${BINARY}" "$@"\n`, { mode: 0o755 });
  await editor.set("ecbpv.path", "./wrapper");
  return () => readFileSync(join(editor.folder, "wrapper.log"), "utf8").trim().split("\n").map(Number);
}

function isAlive(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch {
    return false;
  }
}

editorTest("a script gets its verdicts, and they follow an edit", async (editor) => {
  const script = await editor.open("a.ecbpv", "ecbpv", FALSE);
  await editor.activate();
  const refuted = await editor.diagnostic(script, /refuted/);
  assert.deepEqual([refuted.severity, refuted.range.start.line], [DiagnosticSeverity.Error, 1]);
  await editor.edit(script, TRUE);
  assert.equal((await editor.diagnostic(script, /proved/)).severity, DiagnosticSeverity.Hint);
  const hover = await editor.hover(script, new Position(1, 26));
  assert.match(hover?.contents[0].value ?? "", /F.* bool/);
  assert.deepEqual(editor.messages, []);
});

editorTest("Markdown, LaTeX and unsaved scripts are checked, and other languages are not", async (editor) => {
  await editor.activate();
  const plain = await editor.open("a.txt", "plaintext", FALSE);
  const markdown = await editor.open("a.md", "markdown", "# Title\n\n```ecbpv\n" + FALSE + "```\n");
  const latex = await editor.open("a.tex", "latex", `\\begin{ecbpv}\n${FALSE}\\end{ecbpv}\n`);
  const unsaved = await editor.open("untitled:Untitled-1", "ecbpv", FALSE);
  const verdicts = await Promise.all([markdown, latex, unsaved].map((each) => editor.diagnostic(each, /refuted/)));
  assert.deepEqual(verdicts.map(({ range }) => range.start.line), [4, 2, 1]);
  assert.equal(editor.diagnostics.has(`${plain.uri}`), false);
});

editorTest("prose starts no server until it has a block", async (editor) => {
  const notes = await editor.open("a.md", "markdown", "# Notes\n");
  await editor.activate();
  assert.equal(editor.log, "");
  await editor.edit(notes, "```ecbpv\n" + TRUE + "```\n");
  await editor.diagnostic(notes, /proved/);
});

editorTest("no server starts until the workspace is trusted", async (editor) => {
  editor.isTrusted = false;
  const script = await editor.open("a.ecbpv", "ecbpv", TRUE);
  await editor.activate();
  await editor.commands.get("ecbpv.restart")!();
  assert.equal(editor.log, "");
  assert.match(editor.messages.join(), /trust/);
  await editor.trust();
  await editor.diagnostic(script, /proved/);
});

editorTest("the binary is found in Cargo's folder, on the PATH, at home and in the workspace", async (editor) => {
  const script = await editor.open("a.ecbpv", "ecbpv", TRUE);
  await editor.activate();
  const places = { "cargo/bin": "ecbpv", path: "", a: "~/a/ecbpv", b: "${workspaceFolder}/b/ecbpv", c: "c/ecbpv" };
  for (const [folder, setting] of Object.entries(places)) {
    install(editor, folder);
    await editor.set("ecbpv.path", setting);
    await editor.diagnostic(script, /proved/);
    assert.ok(editor.log.includes(`Starting ${join(editor.folder, folder, "ecbpv")} lsp`), editor.log);
  }
});

editorTest("a missing binary gets one message, which leads to the settings and to a second try", async (editor) => {
  const opened: string[] = [];
  editor.commands.set("workbench.action.openSettings", (query) => opened.push(query));
  editor.answers.push("Open Settings");
  await editor.set("ecbpv.path", undefined);
  const script = await editor.open("a.ecbpv", "ecbpv", TRUE);
  await editor.activate();
  await editor.open("b.ecbpv", "ecbpv", TRUE);
  assert.equal(editor.messages.length, 1);
  assert.match(editor.messages[0], /no program "ecbpv" on the PATH.*cargo install.*ecbpv\.path/);
  assert.deepEqual(opened, ["ecbpv."]);

  let press: (button: string) => void = () => {};
  editor.answers.push(new Promise((resolve) => (press = resolve)));
  await editor.commands.get("ecbpv.restart")!();
  install(editor, "path");
  press("Try Again");
  await editor.diagnostic(script, /proved/);
});

editorTest("a folder or a plain file is not taken for the binary", async (editor) => {
  writeFileSync(join(editor.folder, "plain"), "");
  await editor.open("a.ecbpv", "ecbpv", TRUE);
  await editor.activate();
  await editor.set("ecbpv.path", editor.folder);
  await editor.set("ecbpv.path", "./plain");
  const expected = [editor.folder, join(editor.folder, "plain")];
  assert.deepEqual(editor.messages.map((message) => message.match(/can be run at (.*)\. Install/)?.[1]), expected);
});

editorTest("arguments reach the server, and one that it refuses gets one message", async (editor) => {
  await editor.set("ecbpv.arguments", ["--no-such-option"]);
  const script = await editor.open("a.ecbpv", "ecbpv", TRUE);
  await editor.activate();
  await editor.until(() => editor.log.includes("unexpected argument '--no-such-option'"));
  await editor.set("ecbpv.arguments", ["--color", "never"]);
  await editor.diagnostic(script, /proved/);
  assert.equal(editor.messages.length, 1);
  assert.match(editor.messages[0], /lsp --no-such-option" did not start/);
});

editorTest("restarts that overlap leave one server, and quitting leaves none", async (editor) => {
  const started = await recordProcesses(editor);
  const script = await editor.open("a.ecbpv", "ecbpv", TRUE);
  await editor.activate();
  await Promise.all([1, 2].map(() => editor.commands.get("ecbpv.restart")!()));
  await editor.diagnostic(script, /proved/);
  await editor.until(() => started().filter(isAlive).length === 1);
  assert.deepEqual([started().map(isAlive), editor.hovers.size], [[false, false, true], 1]);
  await editor.quit();
  await editor.until(() => !started().some(isAlive));
});

editorTest("a server that dies is started again", async (editor) => {
  const started = await recordProcesses(editor);
  const script = await editor.open("a.ecbpv", "ecbpv", TRUE);
  await editor.activate();
  await editor.diagnostic(script, /proved/);
  process.kill(started()[0]);
  await editor.until(() => started().length === 2 && editor.hovers.size === 1);
  await editor.edit(script, FALSE);
  assert.equal((await editor.diagnostic(script, /refuted/)).severity, DiagnosticSeverity.Error);
});
