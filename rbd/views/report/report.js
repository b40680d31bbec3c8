"use strict";

const circuit = JSON.parse(document.getElementById("circuit").textContent);
const behind = new Map(circuit.behind);
const struckBy = new Map(circuit.causes);
const outputs = circuit.inputs.map(() => []);
circuit.inputs.forEach((inputs, node) => inputs.forEach((input) => outputs[input].push(node)));

const MOST_NAMED = 8;
const SMALLEST_TARGET = 22;
const failed = new Set();

/** Whether the sink is reached. Flow spreads from the source alone, so a loop never feeds itself. */
function systemWorks() {
  const lacking = [...circuit.needs];
  const works = (node) => !failed.has(circuit.component[node]);
  const reached = new Set([circuit.source].filter(works));
  for (const node of reached) {
    for (const output of outputs[node]) {
      if (--lacking[output] === 0 && works(output)) reached.add(output);
    }
  }
  return reached.has(circuit.sink);
}

function componentsOf(block) {
  return behind.get(block.dataset.component);
}

/** Some components, with those that the common causes among them strike. */
function withStruck(components) {
  return new Set([...components].flatMap((component) => [component, ...(struckBy.get(component) ?? [])]));
}

function allFailed(components, among = failed) {
  return components.length > 0 && components.every((component) => among.has(component));
}

/** The components of each copy in a stack. A dependent group is one component, and has none. */
function copiesOf(block) {
  const copy = (_, index) => behind.get(`${block.dataset.component}/${index + 1}`);
  return Array.from({ length: block.dataset.quantity ?? 0 }, copy).filter(Boolean);
}

function isDown(block, down) {
  const copies = copiesOf(block);
  if (!copies.length) return allFailed(componentsOf(block), down);
  return copies.filter((copy) => !allFailed(copy, down)).length < Number(block.dataset.needed);
}

/** Fail a block or restore it. A stack loses one copy at a time, and gets them all back once it is down. */
function press(block) {
  const copies = copiesOf(block);
  if (!copies.length) return toggle(componentsOf(block));
  if (!isDown(block, failed)) return toggle(copies.find((copy) => !allFailed(copy)));
  copies.flat().forEach((component) => failed.delete(component));
  showState();
}

/** Write below a stack how many of its copies are in some state. */
function countCopies(block, kind, words, isMarked) {
  const copies = copiesOf(block);
  if (!copies.length) return;
  const count = copies.filter(isMarked).length;
  block.querySelector(`.count-${kind}`).textContent = count ? `${count} ${words}` : "";
}

function toggle(components) {
  const restores = allFailed(components);
  components.forEach((component) => (restores ? failed.delete(component) : failed.add(component)));
  showState();
}

function describeState(works) {
  if (!failed.size) return `The system ${works ? "works" : "fails"} with no block failed.`;
  const names = [...failed].slice(0, MOST_NAMED).map((component) => circuit.names[component]);
  const more = failed.size > MOST_NAMED ? ` and ${failed.size - MOST_NAMED} more` : "";
  return `The system ${works ? "still works" : "fails"} without ${names.join(", ")}${more}.`;
}

function showState() {
  const works = systemWorks();
  const down = withStruck(failed);
  for (const block of document.querySelectorAll(".drawing .block")) {
    block.classList.toggle("failed", isDown(block, down));
    countCopies(block, "failed", "down", (copy) => allFailed(copy, down));
  }
  for (const block of blocks) block.setAttribute("aria-pressed", isDown(block, failed));
  for (const button of causes) button.setAttribute("aria-pressed", failed.has(Number(button.dataset.cause)));
  const status = document.getElementById("status");
  status.textContent = describeState(works);
  status.classList.toggle("failed", !works);
  document.getElementById("trial").classList.toggle("tried", failed.size > 0);
}

/** Light a row's set in both drawings, or none. In a cut set, a common cause lights all that it fails. */
function light(row) {
  const set = row?.dataset.set.match(/\d+/g)?.map(Number) ?? [];
  const members = row?.closest("#cuts") ? withStruck(set) : new Set(set);
  for (const block of document.querySelectorAll(".drawing .block")) {
    block.classList.toggle("lit", componentsOf(block).some((component) => members.has(component)));
    countCopies(block, "lit", "in the set", (copy) => copy.some((component) => members.has(component)));
  }
  const first = inset?.querySelector(".lit")?.getBoundingClientRect();
  if (first) {
    const frame = inset.getBoundingClientRect();
    if (first.left < frame.left || first.right > frame.right) inset.scrollLeft += first.left - frame.left - 40;
  }
}

function svgElement(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([key, value]) => element.setAttribute(key, value));
  return element;
}

/** A block's outline is its largest shape: a box, a site's circle, or the square on a link. */
function outlineOf(block) {
  const shapes = [...block.querySelectorAll("polygon, ellipse")].map((shape) => ({ shape, box: shape.getBBox() }));
  return shapes.sort((a, b) => b.box.width * b.box.height - a.box.width * a.box.height)[0];
}

/** Give each block a cross to show when it has failed, and an area that a finger can hit. */
function addOverlays(blocks) {
  blocks.map(outlineOf).forEach(({ shape, box: { x, y, width, height } }) => {
    const margin = Math.max(4, (SMALLEST_TARGET - height) / 2);
    const area = { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
    shape.classList.add("outline");
    for (let before = shape.previousElementSibling; before; before = before.previousElementSibling) {
      before.classList.add("link");
    }
    shape.after(svgElement("path", { class: "cross", d: `M${x},${y}l${width},${height}m0,${-height}l${-width},${height}` }));
    if (shape.parentNode.dataset.quantity) {
      const below = y + height + 10;
      shape.after(svgElement("text", { class: "count-failed", x, y: below }));
      shape.after(svgElement("text", { class: "count-lit", x: x + width, y: below }));
    }
    shape.parentNode.append(svgElement("rect", { class: "target", ...area }));
  });
}

const drawing = document.querySelector("#drawing svg");
const blocks = [...drawing.querySelectorAll(".block")];
addOverlays(blocks);

const inset = document.getElementById("inset");
inset?.append(drawing.cloneNode(true));

for (const block of blocks) {
  block.setAttribute("role", "button");
  block.setAttribute("tabindex", 0);
  block.setAttribute("aria-label", `Fail ${block.dataset.name}`);
  block.addEventListener("click", () => press(block));
  block.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    if (!event.repeat) press(block);
  });
}
const causes = document.querySelectorAll("[data-cause]");
for (const button of causes) button.addEventListener("click", () => toggle([Number(button.dataset.cause)]));

document.getElementById("reset").addEventListener("click", () => {
  failed.clear();
  showState();
});

for (const row of document.querySelectorAll("[data-set]")) {
  row.addEventListener("mouseenter", () => light(row));
  row.addEventListener("focus", () => light(row));
  row.addEventListener("mouseleave", () => light(document.querySelector("[data-set]:focus")));
  row.addEventListener("blur", () => light(document.querySelector("[data-set]:hover")));
}

document.querySelectorAll(".live").forEach((element) => (element.hidden = false));
showState();
