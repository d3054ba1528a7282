const { src, dest } = require('gulp');
const gzip = require('gulp-gzip');
const replace = require('gulp-replace');

// Without `encoding: false`, gulp 5 damages fonts.
const all = () => src('input/**', { encoding: false, dot: true });
const texts = (options) => src('input/**/*.{svg,js,css,scss}', { encoding: false, ...options });

exports.print = async () => console.log('hello');
exports.copy = () => all().pipe(dest('out/gulp'));
exports.replace = () => texts().pipe(replace('Font Awesome', 'Fine Icons')).pipe(dest('out/gulp'));
exports.gzip = () => texts().pipe(gzip()).pipe(dest('out/gulp'));
