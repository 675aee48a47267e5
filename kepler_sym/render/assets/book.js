"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// Set inline, where KaTeX lets a long formula wrap after its relations and signs.
const typeset = new Map();
for (const span of all(".math")) {
  const style = span.closest(".formula, .stacked td:nth-child(2)") ? "\\displaystyle " : "";
  const source = style + span.textContent;
  if (typeset.has(source)) {
    span.replaceChildren(typeset.get(source).cloneNode(true));
  } else {
    katex.render(source, span, { throwOnError: false, strict: false });
    typeset.set(source, span.firstChild);
  }
}

// What cannot wrap is shrunk, but to no less than a caption's size; past that it scrolls sideways.
// Reading every width before changing any keeps this to one reflow.
const SMALLEST = 0.84;
function fit() {
  const spans = all("main .math");
  const scrolled = spans.map((span) => span.scrollLeft);
  for (const span of spans) {
    span.style.fontSize = "";
    span.classList.remove("overlong");
  }
  const scales = spans.map((span) => {
    const holder = span.closest(".formula, p, td, th, li, figcaption, h1, h2, h3, h4, label, div");
    const padding = getComputedStyle(holder);
    const room = holder.clientWidth - parseFloat(padding.paddingLeft) - parseFloat(padding.paddingRight);
    const widest = Math.max(...all(".katex-html > span", span).map((piece) => piece.offsetWidth));
    return room > 0 && widest > room + 1 ? (0.97 * room) / widest : 1;
  });
  spans.forEach((span, i) => {
    if (scales[i] < 1) span.style.fontSize = `${Math.max(scales[i], SMALLEST)}em`;
    if (scales[i] < SMALLEST) span.classList.add("overlong");
  });
  spans.forEach((span, i) => {
    if (scrolled[i]) span.scrollLeft = scrolled[i];
  });
}

let pending;
function fitSoon() {
  cancelAnimationFrame(pending);
  pending = requestAnimationFrame(fit);
}
addEventListener("resize", fitSoon);
addEventListener("toggle", fitSoon, true);
document.fonts.addEventListener("loadingdone", fitSoon);
fitSoon();

function unfold(open) {
  for (const steps of all(".routine")) steps.open = open;
}
document.getElementById("unfold")?.addEventListener("change", (event) => unfold(event.target.checked));
addEventListener("beforeprint", () => unfold(true));

// A link may lead to a step that is folded away.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  const folds = all("details:not([open])").filter((fold) => fold.contains(target));
  for (const fold of folds) fold.open = true;
  return folds.length ? target : null;
}

// Back returns to the link that was followed. A browser would go to the last heading that was jumped to.
const links = all('main a[href^="#"]');
addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (!link) return;
  const isInView = (each) => each.checkVisibility() && each.getBoundingClientRect().top >= 0;
  const mark = links.includes(link) && !link.closest("nav") ? link : all("main .tag").find(isInView);
  if (mark) history.replaceState({ link: links.indexOf(mark), top: mark.getBoundingClientRect().top }, "");
  reveal(link.hash);
  link.closest("dialog")?.close();
});
addEventListener("hashchange", () => {
  const left = history.state;
  history.replaceState(null, "");
  if (left) scrollBy(0, links[left.link].getBoundingClientRect().top - left.top);
  else reveal(location.hash)?.scrollIntoView();
});
reveal(location.hash)?.scrollIntoView();

const dialog = document.querySelector("dialog");
dialog?.addEventListener("click", (event) => event.target === dialog && dialog.close());
for (const button of all(".dock button")) {
  button.addEventListener("click", () => {
    const sheet = document.getElementById("sheet");
    document.getElementById("sheet-title").textContent = button.textContent;
    sheet.replaceChildren(document.querySelector(button.dataset.shows).cloneNode(true));
    dialog.showModal();
    dialog.scrollTop = 0;
    const isPassed = (link) => document.getElementById(link.hash.slice(1)).getBoundingClientRect().top < innerHeight / 2;
    all('li > a[href^="#"]', sheet).findLast(isPassed)?.scrollIntoView({ block: "center" });
  });
}

for (const slider of all(".slider")) {
  const frames = JSON.parse(slider.dataset.frames);
  const input = slider.querySelector("input");
  const canvas = slider.querySelector(".curves");
  const show = () => {
    const frame = frames[input.value];
    slider.querySelector("output").textContent = frame.value;
    input.setAttribute("aria-valuetext", frame.value);
    canvas.replaceChildren(
      ...frame.curves.map((curve) => {
        const path = document.createElementNS(canvas.namespaceURI, "path");
        for (const [name, value] of Object.entries(curve)) path.setAttribute(name, value);
        return path;
      }),
    );
  };
  input.addEventListener("input", show);
  show();
}
