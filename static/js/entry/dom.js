/** An element with these properties and children. Strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

export const button = (label, onclick) => element("button", { type: "button", onclick }, label);

export const plural = (count, noun) => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

/** Writes only on a change, so that a screen reader does not repeat a live region. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}
