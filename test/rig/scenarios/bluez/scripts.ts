/** The command that runs one of the scripts in this folder, or an example, against the build. */
export async function script(machine, name, ...args) {
  const path = name.includes('/') ? name : `test/rig/scenarios/bluez/${name}`;
  if (name.endsWith('.py')) return ['python3', '-u', `/checkout/${path}`, ...args];
  return ['node', await machine.bundle(path), ...args];
}

/** Starts a script, and waits until it prints that it is ready. */
export async function serve(machine, name, ...args) {
  const process = machine.start(await script(machine, name, ...args));
  await process.waitFor(/^ready/im);
  return process;
}

/** Runs a script that must succeed, and gives what it printed. */
export async function output(machine, name, ...args) {
  return machine.output(await script(machine, name, ...args), { timeoutMs: 240_000 });
}

/** An interactive bluetoothctl. `say` types a line, and waits for an answer. */
export async function bluetoothctl(machine, ...args) {
  const process = machine.start(['stdbuf', '-oL', 'bluetoothctl', ...args]);
  await process.waitFor('Agent registered');
  async function say(line, answer) {
    const from = process.output.length;
    process.write(`${line}\n`);
    return process.waitFor(answer, { from });
  }
  return Object.assign(process, { say });
}
