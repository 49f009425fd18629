/** The bar under the grid: the codes of the cursor's column, and the tag of the cursor's fish. */
import { describeTagging, taggingsRead, tagName } from "./checks.js";
import { element } from "./dom.js";
import { appliedTag, isFishForm, isTagNumber } from "./tags.js";

const HOW_TO_TYPE = {
  date: "8/21 is August 21.",
  time: "1405 is 14:05.",
  age: "13 is 1.3; x for a part not read; E3 or R for an unreadable scale.",
  tag: "+ gives the next tag; ? is marked with the number unread; TL is a lost tag.",
};

export function attachHints(grid, { codes, fish }) {
  const { sheet } = grid;
  let shownColumn = null;
  let shownFish = "";

  function showCodes(column) {
    if (column === shownColumn) return;
    shownColumn = column;
    const options = (column?.options ?? []).map(({ code, meaning, key }) => {
      const pick = element("button", { type: "button", tabIndex: -1, onclick: () => grid.enter({ [column.name]: code }) });
      pick.append(key && element("kbd", {}, key), ` ${code}${meaning ? ` ${meaning}` : ""}`);
      // Keeps the cursor in its cell.
      pick.onmousedown = (event) => event.preventDefault();
      return pick;
    });
    codes.replaceChildren(...(column ? [element("strong", {}, column.label), ...options, HOW_TO_TYPE[column.reader] ?? ""] : []));
  }

  function showFish(row) {
    const tag = row && isFishForm(sheet.form.slug) && isTagNumber(row.texts.tag) ? row.texts.tag : "";
    const read = tag && taggingsRead(sheet.form, row, sheet.tags)?.map(describeTagging).join(" ");
    // On a tablet the tag's column is out of sight from where the length is typed.
    const given = tag && row.typed && !row.typed.has("tag") && appliedTag(sheet.form.slug, row.texts) === tag;
    const text = read || (given ? `This fish gets tag ${tagName(row.texts.tag_color, tag)}.` : "");
    if (text === shownFish) return;
    shownFish = text;
    fish.textContent = text;
  }

  function show() {
    showCodes(grid.cursor?.column ?? null);
    showFish(grid.cursor?.row);
  }
  grid.addEventListener("move", show);
  sheet.addEventListener("change", show);
  codes.replaceChildren();
  fish.replaceChildren();
}
