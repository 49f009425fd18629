/** The year's applied tags and mark schedule, as this device knows them. */

const STATES = ["lost", "unread", "unsure"];
const FISH_FORMS = ["weir", "capture", "asl"];

export const isFishForm = (form) => FISH_FORMS.includes(form);
export const isTagNumber = (tag) => Boolean(tag) && !STATES.includes(tag);

/** As `Sighting.says_recapture` on the server. */
export function saysRecapture(form, texts) {
  if (texts.recapture) return texts.recapture === "yes";
  const punchRead = texts.mark && form !== "weir" && texts.event !== "1";
  return Boolean(texts.new_tag || punchRead);
}

export function appliedTag(form, texts) {
  if (isTagNumber(texts.new_tag)) return texts.new_tag;
  return isTagNumber(texts.tag) && !saysRecapture(form, texts) ? texts.tag : "";
}

/**
 * @typedef {[id: string, form: string, order: number, date: string, tag: string,
 *   color: ?string, length: ?number, sex: ?string]} Tagging
 */
const describe = ([id, form, order, date, tag, color, length, sex]) => ({ id, form, order, date, tag, color, length, sex });

function byTag(taggings) {
  const found = new Map();
  for (const tagging of taggings) found.get(tagging[4])?.push(tagging) ?? found.set(tagging[4], [tagging]);
  return found;
}

export class Tags {
  schedule = [];
  revision = 0;
  /** False until the year's tags are on this device: before that, no tag is "never applied". */
  known = false;
  #stored = new Map();
  #all = [];
  #local = [];
  #localByTag = new Map();
  #localIds = new Set();

  useReference({ revision, tags, schedule }) {
    this.schedule = schedule;
    this.revision = revision;
    this.#all = tags;
    this.#stored = byTag(tags);
    this.known ||= revision > 0;
  }

  /** Rows that are newer here than in the reference, each {id, form, order, texts, deleted}. */
  useLocal(rows) {
    const latest = new Map(rows.filter((row) => isFishForm(row.form)).map((row) => [row.id, row]));
    this.#localIds = new Set(latest.keys());
    this.#local = [];
    for (const { id, form, order, texts, deleted } of latest.values()) {
      const tag = appliedTag(form, texts);
      if (tag && !deleted && texts.excluded !== "yes") {
        this.#local.push([id, form, order, texts.date, tag, texts.tag_color, texts.length_mm, texts.sex]);
      }
    }
    this.#localByTag = byTag(this.#local);
  }

  /** The other rows that applied this number, in this colour where both have one. */
  find(tag, color, exceptId) {
    const stored = (this.#stored.get(tag) ?? []).filter(([id]) => !this.#localIds.has(id));
    const found = [...stored, ...(this.#localByTag.get(tag) ?? [])].map(describe);
    return found.filter((each) => each.id !== exceptId && (!color || !each.color || each.color === color));
  }

  /** The tag that was entered last on this form. */
  last(form, exceptIds) {
    let last = null;
    const later = (tagging) => tagging[1] === form && !exceptIds.has(tagging[0]) && (!last || tagging[2] > last[2]);
    for (const tagging of this.#local) if (later(tagging)) last = tagging;
    for (const tagging of this.#all) if (later(tagging) && !this.#localIds.has(tagging[0])) last = tagging;
    return last && describe(last);
  }

  punch(date, event) {
    return this.schedule.find((period) => period.event === event && period.start_date <= date && date <= period.end_date)?.mark ?? "";
  }
}
