// A Node process that does kpipe's jobs, one at a time: a flow through gulp plugins, or a call of a function.
// Job.java describes the conversation. After a failure kpipe ends the process, so nothing is tidied up here.
'use strict';

const { once } = require('events');
const { PassThrough } = require('stream');
const channel = require('./channel.cjs');
const { runChain, suspect } = require('./chain.cjs');
const { describe } = require('./failure.cjs');
const { Files, holdsObjects } = require('./files.cjs');
const { onIdle, withTail } = require('./idle.cjs');
const { ROOT, decode, findFunction, findVinyl } = require('./modules.cjs');
const { onVariable } = require('./variables.cjs');

/** @typedef {import('./chain.cjs').Step} Step */

/** The type of the running job. @type {string | undefined} */
let running;
/** @type {any} */
let Vinyl;

/** @param {{ error: unknown, place?: import('./chain.cjs').Place }} failure */
function fail({ error, place = suspect() }) {
  channel.send({ header: { type: 'failure', step: place?.step, file: place?.file, ...describe(error) } });
}

/** @param {string} message @param {string} [kpipeHelp] */
const failWith = (message, kpipeHelp) => fail({ error: { message, kpipeHelp } });

/** @param {string} type */
const ask = (type) => (channel.send({ header: { type } }), channel.receive());

/** Sends one file through streams of its own, and returns what comes out. @param {Step[]} steps @param {any} file */
async function runAlone(steps, file) {
  /** @type {any[]} */
  const results = [];
  await runChain(steps, [file], (result) => results.push(result), fail);
  return results;
}

/**
 * Yields the flow's files. From the first one that has bypassed the per-file steps on, all have, and go through them here.
 * @param {Files} files
 * @param {Step[]} before
 */
async function* inputs(files, before) {
  let message = await ask('more');
  async function* untilBypass(/** @type {boolean} */ stops) {
    for (; message.header.type === 'file' && !(stops && message.header.isBypass); message = await ask('more'))
      yield files.toVinyl(message);
  }
  yield* untilBypass(true);
  if (message.header.type !== 'file') return;
  const results = new PassThrough({ objectMode: true, highWaterMark: 1 });
  const take = (/** @type {any} */ file) => results.write(file) || once(results, 'drain');
  runChain(before, untilBypass(false), take, fail).then(() => results.end());
  yield* results;
}

/** @param {Files} files @param {any} file @param {object} marks */
async function sendFile(files, file, marks) {
  const message = files.fromVinyl(file);
  if (file.isStream()) {
    const parts = file.contents.pipe(new PassThrough());
    file.contents.on('error', (/** @type {Error} */ error) => parts.destroy(error));
    for await (const part of parts) await channel.send({ header: { type: 'part' }, body: part });
  }
  await channel.send({ ...message, header: { ...message.header, ...marks } });
}

/**
 * kpipe runs the per-file steps before and after the others itself, but for a file that holds objects of this process.
 * @param {{ before: Step[], steps: Step[], after: Step[], isOneFile: boolean }} job
 */
async function pipe({ before, steps, after, isOneFile }) {
  const first = isOneFile ? await channel.receive() : undefined;
  Vinyl ??= findVinyl(steps.flatMap((step) => step.module ?? [])) ?? require((await ask('vinyl')).header.path);
  const files = new Files(Vinyl);
  const take = async (/** @type {any} */ file) => {
    if (!holdsObjects(file)) return sendFile(files, file, {});
    if (after.length === 0) return sendFile(files, file, { holdsObjects: true });
    for (const result of await runAlone(after, file)) await sendFile(files, result, { isBypass: true });
  };
  await runChain(steps, first ? [files.toVinyl(first)] : inputs(files, before), take, fail);
  return { timeRead: files.timeRead };
}

/** @param {{ module: string, export: string, arguments: unknown[] }} job */
async function call(job) {
  const result = await (await findFunction(job.module, job.export))(...(await decode(job.arguments)));
  const json = JSON.stringify(result, (_key, value) => {
    if (value instanceof Map) return Object.fromEntries(value);
    if (value instanceof Set) return [...value];
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`its result holds ${value}, unlike JSON`);
    return typeof value === 'bigint' ? String(value) : value;
  });
  return { result: JSON.parse(json ?? 'null') };
}

/** Output goes to the terminal as ever. kpipe gets a copy, to show again when it skips the work. */
function reportOutput() {
  for (const stream of [process.stdout, process.stderr]) {
    const write = stream.write;
    stream.write = (/** @type {any} */ text, /** @type {any[]} */ ...rest) => {
      const header = { type: 'output', isError: stream === process.stderr };
      if (running) channel.send({ header, body: Buffer.from(text) });
      return Reflect.apply(write, stream, [text, ...rest]);
    };
  }
}

async function serve() {
  for (;;) {
    const job = (await channel.receive()).header;
    running = job.type;
    // The tracer for platforms without seccomp reports each access only once, unless it is told to forget.
    /** @type {any} */ (process)[Symbol.for('kpipe.trace')]?.forget();
    let summary = {};
    await withTail(async () => void (summary = await (job.type === 'call' ? call(job) : pipe(job))));
    if (process.exitCode) failWith(`it set Node's exit code to ${process.exitCode}`);
    if (process.cwd() !== ROOT) process.chdir(ROOT);
    running = undefined;
    channel.send({ header: { type: 'done', ...summary } });
  }
}

/** Most builds end before the optimising compiler pays for its core, which another worker needs. Later releases have other flags. */
function tuneCompiler() {
  // Plugins pass these on to their threads, which refuse V8's options.
  process.execArgv = [];
  if (parseInt(process.versions.node, 10) > 20) return;
  for (const flag of ['--interrupt-budget=2000000', '--always-sparkplug']) require('v8').setFlagsFromString(flag);
}

reportOutput();
tuneCompiler();
onVariable(ROOT, (name) => running && channel.send({ header: { type: 'variable', name } }));
const exit = process.exit.bind(process);
channel.onClose(() => ((running = undefined), exit(0)));
onIdle((help) => {
  if (running === 'call') failWith('it went idle, and its promise was never settled', help);
  else failWith('it went idle without ending its stream', help ?? 'it may have left out a call of its callback');
  channel.receive();
});
// Ctrl+C reaches this process too. It is for kpipe to end it, so that the task counts as cancelled and not as failed.
process.on('SIGINT', () => {});
process.on('exit', (code) => running && failWith(`it called process.exit(${code})`));
process.on('uncaughtException', (error) => (running ? fail({ error }) : (console.error(error), exit(1))));
serve().catch((error) => fail({ error }));
