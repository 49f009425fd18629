/**
 * The shapes that the entry modules pass around.
 *
 * @typedef {Record<string, string>} Texts  Cells by column name.
 *
 * @typedef {object} Column  As `Form.describe` gives it; the reader adds fields of its own.
 * @property {string} name
 * @property {string} label
 * @property {string} reader
 * @property {boolean} required
 * @property {string} default
 * @property {{how: string, source: string, unless: Record<string, string[]>} | null} fill
 *
 * @typedef {{url: string, name: string, number: number, first: string, last: string}} Year
 * @typedef {{column: string, message: string, code?: string}} Remark  A fault or a warning.
 *
 * @typedef {object} StoredRow  A row as the server last described it.
 * @property {string} id
 * @property {number} sequence
 * @property {number} revision
 * @property {boolean} deleted
 * @property {string} sheet
 * @property {Texts} texts
 * @property {Remark[]} warnings
 * @property {{id: number, column: string, offered: string, by: string}[]} conflicts
 *
 * @typedef {object} Edit
 * @property {string} id
 * @property {Texts} values
 * @property {Texts | null} was  The cells as they were seen; null for a new row.
 * @property {boolean | null} deleted
 * @property {boolean} sealed  It may have reached the server, so it must never change.
 *
 * @typedef {object} Waiting  One row's entry in the queue. This is a stored format.
 * @property {string} row
 * @property {string} year
 * @property {string} form
 * @property {string} sheet
 * @property {string} title  The project-year and form, for people.
 * @property {number} order
 * @property {Texts} texts  The whole row, as last shown.
 * @property {Edit[]} edits
 * @property {Remark[]} faults  Why the server refused it.
 */
export {};
