// Unpacks the drawing, and the little geometry that the page needs. A box is [left, bottom, right, top].

function unpacked(text, Kind) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Kind(bytes.buffer);
}

function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    if (x < box[0]) box[0] = x;
    if (y < box[1]) box[1] = y;
    if (x > box[2]) box[2] = x;
    if (y > box[3]) box[3] = y;
  }
  return box;
}

const sidesOf = box => [box[2] - box[0], box[3] - box[1]];
const spanOf = box => Math.max(...sidesOf(box));
const boxesDiffer = (one, other) => Math.max(...one.map((side, i) => Math.abs(side - other[i]))) / spanOf(one);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function ringHolds(ring, [x, y]) {
  let inside = false;
  for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
    const a = ring[i], b = ring[j];
    if (a[1] > y !== b[1] > y && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])) inside = !inside;
  }
  return inside;
}

function windowRing(corners) {
  if (corners.length > 2) return corners;
  const [left, bottom, right, top] = boxOf(corners);
  return [[left, bottom], [right, bottom], [right, top], [left, top]];
}

// A region is pieces, each an outer ring and then its holes.
function regionOf(given) {
  if (!given) return null;
  const pieces = given.pieces.map(rings => rings.map(text => {
    const xy = unpacked(text, Float64Array);
    return Array.from({ length: xy.length / 2 - 1 }, (_, i) => [xy[2 * i], xy[2 * i + 1]]);
  }));
  const shells = pieces.map(rings => rings[0]);
  return { ...given, pieces, shells, box: boxOf(shells.flat()) };
}

function surrounds(region, point) {
  const [x, y] = point, box = region.box;
  return x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3] && region.shells.some(ring => ringHolds(ring, point));
}

const covers = (region, point) => region.pieces.some(rings => rings.filter(ring => ringHolds(ring, point)).length % 2);

function liesIn(region, corners) {
  const ring = windowRing(corners);
  return region.shells.every(shell => shell.every(point => ringHolds(ring, point)));
}

// A stroke is a point, a line or a ring: the vertices from `start` to `end` of the floor's `xy`, less its origin.
function floorOf(given) {
  const xy = unpacked(given.xy, Float32Array), sizes = unpacked(given.sizes, Uint32Array);
  const vertex = i => [xy[2 * i] + given.origin[0], xy[2 * i + 1] + given.origin[1]];
  const pointsOf = stroke => Array.from({ length: stroke.end - stroke.start }, (_, i) => vertex(stroke.start + i));
  let next = 0, end = 0;
  const layers = given.layers.map(layer => {
    const strokes = Array.from({ length: layer.strokes }, () => {
      const stroke = { start: end, end: end += sizes[next++], box: null };
      stroke.box = boxOf(pointsOf(stroke));
      return stroke;
    });
    return { ...layer, strokes, count: strokes.length + layer.lost, texts: [] };
  });
  const ends = unpacked(given.texts.ends, Float32Array);
  given.texts.words.forEach((words, i) => {
    const [from, to] = [0, 2].map(k => [ends[4 * i + k] + given.origin[0], ends[4 * i + k + 1] + given.origin[1]]);
    layers[given.texts.layers[i]].texts.push({ words, from, to });
  });
  return {
    ...given, xy, vertex, pointsOf,
    layers: new Map(layers.map(layer => [layer.name, layer])),
    candidates: given.candidates.map(regionOf),
    voids: given.voids.map(regionOf),
  };
}

const boxOfStrokes = strokes => boxOf(strokes.flatMap(({ box }) => [[box[0], box[1]], [box[2], box[3]]]));

// Those that a window lets Slabline read.
function strokesIn(floor, layer, corners) {
  if (!corners) return layer.strokes;
  if (layer.window !== corners) {
    const [left, bottom, right, top] = boxOf(corners);
    layer.window = corners;
    layer.inWindow = layer.strokes
      .filter(({ box }) => box[0] >= left && box[1] >= bottom && box[2] <= right && box[3] <= top)
      .filter(stroke => corners.length === 2 || floor.pointsOf(stroke).every(point => ringHolds(corners, point)));
  }
  return layer.inWindow;
}
