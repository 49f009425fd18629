/** The queue as a file, to carry to another machine. Files of every version must stay readable. */

const FORMAT = "weirbook-queue";
const VERSION = 1;

const isId = (value) => /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(value);
const isTexts = (value) =>
  value?.constructor === Object && Object.values(value).every((text) => typeof text === "string");
const isEdit = (edit) =>
  isId(edit?.id) && isTexts(edit.values) && (edit.was === null || isTexts(edit.was)) && [null, true, false].includes(edit.deleted);
const isEntry = (entry) =>
  isId(entry?.row) &&
  /^\/projects\/[\w-]+\/years\/\d+\/$/.test(entry.year) &&
  /^[\w-]+$/.test(entry.form) &&
  typeof entry.sheet === "string" &&
  isTexts(entry.texts) &&
  entry.edits?.length > 0 &&
  entry.edits.every(isEdit);

export function toFile(person, rows) {
  return JSON.stringify({ format: FORMAT, version: VERSION, ...person, rows }, null, 1);
}

/** The file's entries. Throws an Error that says why it cannot be loaded. */
export function fromFile(text, person) {
  let file;
  try {
    file = JSON.parse(text);
  } catch {
    throw new Error("That is not a Weirbook queue file, or it was cut short.");
  }
  if (file?.format !== FORMAT || !Array.isArray(file.rows)) throw new Error("That is not a Weirbook queue file.");
  if (file.version > VERSION) throw new Error("That file is from a newer Weirbook. Upgrade this one first.");
  if (file.user !== person.user) {
    throw new Error(`Those rows were typed by ${file.username}. Sign in as them, on the server they used, to load the file.`);
  }
  const damaged = file.rows.findIndex((entry) => !isEntry(entry));
  if (damaged >= 0) throw new Error(`Row ${damaged + 1} of the file is damaged, so nothing was loaded.`);
  return file.rows;
}
