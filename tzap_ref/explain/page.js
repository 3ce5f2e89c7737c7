// Plays back runs that the library computed. It knows no transfer rule and no geometry.
// Invariant: text reaches the document only through textContent, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const { wires, steps, runs, opening } = JSON.parse(byId("data").textContent);
const last = steps.length - 1;
const gates = [...document.querySelectorAll("#circuit .gate")];
const labels = [...document.querySelectorAll("#circuit .values")];
let run = runs[opening];
let position = 0;
let showParities = false;

function make(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function makeShape(tag, attributes, ...children) {
  const shape = document.createElementNS(byId("circuit").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.append(...children);
  return shape;
}

function makeButton(text, action) {
  const button = make("button", text);
  button.addEventListener("click", action);
  return button;
}

const isFalse = (merge) => merge.false;
const following = (merges) => merges.find((merge) => merge.later > position) ?? merges[0];

// The choice of run. Buttons are made once, so that the keyboard's focus stays where it is.

const groupButtons = new Map();
for (const group of new Set(runs.map((each) => each.group))) {
  const members = runs.filter((each) => each.group === group);
  const sameSeed = () => members.find((each) => each.label === run.label) ?? members[0];
  groupButtons.set(group, makeButton(group, () => choose(sameSeed())));
}
const runButtons = new Map();
for (const each of runs) {
  const failing = each.merges.some(isFalse);
  const button = makeButton(each.label + (failing ? " ✗" : ""), () => choose(each));
  button.classList.toggle("failing", failing);
  button.title = each.settings + (failing ? ": has a false merge" : "");
  runButtons.set(each, button);
}
byId("groups").append(...groupButtons.values());
byId("runs").append(...runButtons.values());

function choose(chosen) {
  run = chosen;
  for (const [group, button] of groupButtons) button.setAttribute("aria-pressed", group === run.group);
  for (const [each, button] of runButtons) {
    button.setAttribute("aria-pressed", each === run);
    button.hidden = each.group !== run.group;
  }
  const outcome = byId("outcome");
  outcome.replaceChildren(...run.outcome.map((sentence) => make("p", sentence)));
  outcome.classList.toggle("false", run.merges.some(isFalse));
  if (run.merges.some(isFalse)) outcome.append(makeButton("Go to a false merge", nextFalseMerge));
  byId("settings").textContent = run.settings;
  byId("arcs").replaceChildren(...run.merges.map((merge) => makeShape(
    "g",
    { class: merge.false ? "false" : "" },
    makeShape("path", { d: merge.arc.path }),
    makeShape("text", { x: merge.arc.x, y: merge.arc.y }, merge.arc.label),
  )));
  byId("value-heading").textContent = run.heading;
  byId("next-merge").setAttribute("aria-disabled", !run.merges.length);
  writeLabels();
  go(position);
}

function writeLabels() {
  byId("show-parities").setAttribute("aria-pressed", showParities);
  labels.forEach((group, step) => {
    const texts = showParities || !run.labels ? steps[step].labels : run.labels[step];
    texts.forEach((text, index) => (group.children[index].textContent = text));
  });
}

// One step of the chosen run.

function go(step) {
  position = Math.max(0, Math.min(last, step));
  byId("position").value = position;
  byId("back").setAttribute("aria-disabled", position === 0);
  byId("next").setAttribute("aria-disabled", position === last);
  const merges = run.merges.filter((merge) => merge.later <= position);
  const moved = new Set(merges.flatMap((merge) => merge.deleted));
  drawCircuit(moved);
  narrate(merges.find((merge) => merge.later === position));
  listState();
  listPending(moved);
}

function place(shape, step) {
  shape.classList.toggle("ahead", step > position);
  shape.classList.toggle("now", step === position);
}

function drawCircuit(moved) {
  labels.forEach(place);
  gates.forEach((gate, index) => {
    place(gate, index + 1);
    gate.classList.toggle("moved", moved.has(index + 1));
  });
  const arcs = [...byId("arcs").children];
  run.merges.forEach((merge, index) => place(arcs[index], merge.later));
  const { x, y } = steps[position];
  const view = byId("drawing");
  byId("cursor").setAttribute("x", x - 20);
  byId("cursor").setAttribute("visibility", position ? "visible" : "hidden");
  view.scrollLeft = x - (view.clientWidth - byId("wire-names").clientWidth) * 0.6;
  if (y < view.scrollTop + 40 || y > view.scrollTop + view.clientHeight - 40) {
    view.scrollTop = y - view.clientHeight / 2;
  }
}

function narrate(merge) {
  const step = steps[position];
  const entry = run.entries[position];
  byId("gate").textContent = position ? `#${position} of ${last}: ${step.gate}` : "Start";
  byId("rule").textContent = step.rule;
  const miss = entry ? `The key ${entry[0]} is not in the table, so the rotation waits there under it.` : "";
  byId("lookup").textContent = merge ? merge.sentence : miss;
  byId("lookup").className = merge ? (merge.false ? "false" : "merge") : "";
}

function listState() {
  const rows = [];
  steps.slice(0, position + 1).forEach((step, number) => step.wires.forEach((wire, index) => {
    const cells = [wires[wire], step.parities[index], run.values?.[number][index] ?? ""];
    rows[wire] = { cells, now: position > 0 && number === position };
  }));
  fill(byId("state"), rows);
  byId("whole-state").textContent = run.states?.[position] ?? "";
}

function listPending(moved) {
  const rows = Object.entries(run.entries)
    .filter(([step]) => step <= position && !moved.has(Number(step)))
    .map(([step, cells]) => ({ cells: [...cells, `#${step}`], now: Number(step) === position }));
  fill(byId("pending"), rows.reverse());
}

function fill(body, rows) {
  body.replaceChildren(...rows.map(({ cells, now }) => {
    const row = make("tr", "", now ? "now" : "");
    row.append(...cells.map((cell) => make("td", cell)));
    return row;
  }));
  const view = body.closest(".rows");
  const current = body.querySelector(".now");
  if (current) view.scrollTop = current.offsetTop - view.clientHeight / 2;
}

// Buttons and keys.

function nextMerge() {
  go(following(run.merges)?.later ?? position);
}

function nextFalseMerge() {
  go(following(run.merges.filter(isFalse))?.later ?? position);
}

function toggleParities() {
  showParities = !showParities;
  writeLabels();
}

const keys = new Map(Object.entries({
  arrowleft: () => go(position - 1),
  arrowright: () => go(position + 1),
  home: () => go(0),
  end: () => go(last),
  m: nextMerge,
  f: nextFalseMerge,
  p: toggleParities,
}));
document.addEventListener("keydown", (event) => {
  const action = keys.get(event.key.toLowerCase());
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});
byId("back").addEventListener("click", keys.get("arrowleft"));
byId("next").addEventListener("click", keys.get("arrowright"));
byId("next-merge").addEventListener("click", nextMerge);
byId("show-parities").addEventListener("click", toggleParities);
byId("position").max = last;
byId("position").addEventListener("input", (event) => go(event.target.valueAsNumber));
gates.forEach((gate, index) => gate.addEventListener("click", () => go(index + 1)));
choose(run);
