// What a reader does on the page, by role and label.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { exported, fixture, fromMenu, launch, newPage, paragraphs, press } from "./support.js";
import { see, serve, settled, visit } from "./support.js";

const browser = await launch("--autoplay-policy=user-gesture-required");
after(() => browser.close());

async function read(t, files, options = {}, prepare = async () => {}) {
  const context = await browser.newContext({ reducedMotion: "reduce", ...options });
  const page = await newPage(context);
  t.after(() => context.close().then(() => assert.deepEqual(page.faults, [])));
  await prepare(page);
  return visit(page, await exported(files));
}

const manifest = (keys) => JSON.stringify({ id: "tale", title: "Tale", ...keys });
const LONG = "The tide goes out over the flats, a long way, as it does.\n\n".repeat(40);

test("text from the story, the manifest and the reader stays text", async (t) => {
  const trap = '</script></style></title><img src=x onerror="throw 1"><!--';
  const page = await read(t, {
    "manifest.json": manifest({ id: trap, title: trap, author: trap, description: trap }),
    "main.rea": `\`\`\`\n${trap}\n\`\`\`\n{input name=a.name}\nHello, {a.name}.\n`,
    "style.css": `h1::after { content: "${trap.replaceAll('"', "'")}"; } :root { --rea-page: #102030; }`,
  });
  await page.getByRole("textbox", { name: "Your answer" }).fill(`${trap}\ud83d`);
  await press(page, "Send");
  assert.deepEqual(await paragraphs(page), [trap, `Hello, ${trap}\ufffd.`]);
  assert.equal(await page.title(), trap);
  assert.equal(await page.locator("img").count(), 0);
  const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(background, "rgb(16, 32, 48)");
});

test("the page asks for nothing, and its policy lets nothing through", async (t) => {
  let hits = 0;
  const address = await serve(t, (_, response) => response.end(String(++hits)));
  const page = await read(t, {
    "main.rea": "[!A red square < red.png]\n",
    "red.png": fixture("media/red.png"),
    "style.css": `body { background: url(${address}/a.png); } p { background: url("red.png"); }`,
  });
  await page.getByRole("img", { name: "A red square" }).waitFor();
  const tried = await page.evaluate((it) => fetch(it).then(Boolean, () => false), address);
  assert.deepEqual([tried, hits], [false, 0]);
  assert.ok(page.faults.splice(0).every((it) => it.includes(address)));
});

test("notes, cards, hints, verbs, links and the inventory", async (t) => {
  const story = `{define item lamp begin}\nname: the lamp\ndescription: Very *old* brass.\n{end define}
{verbs begin}\nrub: "Rub"\n{end verbs}
{on rub pot begin}\nIt shines.\n{end on}
{give lamp}A [weir > ^A low dam.], [$lamp], [a guard > *He likes figs.], a {target pot begin}pot{end target}, \
a {cycle a.hue begin}red|blue{end cycle} door and [a path > #out].
* [Wait]\n[#out]\nOut, by the {a.hue} door.\n`;
  const page = await read(t, story);
  const opens = async (name, text) => {
    await page.getByRole("button", { name }).last().click();
    await see(page.getByRole("dialog").last(), text);
    await page.keyboard.press("Escape");
  };
  await opens("weir", "A low dam.");
  await opens("the lamp", "Very old brass.");
  await press(page, "Inventory");
  await opens("the lamp", "Very old brass.");
  await press(page, "Close");
  assert.equal(await page.getByRole("button", { name: "a guard" }).count(), 0);
  await fromMenu(page, "Hints");
  await page.getByRole("radio", { name: "1" }).check();
  await press(page, "Close");
  await opens("a guard", "He likes figs.");
  await press(page, "pot");
  await press(page, "Rub");
  await see(page, "It shines.");
  await press(page, "red");
  await page.getByRole("link", { name: "a path" }).click();
  await see(page, "Out, by the blue door.");
  assert.equal(await page.getByRole("link").count(), 0);
  await press(page, "Undo");
  await page.getByRole("link", { name: "a path" }).waitFor();
});

test("the keyboard alone reads, chooses, answers and undoes", async (t) => {
  const page = await read(
    t,
    `${LONG}* [North] Cold.\n* [South] Warm.\n-\n{input name=a.x}\n{a.x}!`,
  );
  const tabTo = async (text) => {
    const focused = () => document.activeElement.closest("label, button")?.textContent ?? "";
    for (let tabs = 0; !(await page.evaluate(focused)).includes(text); tabs++) {
      assert.ok(tabs < 20, text);
      await page.keyboard.press("Tab");
    }
  };
  await page.keyboard.press("Space");
  await page.waitForFunction(() => document.querySelector("main").scrollTop > 300);
  await tabTo("South");
  await page.keyboard.press("Enter");
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Warm.");
  await tabTo("Undo");
  await page.keyboard.press("Enter");
  await page.keyboard.press("1");
  await tabTo("Your answer");
  await page.keyboard.type("1 fig\n");
  assert.deepEqual((await paragraphs(page)).slice(-2), ["Cold.", "1 fig!"]);
});

test("a timer starts when its options are in view, and can be turned off", async (t) => {
  const story = `{timer duration=2 begin}\n${LONG}* [Duck]\n{end timer}\nToo late.`;
  const page = await read(t, story, {}, (page) => page.clock.install());
  await page.clock.runFor(5000);
  await see(page, "0:02 once you have read on");
  await fromMenu(page, "Settings");
  await page.getByRole("group", { name: "Timers" }).getByRole("radio", { name: "Off" }).check();
  await see(page, "Timers are off");
  await page.getByRole("group", { name: "Timers" }).getByRole("radio", { name: "Normal" }).check();
  await press(page, "Close");
  await page.getByRole("button", { name: "Duck" }).scrollIntoViewIfNeeded();
  await see(page, "Too late.");
});

test("a lock's text and picture are in the page only once it is open", async (t) => {
  const files = {
    "main.rea": '{lock key="heron" begin}\nThe sluice lifts.\n[!A key < key.png]\n{end lock}\n',
    "key.png": fixture("media/red.png"),
  };
  const page = await read(t, files);
  const inside = await page.evaluate(() => [...document.scripts].map((it) => it.dataset.path));
  assert.ok(!inside.some((path) => path?.includes("key")));
  await page.getByRole("textbox").fill("crane");
  await press(page, "Send");
  await see(page, "That does not open it.");
  await page.getByRole("textbox").fill(" HERON");
  await press(page, "Send");
  await page.getByRole("img", { name: "A key" }).waitFor();
  await settled(page);
  await page.waitForTimeout(300);
  await visit(page, page.url());
  await page.getByRole("img", { name: "A key" }).waitFor();
  assert.equal((await paragraphs(page))[0], "The sluice lifts.");
});

test("a sound waits for its place and for a press, and a film plays in the page", async (t) => {
  const files = {
    "main.rea": `[?Rain < rain.ogg loop]\n[>A tide < tide.webm]\n${LONG}{stop}\nDry.\n`,
    "rain.ogg": fixture("media/tone.ogg"),
    "tide.webm": fixture("media/red.webm"),
  };
  const page = await read(t, files, {}, (page) =>
    page.addInitScript(() => {
      // Whatever a test does counts as a press, so the browser's refusal is played out here.
      const { play } = HTMLAudioElement.prototype;
      let isPressed = false;
      addEventListener("click", () => (isPressed = true), true);
      HTMLAudioElement.prototype.play = function () {
        window.heard = this;
        return isPressed
          ? play.call(this)
          : Promise.reject(new DOMException("", "NotAllowedError"));
      };
    }),
  );
  await press(page, "Sound on");
  await page.getByRole("button", { name: "Rain", pressed: true }).waitFor();
  await page.waitForFunction(() => window.heard.currentTime > 0 && !window.heard.muted);
  await page.locator("video").evaluate((film) => film.play());
  await page.waitForFunction(() => document.querySelector("video").currentTime > 0);
  await press(page, "Mute");
  assert.ok(await page.evaluate(() => window.heard.muted));
  await page.getByText("Dry.").scrollIntoViewIfNeeded();
  await page.waitForFunction(() => window.heard.paused);
});

test("a phone's place, tilt and vibration are used once the reader agrees", async (t) => {
  const story = `{on tilt, direction="east" begin}\nIt rolls east.\n{vibrate}\n{end on}
{waypoint pier, @@55.99;-3.18/40 begin}Planks.{end waypoint}\n* [Stay]\n`;
  const geolocation = { latitude: 55.99, longitude: -3.18 };
  const phone = { hasTouch: true, geolocation, permissions: ["geolocation"] };
  const page = await read(t, story, phone, (page) =>
    page.addInitScript(() => (navigator.vibrate = () => (window.felt = true))),
  );
  await see(page, "It asks to know where you are, feel how you hold");
  await page.waitForTimeout(800);
  assert.deepEqual(await paragraphs(page), []);
  await press(page, "Allow");
  await see(page, "Planks.");
  const turn = () => dispatchEvent(new DeviceOrientationEvent("deviceorientation", { gamma: 40 }));
  await page.evaluate(turn);
  await see(page, "It rolls east.");
  await page.waitForFunction(() => window.felt);
});

test("a reader who does not agree tells the story themselves", async (t) => {
  const story = `{waypoint pier, @@55.99;-3.18/40 begin}Planks.{end waypoint}
{wait world.light < 5 begin}Bright.{end wait}\nDark.`;
  const page = await read(t, story);
  await press(page, "Don’t allow");
  await press(page, "I am there");
  await press(page, "Tell the story…");
  await page.getByRole("textbox", { name: "Light" }).fill("dim");
  await press(page, "Tell the story");
  await see(page, "a light level");
  await page.getByRole("textbox", { name: "Light" }).fill("2");
  await page.keyboard.press("Enter");
  await see(page, "Dark.");
});

test("an external call is made only after the reader has allowed it", async (t) => {
  const asked = [];
  const address = await serve(t, (request, response) => {
    asked.push(request.url);
    response.setHeader("access-control-allow-origin", "*").end('{"sky": "grey"}');
  });
  const allowed_urls = [{ alias: "sky", url: `${address}/sky`, params: ["town"] }];
  const page = await read(t, {
    "manifest.json": manifest({ allowed_urls }),
    "main.rea": '[#top]\n{set r = fetch("sky", town="a&b")}It is {r.sky}.\n+ [Again] -> top\n',
  });
  await see(page, "May send: town");
  await press(page, "Don’t allow");
  await fromMenu(page, "Internet access");
  await press(page, "Allow");
  assert.deepEqual([await paragraphs(page), asked], [["It is ."], []]);
  await press(page, "Again");
  await see(page, "It is grey.");
  assert.deepEqual(asked, ["/sky?town=a%26b"]);
});

test("a Loreline story changes its language in mid-reading, and keeps it", async (t) => {
  const page = await read(t, {
    "main.lor": "Hello. #hi\nchoice\n  Stay #stay\n    Good. #good\n    choice\n      Go #go\n",
    "main.de.lor": "#hi\nHallo.\n\n#stay\nBleiben\n\n#good\nGut.\n\n#go\nGehen\n",
  });
  await press(page, "Stay");
  await fromMenu(page, "Settings");
  await page.getByRole("radio", { name: "Deutsch" }).check();
  await press(page, "Close");
  await page.getByRole("button", { name: "Gehen" }).waitFor();
  await visit(page, page.url());
  await page.getByRole("button", { name: "Gehen" }).waitFor();
  assert.equal(await page.locator("html").getAttribute("lang"), "de");
  await press(page, "Undo");
  await fromMenu(page, "Settings");
  await page.getByRole("radio", { name: "As written" }).check();
  await page.getByRole("radio", { name: "Deutsch" }).check();
  assert.deepEqual(await paragraphs(page), ["Hallo."]);
});

test("dates follow the reader's time zone through the year", async (t) => {
  const hours = ["01", "07"].map((month) => `{datetime("2026-${month}-10T10:00:00Z").hour}`);
  const page = await read(t, hours.join(" "), { timezoneId: "Europe/Oslo" });
  assert.deepEqual(await paragraphs(page), ["11 12"]);
});

test("a card with a picture stays on the screen, and Ctrl+Z undoes", async (t) => {
  const lines = "Line.\n\n".repeat(9);
  const card = "{define character mo begin}\nname: Mo\nimage: red.png\n{end define}\n";
  const text = `${card}${lines}Here is [@mo].\n* [On] Gone.`;
  const files = {
    "main.rea": text,
    "red.png": fixture("media/red.png"),
    "style.css": ".popup img { height: 11em }",
  };
  const page = await read(t, files, { viewport: { width: 360, height: 560 } });
  await press(page, "Mo");
  await page.getByRole("dialog").locator("img").waitFor();
  await page.waitForFunction(
    () => document.querySelector("dialog").getBoundingClientRect().bottom <= 560,
  );
  await page.keyboard.press("Escape");
  await press(page, "On");
  await page.keyboard.press("Control+z");
  await page.getByRole("button", { name: "On", exact: true }).waitFor();
});
