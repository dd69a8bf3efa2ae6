// What the pointer and the keys do on the plan.

const HINTS = {
  pick: "Click inside the slab; click again for the next outline round it. Drag to pan, and turn the wheel to zoom.",
  window: "Drag a box round the plan, or click two corners. Only shapes wholly inside are read. The right button pans.",
  measure: "Click two points whose distance you know. They snap to corners, crossings and lines. Shift keeps square, Alt stops snapping.",
  ...TRACE_HINTS,
};
// In pixels.
const SAME_PLACE = 5;

const tools = { name: "pick", press: null, lastPick: null, corner: null, slack: 0, pointer: null };

function useTool(name) {
  Object.assign(tools, { name, corner: null });
  Object.assign(view, { band: null, snap: null, litRegion: null, litTraced: null, draft: [] });
  refuse();
  if (name === "measure" || view.ruler.length < 2) view.ruler = [];
  for (const each of Object.keys(HINTS)) $(`tool-${each}`).setAttribute("aria-pressed", each === name);
  refresh();
}

function hint(text) {
  $("hint").textContent = state.level < 0 ? `This is ${quoted([state.floor.title])}. Choose the floor to analyse, under Level.` : text
    ?? (tools.name === "pick" && tracedOutline() ? "The slab is the edge that you traced. Erase that to pick another." : HINTS[tools.name]);
}

// What a click would do: { bay } to switch, { candidate } to pick, or neither.
function targetAt(point) {
  const floor = state.floor, holding = tracedOutline() ? [] : candidatesAt(point);
  if (tools.lastPick && distance(tools.lastPick, point) * view.zoom <= SAME_PLACE && holding.includes(floor.pick)) {
    return { candidate: holding[(holding.indexOf(floor.pick) + 1) % holding.length] };
  }
  const bay = floor.voids.findIndex(each => each && surrounds(each, point));
  const isOnSlab = view.slab ? surrounds(view.slab.region, point) : hasOutline();
  return bay >= 0 && (isOnSlab || !holding.length) ? { bay } : { candidate: holding[0] };
}

const candidateText = each => `${areaText(each.area)}, ${sizeText(each.box)}${each.layers.length ? `, on ${quoted(each.layers)}` : ""}`;

const rulerPoint = (point, keys) => snapped(point, keys, view.ruler.length === 1 ? view.ruler : []);

function hover(point, keys) {
  if (tools.name === "measure") view.snap = rulerPoint(point, keys);
  else if (tools.name in TRACE_HINTS) hoverTrace(point, keys);
  else if (tools.name === "window") view.band = tools.corner && [tools.corner, point];
  else if (state.level >= 0) {
    const { bay, candidate } = targetAt(point);
    view.litRegion = candidate ?? state.floor.voids[bay];
    if (bay !== undefined) hint(`Click to make this crossed bay ${state.floor.voidsOn.has(bay) ? "slab again" : "an opening"}.`);
    else hint(candidate && candidate !== state.floor.pick ? `Click to pick ${candidateText(candidate)}.` : undefined);
  }
  view.request();
}

function finishWindow(one, other) {
  const box = boxOf([one, other]);
  const corners = [box.slice(0, 2), box.slice(2)], cuts = tracedOutline() && !fitsWindow(tracedOutline().points, corners);
  if (!cuts && Math.min(...sidesOf(box)) * view.zoom > SAME_PLACE) setWindow(corners);
  useTool("pick");
  if (cuts) refuse("That window would cut the traced slab. Draw it round the whole slab.");
}

function measureAt({ point, on }) {
  if (view.ruler.length === 2) view.ruler = [];
  if (!view.ruler.length) tools.slack = 0;
  else if (distance(view.ruler[0], point) * view.zoom < SAME_PLACE) return;
  view.ruler.push(point);
  tools.slack += on === "corner" ? 0 : 1.5 / view.zoom;
  if (view.ruler.length < 2) return refresh();
  useTool("pick");
  $("true_length").focus();
}

// The unit and scale that give the ruler a length. Round ones are taken where they fit as well as the clicks can tell.
function unitsFor(metres) {
  const drawn = distance(...view.ruler), exact = metres / drawn, tolerance = Math.min(0.02, 0.001 + tools.slack / drawn);
  const fits = value => Math.abs(value / exact - 1) <= tolerance, own = setup.metresPerUnit[state.units];
  const unit = Object.keys(setup.metresPerUnit).find(name => fits(setup.metresPerUnit[name]));
  if (unit) return [unit, 1];
  const scales = [1, 2, 6].map(digits => Number((exact / own).toPrecision(digits)));
  return [state.units, scales.find(scale => fits(scale * own))];
}

function click(point, keys, isRepeat) {
  if (tools.name === "measure") return measureAt(rulerPoint(point, keys));
  if (state.level < 0) return;
  if (tools.name in TRACE_HINTS) return clickTrace(point, keys, isRepeat);
  refuse();
  if (tools.name === "window") {
    if (tools.corner) finishWindow(tools.corner, point);
    else tools.corner = point;
    return;
  }
  const { bay, candidate } = targetAt(point);
  if (bay !== undefined) switchVoid(bay);
  else if (candidate) pick(candidate, point);
  else return hint(tracedOutline() ? undefined : "No closed outline was found round that point. Trace the slab's edge, or tick the layers that bound it.");
  tools.lastPick = candidate && point;
  view.litRegion = null;
  refresh();
}

// Shift and Alt move the marker at once. Alt alone would open the browser's menu.
function onModifier(event) {
  if (!tools.pointer || !["Shift", "Alt"].includes(event.key)) return;
  event.preventDefault();
  hover(view.toDrawing(tools.pointer), event);
}

function onKey(event) {
  onModifier(event);
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (keyTrace(event.key)) return event.preventDefault();
  const step = event.shiftKey ? 4 : 40, middle = [view.width / 2, view.height / 2];
  const action = new Map([
    ["ArrowLeft", () => view.pan(step, 0)], ["ArrowRight", () => view.pan(-step, 0)],
    ["ArrowUp", () => view.pan(0, step)], ["ArrowDown", () => view.pan(0, -step)],
    ["+", () => view.zoomAt(middle, 1.5)], ["=", () => view.zoomAt(middle, 1.5)], ["-", () => view.zoomAt(middle, 1 / 1.5)],
    ["f", () => view.fit()], ["F", () => view.fit()], ["Escape", () => useTool("pick")],
    ["Enter", () => click(view.centre, event)], [" ", () => click(view.centre, event)],
  ]).get(event.key);
  if (!action) return;
  event.preventDefault();
  action();
  if (!["Enter", " "].includes(event.key)) hover(view.centre, {});
}

function listenToPlan() {
  const canvas = view.canvas, middle = () => [view.width / 2, view.height / 2];
  const at = event => { const box = canvas.getBoundingClientRect(); return [event.clientX - box.left, event.clientY - box.top]; };
  canvas.onpointerdown = event => {
    canvas.setPointerCapture(event.pointerId);
    const isLeft = event.button === 0, from = at(event);
    tools.press = { from, last: from, point: view.toDrawing(from), isLeft, isDrag: false, isBox: isLeft && tools.name === "window" && state.level >= 0 };
  };
  // Only mouse events count clicks.
  canvas.onmousedown = event => { if (tools.press) tools.press.isRepeat = event.detail > 1; };
  canvas.onpointermove = event => {
    const press = tools.press, here = tools.pointer = at(event);
    if (!press) return hover(view.toDrawing(here), event);
    press.isDrag ||= distance(press.from, here) > SAME_PLACE;
    if (!press.isDrag) return;
    if (press.isBox) view.band = [press.point, view.toDrawing(here)];
    else view.pan(here[0] - press.last[0], here[1] - press.last[1]);
    press.last = here;
    view.request();
  };
  canvas.onpointerup = event => {
    const press = tools.press;
    tools.press = null;
    if (press?.isDrag && press.isBox) finishWindow(press.point, view.toDrawing(at(event)));
    else if (press?.isLeft && !press.isDrag) click(press.point, event, press.isRepeat);
  };
  canvas.onpointercancel = () => { tools.press = view.band = null; };
  canvas.onpointerleave = canvas.onblur = () => { view.litRegion = view.litTraced = view.snap = tools.pointer = null; hint(); view.request(); };
  canvas.onfocus = () => view.request();
  canvas.oncontextmenu = event => event.preventDefault();
  canvas.onkeydown = onKey;
  canvas.onkeyup = onModifier;
  canvas.addEventListener("wheel", event => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 33 : 1);
    view.zoomAt(at(event), Math.exp(-Math.max(-500, Math.min(500, pixels)) / 450));
  }, { passive: false });
  for (const name of Object.keys(HINTS)) $(`tool-${name}`).onclick = () => useTool(name);
  $("zoom-in").onclick = () => view.zoomAt(middle(), 1.5);
  $("zoom-out").onclick = () => view.zoomAt(middle(), 1 / 1.5);
  $("fit").onclick = () => view.fit();
  $("fit-slab").onclick = () => view.fit(view.slab?.region.box ?? boxOf(state.floor.window));
  // Enter should end the path, not press the button again.
  for (const id of ["zoom-in", "zoom-out", "fit", "fit-slab"]) $(id).addEventListener("click", () => view.draft.length && canvas.focus());
}
