// Starts the page that a group's host serves.

import { byId, causeOf, element, quiet } from "../dom";
import { unzipped } from "../embedded";
import { Engine } from "../engine";
import { launch } from "../launch";
import { applyLook } from "../settings";
import { askCode, isExpected } from "./forms";
import { Host } from "./host";
import type { Front } from "./protocol";
import { Seat } from "./seat";

async function findHost(engine: Engine): Promise<Host> {
  const find = (code: string): Promise<Host> => {
    return Host.find(engine, code.replace(/[\s-]/g, "").toUpperCase());
  };
  const scanned = location.hash.slice(1);
  let problem = "";
  try {
    if (scanned !== "") return await find(scanned);
  } catch (error) {
    if (!isExpected(error)) throw error;
    problem = causeOf(error);
  }
  const host = await askCode(scanned, problem, find);
  history.replaceState(null, "", `#${host.code}`);
  return host;
}

function showFront({ title, authors, warnings, language, right_to_left, style }: Front): void {
  document.title = title;
  Object.assign(document.documentElement, { lang: language, dir: right_to_left ? "rtl" : "ltr" });
  const warned = element("span", { lang: "en" }, "Content warnings: ");
  byId("rea-front").append(element("h1", {}, title));
  if (authors.length > 0)
    byId("rea-front").append(quiet(element("span", { lang: "en" }, "by "), authors.join(", ")));
  if (warnings.length > 0) byId("rea-front").append(quiet(warned, warnings.join(", ")));
  if (style === null) return;
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(style);
  document.adoptedStyleSheets = [sheet];
  applyLook();
}

async function open(): Promise<void> {
  // Scanning another code from the same host changes nothing else.
  addEventListener("hashchange", () => location.reload());
  const host = await findHost(await Engine.load(unzipped(byId("rea-engine"))));
  showFront(host.front);
  await new Seat(host).take();
}

launch(open, "Reload the page.");
