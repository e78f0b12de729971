// Zooming and panning move the layout's viewBox.
const layout = document.getElementById("layout");
const [, , fullWidth, fullHeight] = layout.getAttribute("viewBox").split(" ").map(Number);
const view = layout.viewBox.baseVal;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const pointOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(layout.getScreenCTM().inverse());

function show(x, y, width) {
  const height = (width * fullHeight) / fullWidth;
  layout.setAttribute("viewBox", [clamp(x, 0, fullWidth - width), clamp(y, 0, fullHeight - height), width, height].join(" "));
  layout.style.setProperty("--zoom", fullWidth / width);
}

function zoom(factor, about = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
  const share = clamp(view.width / factor, fullWidth / 12, fullWidth) / view.width;
  show(about.x - (about.x - view.x) * share, about.y - (about.y - view.y) * share, view.width * share);
}

let held = null;
layout.addEventListener("pointerdown", (event) => (held = pointOf(event)));
addEventListener("pointerup", () => (held = null));
layout.addEventListener("pointermove", (event) => {
  if (held) show(view.x + held.x - pointOf(event).x, view.y + held.y - pointOf(event).y, view.width);
});
layout.addEventListener("dblclick", (event) => zoom(2, pointOf(event)));
layout.addEventListener("wheel", (event) => {
  // A plain wheel scrolls the page until the layout has been zoomed.
  if (!event.ctrlKey && view.width >= fullWidth) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.25 : 0.8, pointOf(event));
}, { passive: false });
document.getElementById("zoom-in").onclick = () => zoom(2);
document.getElementById("zoom-out").onclick = () => zoom(0.5);
document.getElementById("names").onclick = () => layout.classList.toggle("bare");
addEventListener("beforeprint", () => show(0, 0, fullWidth));
