// Runs `pka lsp` for .pkp files.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { locate } from "./program.ts";

let client: LanguageClient | undefined;
/** Starts and stops take turns, so that no server is left running. */
let turns = Promise.resolve();

function complain(program: string): void {
  const path = workspace.isTrusted ? "" : " to an absolute path";
  void window.showErrorMessage(`Cannot run “${program}”. Install pka, or set pka.path${path}.`);
}

async function start(): Promise<void> {
  const settings = workspace.getConfiguration("pka");
  const program = settings.get("path", "pka");
  const command = locate(program, workspace.isTrusted);
  if (command === undefined) {
    complain(program);
    return;
  }
  const args = ["lsp", ...settings.get<string[]>("arguments", [])];
  const documentSelector = [
    { language: "pkp", scheme: "file" },
    { language: "pkp", scheme: "untitled" },
  ];
  const starting = new LanguageClient("pka", "pka", { command, args }, { documentSelector });
  try {
    await starting.start();
    client = starting;
  } catch {
    complain(program);
  }
}

async function stop(): Promise<void> {
  const stopping = client;
  client = undefined;
  // A server that has died cannot be stopped, and need not be.
  await stopping?.dispose().catch(() => undefined);
}

function restart(): Promise<void> {
  turns = turns.then(stop).then(start);
  return turns;
}

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("pka.restart", restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("pka")) void restart();
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return turns.then(stop);
}
