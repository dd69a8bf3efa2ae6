// The job to save: the proposal, changed only where the user changed something.

const copyOf = value => JSON.parse(JSON.stringify(value));
const oneOrAll = parts => parts.length === 1 ? parts[0] : parts;
const toMetres = value => Number((value * factor()).toFixed(6));
const toJob = points => points.map(point => point.map(toMetres));
const isRescaled = () => factor() !== start.factor;

// TOML cannot hold half a surrogate pair, so a glob stands for such a name.
const nameInJob = name => name.search(LONE_SURROGATES) < 0 ? name : name.replace(/[[*?]/g, "[$&]").replace(LONE_SURROGATES, "?");

// A place less some layers. A glob that loses one is spelt out.
function keeping(place, isKept) {
  return listOf(place).flatMap(part => layersOfPart(part).every(isKept) ? [part] : layersOfPart(part).filter(isKept).map(nameInJob));
}

// The place with just these layers, and whatever else it held.
function naming(place, names) {
  const had = layersOf(place);
  return [...keeping(place, name => names.includes(name)), ...names.filter(name => !had.includes(name)).map(nameInJob)];
}

function setTables(job, key, tables) {
  if (tables.length) job[key] = tables;
  else if (job[key]?.length) delete job[key];
}

function writeGeometry(table) {
  const floor = state.floor, isMoved = state.level !== start.level;
  fields.scale.writeTo(table, "scale");
  if (fields.scale.changed && table.scale === 1) delete table.scale;
  if (state.level >= 0 && floor.key !== null && (isMoved || (isRescaled() && typeof floor.key === "number"))) {
    table.level = typeof floor.key === "number" ? toMetres(floor.key) : floor.key;
  }
  if (tracedOutline()) table.outline = placeOfTraced(tracedOutline());
  else if (!keepsOutline() || floor.wasPicked) {
    const parts = floor.wasPicked ? wanted("outline").map(nameInJob) : naming(geometry.outline, wanted("outline"));
    // An empty list is refused, where no key would let the layer standard choose.
    if (!parts.length && floor.pick) delete table.outline;
    else if (geometry.outline !== undefined || !keepsOutline()) table.outline = oneOrAll(parts);
  }
  for (const key of ["window", "choose"]) {
    if (!floor[key]) delete table[key];
    else if (floor[key] !== start[key] || isRescaled()) table[key] = oneOrAll(toJob(floor[key]));
  }
  if (!keepsOpenings() || (isRescaled() && floor.voidsOn.size)) {
    const voids = [...start.voids.values()], others = listOf(geometry.openings).filter((_, at) => !voids.includes(at));
    const rings = [...floor.voidsOn].sort((a, b) => a - b).flatMap(index => floor.voids[index].shells);
    const polygons = [...rings.map(ring => ({ polygon: toJob(ring) })), ...traced("openings").map(placeOfTraced)];
    table.openings = oneOrAll([...naming(others, wanted("openings")), ...polygons]);
  }
  // Positions are right only in the unit that the page shows.
  if (state.units !== start.units || floor.window !== start.window || floor.choose !== start.choose || floor.traced.length) table.units = state.units;
  const open = openQuestions();
  if (sameMembers(open, listOf(geometry.questions))) return;
  if (open.length) table.questions = open;
  else delete table.questions;
}

function writeMember(table, isNew, layers) {
  if (table.type !== "column" && table.type !== "wall") return;
  fields[`${table.type}_height`].writeTo(table, "height", isNew);
  if (table.type === "wall") return fields.wall_thickness.writeTo(table, "thickness", isNew);
  const sides = [fields.column_width, fields.column_depth];
  if (!layers.some(hasPoints)) {
    // Slabline refuses a size where it has only footprints.
    if (layers.length && !sameMembers(wanted("column"), start.layers.get("column"))) ["size", "diameter"].forEach(key => delete table[key]);
  } else if (sides.some(side => side.changed) || (isNew && !table.size)) {
    delete table.size;
    if (sides.some(side => side.value === undefined)) return;
    table.size = sides.map(side => side.value);
    delete table.diameter;
  }
}

function writeSupports(job) {
  const tables = [];
  for (const table of job.support ?? []) {
    if (isEdge(table) && state.edge !== start.edge) {
      const { twist, hold_down, anchorage, ...shared } = table;
      if (state.edge) tables.push({ ...shared, type: state.edge });
      continue;
    }
    if (SUPPORTS.includes(table.type)) {
      const names = wanted(table.type), had = layersOf(table.on), kept = had.filter(name => names.includes(name));
      if (kept.length < had.length) table.on = oneOrAll(keeping(table.on, name => names.includes(name)));
      if (!listOf(table.on).length) continue;
      writeMember(table, false, kept);
    }
    tables.push(table);
  }
  for (const type of SUPPORTS) {
    const added = wanted(type).filter(name => !start.layers.get(type).includes(name));
    if (!added.length) continue;
    // Layers of one kind are read together, so that a column drawn on two of them is one column.
    const plain = ["on", "type", "height", "size", "thickness"];
    const isPlain = table => table.type === type && layersOf(table.on).length && Object.keys(table).every(key => plain.includes(key));
    const old = tablesOf(proposal, type).length === 1 && tables.find(isPlain), table = old || { on: [], type };
    const layers = [...layersOf(table.on), ...added];
    table.on = oneOrAll([...listOf(table.on), ...added.map(nameInJob)]);
    writeMember(table, true, layers);
    if (!old) tables.push(table);
  }
  if (state.edge && !start.edge) tables.push({ on: "boundary", type: state.edge });
  setTables(job, "support", tables);
}

const isEdited = name => Object.values(beamOf(name)).some(field => field.changed);
const isUnsized = name => unsizedBeams.has(name) && !isEdited(name);

function writeBeams(job) {
  const names = wanted("beam"), stays = name => names.includes(name) && !isEdited(name);
  const sized = (table, name, isNew) => {
    const own = { ...table, on: nameInJob(name) };
    for (const [key, field] of Object.entries(beamOf(name))) field.writeTo(own, key, isNew);
    if (own.depth !== "drawn") delete own.default_depth;
    return own;
  };
  const tables = (job.beam ?? []).flatMap(table => {
    if (layersOf(table.on).every(stays)) return [table];
    const rest = keeping(table.on, stays), edited = layersOf(table.on).filter(name => names.includes(name) && isEdited(name));
    return [...(rest.length ? [{ ...table, on: oneOrAll(rest) }] : []), ...edited.map(name => sized(table, name, false))];
  });
  const added = names.filter(name => !start.layers.get("beam").includes(name) && !isUnsized(name));
  setTables(job, "beam", [...tables, ...added.map(name => sized({}, name, true))]);
}

function writeValues(job) {
  for (const key of ["thickness", "concrete", "steel", "cover"]) if (fields[key].changed) fields[key].writeTo(job.slab ??= {}, key);
  for (const [name, title] of [["dead", "finishes"], ["live", "imposed"]]) {
    if (!fields[name].changed) continue;
    if (!uniformLoad(job, name)) (job.load ??= []).push({ name: title, pressure: 0, case: name });
    fields[name].writeTo(uniformLoad(job, name), "pressure");
  }
  if (state.code !== start.code) {
    (job.design ??= {}).code = state.code;
    if (!state.code) delete job.design.code;
  }
  if (!sameMembers([...state.stages], start.stages)) (job.analysis ??= {}).run = allStages().filter(name => state.stages.has(name));
}

const allStages = () => [...new Set([...STAGES.keys(), ...start.stages])];

// Only once `faults` finds none.
function currentJob() {
  const job = copyOf(proposal);
  writeGeometry(job.geometry ??= {});
  writeSupports(job);
  writeBeams(job);
  writeTracedMembers(job);
  writeValues(job);
  return job;
}
