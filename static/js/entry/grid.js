/** The table of a sheet. Fires "move" when the cursor changes cell. */
import { button, element } from "./dom.js";
import { filled } from "./fill.js";
import { read } from "./kinds.js";
import { assess } from "./remarks.js";
import { rowTemplate, RowView } from "./row_view.js";

// A day imported without pages can hold thousands of fish: more inputs than a browser keeps quick.
const ROWS_IN_VIEW = 500;
// About a screenful. The rest follow frame by frame, so that a long sheet opens at once.
const ROWS_A_FRAME = 20;
const FRAME_MS = 20;

function widthOf(cell) {
  const longestWord = Math.max(...cell.label.split(" ").map((word) => word.length));
  return `${Math.max(cell.width ?? 7, longestWord * 0.85) + 1.4}ch`;
}

export class Grid extends EventTarget {
  readOnly = false;
  /** The cell with the cursor, and `typing` while its text is not finished. */
  cursor = null;
  typing = null;
  #views = new Map();
  #owners = new WeakMap();
  #firstInView = null;
  #painting = false;

  constructor(container, sheet, actions) {
    super();
    Object.assign(this, { sheet, actions });
    const { form } = sheet;
    this.columns = form.body;
    const lines = (column) => form.derived.filter((line) => line.after === column.name && line.name !== "note");
    this.cells = form.body.flatMap((column) => [column, ...lines(column)]);
    this.template = rowTemplate(form, this.cells);
    this.table = element("table", { className: `grid ${form.layout}`, ariaLabel: form.title }, this.#head());
    this.table.style.setProperty("--columns", this.cells.map(widthOf).join(" "));
    this.pager = element("p", { className: "actions", hidden: true });
    container.replaceChildren(this.pager, element("div", { className: "grid-scroll" }, this.table));
    this.table.addEventListener("input", (event) => this.#onInput(event.target));
    this.table.addEventListener("focusin", (event) => this.#onFocus(event.target));
    this.table.addEventListener("focusout", (event) => this.#onBlur(event));
    this.table.addEventListener("click", ({ target }) => target.matches(".row-menu") && actions.menu(this.rowOf(target)));
    sheet.addEventListener("change", () => this.paint());
  }

  #head() {
    const headings = this.cells.map((cell) => element("th", { scope: "col", className: cell.reader === "number" || !cell.reader ? "num" : "" }, cell.label));
    const edge = (className, text) => element("th", { scope: "col", className }, text);
    return element("thead", {}, element("tr", {}, edge("number", "Row"), ...headings, edge("state", "Saved")));
  }

  /** The rows that the cursor can reach. */
  get rows() {
    return this.readOnly ? this.sheet.shown : [...this.sheet.shown, this.sheet.blank];
  }

  rowOf(node) {
    return this.#owners.get(node.closest("tbody"));
  }

  look(row) {
    const focused = this.cursor?.row === row;
    return assess(this.sheet, row, { focused, typingIn: focused && this.typing ? this.cursor.column.name : null, readOnly: this.readOnly });
  }

  /** @param {import("./row.js").Row} [near]  The row whose neighbours are made first. */
  paint(near = this.cursor?.row ?? this.sheet.blank) {
    const rows = this.rows;
    const derived = this.sheet.script?.derive(this.sheet.shown.map((row) => row.texts), this.sheet.form) ?? [];
    const first = this.#window(rows.length);
    const inView = rows.slice(first, first + ROWS_IN_VIEW);
    const wanted = new Set(inView);
    // Copied first: removing the focused row fires focusout, which paints again.
    for (const [row, view] of [...this.#views].filter(([row]) => !wanted.has(row))) {
      if (this.#views.delete(row)) view.element.remove();
    }
    this.#makeViews(inView, near);
    let before = this.table.tHead;
    inView.forEach((row, index) => {
      const view = this.#views.get(row);
      if (!view) return;
      view.paint(this.#appearance(row, first + index, derived[first + index] ?? {}), this.typing && this.cursor?.row === row ? this.cursor.column.name : null);
      if (before.nextElementSibling !== view.element) before.after(view.element);
      before = view.element;
    });
  }

  #appearance(row, index, derived) {
    const common = { number: index + 1, derived, readOnly: this.readOnly };
    if (row === this.sheet.blank) return { ...common, texts: {}, ghosts: filled(this.sheet.place(row)), state: "blank", remarks: [] };
    const { state, remarks } = this.look(row);
    // Once the server has the row, its own warning says the same and can be accepted.
    if (derived.note && row.pending) remarks.push({ level: "warning", column: "", text: derived.note });
    return { ...common, texts: row.texts, ghosts: {}, state, remarks };
  }

  #makeViews(rows, near) {
    const middle = rows.includes(near) ? rows.indexOf(near) : rows.length;
    const missing = [...rows.keys()].filter((index) => !this.#views.has(rows[index]));
    missing.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
    // Paints come several to a frame; only one of them takes on a batch.
    for (const index of missing.slice(0, this.#painting ? 1 : ROWS_A_FRAME)) {
      const view = new RowView(rows[index], this.template, this.cells, this.actions);
      this.#views.set(rows[index], view);
      this.#owners.set(view.element, rows[index]);
    }
    if (missing.length > 1 && !this.#painting) {
      this.#painting = true;
      setTimeout(() => {
        this.#painting = false;
        this.paint();
      }, FRAME_MS);
    }
  }

  #window(count) {
    const last = Math.max(count - ROWS_IN_VIEW, 0);
    const first = Math.min(this.#firstInView ?? last, last);
    const label = `Rows ${first + 1} to ${Math.min(first + ROWS_IN_VIEW, count)} of ${count}`;
    this.pager.hidden = !last;
    if (last && this.pager.firstChild?.textContent !== label) {
      const turn = (text, to) => Object.assign(button(text, () => this.#showFrom(to)), { disabled: to === first });
      this.pager.replaceChildren(element("span", {}, label), turn("Earlier rows", Math.max(first - ROWS_IN_VIEW, 0)), turn("Later rows", Math.min(first + ROWS_IN_VIEW, last)));
    }
    return first;
  }

  #showFrom(index) {
    this.#firstInView = index;
    this.paint();
  }

  focus(row, name) {
    const index = this.rows.indexOf(row);
    if (index < 0) return;
    if (!this.#views.has(row)) {
      this.#firstInView = Math.max(index - ROWS_IN_VIEW / 2, 0);
      this.paint(row);
    }
    const { inputs } = this.#views.get(row);
    const input = inputs.find((each) => each.name === name) ?? inputs[0];
    input.focus();
    input.select();
  }

  #onFocus(input) {
    if (input.tagName !== "INPUT") return;
    const left = this.cursor?.row;
    this.cursor = { input, row: this.rowOf(input), column: this.columns.find((column) => column.name === input.name) };
    input.select();
    this.#moved(left);
  }

  #onBlur({ target, relatedTarget }) {
    if (target !== this.cursor?.input) return;
    this.typing = null;
    if (relatedTarget?.tagName === "INPUT" && this.table.contains(relatedTarget)) return;
    const left = this.cursor.row;
    this.cursor = null;
    // Not now: the row may be in the middle of being removed.
    queueMicrotask(() => this.#moved(left));
  }

  #moved(left) {
    this.dispatchEvent(new CustomEvent("move", { detail: { left } }));
    this.paint();
  }

  #onInput(input) {
    if (this.cursor?.input !== input) this.#onFocus(input);
    const { row, column } = this.cursor;
    if (row === this.sheet.blank && !input.value.trim()) return;
    // Kept at every key, so that closing the tab in the middle of a cell loses nothing.
    this.typing ??= {};
    this.sheet.type([[row, { [column.name]: read(column, input.value, this.sheet.year).text }]], this.typing);
  }

  /** Put finished values in the cursor's row. */
  enter(values) {
    this.typing = null;
    if (!this.readOnly) this.sheet.type([[this.cursor.row, values]]);
  }
}
