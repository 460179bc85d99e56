// The auditor's page. It shows what the checker's audit record says, and nothing else.
import { Runner, byId, make } from "./runner.js";

const runner = new Runner(["checker.zip"]);
const [problem, certificate, feedback] = ["problem", "certificate", "feedback"].map(byId);
const MEANINGS = { unsat: "the problem has no solution.", sat: "this is a model of the problem, and no refutation." };
let edition = 0;

function say(style, lines) {
  feedback.className = `result ${style}`;
  feedback.replaceChildren(...lines.map(([heading, text]) => make("p", make("b", `${heading}: `), text)));
}

async function check() {
  const asked = ++edition;
  const files = { problem: problem.files[0], certificate: certificate.files[0] };
  say("", []);
  byId("audit").hidden = true;
  if (!files.problem || !files.certificate) return;
  const reply = await runner.call("check", files);
  if (asked !== edition) return;
  if (!reply.record) return say("unclear", [["Not verified", reply.error ?? reply.complaints]]);
  const record = JSON.parse(reply.record);
  for (const [role, file] of Object.entries(files)) record[role].path = file.name;
  const { failure, queries } = record;
  const verdicts = queries.map(({ answer }, place) => [
    answer === "unknown" ? "Rejected" : `Verified ${answer}`,
    (queries.length > 1 ? `query ${place + 1}: ` : "") + (MEANINGS[answer] ?? (answer === "unknown" ? "there is no evidence." : "")),
  ]);
  const fault = failure && (failure.cause
    ? ["The problem cannot be read", `line ${failure.line}: ${failure.cause}`]
    : ["Rejected", `line ${failure.line} (${failure.step}): ${failure.reason}`]);
  const style = !record.verified ? "wrong" : queries.some(({ answer }) => answer === "sat") ? "" : "correct";
  say(style, [
    ...(fault ? [fault] : verdicts),
    ...record.warnings.map((warning) => ["Warning", warning]),
    ...Object.keys(files).map((role) => [record[role].path, `SHA-256 ${record[role].sha256}`]),
  ]);
  byId("record").textContent = JSON.stringify(record, null, 2);
  byId("audit").hidden = false;
}

// A file goes where it is dropped. Elsewhere, or with another, its name tells which it is.
function drop(event) {
  event.preventDefault();
  const files = [...event.dataTransfer.files].slice(0, 2);
  const target = files.length === 1 && event.target.closest?.(".drop")?.querySelector("input");
  const inputs = files.map(({ name }) => target || (/\.(smt2?|cnf|dimacs)(\.(gz|xz|bz2))?$/i.test(name) ? problem : certificate));
  if (inputs[0] === inputs[1]) return say("unclear", [["Which is which", "drop the files on their boxes, one at a time."]]);
  files.forEach((file, place) => {
    const transfer = new DataTransfer();
    transfer.items.add(file);
    inputs[place].files = transfer.files;
  });
  check();
}

problem.onchange = certificate.onchange = check;
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", drop);
check();
