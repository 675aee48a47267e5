"use strict";

const [details, claims] = ["details", "claims"].map((id) => document.getElementById(id));
const ALARMS = ".wrong, .error, .warning";
let chosen = null;
// The verdict whose count was pressed, which Next and Previous then keep to.
let sought = null;

function typeset(holder) {
  for (const element of holder.querySelectorAll(".tex:not(.set)")) {
    const [displayMode, throwOnError] = ["display", "optional"].map((name) => element.classList.contains(name));
    element.classList.add("set");
    try {
      katex.render(element.textContent, element, { displayMode, throwOnError, strict: false, maxSize: 20 });
    } catch {
      element.hidden = throwOnError;
    }
  }
}

// A book has tens of thousands of formulas, so each paragraph is typeset as it comes near.
const near = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (!isIntersecting) continue;
    near.unobserve(target);
    typeset(target);
  }
}, { rootMargin: "2000px" });
document.querySelectorAll("article p").forEach((paragraph) => near.observe(paragraph));

// What stands just above is typeset first, or it would grow and push the formula out of sight.
function reveal(formula, block) {
  let paragraph = formula.closest("p");
  for (let count = 0; paragraph && count < 30; count++, paragraph = paragraph.previousElementSibling) {
    typeset(paragraph);
  }
  formula.scrollIntoView({ block });
}

function choose(formula, block) {
  chosen?.classList.remove("chosen");
  chosen = formula;
  formula.classList.add("chosen");
  claims.replaceChildren(formula.querySelector("template").content.cloneNode(true));
  typeset(claims);
  details.hidden = false;
  reveal(formula, block);
  const claim = claims.querySelector(sought ? having(sought) : `section:is(${ALARMS})`) ?? claims.firstChild;
  // Room below, so that even the last claim of a chain can come to the top.
  if (claim !== claims.firstChild) claims.lastChild.style.minHeight = "100%";
  claims.scrollTop = claim.offsetTop;
  claim.focus({ preventScroll: true });
}

function having(verdict) {
  return `[data-verdicts~="${verdict}"]`;
}

function step(backwards) {
  const all = [...document.querySelectorAll(`.formula${sought ? having(sought) : ""}`)];
  if (backwards) all.reverse();
  const beyond = backwards ? Node.DOCUMENT_POSITION_PRECEDING : Node.DOCUMENT_POSITION_FOLLOWING;
  const next = all.find((formula) => chosen?.compareDocumentPosition(formula) & beyond) ?? all[0];
  if (next) choose(next, "center");
}

function seek(button) {
  sought = button?.dataset.next;
  const name = button ? ` ${button.dataset.name}` : "";
  document.getElementById("next").textContent = `Next${name} ›`;
}

function closePanel() {
  details.hidden = true;
  chosen.classList.remove("chosen");
  chosen.focus();
}

async function copy(button) {
  const source = button.previousElementSibling;
  getSelection().selectAllChildren(source);
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = "Copied";
  } catch {
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
}

function press(target) {
  const control = target.closest(".formula, button, #details a");
  if (!control) return;
  if (control.matches(".formula")) {
    seek(null);
    choose(control, "nearest");
  } else if (control.matches("[data-next]")) {
    seek(control);
    step(false);
  } else if (control.matches("#next, #previous")) {
    step(control.id === "previous");
    control.focus();
  } else if (control.matches("a")) {
    reveal(document.querySelector(control.hash), "nearest");
  } else if (control.matches(".copy")) {
    copy(control);
  } else {
    closePanel();
  }
}

// For Tab, the panel stands just after the chosen formula.
function leavePanel(event) {
  const stops = [...details.querySelectorAll("a, button, summary")];
  const side = event.shiftKey ? Node.DOCUMENT_POSITION_PRECEDING : Node.DOCUMENT_POSITION_FOLLOWING;
  if (stops.some((stop) => event.target.compareDocumentPosition(stop) & side)) return;
  chosen.focus();
  if (event.shiftKey) event.preventDefault();
}

document.addEventListener("click", ({ target }) => press(target));

document.addEventListener("keydown", (event) => {
  if ((event.key === "Enter" || event.key === " ") && event.target.matches(".formula")) {
    event.preventDefault();
    press(event.target);
  } else if (event.key === "Escape" && !details.hidden) {
    closePanel();
  } else if (event.key === "Tab" && details.contains(event.target)) {
    leavePanel(event);
  }
});
