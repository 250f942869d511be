// The samples' routes and the language's tests read in a page as they do in the terminal.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, describe, test } from "node:test";
import { ROOT, fixture, folder, launch, newPage, rea, settled, visit } from "./support.js";

const NOW = "2026-03-02T12:00:00";
const browser = await launch();
after(() => browser.close());

/** What the terminal prints up to each prompt. */
function turnsOf(output) {
  const turns = [{ blocks: [], rewrites: [] }];
  for (const line of output.split("\n").filter(Boolean)) {
    const { event, text, speaker, level, options } = JSON.parse(line);
    const turn = turns.at(-1);
    if (event === "heading") turn.blocks.push(`h${Math.min(level, 6)} ${text}`);
    else if (event === "text" && text !== "") turn.blocks.push(`p ${speaker ?? ""}${text}`);
    else if (event === "notice") turn.blocks.push(`p ${text}`);
    else if (["rule", "image", "audio", "video"].includes(event)) turn.blocks.push(event);
    else if (event === "replace") turn.rewrites.push(text);
    else if (["choices", "input", "wait", "end"].includes(event)) {
      turn.prompt = options?.map((it) => (it.enabled ? it.text : `(${it.text})`)) ?? event;
      turns.push({ blocks: [], rewrites: [] });
    }
  }
  return turns.slice(0, -1);
}

/** The same for the page, from its element number `from` on. */
function look(from) {
  const all = [...document.querySelectorAll(".transcript > div > *")];
  const kinds = { hr: "rule", ".picture": "image", ".sound": "audio", ".film": "video" };
  const blocks = all.slice(from).flatMap((it) => {
    const kind = Object.entries(kinds).find(([selector]) => it.matches(selector))?.[1];
    if (kind) return [kind];
    if (it.matches(".answer") || (it.querySelector(".words") ?? it).textContent === "") return [];
    return [`${/^h\d$/.test(it.localName) ? it.localName : "p"} ${it.textContent}`];
  });
  const options = [...document.querySelectorAll(".option")].map((it) => {
    const label = it.querySelector(".words").textContent;
    return it.ariaDisabled ? `(${label})` : label;
  });
  const footers = { input: ".footer input", wait: ".waiting", end: ".ending" };
  const footer = Object.keys(footers).find((it) => document.querySelector(footers[it]));
  const text = document.querySelector(".transcript").textContent;
  return { blocks, prompt: options.length > 0 ? options : footer, count: all.length, text };
}

async function compare(context, cwd, story, html, flags, lines) {
  const words = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, value]);
  const played = await rea(cwd, ["play", story, "--json", ...words], lines.join("\n") + "\n");
  const turns = turnsOf(played.out).slice(0, lines.length + 1);
  assert.equal(turns.length, lines.length + 1, played.err);
  const page = await visit(await newPage(context), html);
  await page.evaluate((flags) => window.rea.play(flags), flags);
  let count = 0;
  for (const [index, turn] of turns.entries()) {
    await settled(page);
    const seen = await page.evaluate(look, count);
    const where = `after ${JSON.stringify(lines.slice(0, index))}`;
    // The terminal prints text before it is rewritten, and the page shows it afterwards.
    if (turn.rewrites.length === 0) assert.deepEqual(seen.blocks, turn.blocks, where);
    else assert.ok(seen.text.includes(turn.rewrites.at(-1)), where);
    assert.deepEqual(seen.prompt, turn.prompt, where);
    count = seen.count;
    const line = lines[index];
    if (line === undefined) break;
    const option = Array.isArray(turn.prompt) ? turn.prompt.indexOf(line) : -1;
    if (option >= 0 && !/^\d+$/.test(line)) {
      await page.evaluate((it) => document.querySelectorAll(".option")[it].click(), option);
    } else {
      await page.evaluate((line) => window.rea.follow(line), line);
    }
  }
  assert.deepEqual(page.faults, []);
  await page.close();
}

async function inContext(work) {
  const context = await browser.newContext({ timezoneId: "UTC", reducedMotion: "reduce" });
  // A story's calls are refused, as they are in the terminal.
  await context.addInitScript(() => {
    const refuse = () => document.querySelector(".consent:not([hidden]) button + button")?.click();
    new MutationObserver(refuse).observe(document, { subtree: true, childList: true });
  });
  await work(context).finally(() => context.close());
}

describe("the samples", { concurrency: 2 }, () => {
  for (const name of fs.readdirSync(path.join(ROOT, "sample_stories"))) {
    const sample = path.join(ROOT, "sample_stories", name);
    test(name, async () => {
      const html = path.join(folder({}), "story.html");
      assert.equal((await rea(sample, ["export", ".", "-o", html])).code, 0);
      for (const file of fs.readdirSync(path.join(sample, "routes"))) {
        const route = fs.readFileSync(path.join(sample, "routes", file), "utf8");
        const header = (key) => route.match(new RegExp(`^${key}: (.*)$`, "m"))?.[1];
        const flags = { seed: header("seed"), now: header("clock") };
        if (header("language")) flags.lang = header("language");
        const lines = [...route.matchAll(/^>(?: (.*))?$/gm)].map((it) => it[1] ?? "");
        await inContext((context) => compare(context, sample, ".", html, flags, lines));
      }
    });
  }
});

/** See `tests/language/README.md`. */
function* snippets(text) {
  for (const whole of `\n${text}`.split("\n--- ").slice(1)) {
    const [title, body] = whole.split(/ ---\n(.*)/s);
    const sections = `file main.rea\n${body}`.split("\n... ").map((it) => it.split(/\n(.*)/s));
    const named = sections.filter(([label]) => label.startsWith("file "));
    const media = { png: "red.png", jpg: "red.png", ogg: "tone.ogg" };
    const files = named.map(([label, text = ""]) => {
      const real = text.trim() === "" && media[label.split(".").pop().toLowerCase()];
      return [label.slice(5), real ? fixture(`media/${real}`) : `${text}\n`];
    });
    const plays = sections.find(([label]) => label === "plays")?.[1];
    const lines = [...(plays ?? "").matchAll(/^>>(.*)$/gm)].map((it) => it[1].trimStart());
    if (plays !== undefined) yield { title, files: Object.fromEntries(files), lines };
  }
}

const tests = path.join(ROOT, "tests/language");
for (const file of fs.readdirSync(tests).filter((name) => name.endsWith(".txt"))) {
  describe(file, { concurrency: 2 }, () => {
    for (const { title, files, lines } of snippets(
      fs.readFileSync(path.join(tests, file), "utf8"),
    )) {
      test(title, async (t) => {
        const flags = { seed: "1", now: NOW };
        for (const [, name, value] of title.matchAll(/--(\S+)[ =]?(\S*)/g)) flags[name] = value;
        if ("reply" in flags || lines.some((line) => /^:(save|load)/.test(line))) {
          return t.skip("only the terminal has these");
        }
        const cwd = folder(files);
        const isProject = "manifest.json" in files || "reast.json" in files;
        const story = isProject ? "." : "main.rea";
        const html = path.join(folder({}), "story.html");
        const { code, err } = await rea(cwd, ["export", story, "-o", html]);
        if (err.includes("has errors, so it was not exported")) return t.skip("it has errors");
        if (err.includes("its hard locks")) return t.skip("it needs a host");
        assert.equal(code, 0, err);
        await inContext((context) => compare(context, cwd, story, html, flags, lines));
      });
    }
  });
}
