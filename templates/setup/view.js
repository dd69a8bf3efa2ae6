// Draws the plan.

const COLOURS = new Map([["outline", "#000000"], ["openings", "#c62020"], ["column", "#1b6b3a"], ["wall", "#0a9a9a"], ["beam", "#0b5fd0"]]);
const UNUSED = "#9298a1", OTHER = "#d97a00", ACCENT = "#7a3ff0";
// Above this many vertices, a moving view shows its last picture, and is drawn afresh when it rests.
const LIGHT = 12000;

function colourOf(name) {
  const roles = rolesOf(name), role = SELECTABLE.find(each => roles.has(each)) ?? (roles.has("outline") ? "outline" : [...roles][0]);
  return role ? COLOURS.get(role) ?? OTHER : UNUSED;
}

const view = {
  canvas: $("plan"), picture: document.createElement("canvas"),
  centre: [0, 0], zoom: 1, width: 1, height: 1,
  // Where the picture was drawn from, and what it showed.
  drawn: null, isStale: true, frame: 0, rest: 0,
  slab: null, litRegion: null, litLayer: null, band: null, ruler: [], snap: null, draft: [], litTraced: null,

  toScreen([x, y]) { return [this.width / 2 + (x - this.centre[0]) * this.zoom, this.height / 2 - (y - this.centre[1]) * this.zoom]; },
  toDrawing([x, y]) { return [this.centre[0] + (x - this.width / 2) / this.zoom, this.centre[1] - (y - this.height / 2) / this.zoom]; },
  layers() { return [...state.floor.layers.values()].filter(layer => !state.hidden.has(layer.name)); },

  resize() {
    ({ width: this.width, height: this.height } = this.canvas.getBoundingClientRect());
    for (const canvas of [this.canvas, this.picture]) {
      canvas.width = Math.max(1, Math.round(this.width * devicePixelRatio));
      canvas.height = Math.max(1, Math.round(this.height * devicePixelRatio));
    }
    this.isStale = true;
    this.paint();
  },

  fit(box = boxOfStrokes(this.layers().flatMap(layer => layer.strokes))) {
    if (!box.every(Number.isFinite)) return;
    const [wide, high] = sidesOf(box), zoom = Math.min(this.width / wide, Math.max(this.height - 60, 1) / high);
    this.zoom = Number.isFinite(zoom) ? 0.92 * zoom : 1;
    // The readout covers the foot of the canvas.
    this.centre = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2 - 25 / this.zoom];
    this.isStale = true;
    this.request();
  },

  zoomAt(at, times) {
    const before = this.toDrawing(at);
    this.zoom = Math.min(1e9, Math.max(1e-12, this.zoom * times));
    const after = this.toScreen(before);
    this.pan(at[0] - after[0], at[1] - after[1]);
  },

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.zoom, this.centre[1] + down / this.zoom];
    const redraw = () => { this.isStale = true; this.request(); };
    clearTimeout(this.rest);
    if (state.floor.xy.length / 2 < LIGHT) return redraw();
    this.rest = setTimeout(redraw, 150);
    this.request();
  },

  request() { this.frame ||= requestAnimationFrame(() => { this.frame = 0; this.paint(); }); },

  cleared(canvas) {
    const pen = canvas.getContext("2d");
    pen.setTransform(canvas.width / this.width, 0, 0, canvas.height / this.height, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    return pen;
  },

  strokes(pen, strokes, colour, width) {
    const { xy, origin } = state.floor, zoom = this.zoom, [x0, y0] = this.toScreen(origin);
    const [left, top] = this.toDrawing([-5, -5]), [right, bottom] = this.toDrawing([this.width + 5, this.height + 5]);
    // Lines no wider than a pixel are many times quicker.
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: strokes.length > 3000 ? 1 / devicePixelRatio : width });
    pen.beginPath();
    let count = 0;
    for (const { start, end, box } of strokes) {
      if (box[2] < left || box[0] > right || box[3] < bottom || box[1] > top) continue;
      const x = x0 + xy[2 * start] * zoom, y = y0 - xy[2 * start + 1] * zoom;
      if (end - start === 1) pen.fillRect(x - 2 * width, y - 2 * width, 4 * width, 4 * width);
      else pen.moveTo(x, y);
      for (let i = start + 1; i < end; i++) pen.lineTo(x0 + xy[2 * i] * zoom, y0 - xy[2 * i + 1] * zoom);
      if (++count % 200 === 0) { pen.stroke(); pen.beginPath(); }
    }
    pen.stroke();
  },

  texts(pen, layers) {
    // A text with no line has no known size: it is shown where there is room, once the view is close.
    state.floor.span ??= spanOf(boxOfStrokes([...state.floor.layers.values()].flatMap(layer => layer.strokes)));
    const taken = new Set(), isClose = state.floor.span * this.zoom > 1500;
    let count = 0;
    for (const layer of layers) {
      pen.fillStyle = colourOf(layer.name) === UNUSED ? "#6b727c" : colourOf(layer.name);
      for (const { words, from, to } of layer.texts) {
        const [x, y] = this.toScreen(from), length = distance(from, to) * this.zoom;
        const size = length ? Math.min(length / (0.55 * words.length), 200) : isClose ? 11 : 0, reach = length || 6 * words.length;
        if (size < 6 || x < -reach || y < -reach || x > this.width + reach || y > this.height + reach) continue;
        if (!length) {
          const cells = Array.from({ length: Math.ceil(reach / 20) + 1 }, (_, i) => Math.floor(x / 20) + i)
            .flatMap(column => [0, 1].map(row => `${column} ${Math.floor(y / 8) + row}`));
          if (cells.some(cell => taken.has(cell))) continue;
          cells.forEach(cell => taken.add(cell));
        }
        if (++count > 2000) return;
        pen.save();
        pen.translate(x, y);
        pen.rotate(-Math.atan2(to[1] - from[1], to[0] - from[0]));
        Object.assign(pen, { font: `${Math.round(size)}px sans-serif`, textBaseline: length ? "middle" : "alphabetic" });
        pen.fillText(words, 0, 0, length || undefined);
        pen.restore();
      }
    }
  },

  drawPicture() {
    const pen = this.cleared(this.picture), floor = state.floor, layers = this.layers();
    const used = layers.filter(layer => rolesOf(layer.name).size);
    // What a window leaves unread stays grey.
    for (const layer of layers) if (floor.window || !used.includes(layer)) this.strokes(pen, layer.strokes, UNUSED, 0.8);
    for (const layer of used) this.strokes(pen, strokesIn(floor, layer, floor.window), colourOf(layer.name), 1.5);
    this.texts(pen, layers);
    this.drawn = { corner: this.toDrawing([0, 0]), zoom: this.zoom };
    this.isStale = false;
  },

  rings(pen, rings, { fill, line, width = 1.5, dash = [] }) {
    pen.beginPath();
    for (const ring of rings) {
      ring.forEach((point, i) => pen[i ? "lineTo" : "moveTo"](...this.toScreen(point)));
      if (ring.length > 2) pen.closePath();
    }
    pen.setLineDash(dash);
    if (fill) { pen.fillStyle = fill; pen.fill("evenodd"); }
    if (line) { Object.assign(pen, { strokeStyle: line, lineWidth: width }); pen.stroke(); }
    pen.setLineDash([]);
  },

  mark(pen, point, colour, radius = 4) {
    pen.beginPath();
    pen.arc(...this.toScreen(point), radius, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: colour, lineWidth: 2 });
    pen.stroke();
  },

  paint() {
    if (this.isStale) this.drawPicture();
    const pen = this.cleared(this.canvas), floor = state.floor, times = this.zoom / this.drawn.zoom, red = COLOURS.get("openings");
    if (this.slab) this.rings(pen, this.slab.region.pieces.flat(), { fill: "#f8f0cf" });
    floor.voids.forEach((bay, index) => bay && this.rings(pen, bay.shells,
      floor.voidsOn.has(index) ? { fill: "#fdecec", line: red, width: 3 } : { line: red, width: 2, dash: [4, 3] }));
    pen.drawImage(this.picture, ...this.toScreen(this.drawn.corner), this.width * times, this.height * times);
    if (this.litLayer) this.strokes(pen, this.litLayer.strokes, ACCENT, 2);
    if (this.litRegion) this.rings(pen, this.litRegion.pieces.flat(), { fill: ACCENT + "10", line: ACCENT, width: 2 });
    const corners = this.band ?? floor.window;
    if (corners) this.rings(pen, [windowRing(corners)], { line: OTHER, dash: [8, 4] });
    for (const point of floor.choose ?? []) this.mark(pen, point, OTHER);
    // It would pass for something traced.
    const ruler = tools.name in TRACE_HINTS ? [] : this.ruler;
    this.rings(pen, [ruler], { line: ACCENT, width: 2 });
    for (const point of ruler) this.mark(pen, point, ACCENT, 5);
    paintOverlay(pen);
    if (this.canvas.matches(":focus-visible")) {
      const [x, y] = this.centre, arm = 12 / this.zoom;
      this.rings(pen, [[[x - arm, y], [x + arm, y]], [[x, y - arm], [x, y + arm]]], { line: ACCENT });
    }
  },
};
