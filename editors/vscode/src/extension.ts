// The entry point. It decides when the server runs.

import { commands, type ExtensionContext, type TextDocument, window, workspace } from "vscode";
import { LANGUAGES, Server } from "./server";

let running: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const log = window.createOutputChannel("ecbpv", { log: true });
  const server = (running = new Server(log));
  let isWanted = false;

  const restart = async (): Promise<void> => {
    if (!workspace.isTrusted) {
      void window.showWarningMessage("ecbpv checks claims only in a workspace that you trust.");
      return;
    }
    isWanted = true;
    await server.restart();
  };
  const startFor = async (documents: readonly TextDocument[]): Promise<void> => {
    if (!isWanted && workspace.isTrusted && documents.some(mayHaveClaims)) await restart();
  };

  context.subscriptions.push(
    log,
    commands.registerCommand("ecbpv.restart", restart),
    workspace.onDidOpenTextDocument((document) => startFor([document])),
    workspace.onDidChangeTextDocument(({ document }) => startFor([document])),
    workspace.onDidGrantWorkspaceTrust(() => startFor(workspace.textDocuments)),
    workspace.onDidChangeConfiguration(async (change) => {
      const isChanged = ["ecbpv.path", "ecbpv.arguments"].some((name) => change.affectsConfiguration(name));
      if (isWanted && isChanged) await restart();
    }),
  );
  await startFor(workspace.textDocuments);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** Most Markdown and LaTeX has no claims, and should cost neither a process nor a message about a missing one. */
function mayHaveClaims(document: TextDocument): boolean {
  return document.languageId === "ecbpv" || (LANGUAGES.includes(document.languageId) && /ecbpv/i.test(document.getText()));
}
