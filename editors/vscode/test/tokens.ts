// Tokenises text as VS Code does, with the grammars that package.json contributes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

export interface Token {
  text: string;
  scopes: string[];
}

interface Contribution {
  scopeName: string;
  path: string;
  injectTo?: string[];
}

const contributed: Contribution[] = JSON.parse(readFileSync("package.json", "utf8")).contributes.grammars;

/** Stand-ins for VS Code's own grammars, with the rules that compete with an injection. */
const HOSTS: Record<string, object[]> = {
  "text.html.markdown": [
    { name: "comment.block.html", begin: "<!--", end: "-->" },
    { name: "markup.quote.markdown", begin: "^> ?", while: "^> ?" },
    { name: "markup.fenced_code.block.markdown", begin: "^\\s*(`{3,}).*", end: "^\\s*\\1$" },
  ],
  "text.tex.latex": [
    { name: "comment.line.percentage.tex", begin: "%", end: "$" },
    { name: "markup.raw.verbatim.latex", begin: "\\\\begin\\{verbatim\\}", end: "\\\\end\\{verbatim\\}" },
    { name: "meta.function.environment.general.latex", begin: "\\s*\\\\begin\\{(\\w+\\*?)\\}", end: "\\\\end\\{\\1\\}" },
  ],
};

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: async (scopeName) => {
    const path = contributed.find((grammar) => grammar.scopeName === scopeName)?.path;
    const text = path ? readFileSync(path, "utf8") : JSON.stringify({ scopeName, patterns: HOSTS[scopeName] });
    return parseRawGrammar(text, "grammar.json");
  },
  getInjections: (host) => contributed.filter(({ injectTo }) => injectTo?.includes(host)).map((it) => it.scopeName),
});

export async function tokenise(text: string, scopeName = "source.ecbpv"): Promise<Token[]> {
  const grammar = await registry.loadGrammar(scopeName);
  assert.ok(grammar, scopeName);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => ({ text: line.slice(startIndex, endIndex), scopes }));
  });
}

/** The texts of the tokens whose innermost scope starts with `scope`, with a space between each two. */
export function marked(tokens: Token[], scope: string): string {
  const found = tokens.filter(({ scopes }) => scopes[scopes.length - 1].startsWith(scope));
  return found.map(({ text }) => text.trim()).join(" ");
}
