// Prints the browsers that the project's browserslist selects, and every file that it read or looked for.
'use strict';

const fs = require('fs');
const path = require('path');

const folder = process.argv[2];
const query = JSON.parse(process.argv[3]);

/** @type {Set<string>} */
const files = new Set();
for (const name of ['existsSync', 'readFileSync', 'statSync']) {
  const recording = new Proxy(Reflect.get(fs, name), {
    apply(original, self, values) {
      if (typeof values[0] === 'string') files.add(path.resolve(values[0]));
      return Reflect.apply(original, self, values);
    },
  });
  Reflect.set(fs, name, recording);
}

/** @type {{ browsers?: string[], error?: string, missing?: boolean, files?: string[] }} */
const answer = {};
const load = require('module').createRequire(path.join(folder, 'index.js'));
for (const modules of load.resolve.paths('browserslist') ?? []) {
  if (fs.existsSync(path.join(modules, 'browserslist', 'package.json'))) break;
}
try {
  answer.browsers = load('browserslist')(query || undefined, { path: folder });
} catch (error) {
  const message = error instanceof Error ? error.message : String(error);
  answer.error = 'browserslist: ' + message;
  if (message.startsWith("Cannot find module 'browserslist'")) answer.missing = true;
}
answer.files = [...new Set([...files, ...Object.keys(load.cache)])];
console.log('\n' + JSON.stringify(answer));
