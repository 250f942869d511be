// The web page's figures in docs/performance.md.
// Usage: node page.js STORY.rea STORY.ink, two forms of one story that option 1 reads to its end.

import fs from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { Compiler } from "inkjs/full";
import { exported, launch, visit } from "../tests/support.js";

const RUNS = 7;
const [reaFile, inkFile] = process.argv.slice(2);
const browser = await launch();

function report(what, figures, unit) {
  const sorted = figures.map((it) => Math.round(it * 100) / 100).sort((a, b) => a - b);
  console.log(`${what}: ${sorted[sorted.length >> 1]}${unit} (${sorted[0]} to ${sorted.at(-1)})`);
}

/** Each run gets a new process, so that no compiled code is left from the one before. */
async function inNewPage(work) {
  const page = await (await browser.newContext()).newPage();
  // The browser is busy for a while after it has started a process.
  await page.waitForTimeout(1000);
  return work(page).finally(() => page.context().close());
}

for (const [name, files] of Object.entries({
  Rea: "Two roads.\n* [Left] Wet feet.\n* [Right] Dust.\n",
  Loreline: { "main.lor": "Two roads.\nchoice\n  Left\n    Wet feet.\n" },
  "Rea with a regex": '{"road" matches /r/}\n',
})) {
  console.log(`a short story in ${name}: ${fs.statSync(await exported(files)).size} bytes`);
}

const html = await exported(fs.readFileSync(reaFile, "utf8"));

/** The time until `selector` has first been painted. */
async function firstPaint(page, selector) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await page.addInitScript((selector) => {
    window.painted = new Promise((resolve) => {
      const afterPaint = () => setTimeout(() => resolve(performance.now()));
      const look = () => document.querySelector(selector) && requestAnimationFrame(afterPaint);
      new MutationObserver(look).observe(document, { subtree: true, childList: true });
    });
  }, selector);
  await page.goto(pathToFileURL(html).href);
  return page.evaluate(() => window.painted);
}

/** From the text in the page to the story's end, taking every paragraph and drawing none. */
async function readRea(page) {
  const contents = 'export * from "./embedded"; export * from "./engine";';
  const stdin = { contents, resolveDir: `${import.meta.dirname}/../page` };
  const built = buildSync({ stdin, bundle: true, write: false, globalName: "parts" });
  const data = fs.readFileSync(html, "utf8").match(/<script type=.*?<\/script>/g);
  await page.setContent(`${data.join("")}<script>${built.outputFiles[0].text}</script>`);
  return page.evaluate(async () => {
    const { Engine, unzipped } = window.parts;
    const began = performance.now();
    const held = ["rea-engine", "rea-story"].map((id) => unzipped(document.getElementById(id)));
    const engine = await Engine.load(held[0]);
    engine.takeStory(await held[1]);
    engine.ask("open", "");
    engine.ask("start", [
      { seed: "1", anchor: null, inherits: false },
      { now: "2026-03-02T12:00", zone: "", language: null },
    ]);
    const update = { now: 0, is_visible: true, has_focus: true, timers: "normal", sight: null };
    for (let last = ""; ;) {
      const { changes, view, is_busy } = engine.ask("update", update);
      for (const { paragraph } of engine.ask("blocks", [changes.kept, changes.length])) {
        last = paragraph?.runs.map((run) => run.text).join("") ?? last;
      }
      if (is_busy) continue;
      if (view.options.length === 0) return [performance.now() - began, last];
      engine.ask("choose", 0);
    }
  });
}

const json = new Compiler(fs.readFileSync(inkFile, "utf8")).Compile().ToJson();
const inkjs = createRequire(import.meta.url).resolve("inkjs");

async function readInk(page) {
  await page.addScriptTag({ path: inkjs });
  return page.evaluate((json) => {
    const began = performance.now();
    const story = new window.inkjs.Story(json);
    for (let last = ""; ; story.ChooseChoiceIndex(0)) {
      while (story.canContinue) last = story.Continue().trim();
      if (story.currentChoices.length === 0) return [performance.now() - began, last];
    }
  }, json);
}

/** In the whole page: from a press until its text is laid out. */
async function choices(page) {
  await visit(page, html);
  return page.evaluate(async () => {
    const times = [];
    for (let count = 0; count < 200; count++) {
      const began = performance.now();
      document.querySelector(".option").click();
      times.push(performance.now() - began);
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    }
    return times.sort((a, b) => a - b)[100];
  });
}

const figures = { first: [], ready: [], rea: [], ink: [], ratio: [] };
for (let run = 0; run < RUNS; run++) {
  figures.first.push(await inNewPage((page) => firstPaint(page, ".transcript p")));
  figures.ready.push(await inNewPage((page) => firstPaint(page, ".option")));
  const [[own, ending], [other, inkEnding]] = [await inNewPage(readRea), await inNewPage(readInk)];
  if (ending !== inkEnding) throw new Error(`the endings differ: ${ending} / ${inkEnding}`);
  figures.rea.push(own);
  figures.ink.push(other);
  figures.ratio.push(other / own);
}
report("the first text, with the CPU slowed four times", figures.first, " ms");
report("the first options, likewise", figures.ready, " ms");
report("loading and reading", figures.rea, " ms");
report("inkjs, from ready JSON", figures.ink, " ms");
report("their ratio", figures.ratio, "");
report("a choice, until its text is laid out", [await inNewPage(choices)], " ms");
await browser.close();
