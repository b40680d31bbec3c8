// The drawing: rbd's own SVG, with a layer below it for what can be clicked, and one above it for the selection.

import { byId, html, svg } from "./dom.js";
import { paintMarks, traceWire } from "./marks.js";
import { boxBetween, findPlace, frame, places, readPlaces } from "./places.js";
import { state } from "./store.js";

const FIT = { least: 0.6, most: 1.7 }; // pixels to a point. A drawing that would be smaller scrolls instead.
const SMALL = 30; // points. A narrower symbol can be hit from a little way off.

/** What each target stands for: some nodes, the edges of a wire, or a gap. */
export const targets = new WeakMap();

let drawing = null;
let shown = null;
let zoom = null; // null while the drawing is fitted to the window
let revealed = 0;

export function paintCanvas() {
  const canvas = byId("canvas");
  const { picture, why_no_picture: reason } = state.scene;
  canvas.hidden = state.tab !== "drawing";
  canvas.classList.toggle("linking", state.linkFrom !== null);
  if (!picture) {
    drawing = shown = null;
    canvas.replaceChildren(html("p", { class: "missing" }, `There is no drawing: ${reason}. The table still works.`));
    return;
  }
  if (picture !== shown) {
    shown = picture;
    drawing = makeDrawing(picture);
    const { scrollLeft, scrollTop } = canvas;
    canvas.replaceChildren(drawing);
    resize();
    canvas.scrollTo(scrollLeft, scrollTop);
  }
  paintMarks(drawing);
  if (revealed !== state.selection.id) {
    revealed = state.selection.id;
    reveal(findPlace(state.selection.nodes.at(-1))?.group);
  }
}

function makeDrawing(picture) {
  const parsed = new DOMParser().parseFromString(picture.svg, "image/svg+xml");
  const root = document.adoptNode(parsed.documentElement);
  const gaps = readPlaces(root, picture);
  const groups = picture.groups.map(({ nodes, outline }) =>
    makeTarget({ nodes }, "rect", { class: "group", ...frame(boxBetween(...outline), 5) }),
  );
  const wires = picture.wires.map((wire) =>
    makeTarget({ nodes: [], edges: wire.edges }, "path", { class: "wire", d: traceWire(wire) }),
  );
  const nodes = places.map(({ name, box }) => {
    const attributes = { class: "node", "data-node": name, ...frame(box, box.width < SMALL ? 6 : 1) };
    return makeTarget({ nodes: [name], isNode: true }, "rect", attributes, name);
  });
  const openings = gaps.map(({ edge, box }) =>
    makeTarget({ gap: edge }, "rect", { class: "opening", ...frame(box, 8) }, `Click to link ${edge.join(" to ")}`),
  );
  root.querySelector(".paper").after(svg("g", { class: "targets" }, groups, wires), svg("g", { id: "rings" }));
  root.append(...gaps.map(drawGap), svg("g", { class: "targets" }, nodes, openings));
  root.append(svg("g", { id: "marks" }), svg("path", { id: "thread" }));
  return root;
}

function makeTarget(meaning, tag, attributes, tooltip) {
  const element = svg(tag, attributes, tooltip && svg("title", {}, tooltip));
  targets.set(element, meaning);
  return element;
}

function drawGap({ box: { x, y } }) {
  const ends = [x - 8, x + 8].map((cx) => svg("circle", { cx, cy: y, r: 2.4 }));
  return svg("g", { class: "open" }, svg("path", { d: `M${x - 8} ${y}h16` }), ends);
}

/** Scroll the canvas, and only that, until a symbol is in view. */
function reveal(element) {
  if (!element) return;
  const canvas = byId("canvas");
  const [inner, outer] = [element, canvas].map((each) => each.getBoundingClientRect());
  const beyond = (start, end) =>
    Math.min(0, inner[start] - outer[start] - 30) || Math.max(0, inner[end] - outer[end] + 40);
  canvas.scrollBy(beyond("left", "right"), beyond("top", "bottom"));
}

function measureFit() {
  const { width, height } = drawing.viewBox.baseVal;
  const canvas = byId("canvas");
  return Math.min((canvas.offsetWidth - 24) / width, (canvas.offsetHeight - 48) / height, FIT.most);
}

const findScale = () => zoom ?? Math.max(measureFit(), FIT.least);

export function resize() {
  if (!drawing) return;
  const { width, height } = drawing.viewBox.baseVal;
  const scale = findScale();
  Object.assign(drawing.style, { width: `${width * scale}px`, height: `${height * scale}px` });
}

/** Zoom about a point of the window, or else about the canvas's middle. */
export function zoomBy(factor, about) {
  if (!drawing) return;
  const canvas = byId("canvas");
  const outer = canvas.getBoundingClientRect();
  const { x, y } = about ?? { x: outer.x + outer.width / 2, y: outer.y + outer.height / 2 };
  const fixed = toDrawing({ x, y });
  zoom = Math.min(Math.max(findScale() * factor, 0.05), 5);
  resize();
  const moved = fixed.matrixTransform(drawing.getScreenCTM());
  canvas.scrollBy(moved.x - x, moved.y - y);
}

/** A fitted drawing follows the window's size. One that fits only below the least scale gets a fixed zoom. */
export function zoomToFit() {
  if (!drawing) return;
  zoom = measureFit() < FIT.least ? measureFit() : null;
  resize();
}

export const toDrawing = ({ x, y }) => new DOMPoint(x, y).matrixTransform(drawing.getScreenCTM().inverse());
