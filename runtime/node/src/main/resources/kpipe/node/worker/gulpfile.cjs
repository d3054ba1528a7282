// Loaded before gulp's own command, to list a gulpfile's tasks or to run a part of one. Gulpfile.java says which.
'use strict';

const fs = require('fs');
const { onVariable } = require('./variables.cjs');

/** @type {{ gulp: string, root: string, listTo?: string, part?: { name: string, task: string, path: number[], members: number[] } }} */
const request = JSON.parse(process.env.KPIPE_GULPFILE ?? '');
delete process.env.KPIPE_GULPFILE;
const gulp = require(request.gulp);

/** What each result of `series` and `parallel` is made of. @type {WeakMap<Function, { kind: string, members: any[] }>} */
const groups = new WeakMap();

for (const kind of ['series', 'parallel']) {
  const compose = gulp[kind];
  gulp[kind] = (/** @type {any[]} */ ...given) => {
    const group = compose(...given);
    groups.set(group, {
      kind,
      members: given.flat().map((each) => (typeof each === 'string' ? gulp.task(each) : each)),
    });
    return group;
  };
}

/** gulp wraps each function that it registers. @param {any} task @returns {any} */
const unwrap = (task) => (task.unwrap ? unwrap(task.unwrap()) : task);

/** @param {any} task @param {string[]} names @returns {object} */
function outline(task, names) {
  const group = groups.get(unwrap(task));
  return {
    names: names.filter((name) => unwrap(gulp.task(name)) === unwrap(task)),
    label: task.displayName || task.name,
    kind: group?.kind,
    members: group?.members.map((member) => outline(member, names)),
  };
}

const { listTo, part } = request;

if (listTo) {
  /** @type {string[]} */
  const variables = [];
  onVariable(request.root, (name) => variables.push(name));
  // gulp asks for the tree once the gulpfile has loaded. A server that this has started must not hold the process.
  gulp.tree = ((tree) => (/** @type {unknown} */ options) => {
    if (!String(new Error().stack).split('\n')[2]?.includes('gulp-cli')) return tree(options);
    /** @type {string[]} */
    const names = tree().nodes;
    const tasks = names.map((name) => {
      const task = gulp.task(name);
      return { ...outline(task, names), label: name, description: task.description ?? unwrap(task).description };
    });
    fs.writeFileSync(listTo, JSON.stringify({ tasks, variables }));
    return process.exit(0);
  })(gulp.tree);
}

if (part) {
  gulp.task(part.name, (/** @type {Function} */ done) => {
    const groupOf = (/** @type {any} */ task) =>
      /** @type {{ kind: string, members: any[] }} */ (groups.get(unwrap(task)));
    const { kind, members } = part.path.reduce(
      (group, at) => groupOf(group.members[at]),
      groupOf(gulp.task(part.task)),
    );
    gulp[kind](part.members.map((at) => members[at]))(done);
  });
}
