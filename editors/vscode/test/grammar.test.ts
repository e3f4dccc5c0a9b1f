// The scopes that the grammar gives to scripts.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { marked, tokenise } from "./tokens";

const DECLARATION = "keyword.other.declaration";
const CONTROL = "keyword.control";
const OPERATOR = "keyword.operator";
const MODIFIER = "storage.modifier";
const EFFECT = "support.function.effect";
const BUILT_IN = "support.type";
const TYPE = "entity.name.type";
const DECLARED = "entity.name.function";
const TABLE = "entity.name.namespace";
const VARIABLE = "variable";

/** Each script, and for some scopes all the tokens that have that scope. */
const CASES: [string, Record<string, string>][] = [
  [
    "lemma unit (M : F<print> A) : M need x. x == M by need_force",
    { [DECLARATION]: "lemma by", [DECLARED]: "unit", [BUILT_IN]: "F", [TYPE]: "A", [CONTROL]: "need" },
  ],
  ["use print, nat\nimport std", { "support.constant.theory": "print nat", [TABLE]: "std" }],
  ['eval e : print "a\\n -- b" 12. error E', { [EFFECT]: "print error", "constant.character": "\\n", comment: "" }],
  ["/- a /- b -/ lemma -/ type A -- lemma", { [DECLARATION]: "type", [TYPE]: "A" }],
  ["eval e : λx₁. Ω ≡ V ‘ M #1 ⊑ c ≔ !d", { [OPERATOR]: "λ ≡ ‘ #1 ⊑ ≔ !", "variable.parameter": "x₁", [EFFECT]: "Ω" }],
  ["eval e : let! x = true in to' into to₁ x̲", { [CONTROL]: "let! in", [VARIABLE]: "x to' into to₁ x̲" }],
  ["type G : ground type R : quiet<error> ctype C = U F nat -> top", { [MODIFIER]: "ground quiet", [TYPE]: "G R C" }],
  ["type A, B\ntheorem t (V : A, W : 1) : V == V", { [DECLARATION]: "type theorem", [BUILT_IN]: "1", [DECLARED]: "t" }],
  [
    "data List A = nil | cons A (List A)\ndef rec f[xs : List nat] : A => B = xs",
    { "variable.other.enummember": "nil cons", [MODIFIER]: "rec", [DECLARED]: "f", [TYPE]: "List A A List A List A B" },
  ],
  ["const beep : F unit\nprop p[M : F A] (K : C -o D) : M == M", { [DECLARED]: "beep p", [OPERATOR]: "-o ==" }],
  ["def r : <get : F nat, put : top> = <get. M, put. N>", { [BUILT_IN]: "F nat top", [TYPE]: "" }],
  [
    "lemma l in need (expr e : <diveff> A) (given h (numeral m n) (total k) : bool == e) : e == e",
    { [MODIFIER]: "expr given numeral total", [TABLE]: "need", "support.constant.effect": "diveff", [BUILT_IN]: "" },
  ],
  ["lemma l\n    (given h : M == N)\n    (x : bool) :\n  unit == x", { [MODIFIER]: "given", [BUILT_IN]: "bool" }],
  ["lemma l : a == b by induction on xs {\n| cons x r. cases on x { } }", { [DECLARATION]: "lemma by induction on cases on" }],
  ["eval e : rec x. rec[n + 1] y. rec (z : U C). rec w : U C. let rec f = g in f", { [CONTROL]: "rec rec rec rec let rec in" }],
  ["eval e : do x <- M; pm x as (a, b). N", { [CONTROL]: "do pm" }],
  ["eval e in cbv : callcc k. throw k 2", { [EFFECT]: "callcc throw" }],
  [
    "sound need\nadequate mine\nrefute agree name need\nrefute adequate cbv",
    { [DECLARATION]: "sound adequate refute agree refute adequate", [TABLE]: "need mine name need cbv", [CONTROL]: "" },
  ],
  [
    "translation t extends cbv by value {\n  expr <f> A : F [[A]]; var A : [[A]];\n  run e = [[e]];\n  [[numeral n]] = run var;\n}",
    { [DECLARATION]: "translation extends by expr var run", [MODIFIER]: "numeral", [VARIABLE]: "e e n run var" },
  ],
  ["strategy s extends need passes need\n{ inl e : e; }", { [DECLARATION]: "strategy extends passes", [CONTROL]: "inl" }],
  ["model m { algebra [[F A]] = inr (); [[error e]] = M; } lemma l : 1 == 1", { [DECLARATION]: "model algebra lemma" }],
  ["algebra a { grades e, f; unit e; e <= f }", { [DECLARATION]: "algebra grades unit" }],
  ["lemma open (x : U (F\nlemma next : bool == unit", { [DECLARED]: "open next", [BUILT_IN]: "U F" }],
];

for (const [script, expected] of CASES) {
  test(script.replaceAll("\n", " "), async () => {
    const tokens = await tokenise(script);
    const found = Object.keys(expected).map((scope) => [scope, marked(tokens, scope)]);
    assert.deepEqual(Object.fromEntries(found), expected);
  });
}

const SOFT_KEYWORDS = `F U stk unit empty bool nat top ground quiet given expr rec numeral total spelling algebra
  translation strategy model adequate theorem proposition corollary const prop data pm do callcc throw std extends
  passes grades var run induction cases on`.split(/\s+/);

test("a soft keyword is a name outside its own form", async () => {
  for (const word of SOFT_KEYWORDS) {
    const term = `M to ${word}. force ${word} x y to y. (\\${word} z. return (${word}, z)) ${word} y`;
    const tokens = await tokenise(`lemma l (x ${word} y : A) : ${term} == return ${word}\nlemma next : 1 == 1`);
    const scopes = tokens.filter(({ text }) => text === word).map(({ scopes }) => scopes[scopes.length - 1].split(".")[0]);
    assert.deepEqual(scopes, Array<string>(7).fill(VARIABLE), word);
  }
});

test("every claim and definition of the project's scripts is found, and no keyword is taken for a type", async () => {
  const paths = ["../../proofs", "../../std", "../../axioms"].flatMap((folder) =>
    readdirSync(folder).flatMap((name) => (name.endsWith(".ecbpv") ? [join(folder, name)] : [])),
  );
  assert.ok(paths.length > 30);
  for (const path of paths) {
    const text = readFileSync(path, "utf8");
    const tokens = await tokenise(text);
    const headings = text.matchAll(/^ *(?:lemma|theorem|refute|axiom|eval|prop|const|def rec|def expr|def) ([^\s[]+)/gm);
    const names = [...headings].map((heading) => heading[1]).filter((name) => !/^(sound|adequate|agree)$/.test(name));
    const found = marked(tokens, DECLARED).split(" ");
    assert.deepEqual(names.filter((name) => !found.includes(name)), [], path);
    assert.doesNotMatch(marked(tokens, TYPE), /\b(to|return|force|thunk|case|by|lemma|def)\b/, path);
  }
});
