// WCAG 2.2 AA, as far as axe-core can judge it, in every theme and on a small phone.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import axe from "axe-core";
import { exported, fixture, fromMenu, launch, newPage, press, visit } from "./support.js";

const browser = await launch();
after(() => browser.close());

const html = await exported({
  "manifest.json": JSON.stringify({ title: "Tale", author: "Anon", content_warnings: ["mud"] }),
  "red.png": fixture("media/red.png"),
  "main.rea": `{define item lamp begin}\nname: lamp\ndescription: Old.\nweight: 2\n{end define}
{give lamp}{checkpoint}\n## The weir
[!A red square < red.png]

A [weir > ^A low dam.], [a path > #out], [$lamp], [a guard > *Figs.] and {color "yellow" begin}sun{end color}
over {color "navy" begin}water{end color}. It is {world.light}, at {world.location}.

@Ada: Mind the step.

| Deep.

\`\`\`\n${"| cell ".repeat(40)}\n\`\`\`
* [Look]\n-
{timer duration=600 begin}\n* [Take the [$lamp] along]\n* [Leave]\n{end timer}
[#out]\n{input name=a.x}\n`,
});

async function faults(page, where) {
  await page.evaluate(axe.source);
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
  const { violations } = await page.evaluate((runOnly) => window.axe.run({ runOnly }), tags);
  const spills = await page.evaluate(() =>
    [...document.querySelectorAll("html, main, dialog, .bar")].some(
      (it) => it.scrollWidth > it.clientWidth + 1,
    ),
  );
  const found = violations.flatMap(({ id, nodes }) => nodes.map((it) => `${id} ${it.html}`));
  return [...found, ...(spills ? ["it spills sideways"] : [])].map((it) => `${where}: ${it}`);
}

for (const [theme, width, size] of [
  ["Paper", 1366, "100"],
  ["Sepia", 320, "100"],
  ["Dark", 360, "200"],
  ["High contrast", 768, "100"],
]) {
  test(`${theme}, ${width} pixels wide, at ${size}%`, async (t) => {
    const context = await browser.newContext({ viewport: { width, height: 740 } });
    t.after(() => context.close());
    const page = await visit(await newPage(context), html);
    await fromMenu(page, "Settings");
    await page.getByRole("radio", { name: theme }).check();
    await page.getByRole("combobox", { name: "Text size" }).selectOption(size);
    const found = await faults(page, "Settings");
    await press(page, "Close");
    found.push(...(await faults(page, "the start")));
    await press(page, "Don’t allow");
    await press(page, "Look");
    found.push(...(await faults(page, "the timer")));
    const inMenu = ["Contents", "Saves", "Checkpoints", "Hints", "The world around you"];
    for (const name of [...inMenu, "Menu", "Inventory", "Card: lamp"]) {
      await (inMenu.includes(name) ? fromMenu(page, name) : press(page, name));
      found.push(...(await faults(page, name)));
      await page.keyboard.press("Escape");
    }
    await press(page, "Leave");
    found.push(...(await faults(page, "the question")));
    assert.deepEqual([found, page.faults], [[], []]);
  });
}
