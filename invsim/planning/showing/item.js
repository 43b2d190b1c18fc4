
// The search box and the picture of one item. Users' text is only ever appended, never parsed.
const plan = JSON.parse(document.getElementById("data").textContent);
const [INK, BLUE, ORANGE, GREY] = ["#1c2127", "#0072b2", "#d55e00", "#59626c"];
const MOST_MATCHES = 6;

function filled(element, attributes, content) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...content);
  return element;
}
const tag = (name, attributes, ...content) => filled(document.createElement(name), attributes, content);
const shape = (name, attributes, ...content) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, content);
const numbersOf = (text) => text.split(",").map((cell) => (cell ? Number(cell) : NaN));
const written = (value, digits = 12) => value.toLocaleString("en", { maximumSignificantDigits: digits });

// A step of 1, 2 or 5 times a power of ten, which gives at most five of them.
function tickStep(largest) {
  const power = 10 ** Math.floor(Math.log10(largest / 5));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => 5 * step >= largest);
}

// It is drawn at the screen's own width, so that its letters keep their size on a phone.
function picture(row, item) {
  const demand = numbersOf(plan.demand[row]), now = demand.length;
  const { forecast, forecast_sd: sd, order_up_to: level } = item;
  const largest = Math.max(...[...demand, forecast + sd, level].filter(Number.isFinite), 0) || 1;
  const step = tickStep(largest), steps = Math.ceil(largest / step);
  const ticks = Array.from({ length: steps + 1 }, (_, k) => k * step);
  const width = Math.min(section.clientWidth, 860), height = 280, top = 10, bottom = height - 26;
  const left = 14 + 7 * Math.max(...ticks.map((tick) => written(tick).length));
  const end = now + Math.max(plan.covers[row], now / 12);
  const x = (period) => left + ((width - left - 4) * period) / end;
  const y = (units) => bottom - ((bottom - top) * units) / (steps * step);
  const box = (from, to, low, high, look) =>
    shape("rect", { x: x(from), width: x(to) - x(from), y: y(high), height: y(low) - y(high), ...look });
  const rule = (from, units, look) =>
    shape("line", { x1: x(from), x2: x(end), y1: y(units), y2: y(units), ...look });
  const label = (text, across, down, anchor) =>
    shape("text", { x: across, y: down, "text-anchor": anchor, "font-size": 12, fill: GREY }, text);

  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", style: `max-width: ${width}px` });
  svg.setAttribute("aria-label", `History, forecast and level of ${plan.names[row]}`);
  for (const tick of ticks) {
    svg.append(rule(0, tick, { stroke: "#dde1e6" }), label(written(tick), left - 6, y(tick) + 4, "end"));
  }
  for (const period of numbersOf(plan.outOfStock[row]).filter(Number.isFinite)) {
    svg.append(box(period, period + 1, 0, steps * step, { class: "out", fill: ORANGE, opacity: 0.22 }));
  }
  demand.forEach((units, period) => {
    const isBlank = Number.isNaN(units);
    const bar = isBlank ? box(period, period + 1, 0, steps * step, { class: "blank", fill: GREY, opacity: 0.14 })
      : box(period + 0.1, period + 0.9, 0, units, { class: "demand", fill: GREY });
    bar.append(shape("title", {}, `${plan.periods[period]}: ${isBlank ? "no record" : written(units)}`));
    svg.append(bar);
  });
  if (Number.isFinite(forecast + sd)) {
    svg.append(box(now, end, Math.max(forecast - sd, 0), forecast + sd, { fill: BLUE, opacity: 0.2 }));
    svg.append(rule(now, forecast, { stroke: BLUE, "stroke-width": 2.5 }));
  }
  if (Number.isFinite(level)) {
    svg.append(rule(0, level, { class: "level", stroke: INK, "stroke-width": 1.5, "stroke-dasharray": "6 4" }));
  }
  svg.append(label(plan.periods[0], x(0), height - 8, "start"));
  if (now > 1) svg.append(label(plan.periods[now - 1], x(now), height - 8, "end"));
  return svg;
}

function legend(row) {
  const key = (mark, colour, text) =>
    tag("span", { style: "display: inline-block; margin-right: 1.2em" },
      tag("span", { style: `color: ${colour}` }, mark), ` ${text}`);
  const periods = plan.covers[row] === 1 ? "1 period" : `${plan.covers[row]} periods`;
  return tag("p", { class: "below" },
    key("■", GREY, "history"),
    numbersOf(plan.demand[row]).includes(NaN) ? key("■", "#dfe1e3", "no record") : "",
    plan.outOfStock[row] ? key("■", "#f2c4a0", "out of stock") : "",
    key("━", BLUE, "forecast a period, ± 1 sd"),
    key("╍", INK, `level, which covers ${periods}`));
}

const search = tag("input", { type: "search", placeholder: "Search the items", "aria-label": "Search the items" });
const matches = tag("p", { id: "matches", "aria-live": "polite" });
const view = tag("div", { id: "chosen" });
const section = tag("section", { id: "item" }, search, matches, view);
let chosen, origin; // The row that is drawn, and the link in a table that led to it.

function showItem(row) {
  chosen = row;
  if (row === undefined) return view.replaceChildren();
  const numbers = numbersOf(plan.numbers[row]);
  const item = Object.fromEntries(plan.columns.map((name, k) => [name, numbers[k]]));
  const facts = plan.columns.flatMap((name, k) => Number.isNaN(numbers[k]) ? [] :
    `${plan.headings[k]} ${written(numbers[k], name.startsWith("forecast") && numbers[k] < 1000 ? 3 : 12)}`);
  view.replaceChildren(
    tag("h3", { style: "margin-top: 0.6em" }, plan.names[row]),
    tag("p", {}, plan.descriptions[row]),
    tag("p", {}, facts.map((fact) => fact.replaceAll(" ", "\u00a0")).join(" · ")),
    plan.notes[row] ? tag("p", { class: "note" }, plan.notes[row]) : "",
    picture(row, item),
    legend(row),
    origin ? filled(button(["↓ Back to the list"], backToList), { class: "back" }, []) : "");
}

// Accents and capitals are ignored. These few letters have no accent that could be taken off.
const SPELLED = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i" };
const bare = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f]/g, "").replace(/[ßæœøłđı]/g, (x) => SPELLED[x]);
const link = (row, text = plan.names[row]) => tag("a", { href: `#item-${row + 1}` }, text);

// Every word must occur in the name or description. A name that is typed in full comes first.
const labels = plan.names.map((name, row) => `${name} ${plan.descriptions[row]}`.trim());
const [bareNames, bareLabels] = [plan.names.map(bare), labels.map(bare)];
function find() {
  const typed = bare(search.value).trim(), words = typed.split(/\s+/);
  const rows = bareLabels.flatMap((text, row) => (typed && words.every((word) => text.includes(word)) ? row : []));
  rows.sort((a, b) => (bareNames[b] === typed) - (bareNames[a] === typed));
  const links = rows.slice(0, MOST_MATCHES).map((row) => link(row, labels[row]));
  const more = rows.length > MOST_MATCHES ? `and ${written(rows.length - MOST_MATCHES)} more` : "";
  matches.replaceChildren(...links, rows.length || !typed ? more : "No item matches.");
  showItem(rows[0]);
}

function backToList() {
  origin?.focus();
  (origin ?? section).scrollIntoView({ block: "center" });
}

function follow(hash) {
  const row = Number(/^#item-(\d+)$/.exec(hash)?.[1]) - 1;
  if (!(row in plan.names)) return;
  showItem(row);
  view.scrollIntoView({ block: "nearest" });
}

// The rows past the first thousand are made only when the table is sorted.
for (const [name, rows] of Object.entries(plan.moreRows).filter(([, rows]) => rows.length)) {
  const table = document.querySelector(`#${name} table`), { cells } = table.tBodies[0].rows[0];
  const cell = (content, column) => {
    const made = cells[column].cloneNode();
    delete made.dataset.value;
    made.classList.toggle("wraps", (content.textContent ?? content).length > 28);
    if (content && !made.matches(".stub")) made.dataset.value = content.replaceAll(",", "");
    return filled(made, {}, [content]);
  };
  moreRows.set(table, () => rows.map(([row, ...texts]) => tag("tr", {}, ...[link(row), ...texts].map(cell))));
}

document.querySelector("header").after(section);
search.addEventListener("input", find);
// However many items have been looked at, they take one step of the history, so Back finds the list.
addEventListener("click", (event) => {
  const clicked = event.target.closest('a[href^="#item-"]');
  if (!clicked) return;
  event.preventDefault();
  if (clicked.closest("td")) origin = clicked;
  location[location.hash ? "replace" : "assign"](clicked.hash);
  follow(clicked.hash);
});
// The picture moves the list down, so the place that the browser remembers would be wrong.
history.scrollRestoration = "manual";
addEventListener("hashchange", () => (location.hash ? follow(location.hash) : backToList()));
addEventListener("resize", () => showItem(chosen));
follow(location.hash);
