"use strict";

// Text goes in as nodes, never as markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function worded(value, { unit, prefixed }) {
  if (value === undefined) return "";
  if (!prefixed || !value) {
    const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
    return `${value.toLocaleString("en", digits)} ${unit}`.trim();
  }
  const rounded = Number(value.toPrecision(3));
  const power = Math.min(Math.max(Math.floor(Math.log10(Math.abs(rounded)) / 3 + 1e-9), -6), 3);
  const prefix = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G"][power + 6];
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${prefix}${unit}`;
}

// Logarithmic where the values span more than a factor of ten.
function scale(values, from, to) {
  let low = Math.min(...values), high = Math.max(...values);
  const log = low > 0 && high > 10 * low, warp = log ? Math.log10 : (value) => value;
  [low, high] = [warp(low), warp(high)];
  const margin = (high - low || Math.abs(low) || 1) * 0.05;
  [low, high] = [low - margin, high + margin];
  const ticks = [];
  if (log) {
    for (let power = Math.floor(low); power <= high; power++)
      for (const digit of high - low > 3 ? [1] : [1, 2, 5]) ticks.push(digit * 10 ** power);
  } else {
    const decade = 10 ** Math.floor(Math.log10((high - low) / 7));
    const step = decade * [1, 2, 5, 10].find((digit) => (high - low) / (digit * decade) <= 7);
    for (let count = 0; count < 9; count++) ticks.push((Math.ceil(low / step) + count) * step);
  }
  return {
    at: (value) => from + ((warp(value) - low) / (high - low)) * (to - from),
    ticks: ticks.filter((tick) => warp(tick) >= low && warp(tick) <= high),
  };
}

// An axis has a label, a unit, and `of(point, built)`.
function drawPlot(plot, points, x, y, colourOf, handlers) {
  const placed = (point, built) => Number.isFinite(x.of(point, built)) && Number.isFinite(y.of(point, built));
  const shown = points.filter((point) => point.figures && placed(point, false));
  if (!shown.length) return plot.replaceChildren(svg("text", { x: 380, y: 220, class: "title" }, "No point to plot"));
  const all = (axis) => shown.flatMap((point) => [axis.of(point, false), axis.of(point, true)]).filter(Number.isFinite);
  const [left, right, top, bottom] = [104, 740, 10, 410];
  const across = scale(all(x), left, right), up = scale(all(y), bottom, top);
  const parts = [
    ...across.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${across.at(tick)} ${top}V${bottom}` }),
      svg("text", { x: across.at(tick), y: bottom + 18, "text-anchor": "middle" }, worded(tick, x)),
    ]),
    ...up.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${left} ${up.at(tick)}H${right}` }),
      svg("text", { x: left - 6, y: up.at(tick) + 4, "text-anchor": "end" }, worded(tick, y)),
    ]),
    svg("text", { class: "title", x: (left + right) / 2, y: 452 }, x.label),
    svg("text", { class: "title", transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)` }, y.label),
  ];
  for (const point of shown.sort((a, b) => a.pareto - b.pareto)) {
    const colour = colourOf(point), cx = across.at(x.of(point, false)), cy = up.at(y.of(point, false));
    const mark = svg("g", { class: "point", "data-id": point.id, stroke: colour, ...handlers(point) });
    if (point.built && placed(point, true)) {
      const end = `${across.at(x.of(point, true))} ${up.at(y.of(point, true))}`;
      mark.append(
        svg("path", { d: `M${cx} ${cy}L${end}` }),
        svg("path", { d: `M${end}m0 -6l6 6l-6 6l-6 -6z`, fill: point.built.passed ? colour : "#fff" }),
      );
    }
    const look = point.pareto ? { r: 6, "stroke-width": 1.5 } : { r: 3.5, opacity: 0.55 };
    mark.append(svg("circle", { cx, cy, fill: point.meets_targets ? colour : "#fff", ...look }));
    parts.push(mark);
  }
  plot.replaceChildren(...parts);
}
