// Reports this Node process's file accesses to kpipe. NODE_OPTIONS loads it into every process and worker thread.
// NodeLog.java describes the channel, and NodeRecords.java the records.
//
// It wraps Node's own binding to the file system and not the fs module. Every form of the fs API ends there, and so do
// both module loaders. A check at the end makes sure that this still holds in the running release.
'use strict';

const fs = require('fs');
const Module = require('module');
const path = require('path');
const { fileURLToPath } = require('url');

const LOGS = 'KPIPE_TRACE_LOGS';
const INSTALLED = Symbol.for('kpipe.trace');
const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_EXCL, O_NOFOLLOW, O_DIRECTORY, COPYFILE_EXCL } = fs.constants;
// Programs replace these, as graceful-fs does, so the tracer keeps the originals.
const { openSync, readSync, writeSync, fstatSync, lstatSync, statSync, readdirSync, realpathSync } = fs;
/** Node's undocumented parts have no declared types. */
const internal = /** @type {any} */ (process);

/** @typedef {{ lines: number, heard: number, reader: number }} Log Two descriptors, and kpipe's process id. */

/** @type {Log[]} */
let logs = [];
/** The records that need not be sent again. A change empties it, since a path may then mean something else. */
const sent = new Set();
/** True while the tracer itself uses the file system. */
let busy = false;

/** @param {string} folder @returns {Log[]} */
function openLog(folder) {
  try {
    const lines = openSync(path.join(folder, 'log'), O_RDWR | O_APPEND);
    const start = Buffer.alloc(20);
    readSync(lines, start, 0, start.length, 0);
    return [{ lines, heard: openSync(path.join(folder, 'heard'), 'r'), reader: parseInt(start.toString(), 10) }];
  } catch {
    // The trace is over, and this process descends from one that was left running.
    return [];
  }
}

/** @param {...string} record */
function send(...record) {
  const line = JSON.stringify(record) + '\n';
  if (sent.has(line)) return;
  sent.add(line);
  logs = logs.filter((log) => fstatSync(log.heard).size > 0);
  for (const log of logs) writeSync(log.lines, line);
}

/** Sends a change, and waits until kpipe has seen the path as it was before. @param {...string} record */
function sendChange(...record) {
  sent.clear();
  send(...record);
  sent.clear();
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  logs = logs.filter((log) => {
    const length = fstatSync(log.lines).size;
    for (let turn = 1; ; turn++) {
      const heard = fstatSync(log.heard).size;
      if (heard === 0 || heard >= length) return heard > 0;
      if (turn % 200 === 0 && !isAlive(log.reader)) return false;
      Atomics.wait(sleeper, 0, 0, turn < 200 ? 0.05 : 1);
    }
  });
}

/** @param {number} pid */
function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'EPERM';
  }
}

/** Keeps `..` as it is spelled, since a link may stand before it. @param {string | Uint8Array | URL} name */
function absolute(name) {
  const text = name instanceof URL ? fileURLToPath(name) : typeof name === 'string' ? name : decode(name);
  if (path.sep === '\\') return path.resolve(text.replace(/^\\\\\?\\UNC/, '\\').replace(/^\\\\\?\\/, ''));
  return text.startsWith('/') ? text : process.cwd().replace(/\/?$/, '/') + text;
}

/** @param {Uint8Array} bytes */
function decode(bytes) {
  const text = Buffer.from(bytes).toString();
  if (!Buffer.from(text).equals(bytes)) send('gap', `it used a file name that is not valid UTF-8: ${text}`);
  return text;
}

/** @param {unknown} name */
const isPath = (name) =>
  name instanceof URL || (typeof name === 'string' ? name !== '' && !name.includes('\0') : ArrayBuffer.isView(name));

/** @param {string} kind @param {...string} flags @returns {(name: any) => void} */
const reads =
  (kind, ...flags) =>
  (name) => {
    if (isPath(name)) send(kind, absolute(name), ...flags);
  };

/** @param {string} kind @param {...string} flags @returns {(name: any) => void} */
const changes =
  (kind, ...flags) =>
  (name) => {
    if (isPath(name)) sendChange(kind, absolute(name), ...flags);
  };

const read = reads('READ');
const probe = reads('PROBE');
const list = reads('LIST');
const remove = changes('REMOVE');
const makeLink = changes('MAKE_LINK');
const makeFolder = changes('MAKE_FOLDER');
const changeAttributes = changes('CHANGE_ATTRIBUTES');
const changeLinkAttributes = changes('CHANGE_ATTRIBUTES', 'NO_FOLLOW');

/** @param {any} name @param {number} bits */
function open(name, bits) {
  const follow = bits & O_NOFOLLOW ? ['NO_FOLLOW'] : [];
  if (bits & O_DIRECTORY) return reads('PROBE', ...follow)(name);
  if (!(bits & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC))) {
    reads('READ', ...follow)(name);
    return isPath(name) ? packageScope(absolute(name)) : undefined;
  }
  const flags = { CREATE: O_CREAT, TRUNCATE: O_TRUNC, APPEND: O_APPEND, EXCLUSIVE: O_EXCL };
  const given = Object.entries(flags).flatMap(([flag, bit]) => (bits & bit ? [flag] : []));
  changes('WRITE', ...follow, ...given, ...(bits & O_WRONLY ? [] : ['ALSO_READ']))(name);
}

/** @param {string} name @param {typeof statSync} how */
function statOrNothing(name, how = statSync) {
  try {
    return how(name, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The folders whose package.json has been reported. */
const scopes = new Set();

/** Node reads the package.json nearest to a module in native code, where no wrapper sees it. @param {string} file */
function packageScope(file) {
  if (!/(\.[cm]?[jt]s|[/\\][^./\\]+)$/.test(file)) return;
  for (let folder = path.dirname(file); !scopes.has(folder); folder = path.dirname(folder)) {
    scopes.add(folder);
    if (path.basename(folder) === 'node_modules') return;
    const manifest = path.join(folder, 'package.json');
    read(manifest);
    if (statOrNothing(manifest)) return;
  }
}

/** A loader asks for a module at this path. If that is a package, its manifest decides. @param {...unknown} args */
function moduleCandidate(...args) {
  const name = absolute(String(args.find((each) => typeof each === 'string')));
  probe(name);
  if (statOrNothing(name)?.isDirectory() && path.basename(name) !== 'node_modules')
    read(path.join(name, 'package.json'));
  // A request for a file in a package goes through the manifest's exports.
  const owner = /^.*[/\\]node_modules[/\\](@[^/\\]+[/\\])?[^@/\\][^/\\]*/.exec(name);
  if (owner) read(path.join(owner[0], 'package.json'));
}

/** The files that native code tries for a package without exports. @param {string} where @param {unknown} main */
function legacyMain(where, main) {
  const folder = where.startsWith('file:') ? path.dirname(fileURLToPath(where)) : absolute(where);
  const endings = ['.js', '.json', '.node'];
  const indexes = endings.map((ending) => '/index' + ending);
  const mains = typeof main === 'string' ? ['', ...endings, ...indexes].map((ending) => main + ending) : [];
  for (const candidate of [...mains, ...indexes].map((name) => path.join(folder, name))) {
    probe(candidate);
    if (statOrNothing(candidate)?.isFile()) return;
  }
}

/** @param {any} name @param {unknown} _mode @param {boolean} recursive */
function mkdir(name, _mode, recursive) {
  const folder = absolute(name);
  const parent = path.dirname(folder);
  if (recursive && parent !== folder && !statOrNothing(parent)) mkdir(parent, _mode, true);
  makeFolder(folder);
}

/** @param {any} from @param {any} to @param {number} mode */
function copyFile(from, to, mode = 0) {
  read(from);
  open(to, O_WRONLY | O_CREAT | (mode & COPYFILE_EXCL ? O_EXCL : O_TRUNC));
}

/** Newer releases copy a tree in native code. @param {string} from @param {string} to @param {boolean} follow */
function copyTree(from, to, follow) {
  const stat = statOrNothing(from, follow ? statSync : lstatSync);
  if (stat?.isSymbolicLink()) {
    reads('READ_LINK')(from);
    return makeLink(to);
  }
  if (!stat?.isDirectory()) return copyFile(from, to);
  list(from);
  mkdir(to, 0, true);
  for (const name of readdirSync(from)) copyTree(path.join(from, name), path.join(to, name), follow);
}

/** Newer releases remove a tree in native code. @param {string} name @param {boolean} recursive */
function removeTree(name, recursive) {
  if (recursive && statOrNothing(name, lstatSync)?.isDirectory()) {
    list(name);
    for (const child of readdirSync(name)) removeTree(path.join(name, child), true);
  }
  remove(name);
}

/** For each function of the binding, what to report before it runs. @type {Record<string, (...args: any[]) => void>} */
const BINDING = {
  open,
  openFileHandle: open,
  readFileUtf8: open,
  writeFileUtf8: (name, _text, bits) => open(name, bits),
  getFormatOfExtensionlessFile: read,
  access: probe,
  existsSync: probe,
  stat: probe,
  realpath: probe,
  lstat: reads('PROBE', 'NO_FOLLOW'),
  readlink: reads('READ_LINK'),
  readdir: list,
  internalModuleStat: moduleCandidate,
  legacyMainResolve: legacyMain,
  mkdir,
  copyFile,
  cpSyncCheckPaths: (from, to) => [from, to].forEach((name) => probe(name)),
  cpSyncOverrideFile: (from, to) => copyFile(from, to),
  cpSyncCopyDir: (from, to, _force, follow) => copyTree(absolute(from), absolute(to), follow),
  symlink: (_target, name) => makeLink(name),
  link: (source, name) => (read(source), makeLink(name)),
  rename: (from, to) => sendChange('RENAME', absolute(from), absolute(to)),
  unlink: remove,
  rmdir: remove,
  rmSync: (name, _retries, recursive) => removeTree(absolute(name), recursive),
  chmod: changeAttributes,
  chown: changeAttributes,
  utimes: changeAttributes,
  lchown: changeLinkAttributes,
  lutimes: changeLinkAttributes,
};

/** The rest of the binding works on descriptors or makes a folder with a new, random name. */
const HARMLESS =
  /^([A-Z]|f[a-z]+$|close$|read$|readBuffers$|write(Buffers?|String)$|statfs$|mkdtemp$|internalModuleReadJSON$)/;

/** Runs the tracer's own code, whose failure must never become the program's. @param {() => void} action */
function quietly(action) {
  if (busy) return;
  busy = true;
  try {
    action();
  } catch (error) {
    try {
      send('gap', `the tracer failed in Node: ${error}`);
    } catch {
      logs = [];
    }
  } finally {
    busy = false;
  }
}

/** @param {any} owner @param {string} name @param {(...args: any[]) => void} report */
function before(owner, name, report) {
  const original = owner[name];
  if (typeof original !== 'function') return;
  /** @this {unknown} @param {...unknown} args */
  function traced(...args) {
    quietly(() => report(...args));
    return Reflect.apply(original, this, args);
  }
  owner[name] = Object.defineProperties(traced, Object.getOwnPropertyDescriptors(original));
}

/** Using Node's undocumented parts prints warnings that are not the program's. @template T @param {() => T} action */
function withoutWarnings(action) {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return action();
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** Returns a child's variables with the tracer's own, which its parent may have left out. @param {NodeJS.Dict<string>} env */
function withTracer(env) {
  const option = `--require "${__filename.replace(/[\\"]/g, '\\$&')}"`;
  const options = env.NODE_OPTIONS ?? '';
  return {
    NODE_OPTIONS: options.includes(option) ? options : `${option} ${options}`.trim(),
    [LOGS]: [...new Set([...(env[LOGS]?.split(path.delimiter) ?? []), ...folders])].join(path.delimiter),
  };
}

/** @param {{ file: string, cwd?: string, envPairs?: string[] }} options What Node hands to its native spawn. */
function spawning(options) {
  const pairs = options.envPairs ?? [];
  /** @type {NodeJS.Dict<string>} */
  const env = Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/s, 2)));
  const added = withTracer(env);
  options.envPairs = [
    ...pairs.filter((pair) => !(pair.split('=', 1)[0] in added)),
    ...Object.entries(added).map(([name, value]) => `${name}=${value}`),
  ];
  const cwd = options.cwd ? absolute(options.cwd) : process.cwd();
  const search = /[/\\]/.test(options.file) ? [''] : (env.PATH ?? env.Path ?? '/usr/bin:/bin').split(path.delimiter);
  const endings = path.sep === '\\' ? ['', '.com', '.exe'] : [''];
  for (const file of search.flatMap((each) => endings.map((end) => path.resolve(cwd, each, options.file + end)))) {
    if (statOrNothing(file)?.isFile()) return send('program', file);
    probe(file);
  }
}

function traceFiles() {
  const binding = withoutWarnings(() => internal.binding('fs'));
  for (const name of Object.keys(binding)) {
    if (name in BINDING) before(binding, name, BINDING[name]);
    else if (typeof binding[name] === 'function' && !HARMLESS.test(name))
      before(binding, name, () => send('gap', `Node ${process.version} used ${name}, which the tracer does not know`));
  }
  for (const name of ['opendir', 'opendirSync']) before(fs, name, openFolder);
  before(fs.promises, 'opendir', openFolder);
  before(fs, 'openAsBlob', read);
  before(process, 'loadEnvFile', (name) => read(name ?? '.env'));
  before(process, 'chdir', reads('ENTER'));
  before(process, 'dlopen', (_module, name) => (read(name), send('addon', path.basename(name))));
  // Up to Node 20, the CommonJS loader took its function from the binding before any preload could run.
  if (parseInt(process.versions.node, 10) < 22) withoutWarnings(() => before(Module, '_stat', moduleCandidate));
  Module.syncBuiltinESMExports();
}

/** @param {any} name @param {{ recursive?: boolean }} [options] */
function openFolder(name, options) {
  list(name);
  if (!options?.recursive || !statOrNothing(absolute(name))?.isDirectory()) return;
  for (const child of readdirSync(name, { withFileTypes: true }))
    if (child.isDirectory()) openFolder(path.join(absolute(name), child.name), options);
}

function traceChildren() {
  before(require('child_process').ChildProcess.prototype, 'spawn', spawning);
  before(
    withoutWarnings(() => internal.binding('spawn_sync')),
    'spawn',
    spawning,
  );
  const threads = require('worker_threads');
  threads.Worker = new Proxy(threads.Worker, {
    construct(target, [file, options], newTarget) {
      const env = options?.env ?? process.env;
      const traced = typeof env === 'object' ? { ...options, env: { ...env, ...withTracer(env) } } : options;
      return Reflect.construct(target, [file, env === process.env && env[LOGS] ? options : traced], newTarget);
    },
  });
}

/** Asks for a module that is not there, with the records held back, to learn whether the wrappers are reached. */
function checkLoader() {
  const missing = path.join(__dirname, 'missing');
  const line = JSON.stringify(['PROBE', missing]) + '\n';
  const real = logs;
  logs = [];
  /** @type {any} */ (Module)._findPath(missing, [], false);
  logs = real;
  if (!sent.has(line)) quietly(() => send('gap', `the tracer cannot see how Node ${process.version} finds modules`));
}

const folders = process.env[LOGS]?.split(path.delimiter) ?? [];

if (!internal[INSTALLED]) logs = folders.flatMap(openLog);
if (logs.length > 0) {
  // A process that serves one job after another calls this between them, so that each job's accesses are reported.
  Object.defineProperty(process, INSTALLED, { value: { forget: () => (sent.clear(), scopes.clear()) } });
  quietly(() => {
    send('process', String(process.pid));
    send('RUN', realpathSync(process.execPath));
    for (const option of process.execArgv) read(/^--env-file(?:-if-exists)?=(.*)/.exec(option)?.[1]);
    traceChildren();
    traceFiles();
  });
  checkLoader();
}
