// Turns kpipe's files into Vinyl objects and back. VinylInput.java and VinylOutput.java are the other side.
'use strict';

const fs = require('fs');
const path = require('path');
const { ROOT } = require('./modules.cjs');

const { S_IFDIR, S_IFLNK, S_IFREG } = fs.constants;
const NOT_CUSTOM = /^(_?(contents|symlink|base|cwd)|_isVinyl|stat|history|sourceMap|data)$/;
const URL_START = /^[a-z][a-z0-9+.-]+:/i;
const DEEPEST = 100;

/** @typedef {import('./channel.cjs').Message} Message */
/** @typedef {{ id: number, base: string, data?: string }} Origin What is kept of each input until the job ends. */
/** @typedef {{ contents?: Buffer, mappings: string, texts: Map<string, string> }} Mapped An input's map and text. */

/** @param {string} name */
const slashed = (name) => name.split(path.sep).join('/');

/** @param {string} source @param {{ base: string }} file */
const nameOf = (source, file) => (URL_START.test(source) ? source : slashed(path.relative(file.base, source)));

/** Whether JSON brings the value back as it is. @param {any} value @returns {boolean} */
function isPortable(value, depth = 0) {
  if (value === null || Number.isFinite(value)) return true;
  if (typeof value !== 'object') return ['string', 'boolean', 'undefined'].includes(typeof value);
  const isPlain = Array.isArray(value) || [null, Object.prototype].includes(Object.getPrototypeOf(value));
  return isPlain && depth < DEEPEST && Object.values(value).every((each) => isPortable(each, depth + 1));
}

/** The files of one job. */
class Files {
  /** Whether a plugin has looked at a file's time, which then counts as an input. */
  timeRead = false;
  /** @type {WeakMap<object, Origin>} */
  #origins = new WeakMap();
  /** A clone is known by its first path. @type {Map<string, Origin>} */
  #originsByPath = new Map();
  /** @type {WeakMap<object, Mapped>} */
  #mapped = new WeakMap();
  /** Where each source of an input's map lies. A joined file has only one base. @type {Map<string, string>} */
  #sources = new Map();
  #Vinyl;

  /** @param {any} Vinyl */
  constructor(Vinyl) {
    this.#Vinyl = Vinyl;
  }

  /** @param {Message} message */
  toVinyl({ header, map, body }) {
    const { id, kind, history, base, data } = header;
    const contents = kind === 'buffer' ? body : kind === 'stream' ? fs.createReadStream(header.copy) : null;
    const properties = JSON.parse(header.properties ?? '{}');
    const file = new this.#Vinyl({ cwd: ROOT, ...properties, base, history, contents, stat: this.#stat(header) });
    if (kind === 'link') file.symlink = header.target;
    if (data) file.data = data;
    const origin = { id, base: file.base, data: JSON.stringify(data) };
    this.#origins.set(file, origin);
    this.#originsByPath.set(file.history[0], origin);
    if (header.sources) this.#attachMap(file, header.sources, map);
    return file;
  }

  /** A stream's contents are left for the caller to send. @param {any} file @returns {Message} */
  fromVinyl(file) {
    const origin = this.#origins.get(file) ?? this.#originsByPath.get(file.history[0]);
    const isChanged = (/** @type {string} */ key) => !Object.getOwnPropertyDescriptor(file.stat ?? {}, key)?.get;
    const custom = Object.entries(file).filter(([key]) => !NOT_CUSTOM.test(key));
    const portable = custom.filter(([, value]) => isPortable(value));
    if (file.cwd !== ROOT) portable.push(['cwd', file.cwd]);
    const data = JSON.stringify(file.data);
    const header = {
      type: 'file',
      kind: kindOf(file),
      from: origin?.id,
      isSame: this.#origins.has(file),
      history: file.history.map((/** @type {string} */ each) => slashed(path.resolve(each))),
      base: slashed(path.resolve(file.base)),
      target: file.symlink,
      mode: file.stat?.mode & 0o777 || undefined,
      modified: isChanged('mtime') ? file.stat?.mtime?.valueOf() : undefined,
      data: data === origin?.data ? undefined : (file.data ?? {}),
      properties: portable.length > 0 ? JSON.stringify(Object.fromEntries(portable)) : undefined,
    };
    const body = file.isBuffer() ? file.contents : undefined;
    if (!file.sourceMap || !body) return { header, body };
    const { map, ...about } = this.#detachMap(file, origin?.base ?? file.base);
    return { header: { ...header, ...about }, map, body };
  }

  /** @param {any} header */
  #stat({ kind, mode, size, modified }) {
    const stat = Object.create(fs.Stats.prototype);
    Object.assign(stat, { mode: mode | (kind === 'folder' ? S_IFDIR : kind === 'link' ? S_IFLNK : S_IFREG), size });
    Object.assign(stat, { nlink: 1, uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0 });
    for (const key of ['atime', 'mtime', 'ctime', 'birthtime'].flatMap((time) => [time, time + 'Ms'])) {
      const traits = { enumerable: true, configurable: true };
      Object.defineProperty(stat, key, {
        ...traits,
        get: () => ((this.timeRead = true), key.endsWith('Ms') ? modified : new Date(Math.round(modified))),
        set(value) {
          Object.defineProperty(this, key, { ...traits, writable: true, value });
        },
      });
    }
    return stat;
  }

  /** In gulp, sources start at the file's base, and the map of an untouched text has no mappings. */
  #attachMap(/** @type {any} */ file, /** @type {string[]} */ sources, /** @type {string | undefined} */ json) {
    const map = json
      ? JSON.parse(json)
      : { version: 3, names: [], mappings: '', sources, sourcesContent: [file.contents.toString()] };
    const texts = new Map();
    map.sources = sources.map((source, index) => {
      const name = nameOf(source, file);
      this.#sources.set(name, (this.#sources.get(name) ?? source) === source ? source : '');
      texts.set(source, map.sourcesContent?.[index]);
      return name;
    });
    map.file = slashed(file.relative);
    delete map.sourceRoot;
    file.sourceMap = map;
    this.#mapped.set(file, { contents: file.contents, mappings: map.mappings, texts });
  }

  /** @param {any} file @param {string} base */
  #detachMap(file, base) {
    const map = typeof file.sourceMap === 'string' ? JSON.parse(file.sourceMap) : { ...file.sourceMap };
    const before = this.#mapped.get(file);
    /** @type {string[]} */
    const sources = map.sources.map((/** @type {string} */ name) =>
      URL_START.test(name) ? name : this.#sources.get(name) || slashed(path.resolve(base, name)),
    );
    const texts = sources.map((source, index) => map.sourcesContent?.[index] ?? before?.texts.get(source) ?? null);
    if (map.mappings === '') return { source: sources[0], isMapStale: texts[0] !== String(file.contents) };
    const isMapStale = before && before.mappings === map.mappings && !before.contents?.equals(file.contents);
    // In a map's JSON a source is a URL, while gulp's plugins take it for a path.
    const names = sources.map((source) =>
      URL_START.test(source) ? source : nameOf(source, file).replace(/[%#?]/g, encodeURIComponent),
    );
    return {
      isMapStale,
      map: JSON.stringify({ ...map, sourceRoot: undefined, sources: names, sourcesContent: texts }),
    };
  }
}

/** @param {any} file */
function kindOf(file) {
  if (!file.isNull()) return file.isBuffer() ? 'buffer' : 'stream';
  return file.isDirectory() ? 'folder' : file.symlink ? 'link' : 'null';
}

/** Whether a plugin has hung something on the file that cannot leave this process. @param {any} file */
const holdsObjects = (file) =>
  Object.entries(file).some(([key, value]) => (key === 'data' || !NOT_CUSTOM.test(key)) && !isPortable(value));

module.exports = { Files, holdsObjects };
