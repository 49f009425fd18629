/** One row on the page: its inputs, its state and the remarks under it. */
import { button, element, setText } from "./dom.js";

const STATES = {
  blank: "",
  writing: "Saving…",
  lost: "Not saved",
  device: "On this device",
  server: "On the server",
  refused: "To mend, on this device",
};

/** The markup of a row, to be cloned: much quicker than building each. */
export function rowTemplate(form, cells) {
  const line = element("tr", {}, element("th", { scope: "row" }, element("button", { type: "button", className: "row-menu", tabIndex: -1 })));
  let section = "";
  for (const cell of cells) {
    const td = element("td");
    if (form.layout === "cards") {
      if (cell.section && cell.section !== section) line.append(element("td", { className: "section" }, (section = cell.section)));
      td.append(element("span", { className: "cell-label", ariaHidden: "true" }, cell.label));
      td.className = cell.width > 16 ? "long" : "";
    }
    const control = element(cell.reader ? "input" : "output");
    control.setAttribute("name", cell.name);
    if (cell.reader) {
      Object.assign(control, { type: "text", autocomplete: "off", spellcheck: false, autocapitalize: "off", enterKeyHint: "next" });
      if (cell.reader === "number") Object.assign(control, { className: "num", inputMode: cell.least < 0 ? "text" : "decimal" });
    } else {
      control.ariaLive = "off";
    }
    td.append(control);
    line.append(td);
  }
  line.append(element("td", { className: "state" }));
  return element("tbody", {}, line);
}

export class RowView {
  #signature = "";
  #number = 0;
  #remarks = null;
  #remarked = "[]";

  constructor(row, template, cells, actions) {
    Object.assign(this, { row, cells, actions });
    this.element = template.cloneNode(true);
    this.controls = [...this.element.querySelectorAll("input, output")];
    this.inputs = this.controls.filter((control) => control.tagName === "INPUT");
    this.menu = this.element.querySelector(".row-menu");
    this.state = this.element.querySelector(".state");
  }

  /** @param {string | null} typingIn  The column whose input holds text that is still being typed. */
  paint(look, typingIn) {
    const signature = JSON.stringify([look, typingIn]);
    if (signature === this.#signature) return;
    this.#signature = signature;
    const { number, texts, ghosts, derived, state, remarks, readOnly } = look;
    if (number !== this.#number) this.#renumber(number);
    for (const control of this.controls) {
      const { name } = control;
      if (control.tagName === "OUTPUT") setText(control, derived[name] ?? "");
      else this.#paintInput(control, name === typingIn ? control.value : (texts[name] ?? ""), ghosts[name] ?? "", remarks, readOnly);
    }
    this.element.dataset.state = state;
    this.element.classList.toggle("excluded", texts.excluded === "yes");
    this.menu.disabled = state === "blank";
    setText(this.state, STATES[state]);
    this.#paintRemarks(remarks);
  }

  #renumber(number) {
    this.#number = number;
    this.menu.textContent = number;
    this.menu.ariaLabel = `Actions for row ${number}`;
    this.controls.forEach((control, index) => (control.ariaLabel = `${this.cells[index].label}, row ${number}`));
  }

  #paintInput(input, text, ghost, remarks, readOnly) {
    if (input.value !== text) {
      input.value = text;
      if (input === document.activeElement) input.select();
    }
    if (input.placeholder !== ghost) input.placeholder = ghost;
    if (input.readOnly !== readOnly) input.readOnly = readOnly;
    const level = remarks.find((remark) => remark.column === input.name)?.level;
    if (level === input.dataset.level) return;
    if (level) input.dataset.level = level;
    else delete input.dataset.level;
    input.ariaInvalid = level === "fault" ? "true" : null;
    if (level) input.setAttribute("aria-describedby", `remarks-${this.row.id}`);
    else input.removeAttribute("aria-describedby");
  }

  #paintRemarks(remarks) {
    // A button that is replaced while it is being pressed gives no click.
    const remarked = JSON.stringify(remarks);
    if (remarked === this.#remarked) return;
    this.#remarked = remarked;
    this.#remarks?.remove();
    if (!remarks.length) return;
    const items = remarks.map((remark) => {
      const buttons = (remark.choices ?? []).map(({ label, action, ...detail }) => button(label, () => this.actions[action](this.row, detail)));
      // Out of the way of Tab, which goes from cell to cell. The row's menu offers them too.
      buttons.forEach((each) => (each.tabIndex = -1));
      return element("li", { className: remark.level }, remark.text, ...buttons);
    });
    const list = element("ul", { id: `remarks-${this.row.id}` }, ...items);
    this.#remarks = element("tr", { className: "remarks" }, element("td", { colSpan: this.cells.length + 2 }, list));
    this.element.append(this.#remarks);
  }
}
