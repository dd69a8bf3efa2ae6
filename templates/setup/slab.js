// Picking the slab, and what can be said for certain of the one that the job would read.

// Smallest first.
const candidatesAt = point => state.floor.candidates.filter(each => surrounds(each, point)).sort((a, b) => a.gross - b.gross);

function pick(candidate, click) {
  const floor = state.floor;
  for (const [name, roles] of state.roles) roles[candidate.layers.includes(name) ? "add" : "delete"]("outline");
  const keepsWindow = floor.window && floor.window !== floor.windowOfPick && liesIn(candidate, floor.window);
  floor.window = candidate.window ?? (keepsWindow ? floor.window : null);
  floor.windowOfPick = candidate.window;
  // The user sees openings that the candidate knows nothing of, so a click is the safer point.
  const isOnIt = click && candidate.pieces.length === 1 && covers(candidate, click) && !floor.voids.some(bay => bay && surrounds(bay, click));
  floor.choose = isOnIt ? [click] : candidate.inside;
  floor.pick = candidate;
  floor.wasPicked = true;
  settle("slab");
}

function forgetPick() {
  Object.assign(state.floor, { pick: null, choose: null });
  settle("slab", false);
}

function setWindow(corners) {
  const floor = state.floor, picked = floor.pick;
  if (picked && (picked.window || (corners && !liesIn(picked, corners)))) floor.pick = null;
  if (corners && floor.choose?.some(point => !ringHolds(windowRing(corners), point))) floor.choose = null;
  floor.window = corners;
  settle("slab", corners !== null || Boolean(tracedOutline()));
}

// A pick or a traced edge takes the place of these.
const typedOutline = () => state.floor.wasPicked || tracedOutline() ? [] : listOf(geometry.outline).filter(part => !layersOfPart(part).length);
const outlineLayers = () => wanted("outline").map(name => state.floor.layers.get(name)).filter(Boolean);
const outlineStrokes = () => outlineLayers().flatMap(layer => strokesIn(state.floor, layer, state.floor.window));
const keepsOutline = () => sameMembers(wanted("outline"), start.layers.get("outline"));
const keepsOpenings = () => state.level === start.level && sameMembers(wanted("openings"), start.layers.get("openings"))
  && sameMembers([...state.floor.voidsOn], [...start.voids.keys()]) && !traced("openings").length;

function hasOutline() {
  if (state.floor.pick || tracedOutline() || typedOutline().length) return true;
  // A model's surfaces are its slab, with no layer named.
  if (!wanted("outline").length) return geometry.outline === undefined && keepsOutline() && (shown !== null || state.floor.key !== null);
  return outlineLayers().some(layer => layer.lost) || outlineStrokes().length > 0;
}

// { region, area, isNet }, or null where only Slabline can tell.
function knownSlab() {
  if (tracedOutline()) return tracedSlab();
  const floor = state.floor, layers = wanted("outline");
  const asDrawn = region => ({ region, area: region.area, isNet: false });
  if (floor.pick && sameMembers(floor.pick.layers, layers)) return asDrawn(floor.pick);
  if (shown && state.level === start.level && !floor.wasPicked && keepsOutline() && floor.window === start.window && floor.choose === start.choose) {
    if (keepsOpenings()) return { region: shown, area: shown.area, isNet: true };
    const same = floor.candidates.find(each => sameMembers(each.layers, layers) && boxesDiffer(each.box, shown.box) < 1e-6);
    if (same) return asDrawn(same);
  }
  if (typedOutline().length || outlineLayers().some(layer => layer.lost)) return null;
  // A candidate is the slab only if nothing that would be read lies beyond it.
  const box = boxOfStrokes(outlineStrokes());
  const fitting = floor.candidates.filter(each => sameMembers(each.layers, layers) && boxesDiffer(each.box, box) < 1e-4);
  return fitting.length === 1 && (floor.choose ?? []).every(point => surrounds(fitting[0], point)) ? asDrawn(fitting[0]) : null;
}

const hasLevel = () => state.level >= 0 || geometry.level !== undefined;
const canSettle = ({ topic }) => topic === "slab" ? hasOutline() : topic !== "level" || hasLevel();
const isSettled = question => question.answered && canSettle(question);
const openQuestions = () => state.questions.filter(question => !isSettled(question)).map(({ text }) => text);

function figure(value) {
  if (!Number.isFinite(value)) return "?";
  return Math.abs(value) >= 1000 ? value.toFixed(0) : String(Number(value.toPrecision(4)));
}

const sizeText = box => `${sidesOf(box).map(side => figure(side * factor())).join(" × ")} m`;
const areaText = area => `${figure(area * factor() ** 2)} m²`;
// Isolated, so that a right-to-left name cannot reorder the sentence round it.
const quoted = names => names.map(name => `“\u2068${name}\u2069”`).join(", ");
const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;
