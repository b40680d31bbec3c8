// Keys and pastes that no field takes for itself.

import { COMMANDS, focusField, run } from "./commands.js";
import { byId, isDirty } from "./dom.js";
import { moveSelection } from "./navigation.js";
import { inTurn } from "./store.js";
import { isTable, pasteTable } from "./table.js";

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const commandOfKey = new Map(Object.entries(COMMANDS).flatMap(([name, { keys }]) => keys.map((key) => [key, name])));

export function listenToKeyboard() {
  document.addEventListener("keydown", onKey);
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (event.defaultPrevented || event.target.closest("input, dialog") || !isTable(text)) return;
    event.preventDefault();
    pasteTable(text);
  });
}

function onKey(event) {
  if (event.defaultPrevented || byId("dialog").open || event.isComposing) return;
  const name = commandOfKey.get(nameKeyPress(event));
  const field = event.target.closest("input, select");
  if (field) {
    if (name === "save" || (["undo", "redo"].includes(name) && !isDirty(field))) {
      event.preventDefault();
      field.dispatchEvent(new Event("focusout")); // sends what is being typed
      run(name);
    }
    return;
  }
  if (event.key === "Enter" && event.target.closest("button, summary")) return;
  const isPlain = !event.ctrlKey && !event.metaKey && !event.altKey;
  if (name) {
    run(name);
  } else if (isPlain && event.key in DIRECTIONS && event.target.matches("#canvas, body")) {
    inTurn(() => moveSelection(DIRECTIONS[event.key], event.shiftKey));
  } else if (isPlain && /^[\d.]$/.test(event.key)) {
    inTurn(() => startTyping(event.key));
  } else {
    return;
  }
  event.preventDefault();
}

/** A key press as the commands name it. On a Mac, Cmd is Ctrl. */
function nameKeyPress({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  const isLetter = /^[a-z]$/i.test(key);
  const modifiers = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", isLetter && shiftKey && "Shift"];
  return [...modifiers.filter(Boolean), isLetter ? key.toLowerCase() : key].join("+");
}

/** A digit starts the selected block's value, as in a spreadsheet. */
function startTyping(digit) {
  const input = document.activeElement.matches("#form input") ? document.activeElement : focusField("value");
  input?.setRangeText(digit, input.selectionStart, input.selectionEnd, "end");
}
