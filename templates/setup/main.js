// Starts the page, keeps it in step with the state, and saves the job.

function showReadout(slab) {
  const floor = state.floor, say = (head, rest) => $("readout").replaceChildren(element("b", {}, head), element("span", { className: "quiet" }, rest));
  if (!slab) {
    if (!hasLevel() || !hasOutline()) return say("No slab yet", hasLevel() ? "Click inside it on the plan, or trace its edge." : "Choose the floor first.");
    const strokes = outlineStrokes(), extent = strokes.length ? `Its layers span ${sizeText(boxOfStrokes(strokes))}. ` : "";
    return say("Area not known here", `${extent}Click the slab, or save and run slabline inspect.`);
  }
  const { region, area, isNet } = slab, perUnit = factor() / setup.metresPerUnit[state.units];
  const inUnits = state.units !== "m" && `${sidesOf(region.box).map(side => figure(side * perUnit)).join(" × ")} ${state.units}`;
  const inFeet = ["in", "ft", "yd"].includes(state.units) && `${figure(area * (factor() / METRES.ft) ** 2)} ft²`;
  const columns = floor.columns.length && !traced("column").length && `${counted(floor.columns.filter(point => isOn(region, point)).length, "column-like shape")} on it`;
  say(`${sizeText(region.box)}, ${areaText(area)}`, [inUnits, inFeet, isNet ? "net of openings" : "before openings", columns].filter(Boolean).join(" · "));
}

// A column's centre may lie on the very edge.
function isOn(region, [x, y]) {
  const near = spanOf(region.box) / 1000;
  return [[1, 1], [1, -1], [-1, 1], [-1, -1]].some(([right, up]) => surrounds(region, [x + right * near, y + up * near]));
}

function showJob(slab) {
  const wrong = faults(), job = wrong.length ? null : currentJob(), missing = job ? lacks(job) : [];
  const text = job ? tomlOf(job) : "";
  if (text !== $("job").value) [$("job").value, $("done").textContent] = [text, ""];
  $("job").placeholder = "Correct what is marked in red.";
  $("save").disabled = $("copy").disabled = !job;
  const lines = [...wrong.map(each => ["fails", each]), ...[...missing, ...(job ? cautions(slab) : [])].map(each => ["warning", each])];
  if (!lines.length) lines.push(["passes", "Nothing is missing. Check the sizes and loads, then save."]);
  $("problems").replaceChildren(...lines.map(([kind, words]) => element("p", { className: `check ${kind}` }, words)));
}

let pictured = "";

function refresh() {
  view.slab = state.level < 0 ? null : knownSlab();
  for (const show of [...shows, ...floorShows, ...layerRows.map(row => row.show), showNotes]) show();
  for (const part of document.querySelectorAll(".on-floor, #layers")) part.inert = state.level < 0;
  $("fit-slab").disabled = !view.slab && !state.floor.window;
  showReadout(view.slab);
  showJob(view.slab);
  hint();
  // Typing a number need not draw the sheet again.
  const picture = JSON.stringify([state.level, state.floor.window, [...state.hidden], [...state.roles.keys()].map(colourOf)]);
  view.isStale ||= picture !== pictured;
  pictured = picture;
  view.request();
}

function openFloor() {
  const lost = Object.entries(state.floor.leftOut).filter(([, count]) => count).map(([what, count]) => `${count} ${what}`);
  $("left-out").hidden = !lost.length;
  $("left-out").textContent = `This drawing is too large to show in full: the page leaves out ${lost.join(", ")}. Slabline still reads all of it.`;
  Object.assign(view, { ruler: [], litLayer: null });
  listLayers();
  buildFloorLists();
  useTool("pick");
  view.resize();
  view.fit();
}

function save() {
  const address = URL.createObjectURL(new Blob([$("job").value], { type: "application/toml" }));
  element("a", { href: address, download: setup.jobName }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
  $("done").textContent = "See your downloads.";
}

async function copy() {
  try {
    await navigator.clipboard.writeText($("job").value);
    $("done").textContent = "Copied.";
  } catch {
    $("job-box").open = true;
    $("job").focus();
    $("job").select();
    $("done").textContent = "Press Ctrl+C.";
  }
}

// After a fault, the text may not be what the form shows.
addEventListener("error", event => {
  Object.assign($("fault"), { hidden: false, textContent: `This page has failed (${event.message}). Edit the job file in a text editor.` });
  $("save").disabled = $("copy").disabled = true;
  $("job").value = "";
});

document.title = `${setup.title} · Slabline setup`;
$("title").textContent = setup.title;
$("save").append("Save ", element("bdi", {}, setup.jobName));
$("save-note").textContent = `Put it in this page's folder, in place of the ${quoted([setup.jobName])} that init wrote.`;
$("save").onclick = save;
$("copy").onclick = copy;
$("filter").oninput = () => layerRows.forEach(row => row.show());
for (const build of [buildFields, buildQuestions, buildChoices, buildMeasure, buildBeams, buildTraceSizes, listenToPlan, openFloor]) build();
new ResizeObserver(() => view.resize()).observe(view.canvas);
// A stray line far from the plan would leave it a speck.
if (view.slab && spanOf(view.slab.region.box) * view.zoom < 60) view.fit(view.slab.region.box);
document.body.dataset.ready = "";
