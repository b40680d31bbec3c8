// Making elements. Whatever is a string becomes a text node, so a name is never read as markup.

const SVG = "http://www.w3.org/2000/svg";
const handlers = new WeakMap();

export const byId = (id) => document.getElementById(id);
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);

/** `on` holds the handlers by event. An attribute or a child that is false or missing is left out. */
function fill(element, { on = {}, ...attributes } = {}, children = []) {
  for (const [name, value] of Object.entries(attributes)) {
    if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  listen(element, on);
  element.append(...children.flat(Infinity).filter(isPresent));
  return element;
}

const isPresent = (value) => value !== false && value !== null && value !== undefined;

function listen(element, on) {
  handlers.set(element, on);
  for (const type of Object.keys(on)) element.addEventListener(type, dispatch);
}

function dispatch(event) {
  handlers.get(event.currentTarget)[event.type]?.(event);
}

/** Give an element new children, but keep the old ones that match, and with them the focus and what is being typed. */
export function update(parent, ...children) {
  const fresh = children
    .flat(Infinity)
    .filter(isPresent)
    .map((each) => (each instanceof Node ? each : new Text(each)));
  const old = Map.groupBy(parent.childNodes, identify);
  const kept = fresh.map((node) => old.get(identify(node))?.shift() ?? node);
  for (const node of [...old.values()].flat()) node.remove();
  let next = parent.firstChild;
  kept.forEach((node, place) => {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    if (node !== fresh[place]) copyInto(node, fresh[place]);
  });
}

const identify = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;

/** Make a kept node like its fresh twin, but leave alone what the user is typing into it. */
function copyInto(node, fresh) {
  if (node instanceof Text) {
    if (node.data !== fresh.data) node.data = fresh.data;
    return;
  }
  const isBeingTyped = node === document.activeElement && isDirty(node);
  const chosen = fresh.value;
  for (const name of node.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  listen(node, handlers.get(fresh));
  const typed = node.value;
  update(node, ...fresh.childNodes);
  if (node.matches("input, select")) {
    const wanted = isBeingTyped ? typed : chosen;
    if (node.value !== wanted) node.value = wanted;
  }
}

/** Whether an input holds something that has not been sent. */
export const isDirty = (element) => element instanceof HTMLInputElement && element.value !== element.defaultValue;

export const classes = (flags) =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
export const capitalise = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A few names as a phrase. */
export function listNames(names, most = 4) {
  if (names.length > most) return `${names.slice(0, most - 1).join(", ")} and ${names.length - most + 1} more`;
  return new Intl.ListFormat("en-GB").format(names);
}
