// Notices which environment variables the project's own code reads. Packages read dozens that change no output.
'use strict';

const { pathToFileURL } = require('url');

/** Finding the caller is slow, so a variable that packages read more often than this is reported, whoever reads it. */
const MOST_LOOKS = 500;

/** @param {string} root @param {(name: string) => void} listener It hears of each name once. */
function onVariable(root, listener) {
  const spellings = [root, pathToFileURL(root).href];
  /** @type {Map<string, number>} */
  const looks = new Map();

  /** @param {string | symbol} name */
  function notice(name) {
    if (typeof name !== 'string') return;
    const count = (looks.get(name) ?? 0) + 1;
    if (count > MOST_LOOKS) return;
    const caller = callerOfTrap();
    const isOwn = spellings.some((each) => caller.includes(each) && !caller.split(each)[1].includes('node_modules'));
    const counts = count === MOST_LOOKS || (isOwn && !caller.includes(__dirname));
    looks.set(name, counts ? MOST_LOOKS : count);
    if (counts) listener(name);
  }

  process.env = new Proxy(process.env, {
    get: (variables, name) => (notice(name), Reflect.get(variables, name)),
    has: (variables, name) => (notice(name), Reflect.has(variables, name)),
    set: (variables, name, value) => Reflect.set(variables, name, value),
  });
}

/** Returns the file of the code that used `process.env`, whatever a package has done to the format of stacks. */
function callerOfTrap() {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = 5;
  Error.prepareStackTrace = (_error, frames) =>
    frames.map((frame) => frame.getFileName()).find((file) => file && file !== __filename) ?? '';
  try {
    return String(new Error().stack);
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

module.exports = { onVariable };
