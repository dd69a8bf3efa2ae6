// Finds the small closed shape of the drawing that a click lies in.

// In metres: the least mean width of a column, and its greatest extent.
const THINNEST_COLUMN = 0.1, LARGEST_COLUMN = 2.5;
const MOST_JOINED = 6, MOST_STEPS = 20000;

// Rings that are drawn whole, or as a few lines end to end. Lines that only cross a column do not divide it.
function ringsOf(paths, hair) {
  const meets = (a, b) => distance(a, b) <= hair, isClosed = path => path.length > 3 && meets(path[0], path.at(-1));
  const rings = paths.filter(isClosed), open = paths.filter(path => !meets(path[0], path.at(-1)));
  let steps = 0;
  const extend = (chain, used) => {
    if (isClosed(chain)) return rings.push(chain);
    if (used.length === MOST_JOINED || ++steps > MOST_STEPS) return;
    for (let i = used[0] + 1; i < open.length; i++) {
      const next = meets(open[i][0], chain.at(-1)) ? open[i] : meets(open[i].at(-1), chain.at(-1)) && [...open[i]].reverse();
      if (next && !used.includes(i)) extend([...chain, ...next.slice(1)], [...used, i]);
    }
  };
  open.forEach((path, i) => extend(path, [i]));
  return rings.map(ring => ring.filter((point, i) => i && !meets(point, ring[i - 1])));
}

// The smallest, or undefined. A triangle is half of a fill, and a thin shape is lettering.
function footprintAt(point, layers = view.layers()) {
  const largest = LARGEST_COLUMN / factor(), gap = ({ box }) => distance(point, box.slice(0, 2)) + distance(point, box.slice(2));
  const strokes = strokesNear(point, largest / 2, layers).filter(({ box }) => spanOf(box) <= largest).sort((a, b) => gap(a) - gap(b));
  const taken = strokes.filter(({ box }, i) => i < 150 || isNearBox(box, point, 0));
  const isColumn = ring => ring.length > 3 && ringHolds(ring, point) && spanOf(boxOf(ring)) <= largest
    && ringArea(ring) / spanOf(boxOf(ring)) * factor() >= THINNEST_COLUMN;
  return ringsOf(taken.map(state.floor.pointsOf), 0.001 / factor()).filter(isColumn)
    .sort((a, b) => ringArea(a) - ringArea(b)).find(ring => !crossesItself(ring, true));
}
