/** Cells that fill themselves in, as `Fill` in apps/fielddata/declaration.py describes. */
import { appliedTag, isTagNumber, saysRecapture } from "./tags.js";

const FISH_PER_CARD = 10;

/** The next of a series, keeping its letters and leading zeros. */
function countOn(text) {
  const match = text?.match(/^(.*?)(\d+)$/);
  return match ? match[1] + String(BigInt(match[2]) + 1n).padStart(match[2].length, "0") : "";
}

function lastTag({ form, above, below, tags, id }) {
  const texts = above.findLast((each) => appliedTag(form.slug, each));
  return texts ? { tag: appliedTag(form.slug, texts), color: texts.tag_color } : tags.last(form.slug, new Set([id, ...below]));
}

const FILLS = {
  same: ({ column: { name, fill }, previous, above }) => (fill.source ? above.findLast((texts) => texts[fill.source])?.[fill.source] : previous?.[name]),
  next: ({ column, previous }) => (previous ? countOn(previous[column.name]) : "1"),
  "next-tag": (place) => countOn(lastTag(place)?.tag),

  schedule({ column, texts, tags }) {
    // With its tag lost or unread the fish was marked before, and the punch it has is what dates it.
    if (texts.tag && !isTagNumber(texts.tag)) return "";
    return tags.punch(texts.date, column.name === "new_mark" ? 2 : 1);
  },

  "tag-color"(place) {
    const { form, texts, tags, id } = place;
    if (appliedTag(form.slug, texts)) return lastTag(place)?.color;
    const read = isTagNumber(texts.tag) && saysRecapture(form.slug, texts) ? tags.find(texts.tag, "", id) : [];
    return read.length === 1 ? read[0].color : "";
  },

  scale({ column, previous }) {
    if (!previous?.scale_card || !previous.scale_no) return "";
    const full = +previous.scale_no >= FISH_PER_CARD;
    if (column.name === "scale_no") return full ? "1" : countOn(previous.scale_no);
    return full ? countOn(previous.scale_card) : previous.scale_card;
  },
};

// These follow other cells of the row. The rest, once given, stay as they are.
const FOLLOWING = ["schedule", "tag-color"];

function heldBack(column, texts, typed) {
  if (column.fill.how === "scale") return ["scale_card", "scale_no"].some((name) => typed.has(name) && !texts[name]);
  return Object.entries(column.fill.unless).some(([name, values]) => values.includes(texts[name] ?? ""));
}

/**
 * The row with every cell that was not typed filled in, or emptied where the row now forbids it.
 * @param {{form: object, id: string, texts: object, typed: Set<string>, above: object[], below: string[], tags: object}} place
 */
export function filled(place) {
  const texts = { ...place.texts };
  for (const column of place.form.body) {
    if (!column.fill || place.typed.has(column.name)) continue;
    if (heldBack(column, texts, place.typed)) texts[column.name] = "";
    else if (!texts[column.name] || FOLLOWING.includes(column.fill.how)) {
      texts[column.name] = FILLS[column.fill.how]({ ...place, texts, column, previous: place.above.at(-1) }) ?? "";
    }
  }
  const carried = Object.entries(place.script?.carry?.(place.above, texts) ?? {});
  return { ...texts, ...Object.fromEntries(carried.filter(([name]) => !place.typed.has(name))) };
}

/**
 * A finished row with new values. Only the cells that these values bear on fill themselves again:
 * what was typed in other rows since must not give the fish a tag or colour it never had.
 */
export function corrected(place, values) {
  const texts = { ...place.texts, ...values };
  const before = filled(place);
  const changed = Object.entries(filled({ ...place, texts })).filter(([name, text]) => text !== before[name]);
  return { ...texts, ...Object.fromEntries(changed) };
}

/** What the + key gives: the next in this column's series, skipping rows that left it blank. */
export function nextInSeries(place, column) {
  const previous = place.above.findLast((texts) => texts[column.name]);
  const how = column.fill?.how ?? (column.reader === "tag" ? "next-tag" : "next");
  const value = FILLS[how]({ ...place, column, previous }) ?? "";
  if (how !== "scale") return { [column.name]: value };
  const of = (name) => FILLS.scale({ column: { name }, previous });
  return { scale_card: of("scale_card"), scale_no: of("scale_no") };
}
