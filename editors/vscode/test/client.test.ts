// The bundle that is packaged, against a real `pka lsp`, with a stand-in for VS Code.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import type { ExtensionContext } from "vscode";
import type * as Extension from "../src/extension.ts";
import { PKA } from "./programs.ts";
import { StandIn } from "./stand-in.ts";

/** Loads the bundle anew, as VS Code would, and activates it. */
async function activate(editor: StandIn): Promise<typeof Extension> {
  const path = resolve("dist/extension.js");
  const module = new Module(path);
  const real = createRequire(path);
  module.require = (name: string): unknown => (name === "vscode" ? editor.api : real(name));
  (module as Module & { load(path: string): void }).load(path);
  const extension = module.exports as typeof Extension;
  await extension.activate({ subscriptions: [] } as unknown as ExtensionContext);
  return extension;
}

/** The wait is bounded only so that a failure ends. */
async function until(isDone: () => boolean): Promise<void> {
  for (let turn = 0; turn < 3000 && !isDone(); turn += 1) await setTimeout(20);
  assert.ok(isDone());
}

void test("an open file gets its diagnostics, under the settings, and again after a restart", async () => {
  const settings = { path: PKA, arguments: ["--set", "r=1/2"] };
  const editor = new StandIn(settings, "theorem half : a +[r] b = b +[r] a\ntheorem no : a = b\n");
  const extension = await activate(editor);
  try {
    await until(() => editor.diagnostics.length > 0);
    assert.equal(editor.diagnostics.length, 1);
    assert.match(editor.diagnostics[0] ?? "", /^no: refuted at depth 1/);

    settings.arguments = [];
    await editor.commands.get("pka.restart")?.();
    await until(() => editor.diagnostics.length === 2);
    assert.deepEqual(editor.errors, []);
  } finally {
    await extension.deactivate();
  }
});

void test("a program in the workspace is run only by its path, and only with trust", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "pka-workspace-"));
  const script = `#!/bin/sh\n: > ran\nexec "${PKA}" "$@"\n`;
  writeFileSync(join(folder, "pka"), script, { mode: 0o755 });
  const workspaceFolders = [
    { uri: { scheme: "file", fsPath: folder, toString: () => "file:///" } },
  ];
  const { PATH } = process.env;
  t.after(() => {
    process.env.PATH = PATH;
    rmSync(folder, { recursive: true });
  });
  // With these entries, any system looks in the working directory first, as Windows always does.
  process.env.PATH = [".", "", dirname(PKA)].join(delimiter);

  async function open(path: string, isTrusted: boolean) {
    const editor = new StandIn({ path }, "theorem no : a = b\n", { workspaceFolders, isTrusted });
    const extension = await activate(editor);
    try {
      await until(() => editor.diagnostics.length + editor.errors.length > 0);
    } finally {
      await extension.deactivate();
    }
    return { checked: editor.diagnostics.length > 0, ran: existsSync(join(folder, "ran")) };
  }
  assert.deepEqual(await open("pka", false), { checked: true, ran: false });
  assert.deepEqual(await open("pka", true), { checked: true, ran: false });
  assert.deepEqual(await open("./pka", false), { checked: false, ran: false });
  assert.deepEqual(await open("./pka", true), { checked: true, ran: true });
});
