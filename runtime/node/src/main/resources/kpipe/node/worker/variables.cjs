// Notices which environment variables the project's own code reads. Packages read dozens that change no output.
'use strict';

const { pathToFileURL } = require('url');

/** @param {string} root @param {(name: string) => void} listener It hears of each name once. */
function onVariable(root, listener) {
  const spellings = [root, pathToFileURL(root).href];
  const reported = new Set();
  process.env = new Proxy(process.env, {
    get(variables, name) {
      if (typeof name === 'string' && !reported.has(name)) {
        const caller = String(new Error().stack).split('\n', 3)[2] ?? '';
        const isOwn = spellings.some(
          (each) => caller.includes(each) && !caller.split(each)[1].includes('node_modules'),
        );
        if (isOwn && !caller.includes(__dirname) && reported.add(name)) listener(name);
      }
      return Reflect.get(variables, name);
    },
    set: (variables, name, value) => Reflect.set(variables, name, value),
  });
}

module.exports = { onVariable };
