"use strict";

const details = document.getElementById("details");
let chosen = null;

function typeset(element) {
  const displayMode = element.classList.contains("display");
  katex.render(element.textContent, element, { displayMode, throwOnError: false, strict: false, maxSize: 20 });
}

// A book has tens of thousands of formulas, so each paragraph is typeset as it comes near.
const near = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (!isIntersecting) continue;
    near.unobserve(target);
    target.querySelectorAll(".tex").forEach(typeset);
  }
}, { rootMargin: "2000px" });
document.querySelectorAll("main p").forEach((paragraph) => near.observe(paragraph));

function choose(formula) {
  chosen?.classList.remove("chosen");
  chosen = formula;
  formula.classList.add("chosen");
  details.replaceChildren(formula.querySelector("template").content.cloneNode(true));
  details.querySelectorAll(".tex").forEach(typeset);
  details.querySelector("section.wrong")?.scrollIntoView({ block: "nearest" });
}

function chooseNext(verdict) {
  const all = [...document.querySelectorAll(`.formula[data-verdicts~="${verdict}"]`)];
  const follows = (formula) => chosen?.compareDocumentPosition(formula) & Node.DOCUMENT_POSITION_FOLLOWING;
  const next = all.find(follows) ?? all[0];
  if (!next) return;
  choose(next);
  next.scrollIntoView({ block: "center" });
}

document.addEventListener("click", ({ target }) => {
  const formula = target.closest(".formula");
  const button = target.closest("[data-next]");
  if (formula) choose(formula);
  if (button) chooseNext(button.dataset.next);
});

document.addEventListener("keydown", (event) => {
  if ((event.key === "Enter" || event.key === " ") && event.target.matches(".formula")) {
    event.preventDefault();
    choose(event.target);
  }
});
