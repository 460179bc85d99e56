// The playground. Its state is in its controls. HTML comes only from the prover, which escapes every name.
import { Runner, byId, make, settings } from "./runner.js";

const runner = new Runner(["checker.zip", "prover.zip"]);
const VIEWS = ["explain", "step", "grade"];
const [problem, answer, method] = ["problem", "answer", "method"].map(byId);
let view = "explain";
let choices = [];
let edition = 0; // it rises with each change, so that a late reply is dropped
let typing;

// Show an editor's text behind it, with a line marked and perhaps a character on it.
function mark(editor, line = 0, column = 0) {
  const lines = editor.value.split("\n").map((text, place) => {
    if (place + 1 !== line) return `${text}\n`;
    const letters = [...text, " "];
    const parts = [letters.slice(0, column - 1).join(""), make("mark", letters[column - 1] ?? ""), letters.slice(column).join("")];
    return make("mark", ...(column ? parts : [text]), "\n");
  });
  editor.previousElementSibling.replaceChildren(...(line ? lines : [lines.join("")]));
  editor.ariaInvalid = line > 0;
}

function link() {
  const fields = new URLSearchParams({ problem: problem.value, view, method: method.value });
  for (const choice of choices) fields.append("choice", choice);
  history.replaceState(null, "", `#${fields}`);
  return location.href;
}

function clear() {
  edition++;
  for (const result of document.querySelectorAll(".result, #error")) result.replaceChildren();
  byId("question").hidden = true;
  mark(answer);
}

// The reply, or nothing if it is an error or out of date.
async function ask(action, values) {
  const asked = ++edition;
  const reply = await runner.call(action, { problem: problem.value, ...values });
  if (asked !== edition) return null;
  byId("error").textContent = reply.error ? `${reply.line ? `Line ${reply.line} of the problem: ` : ""}${reply.error}` : "";
  return reply.error ? null : reply;
}

async function read() {
  clearTimeout(typing);
  const text = problem.value;
  const reply = text.trim() ? await runner.call("read", { problem: text }) : {};
  if (text !== problem.value) return;
  const isAboutText = "line" in reply;
  mark(problem, reply.line, reply.column);
  byId("problem-error").textContent = isAboutText ? `${reply.line ? `Line ${reply.line}: ` : ""}${reply.error}` : "";
  byId("rows").replaceChildren(...(reply.rows ?? []).map(([label, text]) => make("tr", make("th", label), make("td", text))));
  byId("remarks").replaceChildren(...(reply.remarks ?? []).map((remark) => make("li", remark)));
}

async function explain() {
  const reply = await ask("explain", { method: method.value });
  if (reply) byId("explanation").innerHTML = reply.html;
}

async function step(wanted, finish = false) {
  const isStepping = byId("question").contains(document.activeElement);
  const reply = await ask("step", { method: method.value, choices: wanted, finish });
  if (!reply) return;
  choices = reply.taken;
  link();
  byId("trace").innerHTML = reply.html;
  byId("prompt").textContent = reply.question?.prompt ?? `The run has ended: ${reply.answer}.`;
  byId("options").replaceChildren(...(reply.question?.options ?? []).map((option) => {
    const button = make("button", option);
    button.onclick = () => step([...choices, option]);
    return button;
  }));
  byId("undo").disabled = !choices.length;
  byId("finish").disabled = !reply.question;
  byId("question").hidden = false;
  if (isStepping) {
    byId("prompt").focus({ preventScroll: true });
    byId("step").scrollIntoView({ block: "end" });
  }
}

async function grade(hint = false) {
  const reply = await ask("grade", { answer: answer.value, hint });
  if (!reply) return;
  const status = reply.status[0].toUpperCase() + reply.status.slice(1);
  const verdict = make("p", make("b", `${status}${reply.line ? `, on line ${reply.line}` : ""}: `), `${reply.message}.`);
  byId("feedback").className = `result ${reply.status}`;
  byId("feedback").replaceChildren(verdict, ...(reply.hint ? [make("p", make("b", "Hint: "), `${reply.hint}.`)] : []));
  mark(answer, reply.line ?? 0);
}

function show(name) {
  view = name;
  for (const each of VIEWS) {
    byId(each).hidden = each !== view;
    Object.assign(byId(`${each}-tab`), { ariaSelected: each === view, tabIndex: each === view ? 0 : -1 });
  }
  byId("procedure").hidden = view === "grade";
  byId("run").textContent = view === "step" ? "Start again" : "Solve";
  byId("error").replaceChildren();
  link();
  if (problem.value.trim() && view !== "grade") view === "step" ? step(choices) : explain();
}

function open(text, name, procedure = "auto", taken = []) {
  problem.value = text;
  method.value = settings.methods.includes(procedure) ? procedure : "auto";
  choices = taken;
  clear();
  mark(problem);
  read();
  show(VIEWS.includes(name) ? name : "explain");
}

function openLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  open(fields.get("problem") ?? settings.examples[0]?.[1] ?? "", fields.get("view"), fields.get("method"), fields.getAll("choice"));
}

function run() {
  choices = [];
  read();
  view === "grade" ? grade() : show(view);
}

method.append(...settings.methods.map((name) => new Option(name)));
byId("kind").append(...settings.exercises.map((name) => new Option(name)));
byId("example").append(...settings.examples.map(([name, text]) => new Option(name, text)));
byId("example").hidden = !settings.examples.length;
byId("reading").open = matchMedia("(min-width: 56em)").matches;

problem.oninput = () => {
  choices = [];
  clear();
  mark(problem);
  byId("example").value = "";
  clearTimeout(typing);
  typing = setTimeout(() => link() && read(), 400);
};
answer.oninput = clear;
method.onchange = () => { clear(); run(); };
byId("run").onclick = run;
byId("check").onclick = () => grade();
byId("hint").onclick = () => grade(true);
byId("undo").onclick = () => step(choices.slice(0, -1));
byId("finish").onclick = () => step(choices, true);
byId("example").onchange = ({ target }) => target.value && open(target.value, view);
byId("exercise").onclick = async () => {
  const reply = await ask("exercise", { problem: undefined, kind: byId("kind").value, seed: Math.floor(Math.random() * 2 ** 31) });
  if (reply) open(reply.problem, view === "explain" ? "grade" : view, reply.method);
};
byId("link").onclick = async ({ target }) => {
  const address = link();
  try {
    await navigator.clipboard.writeText(address);
    target.textContent = "Copied";
    setTimeout(() => (target.textContent = "Copy link"), 1500);
  } catch {
    prompt("This link holds the problem:", address); // a page without HTTPS has no clipboard
  }
};
VIEWS.forEach((name, place) => {
  byId(`${name}-tab`).onclick = () => show(name);
  byId(`${name}-tab`).onkeydown = ({ key }) => {
    const next = VIEWS[(place + { ArrowRight: 1, ArrowLeft: 2 }[key]) % VIEWS.length];
    if (!next) return;
    byId(`${next}-tab`).focus();
    show(next);
  };
});
addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run());
addEventListener("hashchange", openLink);
openLink();
