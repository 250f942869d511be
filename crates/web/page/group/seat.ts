// Reading in a group: getting a seat, keeping it, and following the host.

import { confirm, openDialog } from "../dialog";
import { button, byId, capitalised, causeOf, element, quiet, storyText, type Child } from "../dom";
import { Refusal } from "../engine";
import type { Outside } from "../media";
import { recall, remember } from "../preferences";
import { Reader, type Command, type Owner } from "../reader";
import { askSeat, isExpected } from "./forms";
import { persist, type Applicant, type Host } from "./host";
import { Lost, type Link } from "./link";
import { Lobby } from "./lobby";
import { askGroup, type GroupAct, type News } from "./protocol";
import { Strips } from "./strips";

/** Whether this very tab has a seat, which it then takes again without asking. */
function isSeated(code: string, becomes?: boolean): boolean {
  try {
    if (becomes !== undefined) sessionStorage.setItem("rea-seated", becomes ? code : "");
    return sessionStorage.getItem("rea-seated") === code;
  } catch {
    return false;
  }
}

export class Seat implements Owner {
  readonly story: string;
  readonly outside: Outside;
  private readonly reader: Reader;
  private readonly strips: Strips;
  private readonly lobby: Lobby;
  private applicant: Applicant;
  private link: Link | null = null;
  private news: News | null = null;

  constructor(private readonly host: Host) {
    this.story = `group/${host.front.key}`;
    this.outside = host.file;
    this.applicant = { name: this.lastName(), role: null };
    this.reader = new Reader(host.engine, host.engine.ask("open", ""), this);
    this.strips = new Strips(this.act);
    this.lobby = new Lobby(this.act, () => this.confirmLeaving());
    this.reader.tray.append(this.strips.element);
  }

  /** The name that this tab last had in this group, or else this device. */
  private lastName(): string {
    const own = (history.state as { name?: string } | null)?.name;
    return own ?? recall(`group/name/${this.host.code}`) ?? "";
  }

  /** Resolves when the reader is no longer in the group. */
  async take(): Promise<void> {
    this.link = await this.enter();
    const { name } = this.applicant;
    history.replaceState({ name }, "");
    remember(`group/name/${this.host.code}`, name);
    isSeated(this.host.code, true);
    byId("rea-status").replaceChildren(this.lobby.element);
    try {
      while (!this.news?.ended) await this.followOnce();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.end(`You cannot get back in: ${error.message}.`);
    }
    isSeated(this.host.code, false);
    this.link?.dispose();
  }

  private async enter(): Promise<Link> {
    const { name } = this.applicant;
    let problem = "";
    try {
      if (isSeated(this.host.code)) return await this.host.join(this.applicant, true);
    } catch (error) {
      if (!isExpected(error)) throw error;
      problem = causeOf(error);
    }
    return askSeat(this.host.offer, name, problem, (applicant) => {
      this.applicant = applicant;
      return this.host.join(applicant, applicant.name === name);
    });
  }

  private async followOnce(): Promise<void> {
    try {
      await this.link?.follow();
    } catch (error) {
      if (!(error instanceof Lost)) throw error;
      if (this.news?.ended) return;
      this.connect(null);
      const join = (): Promise<Link | null> =>
        this.news?.ended ? Promise.resolve(null) : this.host.join(this.applicant, true);
      const link = await persist(join);
      if (link) this.connect(link);
    }
    this.refresh();
  }

  private connect(link: Link | null): void {
    this.link = link;
    askGroup(this.host.engine, "connected", link !== null);
    this.refresh();
  }

  private end(reason: string): void {
    askGroup(this.host.engine, "end", reason);
    this.refresh();
  }

  private readonly act: GroupAct = (name, details) => {
    askGroup(this.host.engine, name, details as never);
    this.refresh();
  };

  private refresh(): void {
    if (this.reader.status) return this.reader.update();
    this.afterUpdate();
    if (!this.news?.has_reading) return;
    // The reader has seen it while joining, and the story may start with its title.
    byId("rea-front").classList.add("unseen");
    this.reader.begin();
  }

  afterUpdate(): void {
    const news = (this.news = askGroup(this.host.engine, "news", null));
    for (const request of news.requests) this.link?.send(request);
    this.strips.show(news, this.link !== null);
    if (!news.has_reading) this.lobby.show(news, this.applicant.name);
  }

  now(): number {
    return performance.now();
  }

  commands(): Command[] {
    const { status, ended } = this.news ?? {};
    if (!status || ended) return [];
    const canGoBack =
      status.checkpoints.length > 0 && !status.motion && this.reader.status?.can_save;
    const back: Command[] = canGoBack ? [["Ask to go back", () => this.openCheckpoints()]] : [];
    return [...back, ["Leave the group", () => this.confirmLeaving()]];
  }

  settings(): Child {
    const role = this.host.offer.roles.find(({ id }) => id === this.news?.own?.role);
    const name = element("bdi", {}, this.applicant.name);
    return quiet("You are ", name, role ? ", as " : "", role ? storyText(role.name) : "", ".");
  }

  private openCheckpoints(): void {
    const entries = (this.news?.status.checkpoints ?? []).map(([id, title]) =>
      button(storyText(capitalised(title)), () => {
        dialog.close();
        this.act("restore", id);
      }),
    );
    const list = element("div", { class: "list" }, ...entries.reverse());
    const dialog = openDialog(
      "Ask to go back",
      quiet("The group goes back only if all agree."),
      list,
    );
  }

  private confirmLeaving(): void {
    const detail =
      "The others go on without you. Join again with the same name, and you keep your place.";
    confirm("Leave the group", detail, "Stay", () => {
      this.link?.send(JSON.stringify("leave"));
      this.end("You have left the group.");
    });
  }
}
