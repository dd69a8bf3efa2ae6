// What is wrong, or doubtful, in what is traced.

function tracingFaults() {
  const found = [];
  const columnLayers = wanted("column").map(name => state.floor.layers.get(name)).filter(Boolean);
  const isDrawnToo = thing => footprintAt(middleOf(thing.points), columnLayers) || strokesNear(middleOf(thing.points), spanOf(boxOf(ringOfTraced(thing))), columnLayers)
    .some(stroke => stroke.end - stroke.start === 1 && ringHolds(ringOfTraced(thing), stroke.box));
  const twice = columnLayers.length && traced("column").filter(isDrawnToo).length;
  if (twice) found.push(`${counted(twice, "traced column")} would count twice, being on ${quoted(wanted("column"))} too. Erase, or change the layer's role.`);
  const flush = traced("beam").find(({ size }) => size[1].amount <= fields.thickness.reading.amount);
  if (flush) found.push(`A traced beam of ${sizeWords(flush)} is no deeper than the slab. Erase it, and give its whole depth.`);
  return found;
}

function tracingCautions(slab) {
  const found = [], floor = state.floor;
  if (view.draft.length) found.push(`The ${TRACED[tools.name].noun} that you are tracing is not in the job until you end it.`);
  const others = floors.filter(each => each !== floor && each.traced.length).map(({ title }) => title);
  if (others.length) found.push(`What you traced on ${quoted(others)} stays there, and is not in this job.`);
  const samples = thing => isLine(thing) ? lineSides(thing.points).flatMap(side => [0, 0.25, 0.5, 0.75, 1].map(share => along(side, share)))
    : [middleOf(thing.points), ...ringOfTraced(thing)];
  const off = slab && floor.traced.filter(thing => !samples(thing).some(point => isOn(slab.region, point)));
  for (const [kind, { noun }] of Object.entries(TRACED)) {
    const count = off?.filter(thing => thing.kind === kind).length;
    if (count) found.push(`Off the slab: ${counted(count, `traced ${noun}`)}.`);
  }
  if (!tracedOutline()) return found;
  const layers = SELECTABLE.flatMap(wanted).map(name => floor.layers.get(name)).filter(Boolean), box = slab.region.box;
  const isFar = stroke => !isNearBox(box, stroke.box, spanOf(stroke.box) + spanOf(box) / 20);
  const astray = layers.filter(layer => strokesIn(floor, layer, floor.window).some(isFar)).map(({ name }) => name);
  if (astray.length) found.push(`Shapes on ${quoted(astray)} lie far from the traced slab. Draw a window round it to leave them out.`);
  return found;
}
