// The grammar, in the tokeniser of VS Code.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const PATH = "syntaxes/pkp.tmLanguage.json";
const wasm = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new Registry({
  onigLib: loadWASM(wasm).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(PATH, "utf8"), PATH)),
});

/** The words of `line` that have a scope other than that of an operator, each with its start. */
async function coloured(line: string): Promise<string> {
  const grammar = await registry.loadGrammar("source.pkp");
  assert.ok(grammar);
  const words = [];
  for (const { startIndex, endIndex, scopes } of grammar.tokenizeLine(line, INITIAL).tokens) {
    const scope = scopes[1];
    if (scope === undefined || scope.startsWith("keyword.operator")) continue;
    words.push(`${line.slice(startIndex, endIndex)}:${scope.split(".")[0] ?? ""}`);
  }
  return words.join(" ");
}

const CASES = {
  "theorem swap : a & b = b by amp_comm # if":
    "theorem:keyword swap:entity by:keyword amp_comm:support # if:comment",
  'import "a#b.pkp" import std': 'import:keyword "a#b.pkp":string import:keyword std:keyword',
  "let twice'[w](e) = 2e +[1e-3] skip":
    "let:keyword twice':entity 2:constant 1e-3:constant skip:constant",
  "refute α : a = b at depth 1": "refute:keyword α:entity at:keyword depth:keyword 1:constant",
  "var x, y : bool": "var:keyword bool:keyword",
  "for i in 1..N do x := flip(r)": "for:keyword in:keyword 1:constant do:keyword flip:support",
  "measure m : prob(e, count(a) > 0)":
    "measure:keyword m:entity prob:support count:support 0:constant",
  "have h : a = b by sorry": "have:keyword by:keyword sorry:invalid",
  // None of these is a keyword.
  "iffy;skip';éif;x2;a_do": "",
  "var;const & hide +[min] for;flip;depth;measure": "",
};

for (const [line, expected] of Object.entries(CASES)) {
  void test(line, async () => {
    assert.equal(await coloured(line), expected);
  });
}
