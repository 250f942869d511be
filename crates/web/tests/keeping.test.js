// The reader's place and saves, wherever the page is put.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { exported, fixture, folder, fromMenu, launch, newPage, paragraphs } from "./support.js";
import { press, rea, see, serve, settled, visit } from "./support.js";

const browser = await launch();
after(() => browser.close());

const FORK = "# Fork\nTwo roads.\n* [Left] Wet feet.\n* [Right] Dust.\n-\n* [On] Home.\n";

function project(id, text) {
  return { "manifest.json": JSON.stringify({ id, title: "Fork" }), "main.rea": text };
}

async function tab(t, prepare) {
  const context = await browser.newContext({ reducedMotion: "reduce" });
  t.after(() => context.close());
  if (prepare) await context.addInitScript(prepare);
  return newPage(context);
}

/** Waits until the autosave on the disk is of this text. */
async function stored(page, excerpt) {
  await press(page, "Saves");
  await see(page.getByRole("group", { name: "Your latest place" }), excerpt);
  await press(page, "Close");
}

async function reload(page) {
  await page.reload();
  await settled(page);
}

test("reloading keeps the reading, its undo, a restart and the settings", async (t) => {
  const page = await visit(await tab(t), await exported(FORK));
  await press(page, "Left");
  await press(page, "On");
  await fromMenu(page, "Settings");
  await page.getByRole("radio", { name: "Sepia" }).check();
  await press(page, "Close");
  await stored(page, "Home.");
  await reload(page);
  assert.deepEqual(await paragraphs(page), ["Fork", "Two roads.", "Wet feet.", "Home."]);
  assert.equal(await page.locator("html").getAttribute("data-theme"), "sepia");
  await page.getByRole("button", { name: "Go back to this choice" }).first().click();
  await press(page, "Right");
  await fromMenu(page, "Start again");
  await press(page, "Start again");
  await stored(page, "Two roads.");
  await reload(page);
  assert.deepEqual(await paragraphs(page), ["Fork", "Two roads."]);
  await press(page, "Saves");
  await press(page, "Load: Your place before that");
  await see(page.getByRole("main"), "Dust.");
  assert.deepEqual([page.faults, new Set(page.asked).size], [[], 1]);
});

test("a long book opens at its line, at any size, and lists the chapters reached", async (t) => {
  const words = (name) => Array.from({ length: 90 }, (_, at) => `é${name}.${at}`).join(" ");
  const chapter = (_, number) =>
    `# Chapter ${number + 1}\n\n${Array.from({ length: 30 }, (_, at) => words(`${number}.${at}`)).join("\n\n")}\n\n`;
  const html = await exported(Array.from({ length: 12 }, chapter).join(""));
  const page = await visit(await tab(t), html);
  const topOf = (word) =>
    page.evaluate((word) => {
      const all = [...document.querySelectorAll(".transcript p")];
      const text = all.find((it) => it.textContent.includes(`${word} `)).firstChild;
      const range = new Range();
      range.setStart(text, text.data.indexOf(`${word} `));
      range.setEnd(text, range.startOffset + 2);
      return range.getBoundingClientRect().top - document.querySelector("main").offsetTop;
    }, word);
  await page.evaluate(
    (by) => document.querySelector("main").scrollBy(0, by),
    await topOf("é7.3.50"),
  );
  await see(page.getByRole("navigation"), "Chapter 8");
  await fromMenu(page, "Bookmark this place");
  await stored(page, "…é7.3.");
  for (const width of [360, 1200]) {
    await page.setViewportSize({ width, height: 700 });
    await reload(page);
    const top = await topOf("é7.3.50");
    assert.ok(top > -15 && top < 75, `${top} at ${width}`);
  }
  await press(page, "Contents");
  assert.equal(await page.getByRole("button", { name: /^Chapter \d+$/ }).count(), 8);
  await press(page, "Chapter 2");
  await see(page.getByRole("navigation"), "Chapter 2");
  await press(page, "Contents");
  await page.getByRole("button", { name: "Chapter 8: …" }).click();
  await see(page.getByRole("navigation"), "Chapter 8");
});

test("stories at one address keep their places apart, and through a new edition", async (t) => {
  const pages = {
    "/a": await exported(project("a", FORK)),
    "/b": await exported(project("b", FORK)),
    "/a2": await exported(project("a", FORK.replace("* [On]", "* [Rest]\n* [On]"))),
  };
  const address = await serve(t, ({ url }, response) => response.end(fs.readFileSync(pages[url])));
  const page = await visit(await tab(t), `${address}/a`);
  await press(page, "Left");
  await stored(page, "Wet feet.");
  assert.equal((await paragraphs(await visit(page, `${address}/b`))).at(-1), "Two roads.");
  await visit(page, `${address}/a2`);
  await page.getByRole("button", { name: "Rest" }).waitFor();
});

test("two tabs of one story do not mix their steps", async (t) => {
  const option = (it) => `+ [${it.toUpperCase()}] {set a.way = a.way + "${it}"} -> top\n`;
  const html = await exported(
    `{set a.way = "-"}\n[#top]\nAt {a.way}.\n${option("a")}${option("b")}`,
  );
  const first = await visit(await tab(t), html);
  const second = await visit(await newPage(first.context()), html);
  for (const [page, name, excerpt] of [
    [first, "A", "At -a."],
    [second, "B", "At -b."],
    [first, "A", "At -aa."],
    [first, "A", "At -aaa."],
  ]) {
    await press(page, name);
    await stored(page, excerpt);
  }
  await reload(second);
  assert.deepEqual(await paragraphs(second), ["At -.", "At -a.", "At -aa.", "At -aaa."]);
});

test("a save moves between the page and the desktop with its exact place", async (t) => {
  // Half way through a function, a place is found only if both sides have the same fingerprints.
  const text = `{function ask() begin}\n* [Yes] {return 1}\n* [Yes] {return 2}\n{end function}
{set a.roll = random(1, 1000000)}\n* [Go] Got {ask()} and {a.roll + random(1, 1000000)}.\n`;
  const story = folder(project("moving", text));
  const page = await visit(await tab(t), await exported(project("moving", text)));
  await press(page, "Go");
  await press(page, "Saves");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    press(page, "Download a save"),
  ]);
  await download.saveAs(path.join(story, "web.json"));
  const played = await rea(story, ["play", "."], ":load web.json\n:save desk.json\n2\n");
  const saves = ["web", "desk"].map((it) => JSON.parse(fs.readFileSync(`${story}/${it}.json`)));
  assert.deepEqual(saves[0].reading.edition, saves[1].reading.edition);

  fs.writeFileSync(`${story}/cut.json`, '{"format": "rea-sa');
  await page.locator("input[type=file]").setInputFiles(`${story}/cut.json`);
  await see(page, "Cannot load cut.json: it is damaged");
  await page.locator("input[type=file]").setInputFiles(`${story}/desk.json`);
  await page.getByRole("button", { name: "Yes" }).last().click();
  assert.equal((await paragraphs(page)).at(-1), played.out.match(/2 and \d+\./)[0]);
});

test("the saves of released versions open", async (t) => {
  const page = await visit(await tab(t), await exported(fixture("saves/story.rea").toString()));
  const story = folder({ "main.rea": fixture("saves/story.rea") });
  for (const name of ["version-1.json", "version-2.json"]) {
    fs.writeFileSync(path.join(story, name), fixture(`saves/${name}`));
    await press(page, "Saves");
    await page.locator("input[type=file]").setInputFiles(path.join(story, name));
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await page.locator(".option").first().click();
    const played = await rea(story, ["play", "main.rea"], `:load ${name}\n1\n`);
    assert.ok(played.out.includes(`${(await paragraphs(page)).at(-1)}\n`), played.out);
  }
});

test("what a released page has stored opens", async (t) => {
  const page = await visit(await tab(t), await exported(project("kept", FORK)));
  await page.evaluate(
    async ({ slots, parts, local }) => {
      Object.assign(localStorage, local);
      const request = indexedDB.open("rea-studio", 1);
      await new Promise((resolve) => (request.onsuccess = resolve));
      const transaction = request.result.transaction(["slots", "parts"], "readwrite");
      for (const slot of slots) transaction.objectStore("slots").put(slot);
      for (const [key, json] of parts) transaction.objectStore("parts").put(json, key);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    JSON.parse(fixture("web/version-1.json")),
  );
  await reload(page);
  assert.deepEqual(await paragraphs(page), ["Fork", "Two roads.", "Dust.", "Home."]);
  assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
});

test("named saves are listed, loaded and deleted", async (t) => {
  const page = await visit(await tab(t), await exported(FORK));
  await press(page, "Right");
  await press(page, "Saves");
  await page.getByRole("textbox", { name: "Name" }).fill("<b>dry</b>");
  await page.keyboard.press("Enter");
  await see(page, "Saved as “<b>dry</b>”.");
  await press(page, "Close");
  await press(page, "On");
  await press(page, "Saves");
  await press(page, "Load: <b>dry</b>");
  await page.getByRole("button", { name: "On", exact: true }).waitFor();
  await press(page, "Saves");
  const entry = page.getByRole("group", { name: "<b>dry</b>" });
  await press(entry, "Delete");
  await press(entry, "Delete for good");
  await entry.waitFor({ state: "detached" });
});

test("a kept place that does not fit is set aside, and never overwritten", async (t) => {
  const edition = (version) => ({
    ...project("a", FORK),
    "manifest.json": JSON.stringify({ id: "a", version }),
  });
  const page = await visit(await tab(t), await exported(edition("1.0")));
  await press(page, "Left");
  await stored(page, "Wet feet.");
  await visit(page, await exported(edition("2.0")));
  await see(page, "Your place cannot be opened");
  await press(page, "Right");
  await stored(page, "Dust.");
  await press(page, "Saves");
  await see(page.getByRole("group", { name: "A place that was set aside" }), "Wet feet.");
});

test("with its storage full, the story plays on and says so", async (t) => {
  const page = await tab(t, () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await visit(page, await exported(FORK));
  await press(page, "Left");
  await see(page, "This browser’s storage is full.");
  await press(page, "On");
  await see(page, "The End");
  assert.deepEqual(page.faults, []);
});

test("in a frame that may store nothing, a ZIP's page plays and says so", async (t) => {
  const files = {
    ...project("z", `[!A square < Red #1.png]\n${FORK}`),
    "Red #1.png": fixture("media/red.png"),
  };
  const [zip, site] = [await exported(files, "story.zip"), folder({})];
  execFileSync("python3", ["-m", "zipfile", "-e", zip, site]);
  const frame =
    '<iframe src="game/index.html" sandbox="allow-scripts" scrolling="no" width=640 height=360>';
  const address = await serve(t, ({ url }, response) => {
    const file = path.join(site, decodeURIComponent(url).replace("/game/", ""));
    if (url === "/") response.setHeader("content-type", "text/html").end(frame);
    else response.end(fs.existsSync(file) ? fs.readFileSync(file) : "");
  });
  const page = await tab(t);
  await page.goto(address);
  const inside = page.frameLocator("iframe");
  await see(inside, "This browser does not let the page store anything.");
  await inside.getByRole("img", { name: "A square" }).waitFor();
  await press(inside, "Left");
  await press(inside, "On");
  await see(inside, "The End");
  await visit(page, path.join(site, "index.html"));
  await page.getByRole("img", { name: "A square" }).waitFor();
  assert.deepEqual(page.faults, []);
});
