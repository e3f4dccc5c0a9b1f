// A stand-in for VS Code, which runs the bundled extension and records what it shows.

import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { compileFunction } from "node:vm";
import * as values from "./values";
import { type Diagnostic, Disposable, EventEmitter, type Hover, type Position, Range, TextDocument, Uri } from "./values";

interface Extension {
  activate(context: { subscriptions: Disposable[] }): Promise<void>;
  deactivate(): Promise<void>;
}

interface HoverProvider {
  provideHover(document: TextDocument, position: Position, token: object): Promise<Hover | undefined>;
}

type Filter = { language?: string; scheme?: string };

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

export class Editor {
  readonly diagnostics = new Map<string, Diagnostic[]>();
  readonly messages: string[] = [];
  readonly commands = new Map<string, (...args: string[]) => unknown>();
  /** One provider for each client that is running. */
  readonly hovers = new Set<HoverProvider>();
  /** The buttons to press on the next messages. */
  readonly answers: (string | Promise<string>)[] = [];
  log = "";
  isTrusted = true;
  private readonly documents: TextDocument[] = [];
  private readonly events = new Map<string, EventEmitter<unknown>>();
  private extension: Extension | undefined;

  constructor(
    readonly folder: string,
    private readonly settings: Record<string, unknown>,
  ) {}

  async activate(): Promise<void> {
    const [module, vscode] = [{ exports: {} }, this.api()];
    const load = compileFunction(readFileSync(manifest.main, "utf8"), ["module", "exports", "require"]);
    load(module, module.exports, (name: string): unknown => (name === "vscode" ? vscode : require(name)));
    this.extension = module.exports as Extension;
    await this.extension.activate({ subscriptions: [] });
  }

  async quit(): Promise<void> {
    await this.extension?.deactivate();
  }

  async open(name: string, languageId: string, text: string): Promise<TextDocument> {
    const uri = name.startsWith("untitled:") ? Uri.parse(name) : Uri.file(`${this.folder}/${name}`);
    const document = new TextDocument(uri, languageId, text);
    this.documents.push(document);
    await this.emitter("onDidOpenTextDocument").fire(document);
    return document;
  }

  async edit(document: TextDocument, text: string): Promise<void> {
    const lines = document.text.split("\n");
    const range = new Range(0, 0, lines.length - 1, lines[lines.length - 1].length);
    const contentChanges = [{ range, rangeLength: document.text.length, text }];
    Object.assign(document, { text, version: document.version + 1 });
    await this.emitter("onDidChangeTextDocument").fire({ document, contentChanges });
  }

  async set(name: string, value: unknown): Promise<void> {
    this.settings[name] = value;
    await this.emitter("onDidChangeConfiguration").fire({ affectsConfiguration: (asked: string) => asked === name });
  }

  async trust(): Promise<void> {
    this.isTrusted = true;
    await this.emitter("onDidGrantWorkspaceTrust").fire(undefined);
  }

  async hover(document: TextDocument, position: Position): Promise<Hover | undefined> {
    return [...this.hovers][0].provideHover(document, position, new values.CancellationTokenSource().token);
  }

  /** Waits for a diagnostic of this document whose message matches. */
  diagnostic(document: TextDocument, message: RegExp): Promise<Diagnostic> {
    return this.until(() => this.diagnostics.get(`${document.uri}`)?.find((shown) => message.test(shown.message)));
  }

  async until<T>(look: () => T | undefined | false): Promise<T> {
    for (const deadline = Date.now() + 10_000; Date.now() < deadline; await setTimeout(10)) {
      const found = look();
      if (found) return found;
    }
    throw new Error(`Waited in vain. Diagnostics: ${JSON.stringify([...this.diagnostics])}\nLog: ${this.log}`);
  }

  private emitter(name: string): EventEmitter<unknown> {
    if (!this.events.has(name)) this.events.set(name, new EventEmitter());
    return this.events.get(name)!;
  }

  /** Adds every event and every `register…`, since the client asks for whichever the server offers. */
  private namespace(members: object): object {
    const other = (name: string): unknown =>
      name.startsWith("on") ? this.emitter(name).event : name.startsWith("register") ? () => new Disposable() : undefined;
    return new Proxy(members, { get: (own, name: string) => Reflect.get(own, name) ?? other(name) });
  }

  private api(): object {
    const editor = this;
    const show = async (message: string): Promise<string | undefined> => {
      this.messages.push(message);
      return this.answers.shift();
    };
    const append = (text: string): void => void (this.log += `${text}\n`);
    const setting = (name: string): unknown =>
      this.settings[name] ?? manifest.contributes.configuration.properties[name]?.default;
    const members = {
      ...values,
      version: manifest.engines.vscode.replace("^", ""),
      env: { appName: "stand-in", language: "en" },
      commands: {
        registerCommand: (name: string, run: () => unknown) => new Disposable(void this.commands.set(name, run)),
        executeCommand: async (name: string, ...args: string[]) => this.commands.get(name)?.(...args),
      },
      window: this.namespace({
        showErrorMessage: show,
        showWarningMessage: show,
        showInformationMessage: show,
        visibleTextEditors: [],
        tabGroups: this.namespace({ all: [] }),
        createOutputChannel: () => this.namespace({ info: append, warn: append, error: append, logLevel: values.LogLevel.Info }),
      }),
      workspace: this.namespace({
        textDocuments: this.documents,
        workspaceFolders: [{ uri: Uri.file(this.folder), name: "folder", index: 0 }],
        get isTrusted(): boolean {
          return editor.isTrusted;
        },
        getConfiguration: (section: string) => ({
          get: (name: string, otherwise: unknown) => setting(`${section}.${name}`) ?? otherwise,
        }),
      }),
      languages: this.namespace({
        match: (selector: Filter[], { languageId, uri }: TextDocument) =>
          selector.filter(({ language, scheme }) => language === languageId && scheme === uri.scheme).length,
        createDiagnosticCollection: () => ({
          set: (uri: Uri, shown: Diagnostic[]) => this.diagnostics.set(`${uri}`, shown),
          dispose: () => this.diagnostics.clear(),
        }),
        registerHoverProvider: (_: Filter[], provider: HoverProvider) => {
          this.hovers.add(provider);
          return new Disposable(() => this.hovers.delete(provider));
        },
      }),
    };
    // The client extends and names many classes whose content no test looks at.
    return new Proxy(members, { get: (own, name: string) => Reflect.get(own, name) ?? class {} });
  }
}
