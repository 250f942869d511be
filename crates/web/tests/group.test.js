// Browsers in a group, beside a reader in the terminal. Every host is on loopback.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import net from "node:net";
import readline from "node:readline";
import { after, test } from "node:test";
import { REA, fixture, folder, fromMenu, launch, newPage, paragraphs } from "./support.js";
import { press, see } from "./support.js";

// By a name, a page is trusted as little as in a classroom. By the loopback address it is not.
const browser = await launch("--host-resolver-rules=MAP teacher 127.0.0.1", "--no-proxy-server");
after(() => browser.close());

const VOTE = "{vote begin}\n* [North] Snow.\n* [South] Sand.\n{end vote}\n";

/** A running `rea --json`. `next` waits for a line that has all of `wanted`'s fields. */
function run(t, cwd, words) {
  const child = spawn(REA, [...words, "--json"], {
    cwd,
    env: { ...process.env, XDG_DATA_HOME: cwd },
  });
  t.after(() => child.kill());
  const lines = readline.createInterface(child.stdout)[Symbol.asyncIterator]();
  const next = async (wanted) => {
    for (;;) {
      const line = JSON.parse((await lines.next()).value);
      if (Object.entries(wanted).every(([key, value]) => line[key] === value)) return line;
    }
  };
  return { next, say: (line) => child.stdin.write(`${line}\n`) };
}

async function host(t, files, ...flags) {
  const cwd = folder(typeof files === "string" ? { "main.rea": files } : files);
  const running = run(t, cwd, ["serve", "main.rea", "--port", "0", ...flags]);
  return { ...running, ...(await running.next({ event: "hosting" })), cwd };
}

async function phone(t, url) {
  const viewport = { width: 360, height: 640 };
  const context = await browser.newContext({ viewport, reducedMotion: "reduce" });
  t.after(() => context.close());
  const page = await newPage(context);
  // A copy that strays from the host's is begun again, which would hide the fault from the tests.
  await page.addInitScript(() => {
    const { encode } = TextEncoder.prototype;
    TextEncoder.prototype.encode = function (text) {
      if (text === '"begin_again"') reportError(new Error("the reading has strayed"));
      return encode.call(this, text);
    };
  });
  await page.goto(url.replace("127.0.0.1", "teacher"));
  assert.equal(await page.evaluate(() => isSecureContext), false);
  return page;
}

async function join(page, name, role) {
  await page.getByRole("textbox", { name: "Your name" }).fill(name);
  if (role) await page.getByRole("radio", { name: role }).check();
  await press(page, "Join");
  return page;
}

async function isAccessible(page) {
  await page.evaluate(createRequire(import.meta.url)("axe-core").source);
  const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations } = await page.evaluate((it) => window.axe.run({ runOnly: it }), runOnly);
  assert.deepEqual(
    [violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), page.faults],
    [[], []],
  );
}

/** Stands between a page and its host, and can cut the line. */
async function relay(t, { addresses, code }) {
  const sockets = new Set();
  const line = { isCut: false };
  const server = net.createServer((near) => {
    if (line.isCut) return near.destroy();
    const far = net.connect(Number(addresses[0].split(":")[1]), "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  line.cut = () => {
    line.isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  t.after(() => line.cut() || server.close());
  return Object.assign(line, { url: `http://127.0.0.1:${server.address().port}/#${code}` });
}

test("a vote outlasts a reload and a dropped connection", { timeout: 120_000 }, async (t) => {
  const group = await host(
    t,
    `Hello, {reader.name}.\n${VOTE}We are {group.size}.`,
    "--readers",
    "4",
  );
  const line = await relay(t, group);
  const [ann, ben] = [await phone(t, group.url), await phone(t, line.url)];
  await join(ann, "<b>Ann</b>");
  await see(ann, "You are in, <b>Ann</b>.");
  await isAccessible(ann);
  await join(ben, "Ben");

  const cy = await phone(t, `http://${group.addresses[0]}`);
  await cy.getByRole("textbox", { name: "Code" }).fill("000 000");
  await press(cy, "Next");
  await see(cy, "The invitation code is wrong.");
  await isAccessible(cy);
  await cy.getByRole("textbox", { name: "Code" }).fill(group.code.toLowerCase());
  await press(cy, "Next");
  await join(cy, "Cy");
  const di = run(t, group.cwd, [
    "play",
    "--join",
    group.addresses[0],
    "--code",
    group.code,
    "--name",
    "Di",
  ]);

  await press(ann, "South");
  await press(ben, "South");
  await see(cy, "2 of 4 have voted");
  await isAccessible(ben);
  await ann.reload();
  await ann.getByRole("button", { name: "South", pressed: true }).waitFor();
  line.cut();
  await see(ben, "The connection was lost.");
  await press(cy, "North");
  di.say("South");
  await see(ann, "The group chose “South”, by 3 of 4.");
  line.isCut = false;
  for (const [page, name] of [
    [ann, "<b>Ann</b>"],
    [ben, "Ben"],
    [cy, "Cy"],
  ]) {
    await see(page, "The End");
    const read = await paragraphs(page);
    assert.deepEqual([read[0], read.at(-1), page.faults], [`Hello, ${name}.`, "We are 4.", []]);
  }
  group.say("quit");
  await see(cy, "The host has ended the reading.");
});

test("a seat is its device's until the host hands it over", { timeout: 120_000 }, async (t) => {
  const group = await host(t, "* [Pack] Packed.\n-\n* [Go] Gone.");
  const first = await join(await phone(t, group.url), "Ann");
  await press(first, "Pack");
  await fromMenu(first, "Leave the group");
  await press(first, "Leave the group");
  await group.next({ name: "Ann", attendance: "left_out" });
  const other = await join(await phone(t, group.url), "Ann");
  await see(other, "Another device has the seat called Ann");
  await press(first, "Join again");
  await press(first, "Join");
  await see(first, "Packed.");
  group.say("hand Ann");
  await see(first, "The host has handed your seat to another device.");
  await press(other, "Join");
  await press(other, "Go");
  await see(other, "Gone.");
});

test("roles, whispers, races, pictures, locks and undo", { timeout: 120_000 }, async (t) => {
  const text = `{define role pilot begin}\nname: Pilot\nmax: 1\n{end define}
{define role cook begin}\nname: Cook\n{end define}
[!A flag < red.png]\n
{whisper to="cook" begin}The soup is off.{end whisper}\n
{race begin}\n* [Grab] Yours.\n{else}\n{race.winner} has it.\n{end race}\n
{lock type="hard" key="otter" begin}\nThe hold.\n\n[!A chest < chest.png]\n{end lock}\n
{undo enabled=true}{set me.list = [1, "two", [3]]}\n* [Up] Up {me.list.1}.\n* [Down] Down.\n`;
  const picture = fixture("media/red.png");
  const files = { "main.rea": text, "red.png": picture, "chest.png": picture };
  const group = await host(t, files, "--readers", "2");
  const [ann, ben] = [await phone(t, group.url), await phone(t, group.url)];
  await join(ann, "Ann", "Pilot");
  await see(ann, "You are in");
  await join(ben, "Ben", "Pilot");
  await see(ben, "Pilot (taken)");
  await isAccessible(ben);
  await join(ben, "Ben", "Cook");
  await see(ben, "The soup is off.");
  await ann.getByRole("img", { name: "A flag" }).waitFor();
  assert.equal(await ann.getByText("The soup is off.").count(), 0);
  await press(ben, "Grab");
  await see(ann, "Ben has it.");
  for (const [answer, outcome] of [
    ["seal", "That does not open it."],
    ["otter", "The hold."],
  ]) {
    await ann.getByRole("textbox").fill(answer);
    await press(ann, "Send");
    await see(ann, outcome);
  }
  await ann.getByRole("img", { name: "A chest" }).waitFor();
  await press(ann, "Down");
  await press(ann, "Undo");
  await press(ann, "Up");
  await see(ann, "Up two.");
  assert.equal(await ann.getByText("Down.").count(), 0);
  await ann.reload();
  await see(ann, "Up two.");
  assert.deepEqual([await ben.getByText("The hold.").count(), ann.faults, ben.faults], [0, [], []]);
});

test("the host holds the clock, and the group goes back", { timeout: 120_000 }, async (t) => {
  const text = `{checkpoint name="shore"}{react options=["Brr"]}\n${VOTE.replace("vote begin", "vote timeout=600 begin")}`;
  const group = await host(t, text, "--readers", "2");
  const [ann, ben] = [await phone(t, group.url), await phone(t, group.url)];
  await Promise.all([join(ann, "Ann"), join(ben, "Ben")]);
  await press(ann, "React: Brr");
  await see(ben, "Brr – Ann");
  group.say("pause\nadd 600");
  await see(ann.getByRole("timer"), /^Paused at (19:\d\d|20:00)$/);
  group.say("close");
  await see(ann, "Nobody voted.");
  await fromMenu(ann, "Ask to go back");
  await press(ann, "Shore");
  await press(ben, "Agree");
  await see(ben, "The group has gone back to “shore”.");
  await press(ben, "North");
  await see(ann, "1 of 2 has voted");
});

test("a class decides on a story that has no votes", { timeout: 120_000 }, async (t) => {
  const group = await host(t, "Two <roads>.\n* [Left] Mud.\n* [Right] Dust.\n", "--decide");
  const [ann, ben] = [await phone(t, group.url), await phone(t, group.url)];
  await Promise.all([join(ann, "Ann"), join(ben, "Ben")]);
  await see(ann, "0 of 2 have voted");
  await press(ann, "Left");
  await ann.reload();
  await see(ann, "You voted for “Left”.");
  await isAccessible(ann);
  await press(ben, "Left");
  await see(ann, "The class chose “Left”.");
  group.say("Right");
  await see(ben, "Dust.");
  group.say(":undo");
  await see(ben, "Two <roads>.");
  await see(ben, "0 of 2 have voted");
});
