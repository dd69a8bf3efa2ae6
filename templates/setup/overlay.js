// Draws what is traced over the plan, with members at their true sizes.

function paintTraced(pen, thing, colour) {
  if (isLine(thing)) {
    const sides = lineSides(thing.points), width = thing.size[0].amount / 1000 / factor() * view.zoom;
    view.rings(pen, sides, { line: colour + "55", width: Math.max(width || 0, 4) });
    view.rings(pen, sides, { line: colour });
  } else if (thing.kind === "outline") {
    view.rings(pen, [thing.points], { line: colour, width: 2.5 });
  } else {
    view.rings(pen, [ringOfTraced(thing)], { fill: thing.kind === "column" ? colour + "cc" : "#fdececc0", line: colour, width: 2 });
  }
}

// A square on a corner or a crossing, and a diamond on a line.
function paintSnap(pen, { point: [x, y], on }) {
  const arm = (on === "line" ? 7 : 5) / view.zoom;
  const corners = on === "line" ? [[1, 0], [0, 1], [-1, 0], [0, -1]] : [[1, 1], [-1, 1], [-1, -1], [1, -1]];
  if (on) view.rings(pen, [corners.map(([right, up]) => [x + right * arm, y + up * arm])], { line: ACCENT, width: 2 });
}

function paintOverlay(pen) {
  for (const kind of ["openings", "outline", "beam", "wall", "column"]) for (const thing of traced(kind)) paintTraced(pen, thing, COLOURS.get(kind));
  if (view.litTraced) paintTraced(pen, view.litTraced, ACCENT);
  view.rings(pen, lineSides(view.draft), { line: ACCENT, width: 2 });
  for (const point of view.draft) view.mark(pen, point, ACCENT, point === view.draft[0] ? 5 : 2);
  if (!view.snap) return;
  const last = view.draft.at(-1) ?? (view.ruler.length === 1 && view.ruler[0]);
  if (last) view.rings(pen, [[last, view.snap.point]], { line: ACCENT, dash: [5, 4] });
  paintSnap(pen, view.snap);
}
