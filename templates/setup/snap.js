// Where a click lands: on a corner or a crossing, else on a line.

// In pixels.
const SNAP = 10;
// Hatching may put thousands of sides within reach. Only the nearest are crossed with each other.
const MOST_CROSSED = 40;

const strokesNear = (point, reach, layers = view.layers()) => layers.flatMap(layer => layer.strokes.filter(({ box }) => isNearBox(box, point, reach)));

// Nearest first. A point is a side of no length.
function sidesNear(point, reach) {
  const drawn = strokesNear(point, reach).map(state.floor.pointsOf).flatMap(points => lineSides(points.length > 1 ? points : [...points, ...points]));
  return [...state.floor.traced.flatMap(sidesOfTraced), ...drawn].map(side => ({ side, gap: gapTo(side, point) }))
    .filter(({ gap }) => gap <= reach).sort((a, b) => a.gap - b.gap).map(({ side }) => side);
}

function nearestOf(points, point, reach) {
  let best = null;
  for (const each of points) if (each && distance(each, point) < reach) [best, reach] = [each, distance(each, point)];
  return best;
}

const tracedPoints = things => things.flatMap(({ kind, points }) => kind === "column" ? [middleOf(points)] : points);

function cornerNear(point, sides, reach) {
  const few = sides.slice(0, MOST_CROSSED), crossings = few.flatMap((one, i) => few.slice(i + 1).map(other => crossing(one, other)));
  const drawn = nearestOf([...sides.flat(), ...crossings], point, reach);
  // Members should meet exactly, so what is traced wins a close call.
  const ownSides = state.floor.traced.flatMap(sidesOfTraced).filter(side => gapTo(side, point) <= reach);
  const own = [...tracedPoints(state.floor.traced), ...ownSides.flatMap(one => few.map(other => crossing(one, other)))];
  return nearestOf(own, point, drawn ? Math.min(reach, distance(drawn, point) + reach / 3) : reach) ?? drawn;
}

// Midway between each two faces that are about a width apart, and on through the member that they end at.
function centreLinesNear(point, width, reach) {
  const faces = sidesNear(point, width + reach).filter(side => distance(...side) > 2 * width).slice(0, MOST_CROSSED);
  return faces.flatMap((one, i) => faces.slice(i + 1).flatMap(other => {
    const [gap, farGap] = other.map(end => minus(end, along(one, shareOf(one, end)))), length = distance(...one);
    const [first, last] = other.map(end => shareOf(one, end)).sort((a, b) => a - b).map(share => Math.max(0, Math.min(1, share)));
    if (Math.abs(Math.hypot(...gap) / width - 1) > 0.1 || distance(gap, farGap) > width / 20 || (last - first) * length < 2 * width) return [];
    return [[first - width / length, last + width / length].map(share => along(one, share).map((value, k) => value + gap[k] / 2))];
  })).filter(side => gapTo(side, point) <= reach).sort((a, b) => gapTo(a, point) - gapTo(b, point));
}

// Undefined where no member of that width is drawn.
function onCentreLine(point, width, reach) {
  const [line, ...others] = centreLinesNear(point, width, reach);
  if (!line) return;
  const meeting = sides => nearestOf(sides.map(side => crossing(line, side)), point, reach);
  const met = nearestOf(tracedPoints(state.floor.traced.filter(({ kind }) => kind === "column" || isLine({ kind }))), point, reach)
    ?? meeting(state.floor.traced.filter(isLine).flatMap(sidesOfTraced)) ?? meeting(others) ?? meeting(sidesNear(point, reach));
  return met ? { point: met, on: "corner" } : { point: nearestOn(line, point), on: "line" };
}

// On the line through the last point that is square to the last side, or runs straight on. A first side follows the axes.
function squared(point, before, reach) {
  const last = before.at(-1), [x, y] = before.length > 1 ? minus(last, before.at(-2)) : [1, 0], moved = minus(point, last);
  const way = Math.abs(dot(moved, [x, y])) > Math.abs(cross(moved, [x, y])) ? [x, y] : [-y, x];
  const times = 2 * (distance(point, last) + reach) / Math.hypot(x, y), guide = [-times, times].map(k => [last[0] + k * way[0], last[1] + k * way[1]]);
  const onGuide = each => along(guide, shareOf(guide, each)), free = onGuide(point);
  // Abreast of the first point, the closing side is square as well.
  const abreast = before.length > 2 && nearestOf([onGuide(before[0])], free, reach);
  const meeting = (sides, within) => nearestOf(sides.map(side => crossing(guide, side)), free, within);
  const met = abreast || meeting(state.floor.traced.flatMap(sidesOfTraced), reach / 2) || meeting(sidesNear(free, reach), reach);
  if (met) return { point: met, on: "corner" };
  const corner = cornerNear(point, sidesNear(point, reach), reach);
  return corner ? { point: onGuide(corner), on: "line" } : { point: free };
}

// { point, on }, where `on` is "corner", "line" or missing. `keys` is the event, and `before` the points so far.
// `width` is that of the wall or beam being traced.
function snapped(point, keys, before = [], width = 0) {
  const reach = keys.altKey ? 0 : SNAP / view.zoom;
  if (keys.shiftKey && before.length) return squared(point, before, reach);
  if (!reach) return { point };
  const centred = width && onCentreLine(point, width, reach);
  if (centred) return centred;
  const sides = sidesNear(point, reach), corner = cornerNear(point, sides, reach);
  if (corner) return { point: corner, on: "corner" };
  return sides.length ? { point: nearestOn(sides[0], point), on: "line" } : { point };
}
