// `npm run bench`: the time to check some files in the playground, against `pka check` on one thread.
//
// A check is timed from the moment that the text goes to the worker until the last verdict is on the
// page. That leaves out the download, and takes in the details of the first claim. A browser runs
// code as it is first compiled, and compiles what is used most again, so a first check in a new page
// and a later one are timed apart. The command draws nothing, so a later check is also timed with the
// page hidden. No check reuses a verdict.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Page } from "playwright-core";
import { launch, serve } from "./site.ts";

const PKA = process.env.PKA ?? "../target/release/pka";
const CASES = [
  "laws",
  "deep",
  "random_true",
  "random_false",
  "random_tests",
  "hypotheses",
  "variables",
  "measures",
];
const CHAINS = ["brp_64_5", "crowds_5_10", "nand_20_1", "nand_40_1"];
const FILES = [
  ...CASES.map((name) => `../tests/cases/${name}.pkp`),
  ...CHAINS.map((name) => `../benches/chains/${name}.pkp`),
];
const ROUNDS = 3;
/** In a round, of each check but the first. */
const REPEATS = 3;
/** In milliseconds: how long a new browser is left to finish starting. */
const SETTLING = 1000;

const COLUMNS = ["native", "first", "later", "hidden"] as const;
/** In milliseconds. */
type Times = Record<(typeof COLUMNS)[number], number>;

function median(times: number[]): number {
  return times.sort((a, b) => a - b)[times.length >> 1] ?? NaN;
}

function sum(times: number[]): number {
  return times.reduce((a, b) => a + b);
}

function geometricMean(times: number[]): number {
  return Math.exp(sum(times.map(Math.log)) / times.length);
}

function nativeCheck(path: string): number {
  const start = performance.now();
  const { status } = spawnSync(PKA, ["check", "--jobs", "1", path]);
  if (status !== 0) throw new Error(`${PKA} fails on ${path}; run cargo build --release`);
  return performance.now() - start;
}

async function check(page: Page, text: string): Promise<number> {
  await page.goto(`${site.address}#src=${encodeURIComponent(text)}`);
  const time = await page.evaluate(
    () =>
      new Promise<number>((resolve) => {
        new PerformanceObserver((entries, observer) => {
          observer.disconnect();
          performance.clearMeasures();
          resolve(entries.getEntries()[0]?.duration ?? NaN);
        }).observe({ type: "measure", buffered: true });
      }),
  );
  const failed = await page.locator("#claims li:not(:has(.holds))").allInnerTexts();
  if (failed.length > 0) throw new Error(`the playground fails on ${failed.join()}`);
  // The details may still be on their way.
  await page.waitForSelector("#check:text-is('Check')", { state: "attached" });
  return time;
}

async function laterChecks(page: Page, text: string): Promise<number[]> {
  const times = [];
  for (let again = 0; again < REPEATS; again += 1) {
    // This makes the library forget its verdicts and its proofs.
    await check(page, "theorem other : a = a");
    await page.waitForSelector("#details:not(.stale) h2:has-text('other')", { state: "attached" });
    times.push(await check(page, text));
  }
  return times;
}

/** The two take turns, as a machine's speed drifts. A browser is never quite idle, so each turn has its own. */
async function timesOf(path: string): Promise<Times> {
  const text = readFileSync(path, "utf8");
  const rounds: Times[] = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    const native = median(Array.from({ length: REPEATS }, () => nativeCheck(path)));
    const browser = await launch();
    const page = await browser.newPage();
    await setTimeout(SETTLING);
    const first = await check(page, text);
    const later = median(await laterChecks(page, text));
    await page.evaluate(() => (document.body.style.display = "none"));
    const hidden = median(await laterChecks(page, text));
    await browser.close();
    rounds.push({ native, first, later, hidden });
  }
  return combined(rounds, median);
}

function row(name: string, { native, first, later, hidden }: Times): void {
  const beside = (time: number) => `${time.toFixed(0)} | ${(time / native).toFixed(1)}`;
  const cells = [name, native.toFixed(0), ...[first, later, hidden].map(beside)];
  console.log(`| ${cells.join(" | ")} |`);
}

function combined(rows: Times[], combine: (times: number[]) => number): Times {
  const cells = COLUMNS.map((column) => [column, combine(rows.map((times) => times[column]))]);
  return Object.fromEntries(cells) as Times;
}

const site = await serve(0);
console.log("| file | native, ms | first, ms | ratio | later, ms | ratio | hidden, ms | ratio |");
console.log("|---|---|---|---|---|---|---|---|");
const rows: Times[] = [];
for (const path of FILES) {
  const times = await timesOf(path);
  row(basename(path, ".pkp"), times);
  rows.push(times);
}
row("sum", combined(rows, sum));
row("geometric mean", combined(rows, geometricMean));
await site.close();
