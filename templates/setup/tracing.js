// The tools that trace and erase.

const TRACE_KEYS = "Backspace takes a point back, Escape cancels. Shift keeps square, Alt stops snapping.";
const TRACE_HINTS = {
  outline: `Click the corners of the slab's edge. Close it on the first, or by double click or Enter. ${TRACE_KEYS}`,
  openings: `Click the corners of an opening. Close it on the first, or by double click or Enter. ${TRACE_KEYS}`,
  column: "Click inside a small closed shape to take it as a column. Elsewhere, or with Alt, a click places one of the size typed above.",
  wall: `Type the thickness, and click along the wall's centre line. Double click or Enter ends it. ${TRACE_KEYS}`,
  beam: `Type the sizes, slab included, and click along the centre line. Double click or Enter ends it. ${TRACE_KEYS}`,
  erase: "Click something that you traced to remove it.",
};

const isTracingPath = () => tools.name in TRACED && tools.name !== "column";

// It stays until the next click or key, where a hint would go with the next move.
function refuse(words = "") {
  $("refusal").textContent = words;
}

// Null, with a message, unless all are good.
function typedSizes() {
  const sizes = Object.values(TRACED[tools.name].sizes), wrong = sizes.find(field => field.reading.amount === undefined);
  if (!wrong) return sizes.map(field => field.reading);
  refuse(`${wrong.label} ${wrong.reading.error ?? "is missing"}. Type it above, then ${isTracingPath() ? "press Enter" : "click again"}.`);
  return null;
}

function finishPath(points = view.draft) {
  const kind = tools.name, { isRing, noun } = TRACED[kind];
  if (points.length < (isRing ? 3 : 2)) return refuse(`The ${noun} needs at least ${isRing ? "three corners" : "two points"}.`);
  if (isRing && crossesItself(points, true)) return refuse(`Closed here, the ${noun} would cross itself. Go on, or take points back with Backspace.`);
  view.draft = points;
  const size = typedSizes();
  if (!size) return;
  addTraced({ kind, points, size });
  view.draft = [];
}

function nextPoint(point, keys) {
  const { thickness, width = thickness } = TRACED[tools.name].sizes;
  const draft = view.draft, next = snapped(point, keys, draft, width?.reading.amount / 1000 / factor()), gap = each => distance(each, point) * view.zoom;
  // A corner of the drawing that is nearer than the first point is meant instead.
  const closes = draft.length > 2 && gap(draft[0]) <= (keys.altKey ? SAME_PLACE : next.on === "corner" ? Math.min(SNAP, gap(next.point) + 3) : SNAP);
  return closes ? { point: draft[0], on: "corner" } : next;
}

function extendPath(point, keys) {
  const draft = view.draft, next = nextPoint(point, keys).point, { isRing, noun } = TRACED[tools.name];
  if (draft.length && distance(draft.at(-1), next) * view.zoom < 1) return;
  if (next === draft[0]) return finishPath(isRing ? draft : [...draft, next]);
  if (isRing && crossesItself([...draft, [...next]], false)) return refuse(`The ${noun} would cross itself, so that point was not taken.`);
  draft.push([...next]);
}

function placeColumn(point, keys) {
  const ring = !keys.altKey && footprintAt(point), centre = ring ? middleOf(ring) : snapped(point, keys).point;
  const isThere = each => [point, centre].some(one => ringHolds(ringOfTraced(each), one)) || (ring && ringHolds(ring, middleOf(each.points)));
  if (traced("column").some(isThere)) return refuse("There is a column here already. Erase it to place another.");
  const size = ring ? [] : typedSizes();
  if (size) addTraced({ kind: "column", points: ring || [centre], size });
}

// Members lie on the edge and on each other, so the smaller kind goes first.
function tracedAt(point) {
  for (const kinds of [["column"], ["wall", "beam"], ["openings"], ["outline"]]) {
    const things = kinds.flatMap(traced), gaps = things.map(thing => !isLine(thing) && thing.kind !== "outline" && ringHolds(ringOfTraced(thing), point)
      ? 0 : Math.min(...sidesOfTraced(thing).map(side => gapTo(side, point))));
    if (Math.min(...gaps) * view.zoom <= SNAP) return things[gaps.indexOf(Math.min(...gaps))];
  }
}

function hoverTrace(point, keys) {
  view.litTraced = view.snap = null;
  if (tools.name === "erase") {
    const thing = view.litTraced = tracedAt(point);
    return hint(thing && `Click to erase this ${TRACED[thing.kind].noun}${thing.size.length ? ` of ${sizeWords(thing)}` : ""}.`);
  }
  const ring = tools.name === "column" && !keys.altKey && footprintAt(point);
  if (ring) view.litTraced = { kind: "column", points: ring };
  else view.snap = nextPoint(point, keys);
  const length = view.draft.length && `This side: ${figure(distance(view.draft.at(-1), view.snap.point) * factor())} m.`;
  hint(ring ? `Click to take this shape of ${sizeText(boxOf(ring))} as a column. With Alt, a click places the typed size instead.`
    : length ? `${TRACE_HINTS[tools.name]} ${length}` : undefined);
}

// `isRepeat` is the second half of a double click.
function clickTrace(point, keys, isRepeat) {
  if (isRepeat) {
    if (view.draft.length && !$("refusal").textContent) finishPath();
  } else {
    refuse();
    if (tools.name === "column") placeColumn(point, keys);
    else if (tools.name !== "erase") extendPath(point, keys);
    else if (tracedAt(point)) eraseTraced(tracedAt(point));
  }
  view.litTraced = null;
  refresh();
}

// Whether the key was one of those that work on a path.
function keyTrace(key) {
  const action = new Map([["Enter", finishPath], ["Backspace", () => view.draft.pop()], ["Escape", () => { view.draft = []; }]]).get(key);
  if (!action || !view.draft.length) return key === "Enter" && isTracingPath();
  refuse();
  action();
  refresh();
  return true;
}

function buildTraceSizes() {
  for (const [kind, { sizes }] of Object.entries(TRACED)) {
    for (const [key, field] of Object.entries(sizes)) {
      const input = labelled(element("input", { type: "text", id: `trace-${kind}-${key}`, autocomplete: "off" }), `${field.label}, in mm`);
      input.oninput = () => { field.text = input.value; refresh(); };
      input.onkeydown = event => { if (event.key === "Enter" && view.draft.length) keyTrace("Enter"); };
      const row = element("label", {}, `${field.short} `, input);
      $("trace-unit").before(row);
      shows.push(() => { row.hidden = tools.name !== kind; input.setAttribute("aria-invalid", Boolean(field.reading.error)); });
    }
  }
  shows.push(() => { $("trace-unit").hidden = !Object.keys(TRACED[tools.name]?.sizes ?? {}).length; });
}
