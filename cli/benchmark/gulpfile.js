const { src, dest, lastRun, series, watch } = require('gulp');

// Each plugin loads only in the task that uses it. Without `encoding: false`, gulp 5 damages fonts.
const use = (name) => ((module) => module.default ?? module)(require(name));
const TEXTS = '/**/*.{svg,js,css,scss}';
const all = () => src('input/**', { encoding: false, dot: true });
const texts = (folder = 'input', options = {}) => src(folder + TEXTS, { encoding: false, ...options });
const lodash = (options) => src('input/lodash-es/*.js', options);

exports.print = async () => console.log('hello');
exports.copy = () => all().pipe(dest('out/gulp'));
exports.replace = () => texts().pipe(use('gulp-replace')('Font Awesome', 'Fine Icons')).pipe(dest('out/gulp'));
exports.gzip = () => texts().pipe(use('gulp-gzip')()).pipe(dest('out/gulp'));
exports.zip = async () => finished(await import('gulp-zip'), (zip) => all().pipe(zip('all.zip')));
exports.changed = async () => finished(await import('gulp-changed'), (changed) =>
  texts().pipe(changed('out/gulp', { transformPath: (path) => path + '.gz' })).pipe(use('gulp-gzip')()));
exports.sass = () =>
  src('input/bootstrap/scss/bootstrap.scss').pipe(use('gulp-sass')(require('sass-embedded'))()).pipe(dest('out/gulp'));
exports.terser = () =>
  lodash({ sourcemaps: true }).pipe(use('gulp-terser')({ module: true })).pipe(dest('out/gulp', { sourcemaps: '.' }));
exports.esbuild = () => lodash().pipe(use('gulp-esbuild')({ minify: true, sourcemap: true })).pipe(dest('out/gulp'));
exports.rev = () =>
  src('input/{bootstrap/dist,fontawesome-free/{css,webfonts,svgs/regular}}/**', { encoding: false, base: 'input' })
    .pipe(use('gulp-rev-all').revision()).pipe(dest('out/gulp'));

const newer = () => texts('watched/gulp', { since: lastRun(newer) }).pipe(use('gulp-gzip')()).pipe(dest('out/gulp'));
exports.watch = series(newer, () => watch('watched/gulp' + TEXTS, newer).on('ready', () => console.log('armed')));

function finished(plugin, build) {
  return new Promise((resolve, reject) =>
    build(plugin.default).pipe(dest('out/gulp')).on('finish', resolve).on('error', reject));
}
