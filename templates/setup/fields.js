// Typed values, and their checks. The limits are those of a job file.

const METRES = { mm: 0.001, cm: 0.01, m: 1, in: 0.0254, ft: 0.3048 };
const KPA = { kPa: 1, "kN/m2": 1, "kN/m²": 1, psf: 0.04788026 };
const KINDS = {
  size: { unit: "mm", units: METRES, least: 1, most: 20000 },
  cover: { unit: "mm", units: METRES, least: 0, most: 1000 },
  height: { unit: "m", units: METRES, least: 0.001, most: 100 },
  length: { unit: "m", units: METRES, least: 0.001, most: 10000 },
  pressure: { unit: "kPa", units: KPA, least: 0, most: 10000 },
  scale: { unit: "", units: {}, least: 1e-4, most: 1e4 },
  grade: { unit: "" },
};

// Gives { value } as the job takes it, with its `amount` in the kind's own unit; or { error }.
function parsed(text, kind) {
  if (!kind.units) return { value: text };
  const feet = kind.units === METRES && /^(\d+)\s*(?:'|ft)(?:[\s-]*(\d+(?:\.\d+)?)\s*(?:"|in))?$/i.exec(text);
  if (feet && !/ft$/i.test(text)) return parsed(`${12 * feet[1] + Number(feet[2] ?? 0)} in`, kind);
  const match = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*([a-z]\S*)?$/i.exec(text);
  if (!match) return { error: "is not a number" };
  const [, digits, typedUnit] = match;
  if (/^\+?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    return { error: `could be ${digits.replace(",", ".")} or ${digits.replace(",", "")}: type one of those` };
  }
  const number = Number(digits.replace(",", ".")), known = Object.keys(kind.units);
  const unit = typedUnit ? known.find(name => name.toLowerCase() === typedUnit.toLowerCase()) : kind.unit;
  if (unit === undefined) return { error: known.length ? `takes only ${known.join(", ")}` : "is not a number" };
  const amount = unit === kind.unit ? number : number * kind.units[unit] / kind.units[kind.unit];
  if (!(amount >= kind.least && amount <= kind.most)) return { error: `must be from ${kind.least} to ${kind.most} ${kind.unit}`.trim() };
  return { value: unit === kind.unit ? number : `${number} ${unit}`, amount };
}

class Field {
  // Options: `optional`, `drawn` (it takes that word), `list` (of suggestions), `hint` (shown while empty), `topic`.
  constructor(label, kind, start, options = {}) {
    Object.assign(this, { label, kind: KINDS[kind], given: start }, options);
    // Measured properties are a table, which stays unless a grade is typed.
    if (isTable(start)) this.hint = "as in the job";
    this.text = this.start = start === undefined || isTable(start) ? "" : String(start);
  }

  get changed() { return this.text.trim() !== this.start.trim(); }

  get reading() {
    const text = this.text.trim();
    if (!this.changed) return { amount: parsed(text, this.kind).amount, value: this.given };
    if (!text) return this.optional ? {} : { error: "is missing" };
    return this.drawn && text.toLowerCase() === "drawn" ? { value: "drawn" } : parsed(text, this.kind);
  }

  get value() { return this.reading.value; }

  // An untouched field leaves the table as it was, unless that is new.
  writeTo(table, key, isNew = false) {
    if (!this.changed && !isNew) return;
    if (this.value === undefined) delete table[key];
    else table[key] = this.value;
  }
}
