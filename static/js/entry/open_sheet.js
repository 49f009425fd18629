/** Keeps an open sheet in step with the queue and the server. */
import { explain, post, Trouble } from "./connection.js";
import * as copies from "./copies.js";
import { queue, sender } from "./device.js";
import { plural } from "./dom.js";
import { config, openEditor, part, say } from "./editor.js";
import { Header } from "./header.js";
import { formUrl, sheetKey } from "./sheets.js";

// A row that is being typed is sent when the cursor leaves it, or after this long a pause.
const PAUSE_MS = 2500;
const FIRST_PAINT_MS = 60;
const REFRESH_MS = 15_000;

const { form, year } = config;
const url = formUrl(year.url, form.slug);

/** Sheets with keys that the browser's storage does not hold yet. One may have been closed since. */
export const unwritten = new Set();
sender.isBehind = (id) => [...unwritten].some((sheet) => sheet.rows.some((row) => row.id === id && row.unwritten.length));

export class OpenSheet {
  /** Whether the server's rows for this sheet are on this device. */
  complete = false;
  locked = year.locked;
  /** A new sheet whose header is still to come. Rows stored with no header are not its rows. */
  unnamed = false;
  #revision = "";
  #others = [];
  #anyWaiting = false;
  #shownFirst = null;
  #pause = 0;
  #soon = 0;
  #closing = new AbortController();

  /** @param {{knownSheets: () => Set<string>, changed: () => void, loaded: () => void, reach: (trouble: ?Trouble) => void}} page */
  constructor(key, tags, page) {
    Object.assign(this, { tags, page });
    const actions = {
      accept: (row, { code, column }) => this.#ask(`${url}rows/${row.id}/accept/`, { code, column, value: row.stored.texts[column] ?? "" }),
      decide: (row, { id, choice, seen }) => this.#ask(`${year.url}conflicts/${id}/`, { choice, seen }),
      discard: (row) => queue.discard([row.id]).then(() => sender.announce()),
    };
    Object.assign(this, openEditor({ key, queue, tags, actions }));
    const { sheet, grid } = this;
    this.header = new Header(part("header"), sheet, { change: (header) => this.#changeHeader(header), done: () => this.focusEnd() });
    this.#setLocked(this.locked);
    let shownKey = sheet.key;
    sheet.addEventListener("change", () => {
      if (sheet.unwritten) unwritten.add(sheet);
      else unwritten.delete(sheet);
      if (sheet.key !== shownKey) this.#renamed((shownKey = sheet.key));
      page.changed();
    });
    sheet.addEventListener("kept", () => this.#kept());
    grid.addEventListener("move", ({ detail: { left } }) => {
      if (this.unnamed && grid.cursor) this.#reload();
      this.#shareTags();
      if (left && left !== grid.cursor?.row) this.#release();
    });
    const { signal } = this.#closing;
    sender.addEventListener("change", () => this.#afterSending(), { signal });
    addEventListener("online", () => this.refresh(), { signal });
    const timer = setInterval(() => document.hidden || this.refresh(), REFRESH_MS);
    signal.onabort = () => clearInterval(timer);
  }

  close() {
    this.#closing.abort();
    this.#release();
  }

  get closed() {
    return this.#closing.signal.aborted;
  }

  focusEnd() {
    this.grid.focus(this.grid.rows.at(-1), form.start);
  }

  /** Show this device's copy. Gives whether it has one. */
  async recall() {
    if (this.unnamed) return false;
    const key = this.sheet.key;
    // Rows that are shown but not yet copied would look as if they had been deleted.
    await this.#shownFirst;
    const copied = (await copies.copiedAt(year.url, form.slug, key)) !== undefined;
    // Nothing may be awaited between reading the queue and loading it: typing goes on meanwhile.
    const found = await copies.recallRows("queue", year.url, form.slug, key).catch(() => null);
    if (found && key === this.sheet.key && !this.closed) {
      this.complete ||= copied;
      this.#anyWaiting = found.waiting.length > 0;
      this.sheet.load(found.stored, found.waiting);
    }
    return copied;
  }

  /** @param {Promise<any>} [recalling]  A reading of this device's copy, which comes first. */
  async refresh(recalling) {
    if (this.unnamed) return undefined;
    const key = this.sheet.key;
    let answer;
    try {
      [answer] = await Promise.all([copies.fetchRows(year.url, form.slug, key, this.#revision), recalling]);
    } catch (error) {
      if (!(error instanceof Trouble)) throw error;
      return this.page.reach(error);
    }
    if (key !== this.sheet.key || this.closed) return undefined;
    this.#setLocked(answer.locked);
    if (answer.rows) {
      this.#revision = answer.revision;
      this.complete = true;
      // The first sight of a sheet need not wait for the disk.
      if (!this.sheet.rows.length && !this.#anyWaiting) {
        this.sheet.load(answer.rows, []);
        this.page.loaded();
        this.#shownFirst = new Promise((painted) => setTimeout(painted, FIRST_PAINT_MS));
        await this.#shownFirst;
      }
      await copies.keepRows(year.url, form.slug, key, answer).then(() => this.recall(), () => this.#withoutStorage(answer.rows));
    }
    return this.page.reach(null);
  }

  #withoutStorage(rows) {
    this.sheet.load(rows, this.sheet.rows.map((row) => row.waiting).filter(Boolean));
  }

  /** Let the checks see tags that are newer on this device than in its copy of the year's. */
  async recallTags() {
    const [newer, waiting] = await Promise.all([copies.recallNewer(year.url, this.tags.revision), queue.list(year.url)]).catch(() => [[], []]);
    this.#others = [
      ...newer.map((row) => ({ ...row, order: row.sequence })),
      ...waiting.map((each) => ({ ...each, id: each.row, deleted: each.edits.at(-1).deleted })),
    ];
    this.#shareTags();
    if (!this.closed) this.grid.paint();
  }

  #shareTags() {
    const own = this.sheet.rows.filter((row) => row.pending || row.stored?.revision > this.tags.revision);
    const described = own.map(({ id, position, texts, deleted }) => ({ id, form: form.slug, order: position, texts, deleted }));
    this.tags.useLocal([...this.#others, ...described]);
  }

  #setLocked(locked) {
    this.locked = locked;
    // Rows typed before the lock was known stay open to mending and to undo.
    const readOnly = !config.mayWrite || (locked && !this.sheet.rows.some((row) => row.pending));
    this.header.readOnly = this.grid.readOnly = readOnly;
    this.grid.paint();
  }

  #kept() {
    clearTimeout(this.#pause);
    this.#shareTags();
    // Of new rows only the last may wait: the server numbers them as they come, and none may overtake.
    const typedIn = this.grid.cursor?.row;
    const overtaken = this.sheet.rows.slice(this.sheet.rows.indexOf(typedIn) + 1).some((row) => row.waiting && !row.faults.length);
    sender.held = !this.closed && typedIn?.waiting && (typedIn.stored || !overtaken) ? typedIn.id : null;
    this.#pause = setTimeout(() => this.#release(), PAUSE_MS);
    sender.dispatchEvent(new Event("queued"));
    // While the link is down, the sender's own timer is enough.
    if (!sender.trouble && this.sheet.rows.some((row) => row.waiting && row.id !== sender.held)) sender.send();
  }

  #release() {
    sender.held = null;
    sender.send();
  }

  async #afterSending() {
    await this.recall();
    // Mending one row can lift the warning on another.
    if (!sender.trouble && this.sheet.shown.some((row) => row.stored?.warnings.length)) {
      clearTimeout(this.#soon);
      this.#soon = setTimeout(() => this.closed || this.refresh(), PAUSE_MS);
    }
  }

  #changeHeader(header) {
    const rows = this.sheet.shown.length;
    const joins = this.page.knownSheets().has(sheetKey(form, header)) ? " Another sheet has that header, and the two would become one." : "";
    // Typing the next day's date over a finished sheet is an easy slip, and would redate every fish.
    const question = `Change the header of the ${plural(rows, "row")} on this sheet?${joins} To begin another sheet, cancel and press New sheet.`;
    const before = this.sheet.header;
    // Set first: the question takes the focus, which would ask it again.
    this.sheet.header = header;
    const agreed = !rows || confirm(question);
    this.sheet.header = before;
    if (agreed) this.sheet.setHeader(header);
    else this.header.show();
  }

  async #renamed(key) {
    history.replaceState(null, "", `#${key}&open`);
    this.header.show();
    await this.#reload();
  }

  async #reload() {
    this.unnamed = false;
    this.#revision = "";
    this.complete = false;
    await this.recall();
    await this.refresh();
  }

  async #ask(address, fields) {
    try {
      await post(address, new URLSearchParams(fields));
      await this.refresh();
    } catch (error) {
      if (!(error instanceof Trouble)) throw error;
      say(`That was not recorded. ${explain(error)}`);
    }
  }
}
