/** The keyboard and the clipboard, as a spreadsheet has them. */
import { plural } from "./dom.js";
import { nextInSeries } from "./fill.js";
import { read } from "./kinds.js";

const MOST_PASTED_ROWS = 2000;

/** Cells copied from a spreadsheet. One that holds a tab or a line break comes in quotes. */
export function cellsOf(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
  for (const [, inQuotes, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cell)) {
    rows.at(-1).push(inQuotes?.replaceAll('""', '"') ?? plain);
    if (end === "\n") rows.push([]);
    if (!end) break;
  }
  return rows;
}

function paste(grid, block, say) {
  const { sheet, cursor } = grid;
  const columns = grid.columns.slice(grid.columns.indexOf(cursor.column));
  if (block.some((cells) => cells.slice(columns.length).some(Boolean))) {
    return say(`Nothing was pasted: the block is wider than the ${columns.length} columns from ${cursor.column.label} on.`);
  }
  if (block.length > MOST_PASTED_ROWS) return say(`Nothing was pasted: import a file for more than ${MOST_PASTED_ROWS} rows.`);
  const rows = sheet.shown.slice(grid.rows.indexOf(cursor.row));
  const entries = block
    .map((cells, index) => [rows[index] ?? null, cells])
    // An empty line would otherwise become a fish.
    .filter(([row, cells]) => row || cells.some((text) => text.trim()))
    .map(([row, cells]) => [row, Object.fromEntries(columns.slice(0, cells.length).map((column, at) => [column.name, read(column, cells[at], sheet.year).text]))]);
  grid.typing = null;
  sheet.type(entries);
  const empty = block.length - entries.length;
  const leftOut = empty ? ` Left out ${plural(empty, "empty line")}, so another column of that block would not line up.` : "";
  return say(`Pasted ${plural(entries.length, "row")}.${leftOut}`);
}

/** @param {{say: (text: string) => void, leave: () => void}} page */
export function attachKeys(grid, page) {
  const { sheet, table } = grid;
  // Enter returns to the column where a run of Tabs began.
  let runStart = null;

  const go = (row, column) => row && column && grid.focus(row, column.name);
  const rowAt = (step) => grid.rows[grid.rows.indexOf(grid.cursor.row) + step];
  const columnAt = (step) => grid.columns[grid.columns.indexOf(grid.cursor.column) + step];
  const start = grid.columns.find((column) => column.name === sheet.form.start);

  // Emptying a cell that would fill itself in: the input has nothing to delete, so no event comes.
  const rubOut = ({ input, column }) => Boolean(input.placeholder) && grid.enter({ [column.name]: column.default });

  function sideways(step, { input, row }) {
    const { selectionStart: from, selectionEnd: to, value } = input;
    const atEdge = from === to && to === (step > 0 ? value.length : 0);
    // Inside the text, the arrow is the caret's.
    if (!atEdge && to - from < value.length) return false;
    return go(row, columnAt(step));
  }

  function revisit(reverse) {
    grid.typing = null;
    const { row, column } = grid.cursor;
    const place = grid.readOnly ? null : reverse();
    const target = [place?.row, row].find((each) => grid.rows.includes(each)) ?? sheet.blank;
    grid.focus(target, (grid.columns.find(({ name }) => name === place?.column) ?? column).name);
  }

  const KEYS = {
    Enter({ column }) {
      const next = rowAt(1);
      const from = runStart ?? column;
      go(next, next === sheet.blank && (from.fill || !runStart) ? start : from);
    },
    "Shift+Enter": ({ column }) => go(rowAt(-1), column),
    ArrowDown: ({ column }) => go(rowAt(1), column),
    ArrowUp: ({ column }) => go(rowAt(-1), column),
    ArrowLeft: (cursor) => sideways(-1, cursor),
    ArrowRight: (cursor) => sideways(1, cursor),
    "Ctrl+Home": ({ column }) => go(grid.rows[0], column),
    "Ctrl+End": () => go(grid.rows.at(-1), start),
    F2: ({ input }) => input.setSelectionRange(input.value.length, input.value.length),
    Escape: () => (grid.typing ? revisit(() => sheet.undo()) : page.leave()),
    "Ctrl+z": () => revisit(() => sheet.undo()),
    "Ctrl+y": () => revisit(() => sheet.redo()),
    "Ctrl+Shift+z": () => revisit(() => sheet.redo()),
    "Ctrl+d": ({ column }) => rowAt(-1) && grid.enter({ [column.name]: rowAt(-1).texts[column.name] ?? "" }),
    "Ctrl+Enter": ({ row }) => void (row !== sheet.blank && grid.actions.menu(row)),
    Delete: rubOut,
    Backspace: rubOut,
    "+"({ row, column }) {
      const series = column.reader === "tag" || column.name === "head_tag" || ["next", "scale"].includes(column.fill?.how);
      return series && !grid.typing && grid.enter(nextInSeries(sheet.place(row), column));
    },
  };

  table.addEventListener("keydown", (event) => {
    if (event.target !== grid.cursor?.input || event.isComposing || event.altKey) return;
    const control = event.ctrlKey || event.metaKey;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const name = key === "+" && !control ? key : `${control ? "Ctrl+" : ""}${event.shiftKey ? "Shift+" : ""}${key}`;
    if (name === "Tab") runStart ??= grid.cursor.column;
    if (!Object.hasOwn(KEYS, name) || KEYS[name](grid.cursor) === false) return;
    event.preventDefault();
    if (name.includes("Enter") || name.startsWith("Arrow")) runStart = null;
  });
  table.addEventListener("pointerdown", () => (runStart = null));

  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (grid.readOnly || !grid.cursor || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    paste(grid, cellsOf(text), page.say);
  });
}
