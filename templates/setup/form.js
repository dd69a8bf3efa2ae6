// The questions, and the sections of the form. Each part is built once, and gives a function that shows the state.

const shows = [];

function fieldRow(field, properties) {
  const input = element("input", { type: "text", value: field.text, placeholder: field.hint ?? "", autocomplete: "off", spellcheck: false, ...properties });
  const list = field.drawn ? "drawn" : field.list, error = element("span", { className: "error" });
  if (list) input.setAttribute("list", `list-${list}`);
  input.oninput = () => { field.text = input.value; settle(field.topic); refresh(); };
  const row = element("label", { className: "row" }, field.label, input, element("span", { className: "quiet" }, field.kind.unit), error);
  const show = (isShown = true) => {
    if (input.value !== field.text) input.value = field.text;
    error.textContent = field.reading.error ? `This ${field.reading.error}.` : "";
    input.setAttribute("aria-invalid", Boolean(field.reading.error));
    row.hidden = !isShown;
  };
  return { row, show, input };
}

function buildFields() {
  const places = {
    units: ["scale"], section: ["thickness", "cover", "concrete", "steel"], loads: ["dead", "live"],
    supports: ["column_width", "column_depth", "column_height", "wall_thickness", "wall_height"],
  };
  for (const [place, keys] of Object.entries(places)) {
    for (const key of keys) {
      const { row, show } = fieldRow(fields[key], { id: key });
      $(`fields-${place}`).append(row);
      shows.push(() => show(applies(key)));
    }
  }
  $("list-concrete").append(...setup.codes.map(code => option(code[1])));
  $("list-steel").append(...setup.codes.map(code => option(code[2])));
}

function buildQuestions() {
  for (const question of state.questions) {
    const section = $(`section-${question.topic}`);
    const goTo = element("button", { onclick: () => {
      section.scrollIntoView();
      (section.querySelector("select") ?? section.querySelector("input"))?.focus();
    } }, question.topic);
    for (const [place, ...lead] of [[$("questions"), goTo], [section.querySelector(".asked")]]) {
      const box = tick("answer", on => { question.answered = on; }), words = element("span");
      const row = element("div", {}, ...lead, element("bdi", {}, question.text), element("label", {}, box, words));
      row.dataset.topic = question.topic;
      place.append(row);
      shows.push(() => {
        [box.checked, box.disabled] = [isSettled(question), !canSettle(question)];
        words.textContent = box.disabled ? `choose the ${question.topic} first` : box.checked ? "settled" : "as shown is right";
        row.className = `check ${box.checked ? "passes" : "warning"}`;
      });
    }
  }
  $("section-other").hidden = !state.questions.some(({ topic }) => topic === "other");
}

function buildChoices() {
  const bind = (id, options, topic) => {
    $(id).append(...options);
    $(id).onchange = () => { state[id] = $(id).value; settle(topic); refresh(); };
    shows.push(() => { $(id).value = state[id]; });
  };
  bind("units", Object.keys(setup.metresPerUnit).map(unit => option(unit)), "units");
  bind("edge", [], "supports");
  const codes = new Set([...setup.codes.map(code => code[0]), start.code].filter(Boolean));
  bind("code", [option("", "that of the concrete"), ...[...codes].map(code => option(code))]);
  for (const name of allStages()) {
    const box = Object.assign(tick("stage", on => state.stages[on ? "add" : "delete"](name)), { value: name, checked: state.stages.has(name) });
    $("stages").append(element("label", {}, box, `${name} `, element("span", { className: "quiet" }, STAGES.get(name) ?? "")));
  }
  const unchosen = Object.assign(option(-1, geometry.level === undefined ? "choose…" : `as in the job: ${geometry.level}`), { disabled: true });
  $("level").append(...(start.level < 0 ? [unchosen] : []), ...floors.map((floor, index) => option(index, floor.title)));
  $("level").value = state.level;
  $("level").onchange = () => { setLevel(Number($("level").value)); openFloor(); };
  $("section-level").hidden = floors[0].key === null && !state.questions.some(({ topic }) => topic === "level");
  $("candidate").onchange = () => { pick(state.floor.candidates[$("candidate").value]); refresh(); };
  $("clear-pick").onclick = () => { forgetPick(); refresh(); };
  $("clear-window").onclick = () => { setWindow(null); refresh(); };
}

function buildMeasure() {
  const field = new Field("Its true length", "length", undefined, { optional: true }), { row, show, input } = fieldRow(field, { id: "true_length" });
  $("fields-measure").append(row);
  $("apply-measure").onclick = () => {
    const [units, scale] = unitsFor(field.reading.amount);
    [state.units, fields.scale.text] = [units, String(scale)];
    settle("units");
    refresh();
  };
  input.onkeydown = event => { if (event.key === "Enter") $("apply-measure").click(); };
  shows.push(() => {
    const drawn = view.ruler.length === 2 && distance(...view.ruler);
    if (!drawn) field.text = "";
    show();
    $("measured").hidden = !drawn;
    $("apply-measure").disabled = !field.reading.amount;
    $("measure-note").textContent = drawn
      ? `The line is ${figure(drawn)} as drawn, and ${figure(drawn * factor())} m with these units.`
      : "Unsure? Use Measure on a length that you know.";
  });
}

function buildBeams() {
  const blocks = new Map();
  shows.push(() => {
    const names = wanted("beam");
    for (const name of names.filter(each => !blocks.has(each))) {
      const rows = Object.entries(beamOf(name)).map(([key, field]) => ({ key, ...fieldRow(field, { name: key }) }));
      const block = labelled(element("div", { className: "beam" }, element("h3", {}, "Layer ", element("bdi", {}, name)), ...rows.map(({ row }) => row)), `Beams on ${name}`);
      block.setAttribute("role", "group");
      blocks.set(name, { block, rows });
      $("beams").append(block);
    }
    for (const [name, { block, rows }] of blocks) {
      block.hidden = !names.includes(name);
      for (const { key, show } of rows) show(key !== "default_depth" || beamOf(name).depth.value === "drawn");
    }
    $("beams-note").textContent = [tracedWords("beam"), names.length && "A number, or “drawn” to read it from the faces and labels."].filter(Boolean).join(" ")
      || "None. Give a layer the role beam, or trace them.";
  });
}

let floorShows = [];

function buildFloorLists() {
  const floor = state.floor, options = floor.candidates.map((_, index) => option(index, ""));
  $("candidate").replaceChildren(Object.assign(option(-1, options.length ? "none picked" : "none found"), { disabled: true }), ...options);
  let wordedAt;
  floorShows = [() => {
    if (wordedAt !== factor()) options.forEach((each, index) => { each.textContent = candidateText(floor.candidates[index]); });
    wordedAt = factor();
    $("candidate").value = floor.candidates.indexOf(floor.pick);
    $("candidate").disabled = Boolean(tracedOutline());
  }];
  $("voids").replaceChildren();
  floor.voids.forEach((bay, index) => {
    if (!bay) return;
    const box = Object.assign(tick("void", () => switchVoid(index)), { value: index }), words = element("span"), row = element("label", {}, box, words);
    row.onpointerenter = box.onfocus = () => { view.litRegion = bay; view.request(); };
    row.onpointerleave = box.onblur = () => { view.litRegion = null; view.request(); };
    $("voids").append(row);
    floorShows.push(() => {
      box.checked = floor.voidsOn.has(index);
      const isOff = view.slab && !surrounds(view.slab.region, bay.inside[0]);
      words.textContent = `Crossed bay ${index + 1}, ${sizeText(bay.box)}${isOff && !box.checked ? ", off the slab" : ""}`;
    });
  });
}

function showNotes() {
  const floor = state.floor, on = role => quoted(wanted(role)), sentences = (id, ...parts) => { $(id).textContent = parts.filter(Boolean).join(" "); };
  sentences("outline-note", tracedOutline() && "Bounded by the edge that you traced.",
    tracedOutline()?.replaced.window && !floor.window && "The window was removed.",
    on("outline") && `Bounded by ${on("outline")}.`, typedOutline().length && "The job has a typed outline.",
    floor.window && `Only what is wholly inside the window of ${sizeText(boxOf(floor.window))} is read.`);
  [$("clear-pick").hidden, $("clear-window").hidden] = [!floor.choose, !floor.window];
  const typed = (proposal.support ?? []).filter(table => !isEdge(table) && (table.type === "spring" || !layersOf(table.on).length)).length;
  const supports = SUPPORTS.filter(on).map(role => `${role[0].toUpperCase()}${role.slice(1)}: ${on(role)}.`);
  sentences("supports-note", ...supports, !supports.length && "No layer is a support.", tracedWords("column", "wall"),
    typed && `The job has ${typed} more, kept as written.`,
    applies("column_width") && !fields.column_width.text.trim() && !tablesOf(proposal, "column").some(table => table.diameter || table.size)
      && "Points with no size are rigid pins.");
  const typedOpenings = listOf(geometry.openings).filter(part => !layersOfPart(part).length).length - start.voids.size;
  sentences("openings-note", on("openings") ? `On ${on("openings")}.` : "No layer has the role openings.", tracedWords("openings"),
    typedOpenings && `The job has ${typedOpenings} more, kept as written.`, floor.voids.length && "Tick or click each crossed bay that is an opening.");
  const loads = (proposal.load ?? []).length - ["dead", "live"].filter(name => uniformLoad(proposal, name)).length, zones = proposal.zone?.length;
  sentences("loads-note", proposal.slab?.self_weight === false ? "The slab's own weight is left out." : "The slab's own weight is added.",
    loads && `The job has ${counted(loads, "other load")}, which act${loads === 1 ? "s" : ""} as well.`, zones && `It has ${counted(zones, "zone")}, kept as written.`);
}
