// What stops the job from being written, what stops it from running, and what the user should know.

function faults() {
  const found = tracingFaults(), check = (field, where = "") => field.reading.error && found.push(`${field.label}${where} ${field.reading.error}.`);
  for (const [key, field] of Object.entries(fields)) if (applies(key)) check(field);
  const sides = [fields.column_width, fields.column_depth];
  if (applies("column_width") && sides.some(side => side.changed) && sides.filter(side => side.text.trim()).length === 1) {
    found.push("Give both sides of the point columns, or neither.");
  }
  for (const name of wanted("beam").filter(isEdited)) {
    const { width, depth, default_depth } = beamOf(name), where = ` of the beams on ${quoted([name])}`;
    for (const field of [width, depth]) {
      if (unsizedBeams.has(name) && !field.changed) found.push(`${field.label}${where} is missing.`);
      check(field, where);
    }
    if (depth.value === "drawn") check(default_depth, where);
  }
  if (!state.stages.size) found.push("Tick at least one stage to run.");
  if (state.edge && !start.edge && [...state.floor.layers.keys()].some(name => name.toLowerCase() === "boundary")) {
    found.push("A layer is named “boundary”, so the job cannot name the whole edge. Give its layer the role simple or fixed.");
  }
  for (const name of [...start.layers.keys()].flatMap(wanted).filter(name => nameInJob(name) !== name)) {
    const letters = [...name], isAlike = other => other.length === letters.length
      && letters.every((letter, i) => letter.search(LONE_SURROGATES) === 0 || letter.toLowerCase() === other[i].toLowerCase());
    if ([...state.floor.layers.keys()].some(other => other !== name && isAlike([...other]))) {
      found.push(`The name ${quoted([name])} is damaged, and a job cannot tell it from another. Rename the layer.`);
    }
  }
  return found;
}

function lacks(job) {
  const found = [], open = openQuestions().length;
  if (open) found.push(`${counted(open, "question")} still open. Slabline refuses to run the job until all are settled.`);
  if (!hasLevel()) return [...found, "No level: choose the floor to analyse."];
  if (!hasOutline()) {
    found.push(wanted("outline").length
      ? "No outline: nothing on its layers lies wholly inside the window."
      : "No outline: click the slab, tick the layers that bound it, or trace its edge.");
  }
  if (!(job.support ?? []).some(table => table.type !== "symmetry")) {
    found.push("No supports: give a layer the role column or wall, trace them, or support the whole edge.");
  }
  return found;
}

function hasTypedPlaces(value) {
  if (Array.isArray(value)) return value.some(hasTypedPlaces);
  return isTable(value) && Object.entries(value).some(([key, each]) =>
    (["point", "line", "polygon", "circle"].includes(key) && Array.isArray(each)) || hasTypedPlaces(each));
}

function cautions(slab) {
  const found = tracingCautions(slab), floor = state.floor, across = slab && Math.hypot(...sidesOf(slab.region.box)) * factor();
  if (slab && (across < 1.5 || across > 400)) found.push(`The slab is ${figure(across)} m across. Check the units.`);
  const unsized = wanted("beam").filter(isUnsized);
  if (unsized.length) found.push(`The beams on ${quoted(unsized)} have no size, so the job leaves them out.`);
  const both = wanted("outline").filter(name => wanted("openings").includes(name));
  if (both.length) found.push(`${quoted(both)} both bounds the slab and is cut out of it as openings.`);
  const outside = SELECTABLE.flatMap(wanted).filter(name => {
    const layer = floor.layers.get(name);
    return floor.window && layer && !layer.lost && !strokesIn(floor, layer, floor.window).length;
  });
  if (outside.length) found.push(`Nothing on ${quoted(outside)} lies wholly inside the window.`);
  const voids = [...start.voids.values()], openings = listOf(geometry.openings).filter((_, at) => !voids.includes(at));
  if ((isRescaled() || state.level !== start.level) && hasTypedPlaces({ ...proposal, geometry: [typedOutline(), openings] })) {
    found.push("The job has typed coordinates, which stay as they were. Check them against the new units or level.");
  }
  return found;
}
