// `npm run bench`: the time to check some files in the playground, against `pka check` on one thread.
//
// A check is timed from the moment that the text goes to the worker until the last verdict is on the
// page. That leaves out the download, and takes in the details of the first claim. A browser runs
// code as it is first compiled, and compiles what is used most again, so a first check in a new page
// and a later one are timed apart. No check reuses a verdict.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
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
const RUNS = 3;
/** In each page, after the first. */
const LATER_CHECKS = 3;

/** In milliseconds. */
interface Times {
  native: number;
  first: number;
  later: number;
}

function median(times: number[]): number {
  return times.sort((a, b) => a - b)[times.length >> 1] ?? NaN;
}

function native(path: string): number {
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
  await page.waitForSelector("#check:text-is('Check')");
  return time;
}

async function inBrowser(path: string): Promise<Omit<Times, "native">> {
  const text = readFileSync(path, "utf8");
  const [first, later]: [number[], number[]] = [[], []];
  for (let run = 0; run < RUNS; run += 1) {
    const page = await browser.newPage();
    first.push(await check(page, text));
    for (let again = 0; again < LATER_CHECKS; again += 1) {
      // This makes the library forget its verdicts and its proofs.
      await check(page, "theorem other : a = a");
      await page.waitForSelector("#details:not(.stale) h2:has-text('other')");
      later.push(await check(page, text));
    }
    await page.close();
  }
  return { first: median(first), later: median(later) };
}

function row(name: string, { native, first, later }: Times): void {
  const beside = (time: number) => `${time.toFixed(0)} | ${(time / native).toFixed(1)}`;
  console.log(`| ${name} | ${native.toFixed(0)} | ${beside(first)} | ${beside(later)} |`);
}

// These come first, since a browser is never quite idle.
const natives = FILES.map((path) =>
  median(Array.from({ length: 2 * RUNS + 1 }, () => native(path))),
);
const site = await serve(0);
const browser = await launch();

console.log("| file | native, ms | first check, ms | ratio | later check, ms | ratio |");
console.log("|---|---|---|---|---|---|");
const total: Times = { native: 0, first: 0, later: 0 };
for (const [index, path] of FILES.entries()) {
  const times = { native: natives[index] ?? NaN, ...(await inBrowser(path)) };
  row(basename(path, ".pkp"), times);
  for (const key of ["native", "first", "later"] as const) total[key] += times[key];
}
row("all", total);
await Promise.all([browser.close(), site.close()]);
