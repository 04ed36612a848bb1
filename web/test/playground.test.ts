// The built site, driven in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launch, serve } from "../tools/site.ts";

/** Bounded only so that a failure ends. */
const PATIENCE = 240_000;
/** A search that finds nothing, and uses up its budget. */
const SLOW = "theorem slow : (a & b & c)*;(d +[r] e) = (a & b & c)*;d given h : d & d = e & e\n";

const site = await serve(0);
const browser = await launch();
after(() => Promise.all([browser.close(), site.close()]));

function link(text: string): string {
  return `${site.address}index.html#src=${encodeURIComponent(text)}`;
}

/** Runs `drive` in a new profile. The page must raise no error, and ask no other host. */
function scenario(
  name: string,
  drive: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
) {
  void test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ permissions, ...options });
    context.setDefaultTimeout(PATIENCE);
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("request", (request) => {
      if (!request.url().includes(site.address.slice(0, -1))) faults.push(request.url());
    });
    await drive(await context.newPage());
    await context.close();
    assert.deepEqual(faults, []);
  });
}

/** The verdicts, once every claim has one. */
async function verdicts(page: Page): Promise<string[]> {
  await page.waitForSelector("#claims:has(li):not(:has(li:not([data-verdict])))");
  const rows = page.locator("[data-verdict]");
  return rows.evaluateAll((all) => all.map((row) => row.dataset.verdict ?? ""));
}

async function type(page: Page, text: string): Promise<void> {
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

async function downloaded(page: Page): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return readFileSync(await download.path(), "utf8");
}

async function copied(page: Page, button: string): Promise<string> {
  await page.click(button);
  await page.getByText("is on the clipboard").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

scenario("each claim has its verdict, and each error its place", async (page) => {
  const text = `import std # 𝛂
theorem yes : a & b = b & a
theorem no : a;b = a;c
theorem open : a = b by sorry
measure half : prob(a +[1/2] b, count(a) = 1) = 1/2
theorem typo : a = a by amp_com`;
  await page.goto(link(text));
  assert.deepEqual(await verdicts(page), ["proved", "refuted", "unknown", "computed", "error"]);
  await page.waitForSelector(".cm-lintRange-error:text-is('amp_com')");
  assert.equal(await page.locator(".signs .holds").count(), 2);
});

scenario("the equations of the tests get their verdicts here too", async (page) => {
  for (const name of ["laws", "deep", "random_false", "random_tests"]) {
    await page.goto("about:blank");
    await page.goto(link(readFileSync(`../tests/cases/${name}.pkp`, "utf8")));
    await verdicts(page);
    assert.deepEqual(await page.locator("#claims li:not(:has(.holds))").allInnerTexts(), []);
  }
});

scenario("every example holds", async (page) => {
  await page.goto(site.address);
  await verdicts(page);
  const options = await page.locator("optgroup[label=Examples] option").all();
  assert.ok(options.length > 8);
  for (const option of options) {
    const key = (await option.getAttribute("value")) ?? "";
    await page.selectOption("#open", key);
    const count = (await verdicts(page)).length;
    assert.equal(await page.locator("#claims .holds").count(), count, key);
  }
});

scenario(
  "the claim under the cursor shows its proof, its counterexample or its plot",
  async (page) => {
    const text = `theorem proof_ : (a & b);c = b;c & a;c
refute coins : (a & b);(c +[1/2] d) = (a & b);c +[1/2] (a & b);d
measure mean : expect(fix x. a;x +[r] skip, a;_*) <= 1`;
    await page.goto(link(text));
    await page.waitForSelector("#details .chain mark");
    await page.locator(".cm-content").press("ArrowDown");
    await page.getByText("Depth 2: the sides differ").waitFor();
    assert.equal(await page.locator("#details .automata svg").count(), 2);
    await page.getByRole("slider").press("ArrowLeft");
    await page.getByText("Depth 1: the sides agree").waitFor();
    assert.ok(await page.getByText("Depth 2: the sides differ").isHidden());
    await page.locator("#claims").press("ArrowDown");
    await page.waitForSelector("#details:has(h2:has-text('mean')) svg");
  },
);

scenario("a proof is recorded, copied as LaTeX and downloaded", async (page) => {
  await page.goto(link("theorem   é : a & b = b & a\ntheorem u : a;skip = a\n"));
  assert.match(await copied(page, "#latex"), /^\\begin\{align\*\}[^]*commutativity/);
  await page.click("#record");
  await page.locator("#editor").getByText("by amp_comm").waitFor();
  await page.click("#record-all");
  await page.locator("#editor").getByText("by seq_skip").waitFor();
  await page.click("#format");
  await page.waitForFunction(() => !document.querySelector(".cm-line")?.textContent.includes("  "));
  const expected = "theorem é : a & b = b & a by amp_comm\ntheorem u : a;skip = a by seq_skip\n";
  assert.equal(await downloaded(page), expected);
});

scenario("an expression is simplified in its place", async (page) => {
  await page.goto(link("let é = a;b;c +[1/3] a;d;c\n"));
  await page.click("#simplify");
  await page.locator("#editor").getByText("(b +[1/3] d)").waitFor();
  await page.click("#simplify");
  await page.getByText("Nothing simpler").waitFor();
  assert.equal(await downloaded(page), "let é = a;(b +[1/3] d);c\n");
});

scenario("the text survives a reload, and a link", async (page) => {
  const mine = "# Mine\ntheorem mine : a = a";
  await page.goto(site.address);
  await verdicts(page);
  await type(page, mine);
  await page.waitForSelector("#claims :text-is('mine')");
  await page.reload();
  await verdicts(page);
  assert.equal(await downloaded(page), mine);

  await page.goto(link("theorem theirs : a = b"));
  await page.waitForSelector("#claims :text-is('theirs')");
  assert.deepEqual(await verdicts(page), ["refuted"]);
  await page.goto(site.address);
  await verdicts(page);
  assert.equal(await downloaded(page), mine);

  await page.goto(link("theorem theirs : a = b"));
  // Only the fragment has changed, so `goto` does not wait for the page to open the link.
  await page.waitForSelector("#claims :text-is('theirs')");
  await type(page, "theorem changed : b = b");
  await page.waitForSelector("#claims :text-is('changed')");
  await page.reload();
  await page.waitForSelector("#claims :text-is('changed')");
  await page.selectOption("#open", { label: "Mine" });
  assert.equal(await downloaded(page), mine);
});

scenario("a shared link gives the same text, and that stays text", async (page) => {
  const markup = "<img src=x onerror=alert(1)> 100% & + `<b>`";
  const text = `# ${markup}\ntheorem t : a = a\ntheorem ${markup}\nimport "${markup}"\n`;
  await page.goto(site.address);
  await type(page, text);
  const other = await page.context().newPage();
  await other.goto(await copied(page, "#share"));
  assert.deepEqual(await verdicts(other), ["proved", "error", "error"]);
  for (const row of await other.locator("#claims li").all()) {
    await row.click();
    const name = await row.locator(".name").innerText();
    await other.waitForSelector(`#details:has(h2:has-text('${name}:')):has-text('<img src=x')`);
    assert.equal(await other.locator("img[src], b").count(), 0);
  }
  assert.equal(await downloaded(other), text);
  await other.goto(`${site.address}#src=%23 50% %E9\ntheorem t : a = a`.replace("\n", "%0A"));
  await other.waitForSelector("#claims li:only-child[data-verdict=proved]");
});

scenario("a long search can be stopped, by the button or by an edit", async (page) => {
  await page.goto(link(`theorem quick : a = a\n${SLOW}`));
  await page.waitForSelector("[data-verdict=proved]");
  await page.getByRole("button", { name: "Stop" }).click();
  assert.deepEqual(await verdicts(page), ["proved", "unknown"]);
  await page.waitForSelector("#claims :text('unknown: stopped')");
  await page.getByRole("button", { name: "Check" }).click();
  await page.waitForSelector("[data-verdict=proved]");
  await type(page, "theorem next : a = b");
  assert.deepEqual(await verdicts(page), ["refuted"]);
});

scenario(
  "input that is too deep or too large gets a message, and the page lives on",
  async (page) => {
    await page.goto(site.address);
    const deep = `${"(a;".repeat(60_000)}b${")".repeat(60_000)}`;
    const hostile = [
      `theorem deep : ${deep} = skip;${deep}`,
      "theorem long : a^90000;b = a^90000;c",
      "# a comment\n".repeat(200_000),
    ];
    for (const text of hostile) {
      await page.evaluate((hash) => (location.hash = hash), `src=${encodeURIComponent(text)}`);
      await page.waitForSelector(
        "#details:text-matches('too (deep|large)'), #details :text-matches('too (deep|large)')",
      );
      await page.evaluate(() => (location.hash = "src=theorem t : a = a"));
      await page.waitForSelector("#details h2:has-text('t: proved')");
    }
  },
);

scenario("it works from the keyboard", async (page) => {
  await page.goto(link("theorem t : a & b = b & a"));
  await page.waitForSelector("#record:enabled");
  const visited = [];
  while (visited.at(-1) !== "record" && visited.length < 20) {
    await page.keyboard.press("Tab");
    visited.push(await page.evaluate(() => document.activeElement?.id ?? ""));
  }
  assert.ok(visited.includes("open") && visited.includes("claims"));
  await page.keyboard.press("Enter");
  await page.locator("#editor").getByText("by amp_comm").waitFor();
});

scenario("half a word is completed, and not by itself", async (page) => {
  await page.goto(link("let coin = a +[1/2] b\ntheorem t : coin = coi"));
  await page.waitForSelector("[data-verdict=refuted]");
  await page.click(".cm-content");
  await page.keyboard.press("Control+End");
  await page.keyboard.press("Control+Space");
  const first = page.locator(".cm-completionLabel").first();
  assert.equal(await first.innerText(), "coin");
  await first.click();
  await page.waitForSelector("[data-verdict=proved]");
});

scenario(
  "it fits a phone, in the dark",
  async (page) => {
    await page.goto(link("refute coins : (a & b);(c +[1/2] d) = (a & b);c +[1/2] (a & b);d"));
    await page.waitForSelector("#details svg");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await ground(), "rgb(24, 24, 27)");
    await page.click("#theme");
    assert.equal(await ground(), "rgb(255, 255, 255)");
  },
  { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true, colorScheme: "dark" },
);
