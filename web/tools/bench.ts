// `npm run bench`: the time to check some files in the playground, against `pka check` on one thread.
//
// Each run is the first in a new page, so the browser has warmed nothing up. It is timed from the
// moment that the text goes to the worker until the last verdict, and leaves out the download.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { launch, serve } from "./site.ts";

const PKA = process.env.PKA ?? "../target/release/pka";
const FILES = ["random_true", "random_false", "random_tests", "laws", "programs"];
const RUNS = 3;

const site = await serve(0);
const browser = await launch();

function native(path: string): number {
  const start = performance.now();
  const { status } = spawnSync(PKA, ["check", "--jobs", "1", path]);
  if (status !== 0) throw new Error(`${PKA} fails on ${path}; run cargo build --release`);
  return performance.now() - start;
}

async function inBrowser(path: string): Promise<number> {
  const page = await browser.newPage();
  await page.goto(`${site.address}#src=${encodeURIComponent(readFileSync(path, "utf8"))}`);
  const measured = () => performance.getEntriesByName("check")[0]?.duration;
  const handle = await page.waitForFunction(measured, null, { polling: 200, timeout: 0 });
  const time = await handle.jsonValue();
  const failed = await page.locator("#claims li:not(:has(.holds))").count();
  await page.close();
  if (time === undefined || failed > 0) throw new Error(`the playground fails on ${path}`);
  return time;
}

function median(times: number[]): number {
  return times.sort((a, b) => a - b)[times.length >> 1] ?? NaN;
}

function row(name: string, theirs: number, ours: number): void {
  const ratio = (ours / theirs).toFixed(1);
  console.log(`| ${name} | ${theirs.toFixed(0)} | ${ours.toFixed(0)} | ${ratio} |`);
}

console.log("| file | native, ms | playground, ms | ratio |\n|---|---|---|---|");
const total = { native: 0, browser: 0 };
for (const name of FILES) {
  const path = `../tests/cases/${name}.pkp`;
  const natives = [];
  const browsers = [];
  for (let run = 0; run < RUNS; run += 1) {
    natives.push(native(path));
    browsers.push(await inBrowser(path));
  }
  row(name, median(natives), median(browsers));
  total.native += median(natives);
  total.browser += median(browsers);
}
row("all", total.native, total.browser);
await Promise.all([browser.close(), site.close()]);
