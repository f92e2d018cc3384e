"use strict";
// Pan, zoom and collapse for a diagram. Panning is the frame's own scrolling, so touch and keys need no code.

function startDiagram(figure) {
  const frame = figure.querySelector(".frame");
  const address = new URL(location.href);
  const picture = () => frame.querySelector("svg");
  const middle = (element) => {
    const box = element.getBoundingClientRect();
    return { x: box.left + box.width / 2, y: box.top + box.height / 2 };
  };
  const zoomKey = `tholos:zoom:${address.pathname}${figure.dataset.name}`;
  let zoom = 1;

  function resize(wanted) {
    const { width, height } = picture().viewBox.baseVal;
    zoom = Math.min(Math.max(wanted, Math.min(fitting(), 0.1)), 2.5);
    picture().setAttribute("width", width * zoom);
    picture().setAttribute("height", height * zoom);
  }

  function fitting() {
    const { width, height } = picture().viewBox.baseVal;
    return Math.min((frame.clientWidth - 2) / width, (parseFloat(getComputedStyle(frame).maxHeight) - 4) / height, 1);
  }

  function bring(element, to) {
    const at = middle(element);
    frame.scrollBy(at.x - to.x, at.y - to.y);
  }

  /** The point of the picture under `about` stays where it is. */
  function zoomTo(wanted, about = middle(frame)) {
    const before = picture().getBoundingClientRect();
    resize(wanted);
    const after = picture().getBoundingClientRect();
    const shift = (start, size, at) => after[start] + ((at - before[start]) * after[size]) / before[size] - at;
    frame.scrollBy(shift("left", "width", about.x), shift("top", "height", about.y));
    try {
      sessionStorage.setItem(zoomKey, zoom);
    } catch {
      // Without storage, the next page starts at its own zoom.
    }
  }

  function centre() {
    const chosen = frame.querySelector(".selected") || frame.querySelector(".top") || frame.querySelector(".node");
    bring(chosen, middle(frame));
    // The top event stays in sight if it can.
    const depth = chosen.getBoundingClientRect().bottom - picture().getBoundingClientRect().top;
    if (depth <= frame.clientHeight) frame.scrollTop = 0;
  }

  /** On a narrow screen the selected node's panel lies below the diagram, where nobody would see it change. */
  function revealPanel() {
    const panel = document.getElementById("node");
    if (!panel || panel.getBoundingClientRect().top < frame.getBoundingClientRect().bottom) return;
    const refusal = document.querySelector(".errorlist, .notice.error");
    if (refusal) return refusal.scrollIntoView({ block: "center" });
    const arrived = performance.getEntriesByType("navigation")[0]?.type === "navigate";
    if (!arrived || !address.searchParams.has("node") || !["", "#tree"].includes(address.hash)) return;
    scrollBy(0, Math.max(panel.getBoundingClientRect().top - 0.7 * innerHeight, 0));
  }

  async function redraw() {
    const request = new URL(address);
    request.searchParams.set("only-diagram", "");
    const response = await fetch(request);
    if (!response.ok || response.redirected) return location.assign(address);
    frame.innerHTML = await response.text();
    history.replaceState(null, "", address);
    resize(zoom);
  }

  async function toggle(knob) {
    const { toggle: gate } = knob.dataset;
    const wanted = knob.getAttribute("aria-expanded") === "true" ? "shut" : "open";
    for (const list of ["open", "shut"]) {
      const gates = (address.searchParams.get(list) || "").split("-").filter((each) => each && each !== gate);
      address.searchParams.set(list, [...gates, ...(list === wanted ? [gate] : [])].join("-"));
    }
    const at = middle(knob);
    await redraw();
    const again = frame.querySelector(`[data-toggle="${gate}"]`);
    bring(again, at);
    again.focus({ preventScroll: true });
  }

  async function showAll(all) {
    for (const key of ["open", "shut", "all"]) address.searchParams.delete(key);
    if (all) address.searchParams.set("all", "1");
    await redraw();
    centre();
  }

  const tools = {
    in: () => zoomTo(zoom * 1.3),
    out: () => zoomTo(zoom / 1.3),
    fit: () => zoomTo(fitting()),
    all: () => showAll(true),
    few: () => showAll(false),
  };
  for (const button of figure.querySelectorAll("[data-tool]")) {
    button.hidden = false;
    button.addEventListener("click", tools[button.dataset.tool]);
  }

  let drag = null;
  frame.addEventListener("pointerdown", (event) => {
    drag = event.pointerType === "mouse" && !event.button ? { travelled: 0 } : null;
  });
  frame.addEventListener("pointermove", (event) => {
    if (!drag || event.buttons !== 1) return;
    drag.travelled += Math.abs(event.movementX) + Math.abs(event.movementY);
    frame.scrollBy(-event.movementX, -event.movementY);
  });
  frame.addEventListener("dragstart", (event) => event.preventDefault());
  frame.addEventListener("click", (event) => {
    const dragged = drag?.travelled > 5;
    const knob = event.target.closest(".toggle");
    drag = null;
    if (dragged) event.preventDefault();
    else if (knob) toggle(knob);
  });
  frame.addEventListener("keydown", (event) => {
    if (!event.target.matches(".toggle") || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    toggle(event.target);
  });
  frame.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoomTo(zoom * Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 100, 0.2)), event);
    },
    { passive: false },
  );

  let remembered = 0;
  try {
    remembered = Number(sessionStorage.getItem(zoomKey));
  } catch {
    // As above.
  }
  // A bow-tie is read from end to end, so it may shrink further to fit.
  const least = figure.dataset.name ? 0.6 : 0.72;
  resize(remembered || Math.max(Math.min((frame.clientWidth - 18) / picture().viewBox.baseVal.width, 1), least));
  centre();
  // After the browser's own jump to the address's anchor.
  addEventListener("load", () => requestAnimationFrame(revealPanel));
}

// Each diagram on a page brings this script.
for (const figure of document.querySelectorAll(".diagram:not([data-started])")) {
  figure.dataset.started = "";
  startDiagram(figure);
}
