// VS Code itself, as `code-server` serves it to Chromium, with the packaged extension installed.

import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium, type Page } from "playwright-core";
import { find, PKA } from "./programs.ts";

export interface Workbench {
  page: Page;
  /** Runs what the command palette finds for `name`. */
  command(name: string): Promise<void>;
  close(): Promise<void>;
}

const QUIET = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
const SETTINGS = {
  "pka.path": PKA,
  "workbench.startupEditor": "none",
  "chat.disableAIFeatures": true,
  // The built-in extensions heed this, and not the flag.
  "telemetry.telemetryLevel": "off",
};

/** Has the code-server at `program` open `text` as a .pkp file, in a profile of its own. */
export async function open(program: string, text: string): Promise<Workbench> {
  const home = mkdtempSync(join(tmpdir(), "pka-"));
  const file = join(home, "claims.pkp");
  writeFileSync(file, text);
  for (const scope of ["Machine", "User"]) {
    mkdirSync(join(home, scope));
    writeFileSync(join(home, scope, "settings.json"), JSON.stringify(SETTINGS));
  }

  const profile = ["--user-data-dir", home, "--config", join(home, "config.yaml")];
  const env = {
    ...process.env,
    // It would ask a marketplace for updates.
    EXTENSIONS_GALLERY: "{}",
    // It runs no extension on an older Node.js than the one that is installed beside it.
    PATH: [dirname(program), process.env.PATH].join(delimiter),
  };
  execFileSync(program, [...profile, "--install-extension", "pka.vsix"], { env });
  const local = ["--auth", "none", "--bind-addr", "127.0.0.1:0"];
  const server = spawn(program, [...profile, ...local, ...QUIET], { env, detached: true });
  const address = await addressIn(server.stdout);

  const executablePath = process.env.CHROMIUM ?? find("chromium");
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const payload = JSON.stringify([["openFile", `vscode-remote://${new URL(address).host}${file}`]]);
  await page.goto(`${address}?payload=${encodeURIComponent(payload)}`);
  return {
    page,
    async command(name) {
      await page.keyboard.press("F1");
      await page.locator(".quick-input-box input").fill(`>${name}`);
      await page.locator(".quick-input-list .monaco-list-row", { hasText: name }).first().click();
    },
    async close() {
      await browser.close();
      // It is a script that starts several processes, so the whole group is ended.
      if (server.pid) process.kill(-server.pid);
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

async function addressIn(log: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(log)) {
    const address = /listening on (http:\S+)/.exec(line)?.[1];
    if (address) return address;
  }
  throw new Error("code-server ended before it listened");
}
