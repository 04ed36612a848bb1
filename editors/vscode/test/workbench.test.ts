// The .vsix in VS Code itself, used by keyboard. It is skipped where `code-server` is not installed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { find } from "./programs.ts";
import { open } from "./workbench.ts";

const TEXT = `let coin = a +[1/3] b
theorem swap : coin = b +[2/3] a
theorem wrong : coin = b +[1/3] a
`;

void test("VS Code colours, checks, explains and edits a file", async (context) => {
  const program = find("code-server");
  if (program === undefined) {
    context.skip("code-server is not installed");
    return;
  }
  const workbench = await open(program, TEXT);
  context.after(() => workbench.close());
  const { page } = workbench;
  const shows = (selector: string, hasText: string | RegExp) =>
    page.locator(selector, { hasText }).first().waitFor();
  const goTo = async (line: number, column: number) => {
    await page.keyboard.press("Control+g");
    await page.locator(".quick-input-box input").fill(`:${line.toString()}:${column.toString()}`);
    await page.keyboard.press("Enter");
    await shows(".statusbar-item", `Ln ${line.toString()}, Col ${column.toString()}`);
  };

  await context.test("a false claim has its counterexample", async () => {
    await page.locator(".squiggly-error").waitFor();
    await workbench.command("Go to Next Problem (Error, Warning, Info)");
    await shows(".marker-widget", "wrong: refuted at depth 1");
    await page.keyboard.press("Escape");
  });

  await context.test("a keyword has a colour of its own", async () => {
    const colourOf = (hasText: string) =>
      page.locator(".view-line span span", { hasText }).first().getAttribute("class");
    assert.notEqual(await colourOf("theorem"), await colourOf("coin"));
  });

  await context.test("hover gives the verdict, and a name leads to its definition", async () => {
    await goTo(2, 10);
    await workbench.command("Show or Focus Hover");
    await shows(".monaco-hover", "proved");
    await page.keyboard.press("Escape");
    await goTo(2, 17);
    await page.keyboard.press("F12");
    await shows(".statusbar-item", "Ln 1,");
  });

  await context.test("a code action inserts the proof", async () => {
    await goTo(2, 10);
    await page.keyboard.press("Control+.");
    await shows(".action-widget", "Insert the proof of `swap`");
    await page.keyboard.press("Enter");
    await shows(".view-line", /by\s/);
  });

  await context.test("typing is completed, formatted and checked", async () => {
    await page.keyboard.press("Control+End");
    await page.keyboard.type("theorem   typed:coin=coi");
    await workbench.command("Trigger Suggest");
    await shows(".suggest-widget .focused", "coin");
    await page.keyboard.press("Tab");
    await page.keyboard.type("&skip");
    await workbench.command("Format Document");
    await shows(".view-line", /theorem\styped\s:\scoin\s=\scoin\s&\sskip/);
    await page.locator(".squiggly-error").nth(1).waitFor();
  });
});
