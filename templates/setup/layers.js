// The list of layers.

// Strings become text nodes, so no name is ever read as markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function labelled(control, label) {
  control.setAttribute("aria-label", label);
  return control;
}

const option = (value, text = value) => element("option", { value }, text);
const tick = (className, act) => element("input", { type: "checkbox", className, onchange: event => { act(event.target.checked); refresh(); } });

let layerRows = [];

function layerRow(layer) {
  const name = layer.name, isEmpty = !layer.count;
  const role = element("select", { className: "role", disabled: isEmpty }, option("", "not used"), ...SELECTABLE.map(each => option(each)));
  role.onchange = () => { setRole(name, role.value); refresh(); };
  const bounds = tick("bounds", on => setBounding(name, on));
  const hide = tick("hide", on => state.hidden[on ? "add" : "delete"](name));
  const note = element("p", { className: "quiet" }), firstRoles = [...state.roles.get(name)];
  const row = element("div", { className: "layer" },
    element("div", {}, element("bdi", { title: name }, name),
      element("span", { className: "quiet" }, isEmpty ? counted(layer.texts.length, "text") : counted(layer.count, "shape"))),
    element("div", {}, labelled(role, `Role of ${name}`),
      element("label", {}, labelled(bounds, `${name} bounds the slab`), "bounds the slab"),
      element("label", {}, labelled(hide, `hide ${name}`), "hide")),
    note);
  row.onpointerenter = () => { view.litLayer = layer; view.request(); };
  row.onpointerleave = () => { view.litLayer = null; view.request(); };
  layer.firstRoles ??= firstRoles;
  const show = () => {
    const roles = rolesOf(name), chosen = SELECTABLE.find(each => roles.has(each)) ?? "";
    const others = [...roles].filter(each => each !== chosen && each !== "outline");
    const reason = sameMembers([...roles], layer.firstRoles) && reasons.get(name);
    [role.value, bounds.checked, hide.checked] = [chosen, roles.has("outline"), state.hidden.has(name)];
    bounds.disabled = isEmpty || Boolean(tracedOutline());
    role.options[0].textContent = roles.size && !chosen ? "no other" : "not used";
    note.textContent = [others.length && `Also: ${others.join(", ")}.`, reason && `A guess: ${reason}`].filter(Boolean).join(" ");
    row.style.borderLeftColor = colourOf(name);
    row.hidden = !name.toLowerCase().includes($("filter").value.trim().toLowerCase());
  };
  return { row, show };
}

function listLayers() {
  const rank = layer => state.roles.get(layer.name).size ? 0 : layer.count ? 1 : 2, order = new Intl.Collator("en", { numeric: true });
  layerRows = [...state.floor.layers.values()].sort((a, b) => rank(a) - rank(b) || order.compare(a.name, b.name)).map(layerRow);
  $("layers").replaceChildren(...layerRows.map(({ row }) => row));
}
