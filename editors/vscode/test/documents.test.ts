// The grammar inside Markdown and LaTeX.

import assert from "node:assert/strict";
import { test } from "node:test";
import { marked, tokenise } from "./tokens";

const MARKDOWN = "text.html.markdown";
const LATEX = "text.tex.latex";
const CLAIM = "lemma inside : 1 == 1";

/** The claims that are highlighted in a document, which is given a last line of prose that looks like one. */
async function claims(host: string, ...lines: string[]): Promise<string> {
  const tokens = await tokenise([...lines, "lemma prose : 1 == 1"].join("\n"), host);
  assert.deepEqual(tokens[tokens.length - 1].scopes, [host], lines.join("\n"));
  for (const { scopes } of tokens.filter(({ text }) => text === "inside")) {
    assert.ok(scopes.includes("meta.embedded.block.ecbpv"));
  }
  return marked(tokens, "entity.name.function");
}

test("each spelling of a fence that ecbpv checks is highlighted", async () => {
  for (const info of ["ecbpv", " ECBPV", 'ecbpv title="a"', "{.ecbpv}", "{#a .ecbpv}", "{ecbpv}", "{code-block} ecbpv"]) {
    assert.equal(await claims(MARKDOWN, "```" + info, "", CLAIM, "```"), "inside", info);
  }
  assert.equal(await claims(MARKDOWN, "~~~ecbpv", CLAIM, "~~~~"), "inside");
  assert.equal(await claims(MARKDOWN, "  ```ecbpv", `  ${CLAIM}`, "  ```"), "inside");
  assert.equal(await claims(MARKDOWN, "> ```ecbpv", `> ${CLAIM}`, "> ```"), "inside");
});

test("other fences, and fences that are only shown, are left alone", async () => {
  assert.equal(await claims(MARKDOWN, "```ecbpv-output", CLAIM, "```"), "");
  assert.equal(await claims(MARKDOWN, "````markdown", "```ecbpv", CLAIM, "```", "````"), "");
  assert.equal(await claims(MARKDOWN, "<!--", "```ecbpv", CLAIM, "```", "-->"), "");
});

test("both environments are highlighted, on one line too", async () => {
  assert.equal(await claims(LATEX, "\\begin{ecbpv}", CLAIM, "\\end{ecbpv}"), "inside");
  assert.equal(await claims(LATEX, "  \\begin{ecbpv*}", CLAIM, "  \\end{ecbpv*}"), "inside");
  assert.equal(await claims(LATEX, `\\begin{ecbpv} ${CLAIM} \\end{ecbpv}`), "inside");
  assert.equal(await claims(LATEX, "\\begin{proof}", "\\begin{ecbpv}", `${CLAIM}\\end{ecbpv}`, "\\end{proof}"), "inside");
});

test("an environment in a comment or in verbatim text is left alone", async () => {
  assert.equal(await claims(LATEX, "% \\begin{ecbpv}", `% ${CLAIM}`), "");
  assert.equal(await claims(LATEX, "\\begin{verbatim}", "\\begin{ecbpv}", CLAIM, "\\end{verbatim}"), "");
});

test("what is left open in a block ends with the block", async () => {
  for (const open of ["/- a comment", "(x : U (F", "\\x", "type A"]) {
    assert.equal(await claims(MARKDOWN, "```ecbpv", CLAIM, open, "```"), "inside", open);
    assert.equal(await claims(LATEX, "\\begin{ecbpv}", CLAIM, open, "\\end{ecbpv}"), "inside", open);
  }
});
