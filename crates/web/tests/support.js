// Exports stories with the real program, and opens them in real Chromium.

import assert from "node:assert/strict";
import { execFile, execSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = path.resolve(import.meta.dirname, "../../..");
const TARGET = path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");
export const REA = process.env.REA ?? path.join(TARGET, "debug/rea");

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "rea-web-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

export function launch(...flags) {
  const executablePath = execSync("command -v chromium chromium-browser || true").toString();
  return chromium.launch({
    executablePath: executablePath.split("\n")[0],
    args: ["--disable-background-networking", "--disable-component-update", ...flags],
  });
}

export function fixture(name) {
  return fs.readFileSync(path.join(ROOT, "tests/fixtures", name));
}

/** A new folder with these files. */
export function folder(files) {
  const made = fs.mkdtempSync(path.join(scratch, "story-"));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(made, name)), { recursive: true });
    fs.writeFileSync(path.join(made, name), contents);
  }
  return made;
}

export function rea(cwd, words, input = "") {
  const env = { ...process.env, TZ: "UTC", XDG_DATA_HOME: scratch };
  return new Promise((resolve) => {
    const done = (error, out, err) => resolve({ code: error?.code ?? 0, out, err });
    const { stdin } = execFile(REA, words, { cwd, env, maxBuffer: 1 << 28 }, done);
    stdin.on("error", () => {}).end(input);
  });
}

/** Exports one text, or a folder's files, and gives the path of what was written. */
export async function exported(files, name = "story.html") {
  if (typeof files === "string") files = { "main.rea": files };
  const story = "manifest.json" in files ? "." : Object.keys(files)[0];
  const output = path.join(folder({}), name);
  const { code, err } = await rea(folder(files), ["export", story, "-o", output]);
  assert.equal(code, 0, err);
  return output;
}

/** A page that remembers what went wrong in it, and which addresses it asked for. */
export async function newPage(context) {
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  page.faults = [];
  page.asked = [];
  page.on("pageerror", (error) => page.faults.push(error.stack ?? error.message));
  page.on("console", (it) => /Content Security/.test(it.text()) && page.faults.push(it.text()));
  page.on("request", (it) => /^(blob|data):/.test(it.url()) || page.asked.push(it.url()));
  return page;
}

export async function visit(page, address) {
  await page.goto(address.includes("://") ? address : pathToFileURL(address).href);
  await settled(page);
  return page;
}

/** Waits until the story is waiting for its reader. */
export function settled(page) {
  const rests = () =>
    window.rea && !document.querySelector("[aria-busy=true], .prompt.early, .bar:empty");
  return page.waitForFunction(rests, null, { polling: 10 });
}

/** The words of each paragraph and heading that is drawn. */
export function paragraphs(page) {
  return page.locator(".transcript > div > :not(.answer, hr, [hidden])").allTextContents();
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

export async function fromMenu(page, name) {
  await press(page, "Menu");
  await press(page.getByRole("dialog", { name: "Menu" }), name);
}

export function see(page, text) {
  return page.getByText(text).first().waitFor();
}

/** Serves on loopback until the test ends. Gives its address. */
export async function serve(t, respond) {
  const server = http.createServer(respond);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  t.after(() => server.close() && server.closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
