// Starts and stops `ecbpv lsp`.

import { commands, type LogOutputChannel, window, workspace } from "vscode";
import {
  CloseAction,
  type ErrorHandler,
  LanguageClient,
  RevealOutputChannelOn,
  type ServerOptions,
} from "vscode-languageclient/node";
import { findBinary } from "./binary";

export const LANGUAGES = ["ecbpv", "markdown", "latex"];

const INSTALL = 'Install it with "cargo install --locked --path ." in a checkout of ecbpv, or set ecbpv.path.';

/** A program that is no language server may never answer, and would hold up every restart. */
const START_TIMEOUT_MS = 30_000;

/** A client that reports to its log only, since `Server` explains a failed start in one message. */
class Client extends LanguageClient {
  private hasStarted = false;

  override async start(): Promise<void> {
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error("The server did not answer.")), START_TIMEOUT_MS);
      super.start().then(resolve, reject).finally(() => clearTimeout(timer));
    });
    this.hasStarted = true;
  }

  override error(message: string, data?: unknown, notify: boolean | "force" = true): void {
    super.error(message, data, this.hasStarted && notify);
  }

  /** A server that crashes is started again. One that never answered would only fail again. */
  override createDefaultErrorHandler(maxRestarts?: number): ErrorHandler {
    const usual = super.createDefaultErrorHandler(maxRestarts);
    return {
      error: (...details) => usual.error(...details),
      closed: () => (this.hasStarted ? usual.closed() : { action: CloseAction.DoNotRestart }),
    };
  }

  /** A server that cannot be asked to stop is killed, so there is no failure to report. */
  override async stop(timeout?: number): Promise<void> {
    await super.stop(timeout).catch(() => {});
  }
}

export class Server {
  private client: Client | undefined;
  private lastChange: Promise<void> = Promise.resolve();

  constructor(private readonly log: LogOutputChannel) {}

  restart(): Promise<void> {
    return this.inTurn(() => this.end().then(() => this.begin()));
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.end());
  }

  /** Two restarts that overlapped would leave two servers. */
  private inTurn(change: () => Promise<void>): Promise<void> {
    return (this.lastChange = this.lastChange.then(change, change));
  }

  private async begin(): Promise<void> {
    const settings = workspace.getConfiguration("ecbpv");
    const folder = workspace.workspaceFolders?.find(({ uri }) => uri.scheme === "file")?.uri.fsPath;
    const search = findBinary(settings.get<string>("path") ?? "", folder);
    if ("missing" in search) {
      void this.complain(`Claims are not being checked. ${search.missing} ${INSTALL}`);
      return;
    }
    const args = ["lsp", ...settings.get<string[]>("arguments", [])];
    const commandLine = [search.found, ...args].join(" ");
    this.log.info(`Starting ${commandLine}`);
    const client = this.newClient({ command: search.found, args });
    try {
      await client.start();
      this.client = client;
    } catch (error) {
      this.log.error(`${error}`);
      await client.stop();
      void this.complain(`Claims are not being checked. "${commandLine}" did not start; its output says why.`);
    }
  }

  private newClient(program: ServerOptions): Client {
    return new Client("ecbpv", "ecbpv", program, {
      documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationFailedHandler: () => false,
    });
  }

  private async end(): Promise<void> {
    await this.client?.stop();
    this.client = undefined;
  }

  private async complain(message: string): Promise<void> {
    this.log.error(message);
    const choice = await window.showErrorMessage(message, "Open Settings", "Show Output", "Try Again");
    if (choice === "Open Settings") await commands.executeCommand("workbench.action.openSettings", "ecbpv.");
    if (choice === "Show Output") this.log.show();
    if (choice === "Try Again") await this.restart();
  }
}
