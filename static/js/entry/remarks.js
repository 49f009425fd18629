/** What is said of a row: where it is, and its faults, conflicts and warnings. */
import { check, NEEDED } from "./checks.js";

const quoted = (text) => (text ? `“${text}”` : "blank");

/**
 * @param {{focused: boolean, typingIn: ?string, readOnly: boolean}} moment
 * @returns {{state: string, remarks: {level: string, column: string, text: string, choices?: object[]}[]}}
 */
export function assess(sheet, row, { focused, typingIn, readOnly }) {
  const { form } = sheet;
  const label = (name) => [...form.header, ...form.body].find((column) => column.name === name)?.label ?? name;
  const remark = (level, { column, message }, choices = []) => ({
    level,
    column,
    text: column ? `${label(column)}: ${message}` : message,
    choices: readOnly ? [] : choices,
  });
  // Until the server has this row's latest values, its warnings are about older ones.
  const local = row.pending ? check(form, sheet.year, row, sheet.tags) : null;
  // No one is told off for a cell that they have not finished, or not reached.
  const due = ({ column, message }) => column !== typingIn && !(focused && message === NEEDED);
  const faults = (local?.faults.length ? local.faults : row.faults).filter(due);
  const warnings = (local?.warnings ?? row.stored?.warnings ?? []).filter(due);
  const remarks = [
    ...faults.map((fault) => remark("fault", fault)),
    ...(row.stored?.conflicts ?? []).map(({ id, column, offered, by }) => {
      const now = row.stored.texts[column] ?? "";
      return remark("conflict", { column, message: `Two people changed this. It is ${quoted(now)}; ${by} typed ${quoted(offered)}.` }, [
        { label: `Keep ${quoted(now)}`, action: "decide", id, choice: "kept", seen: now },
        { label: `Use ${quoted(offered)}`, action: "decide", id, choice: "offered", seen: now },
      ]);
    }),
    ...warnings.map((warning) => {
      const accept = { label: "Accept", action: "accept", code: warning.code, column: warning.column };
      return remark("warning", warning, warning.code ? [accept] : []);
    }),
  ];
  if (row.texts.excluded === "yes") remarks.push(remark("note", { column: "", message: `Excluded from analysis: ${row.texts.exclusion_reason}` }));
  let state = row.waiting ? "device" : "server";
  if (faults.length) state = "refused";
  if (row.unwritten.length) state = sheet.storageError ? "lost" : "writing";
  return { state, remarks };
}
