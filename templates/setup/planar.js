// The geometry of what is traced. A side is two points; a ring does not repeat its first.

const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
const along = ([a, b], share) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
const shareOf = ([a, b], point) => dot(minus(point, a), minus(b, a)) / (distance(a, b) ** 2 || 1);
const nearestOn = (side, point) => along(side, Math.max(0, Math.min(1, shareOf(side, point))));
const gapTo = (side, point) => distance(nearestOn(side, point), point);
const lineSides = points => points.slice(1).map((point, i) => [points[i], point]);
const ringSides = ring => lineSides([...ring, ring[0]]);
const middleOf = points => { const box = boxOf(points); return along([box.slice(0, 2), box.slice(2)], 0.5); };
const ringArea = ring => Math.abs(ringSides(ring).reduce((sum, [a, b]) => sum + cross(minus(a, ring[0]), minus(b, ring[0])), 0)) / 2;
const isNearBox = (box, [x, y], reach) => x >= box[0] - reach && x <= box[2] + reach && y >= box[1] - reach && y <= box[3] + reach;

// Null where they do not meet, or are parallel.
function crossing([a, b], [c, d]) {
  const one = minus(b, a), other = minus(d, c), turn = cross(one, other);
  if (Math.abs(turn) <= 1e-6 * distance(a, b) * distance(c, d)) return null;
  const shares = [other, one].map(way => cross(minus(c, a), way) / turn);
  return shares.every(share => share >= 0 && share <= 1) ? along([a, b], shares[0]) : null;
}

// Touching itself, or doubling back, counts too.
function crossesItself(points, isRing) {
  const sides = isRing ? ringSides(points) : lineSides(points), hair = spanOf(boxOf(points)) * 1e-6;
  return sides.some((one, i) => sides.slice(i + 1).some(other => {
    const shared = one.filter(end => other.includes(end));
    const touches = (ends, side) => ends.some(end => !shared.includes(end) && gapTo(side, end) <= hair);
    return touches(one, other) || touches(other, one) || (!shared.length && crossing(one, other));
  }));
}

// Of a ring less others, which may overlap it and each other. Between corners and crossings the height is linear in x.
function areaLess(ring, holes) {
  const rings = [ring, ...holes], sides = rings.flatMap(ringSides);
  const crossings = sides.flatMap((one, i) => sides.slice(i + 1).map(other => crossing(one, other)).filter(Boolean));
  const stations = [...new Set([...rings.flat(), ...crossings].map(point => point[0]))].sort((a, b) => a - b);
  let area = 0;
  for (const [left, right] of lineSides(stations)) {
    const x = (left + right) / 2;
    const heights = sides.filter(([a, b]) => a[0] > x !== b[0] > x).map(([a, b]) => along([a, b], (x - a[0]) / (b[0] - a[0]))[1]);
    for (const [low, high] of lineSides(heights.sort((a, b) => a - b))) {
      const point = [x, (low + high) / 2];
      if (ringHolds(ring, point) && !holes.some(hole => ringHolds(hole, point))) area += (right - left) * (high - low);
    }
  }
  return area;
}
