// Writes a job as TOML.

const REMARKS = new Map(Object.entries({
  window: "m", choose: "m", thickness: "mm", cover: "mm", size: "mm", width: "mm", depth: "mm", default_depth: "mm",
  height: "m", pressure: "kPa", questions: "Slabline refuses the job until these are settled and removed",
}));
const LONE_SURROGATES = /\p{Cs}/gu;

const isTable = value => typeof value === "object" && value !== null && !Array.isArray(value);

function tomlString(text) {
  // What cannot be seen, or would turn the line round in an editor, is spelt out.
  const escaped = text.replace(LONE_SURROGATES, "\ufffd").replace(/["\\]/g, "\\$&").replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, letter => {
    const code = letter.codePointAt(0).toString(16);
    return code.length > 4 ? "\\U" + code.padStart(8, "0") : "\\u" + code.padStart(4, "0");
  });
  return `"${escaped}"`;
}

const tomlKey = key => /^[\w-]+$/.test(key) ? key : tomlString(key);

function tomlValue(value) {
  if (typeof value === "string") return tomlString(value);
  if (Array.isArray(value)) return `[${value.map(tomlValue).join(", ")}]`;
  if (isTable(value)) return `{ ${Object.entries(value).map(([key, each]) => `${tomlKey(key)} = ${tomlValue(each)}`).join(", ")} }`;
  if (typeof value !== "boolean" && !Number.isFinite(value)) throw new Error(`${value} cannot be written in a job`);
  return String(value);
}

function tomlLine([key, value]) {
  let text = tomlValue(value);
  if (Array.isArray(value) && text.length > 100) text = `[\n${value.map(each => `    ${tomlValue(each)},\n`).join("")}]`;
  const remark = (typeof value !== "string" || key === "questions") && REMARKS.get(key);
  return `${tomlKey(key)} = ${text}${remark ? `    # ${remark}` : ""}`;
}

function tomlOf(job) {
  const top = ["# Written by Slabline's setup page."], tables = [];
  for (const [key, value] of Object.entries(job)) {
    const add = (heading, table) => tables.push("", heading, ...Object.entries(table).map(tomlLine));
    if (isTable(value)) add(`[${tomlKey(key)}]`, value);
    else if (Array.isArray(value) && value.length && value.every(isTable)) value.forEach(table => add(`[[${tomlKey(key)}]]`, table));
    else top.push(tomlLine([key, value]));
  }
  return [...top, ...tables, ""].join("\n");
}
