// Stepping through the frames, and the explorer of a large proof. Names reach the page as text nodes only.
"use strict";

const main = document.querySelector("main");
const frames = [...main.querySelectorAll(".frame")].filter((frame) => frame.dataset.label || !frame.closest("details"));
const byId = (id) => document.getElementById(id);
const ALL = -2, NONE = -1; // in place of a frame: everything is shown, or only what comes before the first
const first = "stepping" in main.dataset ? NONE : 0;
let current = ALL;

function reveal(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  element.scrollIntoView({ block: element.offsetHeight > innerHeight * 0.7 ? "start" : "nearest" });
}

// Whatever comes after the current frame is hidden, so that a class sees one step at a time.
function show(place) {
  current = Math.min(place, frames.length - 1);
  for (const element of main.querySelectorAll(".later, .current")) element.classList.remove("later", "current");
  if (current !== ALL) {
    for (let element = frames[Math.max(current, 0)]; element !== main; element = element.parentElement) {
      for (let next = element.nextElementSibling; next; next = next.nextElementSibling) next.classList.add("later");
    }
    frames[Math.max(current, 0)].classList.add(current === NONE ? "later" : "current");
    if (current !== NONE) reveal(frames[current]);
  }
  byId("jump").value = current === ALL ? "" : current + 1;
  byId("position").textContent = `of ${frames.length}`;
  byId("previous").disabled = current <= first;
  byId("next").disabled = current === frames.length - 1;
  byId("all").disabled = current === ALL;
}

function jump(number) {
  if (/^\d+$/.test(number)) show(Math.max(number - 1, first));
}

if (frames.length > first + 1) {
  const moves = {
    ArrowRight: () => show(Math.max(current + 1, 0)),
    ArrowLeft: () => current > first && show(current - 1),
    Home: () => show(first),
    End: () => show(frames.length - 1),
    Escape: () => show(ALL),
  };
  byId("next").onclick = moves.ArrowRight;
  byId("previous").onclick = moves.ArrowLeft;
  byId("all").onclick = moves.Escape;
  byId("jump").placeholder = "step";
  byId("jump").onchange = ({ target }) => (jump(target.value.trim()), target.blur());
  addEventListener("hashchange", () => jump(location.hash.slice(1)));
  addEventListener("keydown", (event) => {
    if (!moves[event.key] || event.altKey || event.ctrlKey || event.metaKey || event.target.tagName === "INPUT") return;
    event.preventDefault();
    moves[event.key]();
  });
  document.querySelector("nav").hidden = false;
  show(first === NONE ? NONE : ALL);
  jump(location.hash.slice(1));
}

// What an abbreviation stands for opens right after it, since the list at the end may be far away or hidden.
const definitions = new Map([...main.querySelectorAll("template")].flatMap(
  (list) => [...list.content.children].map((entry) => [entry.dataset.name, entry]),
));

function spellOut(link) {
  if (link.nextSibling?.className === "definition") return link.nextSibling.remove();
  const text = definitions.get(link.textContent);
  if (text) link.after(make("span", "definition", text.cloneNode(true)));
}

main.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches(".abbreviation") && spellOut(target));
main.addEventListener("click", ({ target }) => {
  if (target.matches(".abbreviation")) spellOut(target);
  if (!target.matches(".frame .reference")) return;
  main.querySelector(".cited")?.classList.remove("cited");
  const cited = [...main.querySelectorAll(".frame")].find((frame) => frame.dataset.label === target.textContent);
  cited?.classList.add("cited");
  if (cited) reveal(cited);
});

// On paper nothing can be opened, so every fold is.
addEventListener("beforeprint", () => {
  const closed = [...main.querySelectorAll("details:not([open])")].filter((fold) => !fold.closest("#explorer"));
  for (const fold of closed) fold.open = true;
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
});

function make(name, style, ...content) {
  const element = document.createElement(name);
  element.className = style;
  for (const part of content) element.append(part);
  return element;
}

// A fold whose content is made when it is first opened.
function lazyFold(title, content) {
  const fold = make("details", "", make("summary", "", ...title));
  fold.addEventListener("toggle", () => content().forEach((part) => fold.append(part)), { once: true });
  return fold;
}

function explore(proof, host) {
  const formula = (text) => make("span", "math", text);
  const clause = (literals) => literals.map((literal) => proof.literals[literal]).map(
    (text) => (literals.length > 1 && / [∧∨⊕→↔] |^if /.test(text) ? `(${text})` : text),
  ).join(" ∨ ") || "⊥";

  function meanings(text) {
    const names = [...new Set(text.match(/\[F\d+\]/g))].filter((name) => name in proof.abbreviations);
    return names.map((name) => lazyFold([formula(name), " stands for …"], () => [
      make("p", "", formula(proof.abbreviations[name])), ...meanings(proof.abbreviations[name]),
    ]));
  }

  function resolution(literals, hints) {
    const isFalse = new Set(literals);
    const folds = hints.map((hint) => {
      const unit = proof.steps[hint][2].find((literal) => !isFalse.has(literal));
      isFalse.add(-unit);
      return step(hint, [unit ? formula(proof.literals[unit]) : make("span", "bad", "Contradiction"), ", by "]);
    });
    return [make("p", "", literals.length ? "Suppose not. Then, in turn:" : "That is the contradiction. In turn:"), ...folds];
  }

  function justification(place) {
    const [number, rule, literals, evidence] = proof.steps[place];
    if (place >= proof.complete) return [make("p", "faint", `For the rest, run refute explain with --step ${number}.`)];
    if (rule === "resolve") return resolution(literals, evidence);
    if (rule === "assume") return [make("p", "", "This is ", make("span", "name", evidence[0]), ".")];
    if (rule === "define") return [make("p", "", "By the meaning of ", formula(evidence[0]), ".")];
    const view = make("div", "");
    if (place in proof.views) {
      view.innerHTML = proof.views[place]; // escaped like the rest of the page
    } else {
      view.append(make("p", "", `Suppose not. Then these contradict each other (${rule}):`));
      literals.forEach((literal, index) => view.append(
        make("p", "math", rule === "farkas" ? `${evidence[index]} × (${proof.literals[-literal]})` : proof.literals[-literal]),
      ));
    }
    return [view];
  }

  function step(place, opening = []) {
    const [number, rule, literals, evidence] = proof.steps[place];
    const label = rule === "assume" && evidence.length ? make("span", "name", evidence[0]) : make("span", "reference", `step ${number}`);
    return lazyFold([...opening, label], () => [
      make("p", "", "It says ", formula(clause(literals)), "."), ...meanings(clause(literals)), ...justification(place),
    ]);
  }

  const field = make("input", "");
  const form = make("form", "", make("label", "", "Go to step ", field), " ", make("button", "", "Open"));
  const tree = make("div", "");
  function open(place) {
    const root = place < 0 ? make("p", "faint", "This page does not have that step. Try --step.") : step(place);
    tree.replaceChildren(root);
    root.open = true;
  }
  field.inputMode = "numeric";
  field.placeholder = proof.steps[0][0];
  form.onsubmit = (event) => {
    event.preventDefault();
    open(proof.steps.findIndex(([number]) => number === (field.value.trim() || field.placeholder)));
  };
  host.append(form, tree);
  open(0);
}

if (byId("explorer")) explore(JSON.parse(byId("steps").textContent), byId("explorer"));
