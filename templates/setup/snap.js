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

function cornerNear(point, sides, reach) {
  const few = sides.slice(0, MOST_CROSSED), crossings = few.flatMap((one, i) => few.slice(i + 1).map(other => crossing(one, other)));
  const drawn = nearestOf([...sides.flat(), ...crossings], point, reach);
  // Members should meet exactly, so what is traced wins a close call.
  const own = state.floor.traced.flatMap(({ kind, points }) => kind === "column" ? [middleOf(points)] : points);
  return nearestOf(own, point, drawn ? Math.min(reach, distance(drawn, point) + reach / 3) : reach) ?? drawn;
}

// On the line through the last point that is square to the last side, or runs straight on. A first side follows the axes.
function squared(point, before, reach) {
  const last = before.at(-1), [x, y] = before.length > 1 ? minus(last, before.at(-2)) : [1, 0], moved = minus(point, last);
  const way = Math.abs(dot(moved, [x, y])) > Math.abs(cross(moved, [x, y])) ? [x, y] : [-y, x];
  const times = 2 * (distance(point, last) + reach) / Math.hypot(x, y), guide = [-times, times].map(k => [last[0] + k * way[0], last[1] + k * way[1]]);
  const onGuide = each => along(guide, shareOf(guide, each)), free = onGuide(point);
  // Abreast of the first point, the closing side is square as well.
  const abreast = before.length > 2 && nearestOf([onGuide(before[0])], free, reach);
  const met = abreast || nearestOf(sidesNear(free, reach).map(side => crossing(guide, side)), free, reach);
  if (met) return { point: met, on: "corner" };
  const corner = cornerNear(point, sidesNear(point, reach), reach);
  return corner ? { point: onGuide(corner), on: "line" } : { point: free };
}

// { point, on }, where `on` is "corner", "line" or missing. `keys` is the event, and `before` the points so far.
function snapped(point, keys, before = []) {
  const reach = keys.altKey ? 0 : SNAP / view.zoom;
  if (keys.shiftKey && before.length) return squared(point, before, reach);
  if (!reach) return { point };
  const sides = sidesNear(point, reach), corner = cornerNear(point, sides, reach);
  if (corner) return { point: corner, on: "corner" };
  return sides.length ? { point: nearestOn(sides[0], point), on: "line" } : { point };
}
