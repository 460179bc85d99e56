// What both pages share: the worker, its status line and its Stop button. Text reaches a page as text nodes only.
export const byId = (id) => document.getElementById(id);
export const settings = await (await fetch("playground.json")).json();

export function make(name, ...content) {
  const element = document.createElement(name);
  element.append(...content);
  return element;
}

const SLOW = 300; // milliseconds before a call counts as one that the user waits for

export class Runner {
  #archives;
  #worker;
  #waiting = new Map();
  #calls = 0;
  #ready = false;

  constructor(archives) {
    this.#archives = archives;
    byId("stop").onclick = () => this.stop();
    addEventListener("keydown", (event) => event.key === "Escape" && !byId("stop").hidden && this.stop());
    this.#start();
  }

  // Resolves to the reply, which has `error` if the call failed or was stopped.
  call(action, values) {
    const id = ++this.#calls;
    this.#worker.postMessage({ id, action, values });
    setTimeout(() => this.#waiting.has(id) && this.#show(), SLOW);
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  // Python cannot be interrupted without special headers from the server, so the worker is replaced.
  stop() {
    this.#worker.terminate();
    this.#fail("Stopped.");
    this.#start();
  }

  #start() {
    this.#ready = false;
    this.#worker = new Worker("worker.js", { type: "module" });
    this.#worker.onerror = () => this.#fail("The worker could not be started.");
    this.#worker.onmessage = ({ data: { id, reply } }) => {
      this.#ready = true;
      this.#waiting.get(id)?.(reply);
      this.#waiting.delete(id);
      this.#show();
    };
    this.call("start", { pyodide: settings.pyodide, archives: this.#archives });
    this.#show();
  }

  #fail(error) {
    for (const resolve of this.#waiting.values()) resolve({ error });
    this.#waiting.clear();
  }

  #show() {
    const busy = this.#waiting.size > 0;
    byId("status").textContent = !busy ? "" : this.#ready ? "Working…" : "Loading Python…";
    byId("stop").hidden = !(busy && this.#ready);
  }
}
