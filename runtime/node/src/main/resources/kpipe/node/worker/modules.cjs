// Loads modules and evaluates expressions as a file in the project's folder would.
'use strict';

const fs = require('fs');
const Module = require('module');
const path = require('path');

const ROOT = process.cwd();
/** No such file exists. It is where `require` and `import()` start. */
const SCRIPT = path.join(ROOT, 'pipeline.cjs');
const NEEDS_IMPORT = ['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE', 'ERR_PACKAGE_PATH_NOT_EXPORTED'];

const projectRequire = Module.createRequire(SCRIPT);
/** @type {Map<string, () => Promise<any>>} */
const compiled = new Map();
/** @type {Map<string, any>} */
const loaded = new Map();

/** @param {string} expression */
function evaluate(expression) {
  let run = compiled.get(expression);
  if (!run) {
    // Node has no public call that compiles a text with both `require` and `import()`.
    const script = /** @type {any} */ (new Module(SCRIPT));
    script.filename = SCRIPT;
    script.paths = /** @type {any} */ (Module)._nodeModulePaths(ROOT);
    script._compile(`module.exports = async () => (${expression.replace(/;\s*$/, '')}\n);`, SCRIPT);
    run = /** @type {() => Promise<any>} */ (script.exports);
    compiled.set(expression, run);
  }
  return run();
}

/** @param {string} name */
async function load(name) {
  try {
    return { exports: projectRequire(name) };
  } catch (error) {
    if (!NEEDS_IMPORT.includes(/** @type {any} */ (error)?.code)) throw error;
    const target = /^[./]/.test(name) ? require('url').pathToFileURL(projectRequire.resolve(name)).href : name;
    return { exports: await evaluate(`import(${JSON.stringify(target)})`) };
  }
}

/** Returns a function of a CommonJS or ES module. @param {string} name @param {string} exported */
async function findFunction(name, exported) {
  if (!loaded.has(name)) loaded.set(name, (await load(name)).exports);
  const exports = loaded.get(name);
  if (exported === 'default' && typeof exports === 'function') return exports;
  const owner = [exports, exports?.default].find((each) => typeof each?.[exported] === 'function');
  if (owner) return owner[exported].bind(owner);
  const names = Object.keys(exports ?? {}).filter((key) => typeof exports[key] === 'function');
  const help = names.length > 0 ? `its functions are ${names.slice(0, 12).join(', ')}` : 'it exports no function';
  throw Object.assign(new Error(`${name} has no function as its export '${exported}'`), { kpipeHelp: help });
}

/** Undoes the tagging of Arguments.java. @param {any} value @returns {Promise<any>} */
async function decode(value) {
  if (value === null || typeof value !== 'object') return value;
  if ('code' in value) return evaluate(value.code);
  if ('regex' in value) return new RegExp(value.regex, value.flags);
  if ('number' in value) return Number(value.number);
  if ('bytes' in value) return Buffer.from(value.bytes, 'base64');
  const entries = [];
  for (const [key, each] of Object.entries(Array.isArray(value) ? value : value.map))
    entries.push([key, await decode(each)]);
  return Array.isArray(value) ? entries.map((entry) => entry[1]) : Object.fromEntries(entries);
}

/** Returns the `require` of a package, which pnpm keeps apart from the project's. @param {NodeJS.Require} from @param {string} name */
function requireWithin(from, name) {
  const folders = (from.resolve.paths('package') ?? []).map((folder) => path.join(folder, name));
  return Module.createRequire(path.join(fs.realpathSync(String(folders.find(fs.existsSync))), 'index.js'));
}

/**
 * Returns the project's Vinyl class: the one that its gulp uses, else its own, else one that a plugin brought along.
 * @param {string[]} plugins
 */
function findVinyl(plugins) {
  for (const way of [['gulp', 'vinyl-fs'], [], ...plugins.map((name) => [name]), ['.pnpm']]) {
    try {
      const Vinyl = way.reduce(requireWithin, projectRequire)('vinyl');
      // Plugins of today need release 2.1 or later.
      if (Vinyl.prototype.isSymbolic) return Vinyl;
    } catch {
      // It is not to be found this way.
    }
  }
  return undefined;
}

module.exports = { ROOT, SCRIPT, decode, evaluate, findFunction, findVinyl };
