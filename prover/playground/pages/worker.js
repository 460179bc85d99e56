// Python, in a thread of its own. The first message says where Pyodide is, and which archives to load.
let python;

async function start({ pyodide, archives }) {
  const contents = archives.map(async (name) => {
    const response = await fetch(name);
    if (!response.ok) throw new Error(`${name} is missing from this site`);
    return response.arrayBuffer();
  });
  const { loadPyodide } = await import(new URL(`${pyodide}pyodide.mjs`, location));
  const loaded = await loadPyodide();
  for (const content of contents) loaded.unpackArchive(await content, "zip");
  loaded.runPython("import sys; sys.set_int_max_str_digits(0); sys.dont_write_bytecode = True");
  return loaded;
}

// The command refute-check, on two files in Pyodide's memory.
async function check(loaded, files) {
  const output = { record: "", complaints: "" };
  for (const [name, file] of Object.entries(files)) loaded.FS.writeFile(name, new Uint8Array(await file.arrayBuffer()));
  loaded.setStdout({ batched: (line) => (output.record += line) });
  loaded.setStderr({ batched: (line) => (output.complaints += `${line}\n`) });
  loaded.pyimport("checker.cli").main(loaded.toPy(["problem", "certificate", "--json", "--expect", "any"]));
  return output;
}

onmessage = async ({ data: { id, action, values } }) => {
  try {
    python ??= start(values);
    const loaded = await python;
    let reply = {};
    if (action === "check") reply = await check(loaded, values);
    else if (action !== "start") reply = JSON.parse(loaded.pyimport("prover.playground.service").respond(action, JSON.stringify(values)));
    postMessage({ id, reply });
  } catch (error) {
    const cause = String(error.message).trim().split("\n").pop();
    postMessage({ id, reply: { error: error.type ? `internal error: ${cause}` : `Python could not run: ${cause}` } });
  }
};
