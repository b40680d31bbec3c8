// Moving the selection by keyboard: to a neighbour in the drawing, to a wire, or out to a group.

import { findPlace, places } from "./places.js";
import { select, state } from "./store.js";

const SIDEWAYS = 2.5; // how much more a step across the direction counts than one along it

let wireOwner = null; // the node whose wires are being stepped through

export function moveSelection([dx, dy], isExtending) {
  const { nodes, edges } = state.selection;
  if (edges.length) return select([dx + dy > 0 ? edges[0][1] : edges[0][0]]);
  const from = findPlace(nodes.at(-1));
  if (!from) return select([[...state.nodes.keys()][1]]);
  let nearest = { distance: Infinity };
  for (const { name, box } of places) {
    const [x, y] = [box.x - from.box.x, box.y - from.box.y];
    const [along, across] = [x * dx + y * dy, Math.abs(x * dy + y * dx)];
    const distance = along + SIDEWAYS * across;
    if (name !== from.name && along > 4 && distance < nearest.distance) nearest = { name, distance };
  }
  // At the end of a row of the drawing, the flow goes on in the next.
  let next = nearest.name;
  if (dx > 0) next ??= state.scene.edges.find(([start]) => start === from.name)?.[1];
  if (dx < 0) next ??= state.scene.edges.find(([, end]) => end === from.name)?.[0];
  if (next === undefined) return;
  select(isExtending ? [...nodes.filter((name) => name !== next), next] : [next]);
}

export function widenSelection() {
  const { nodes, edges } = state.selection;
  const held = nodes.length ? nodes : edges.flat();
  const around = (state.scene.picture?.groups ?? []).findLast(
    (group) => group.nodes.length > nodes.length && held.every((name) => group.nodes.includes(name)),
  );
  if (around) select(around.nodes);
}

/** The wires out of the node, and then those into it. A map has no wires but its single edges. */
export function selectNextWire() {
  const { nodes, edges } = state.selection;
  if (nodes.length) wireOwner = nodes.at(-1);
  const drawn = state.scene.picture?.wires.map((wire) => wire.edges) ?? [];
  const all = drawn.length ? drawn : state.scene.edges.map((edge) => [edge]);
  const own = [0, 1].flatMap((end) => all.filter((wire) => wire.some((edge) => edge[end] === wireOwner)));
  const place = own.findIndex((wire) => JSON.stringify(wire) === JSON.stringify(edges));
  if (own.length) select([], own[(place + 1) % own.length]);
}
