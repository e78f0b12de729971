const data = JSON.parse(document.getElementById("data").textContent);
const part = (id) => document.getElementById(id);
const COLOURS = ["#0b62d6", "#d55e00", "#009e73", "#8250df", "#bf8700", "#cc79a7", "#56b4e9", "#57606a"];
const MOST_ROWS = 500, MOST_BOXES = 16;
const SHOWN = {
  all: () => true,
  meeting: (point) => point.meets_targets,
  pareto: (point) => point.pareto,
  built: (point) => point.built,
  refused: (point) => point.reason,
};

const figures = data.figures.map((figure) => ({
  ...figure,
  of: (point, built) => (built ? point.built?.figures : point.figures)?.[figure.key],
}));
const keys = data.keys.map(({ key, unit }) => {
  const numbers = new Map();
  for (const point of data.points)
    if (!Number.isFinite(numbers.get(point.words[key]))) numbers.set(point.words[key], point.values[key]);
  const numeric = [...numbers.values()].some(Number.isFinite), words = [...numbers.keys()];
  const number = (word) => (Number.isFinite(numbers.get(word)) ? numbers.get(word) : Number.MAX_VALUE);
  if (numeric) words.sort((a, b) => number(a) - number(b));
  const rank = new Map(words.map((word, index) => [word, index]));
  return { key, label: key, unit, prefixed: !!unit, numeric, words, rank, hidden: new Set(), of: (point) => point.values[key] };
});
const axes = [...figures, ...keys.filter((key) => key.numeric)];
const state = { chosen: null, order: null, descending: false };

function colourOf(key, word) {
  if (!key) return COLOURS[0];
  const rank = key.rank.get(word);
  return key.words.length > COLOURS.length ? `hsl(${260 - (260 * rank) / key.words.length} 70% 42%)` : COLOURS[rank];
}

function visible() {
  const wanted = SHOWN[part("show").value];
  return data.points.filter((point) => wanted(point) && keys.every(({ key, hidden }) => !hidden.has(point.words[key])));
}

function boxes(key) {
  const toggle = (word) => (event) => {
    key.hidden[event.target.checked ? "delete" : "add"](word);
    draw();
  };
  const swatch = (word) => (key === keys[part("colour").value] ? html("i", { style: `background:${colourOf(key, word)}` }) : "");
  return key.words.map((word) =>
    html("label", {}, html("input", { type: "checkbox", checked: !key.hidden.has(word), onchange: toggle(word) }), " ", swatch(word), word || "default"));
}

function span(key) {
  key.ends ??= [0, key.words.length - 1];
  return ["from", "to"].map((label, end) => {
    const onchange = (event) => {
      key.ends[end] = event.target.selectedIndex;
      key.hidden = new Set(key.words.filter((_, index) => index < key.ends[0] || index > key.ends[1]));
      draw();
    };
    const options = key.words.map((word, index) => html("option", { selected: index === key.ends[end] }, word));
    return html("label", {}, `${label} `, html("select", { onchange }, ...options));
  });
}

function drawFilters() {
  const line = (key) => html("div", {}, html("span", {}, key.label), ...(key.words.length > MOST_BOXES ? span : boxes)(key));
  part("filters").replaceChildren(...keys.map(line));
}

function outcome(point) {
  if (point.reason) return `${point.status}: ${point.reason}`;
  const words = [point.pareto && "front", point.missed.length && `misses ${point.missed.join(", ")}`];
  return [...words, point.built && (point.built.passed ? "built" : "build failed")].filter(Boolean).join("; ");
}

function drawDetail(point) {
  if (!point) return part("detail").replaceChildren(html("p", { class: "quiet" }, "Point at a dot, or click a dot or a row."));
  const row = (tag, ...cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  const stages = point.built ? [false, true] : [false];
  const table = html("table", {}, row("th", "", ...stages.map((built) => (built ? "Built" : "Predicted"))),
    ...figures.filter((figure) => figure.of(point) !== undefined)
      .map((figure) => row("td", figure.label, ...stages.map((built) => worded(figure.of(point, built), figure)))));
  const next = point.built
    ? [html("span", { class: point.built.passed ? "" : "bad", style: "white-space:normal" }, point.built.verdict), " ", html("a", { href: point.built.datasheet }, "Datasheet")]
    : ["To build it, run the sweep again with ", html("code", {}, `--build\u00a0${point.id}`)];
  part("detail").replaceChildren(
    html("p", {}, html("b", {}, Object.values(point.words).filter(Boolean).join(", ") || point.id), html("br"), outcome(point)),
    ...(point.figures ? [table, html("p", {}, ...next)] : []),
  );
}

function choose(point) {
  state.chosen = point;
  for (const node of document.querySelectorAll("[data-id]")) node.classList.toggle("chosen", node.dataset.id === point?.id);
  drawDetail(point);
}

function drawTable(points) {
  const others = figures.filter(({ key }) => !data.objectives.includes(key)).slice(0, 2);
  const columns = [
    ...keys.map((key) => ({ ...key, text: (point) => point.words[key.key], of: (point) => key.rank.get(point.words[key.key]) })),
    ...[...figures.filter(({ key }) => data.objectives.includes(key)), ...others]
      .map((figure) => ({ ...figure, text: (point) => worded(figure.of(point), figure) })),
  ];
  const order = columns.find((column) => column.key === state.order), sign = state.descending ? -1 : 1;
  const place = (point) => (order ? sign * order.of(point) : point.pareto ? 0 : point.meets_targets ? 1 : point.figures ? 2 : 3);
  const last = (value) => (Number.isNaN(value) ? Number.MAX_VALUE : value);
  const sorted = [...points].sort((a, b) => last(place(a)) - last(place(b)));
  const sortBy = (column) => () => {
    state.descending = state.order === column.key && !state.descending;
    state.order = column.key;
    draw();
  };
  const heading = (column) =>
    html("th", {}, html("button", { onclick: sortBy(column) }, column.label, column === order ? (state.descending ? " ↓" : " ↑") : ""));
  const line = (point) =>
    html("tr", { "data-id": point.id, onclick: () => { choose(point); part("detail").scrollIntoView({ block: "nearest" }); } },
      html("td", {}, html("code", {}, point.built ? html("a", { href: point.built.datasheet }, point.id) : point.id)),
      ...columns.map((column) => html("td", {}, column.text(point))),
      html("td", { class: "long" }, outcome(point)));
  part("points").replaceChildren(
    html("tr", {}, html("th", {}, "id"), ...columns.map(heading), html("th")),
    ...sorted.slice(0, MOST_ROWS).map(line),
  );
  const cut = points.length > MOST_ROWS ? `; the table has the first ${MOST_ROWS}` : "";
  part("count").textContent = `${points.length} of ${data.points.length} points${cut}. Click a heading to sort.`;
}

function draw() {
  const points = visible(), key = keys[part("colour").value];
  const handlers = (point) => ({
    onclick: () => choose(point),
    onmouseenter: () => drawDetail(point),
    onmouseleave: () => drawDetail(state.chosen),
  });
  const colour = (point) => colourOf(key, point.words[key?.key]);
  drawPlot(part("plot"), points, axes[part("x").value], axes[part("y").value], colour, handlers);
  drawTable(points);
  choose(state.chosen);
}

for (const [id, choices, first] of [
  ["y", axes, axes.findIndex(({ key }) => key === data.objectives[1])],
  ["x", axes, axes.findIndex(({ key }) => key === data.objectives[0])],
  ["colour", keys, keys.findIndex((key) => !key.numeric)],
]) {
  part(id).append(...choices.map((choice, value) => html("option", { value }, choice.label)));
  part(id).selectedIndex = Math.max(first, 0);
}
for (const id of ["x", "y", "show"]) part(id).addEventListener("change", draw);
part("colour").addEventListener("change", () => { drawFilters(); draw(); });
drawFilters();
draw();
