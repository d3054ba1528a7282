// Pipes files through the streams of some plugins, and keeps track of which plugin is working on which file.
'use strict';

const { Readable, Writable } = require('stream');
const { decode, evaluate, findFunction } = require('./modules.cjs');

/** @typedef {{ index: number, module?: string, arguments?: unknown[], code?: string }} Step */
/** @typedef {{ step: number, file?: string, ended?: boolean }} Place A step, and the file that it has in hand. */

/** The steps of the running chains, the last of the innermost chain first. @type {Place[]} */
let places = [];

/** The likeliest cause of a failure that names no step. Steps before it hold a file only because they wait for it. */
const suspect = () => places.find((place) => place.file) ?? places.filter((place) => !place.ended).pop() ?? places[0];

/** @param {Step} step */
async function open({ module, arguments: given, code }) {
  const stream = await (module
    ? (await findFunction(module, 'default'))(...(await decode(given)))
    : evaluate(`${code}`));
  if (typeof stream?.on === 'function' && typeof stream.write === 'function') return stream;
  const found = typeof stream === 'function' ? 'a function' : require('util').inspect(stream, { depth: -1 });
  const help = typeof stream === 'function' && 'call it too, as in gulp(javascript("require(\'name\')(...)(...)"))';
  throw Object.assign(new Error(`it gave ${found}, not a stream that takes files`), { kpipeHelp: help || undefined });
}

/** @param {any} stream @param {Place} place @param {(error: unknown) => void} fail */
function follow(stream, place, fail) {
  // Streams since Node 0.10 take one file at a time through _write. An older one never says that it is done with one.
  const name = typeof stream._write === 'function' ? '_write' : 'write';
  const write = stream[name];
  stream[name] = (/** @type {any[]} */ ...args) => {
    place.file = args[0]?.history?.[0];
    if (name === '_write' && typeof args.at(-1) === 'function') {
      const done = args.pop();
      args.push((/** @type {unknown[]} */ ...result) => (result[0] || (place.file = undefined), done(...result)));
    }
    try {
      return write.apply(stream, args);
    } catch (error) {
      return fail(error);
    }
  };
  if (name === 'write') stream.on('pipe', (/** @type {any} */ from) => from.on('end', () => (place.file = undefined)));
  stream.on('error', fail).on('end', () => (place.ended = true));
}

/**
 * Resolves when the last stream has ended. After a failure it may never do so.
 *
 * @param {Step[]} steps
 * @param {Iterable<any> | AsyncIterable<any>} files
 * @param {(file: any) => unknown} take It may return a promise, and gets no other file until that is resolved.
 * @param {(failure: { error: unknown, place: Place }) => void} fail It may be called after the end, too.
 */
async function runChain(steps, files, take, fail) {
  /** @type {Place[]} */
  const own = [];
  const streams = [];
  for (const step of steps) {
    const place = { step: step.index };
    places.unshift(place);
    own.push(place);
    const failHere = (/** @type {unknown} */ error) => fail({ error, place });
    const stream = await open(step).catch((error) => (failHere(error), new Promise(() => {})));
    follow(stream, place, failHere);
    streams.push(stream);
  }
  const failAtEnd = (/** @type {unknown} */ error) => fail({ error, place: own[own.length - 1] });
  const source = Readable.from(files, { highWaterMark: 2 }).on('error', failAtEnd);
  const last = streams.reduce((from, to) => from.pipe(to), source);
  const sink = new Writable({
    objectMode: true,
    highWaterMark: 1,
    write: (file, _encoding, done) => (async () => take(checked(file)))().then(() => done(), failAtEnd),
  });
  await new Promise((resolve) => {
    const isReadable = typeof last._write !== 'function' || typeof last.read === 'function';
    (isReadable ? last.pipe(sink) : last).on('finish', resolve);
  });
  places = places.filter((place) => !own.includes(place));
}

/** @param {any} file */
function checked(file) {
  if (!file?._isVinyl && !file?.history)
    throw new Error(`it emitted something that is not a Vinyl file: ${typeof file}`);
  if (!file.path) throw new Error('it emitted a file that has no path');
  return file;
}

module.exports = { runChain, suspect };
