const { src, dest } = require('gulp');

const through = (glob, plugin) =>
  src(glob, { sourcemaps: true }).pipe(plugin).pipe(dest('out/gulp', { sourcemaps: '.' }));

exports.terser = () => through('input/lodash-es/*.js', require('gulp-terser')({ module: true }));
exports.postcss = () =>
  through('input/bootstrap/dist/css/*.css', require('gulp-postcss')([require('autoprefixer')()]));
