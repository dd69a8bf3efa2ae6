// What the user has traced, and its part in the job. Each floor keeps its own.
// A thing is { kind, points, size }: points in drawing units, and the readings of the sizes typed when it was drawn.

const sizeField = (label, short) => new Field(label, "size", undefined, { short });
const TRACED = {
  outline: { noun: "edge", isRing: true, sizes: {} },
  openings: { noun: "opening", isRing: true, sizes: {} },
  column: { noun: "column", sizes: { x: sizeField("The column's size along x", "Size x"), y: sizeField("The column's size along y", "y") } },
  wall: { noun: "wall", sizes: { thickness: sizeField("The wall's thickness", "Thickness") } },
  beam: { noun: "beam", sizes: { width: sizeField("The beam's width", "Width"), depth: sizeField("The beam's whole depth", "depth") } },
};

const isLine = ({ kind }) => kind === "wall" || kind === "beam";
// A column counts as its centre.
const sidesOfTraced = thing => isLine(thing) ? lineSides(thing.points) : ringSides(thing.kind === "column" ? [middleOf(thing.points)] : thing.points);
const sizeWords = ({ size }) => size.length ? `${size.map(({ amount }) => figure(amount)).join(" × ")} mm` : "";
const fitsWindow = (ring, corners) => liesIn({ shells: [ring] }, corners)
  && !ringSides(windowRing(corners)).some(edge => ringSides(ring).some(side => crossing(edge, side)));

// The plan of a column or an opening.
function ringOfTraced({ points, size }) {
  if (points.length > 1) return points;
  const [x, y] = points[0], [right, up] = size.map(({ amount }) => amount / 2000 / factor());
  return windowRing([[x - right, y - up], [x + right, y + up]]);
}

function addTraced(thing) {
  const floor = state.floor;
  if (thing.kind === "outline") {
    if (tracedOutline()) eraseTraced(tracedOutline());
    thing.replaced = { pick: floor.pick, choose: floor.choose, window: floor.window };
    floor.pick = floor.choose = null;
    if (floor.window && !fitsWindow(thing.points, floor.window)) floor.window = null;
  }
  floor.traced.push(thing);
  settle(topicOf(thing.kind));
}

// Without its traced edge, the slab is what it was before.
function eraseTraced(thing) {
  const floor = state.floor, topic = topicOf(thing.kind);
  floor.traced = floor.traced.filter(each => each !== thing);
  if (thing.replaced && (!floor.window || floor.window === thing.replaced.window)) Object.assign(floor, thing.replaced);
  if (!floor.traced.some(each => topicOf(each.kind) === topic)) settle(topic, false);
}

function tracedSlab() {
  const floor = state.floor, ring = tracedOutline().points;
  const holes = [...traced("openings").map(ringOfTraced), ...[...floor.voidsOn].flatMap(index => floor.voids[index].shells)];
  const typed = listOf(geometry.openings).filter(part => !layersOfPart(part).length).length - start.voids.size;
  const isNet = !wanted("openings").length && !typed;
  return { region: { pieces: [[ring]], shells: [ring], box: boxOf(ring) }, area: isNet ? areaLess(ring, holes) : ringArea(ring), isNet };
}

// Those of one size together.
function tracedGroups(kind) {
  const groups = new Map();
  for (const thing of traced(kind)) {
    const key = thing.size.map(({ amount }) => amount.toFixed(6)).join();
    groups.set(key, [...groups.get(key) ?? [], thing]);
  }
  return [...groups.values()];
}

function tracedWords(...kinds) {
  const groups = kinds.flatMap(tracedGroups).map(things => {
    const [first] = things;
    return `${counted(things.length, TRACED[first.kind].noun)}${first.size.length ? ` of ${sizeWords(first)}` : first.kind === "column" ? " as drawn" : ""}`;
  });
  return groups.length ? `Traced: ${groups.join(", ")}.` : "";
}

function placeOfTraced(thing) {
  const points = toJob(thing.points);
  return isLine(thing) ? { line: points } : points.length > 1 ? { polygon: points } : { point: points[0] };
}

function writeTracedMembers(job) {
  for (const kind of ["column", "wall", "beam"]) {
    for (const things of tracedGroups(kind)) {
      const on = oneOrAll(things.map(placeOfTraced)), size = things[0].size.map(({ value }) => value);
      if (kind === "beam") {
        (job.beam ??= []).push({ on, width: size[0], depth: size[1] });
        continue;
      }
      const table = { on, type: kind, ...(kind === "wall" ? { thickness: size[0] } : size.length && { size }) };
      fields[`${kind}_height`].writeTo(table, "height", true);
      (job.support ??= []).push(table);
    }
  }
}
