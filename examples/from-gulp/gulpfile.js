// The site as gulp builds it. pipeline.kts gives the same files, and step-by-step.kts is half way between the two.
const { src, dest, parallel } = require('gulp');
const autoprefixer = require('autoprefixer');
const babel = require('gulp-babel');
const concat = require('gulp-concat');
const fileInclude = require('gulp-file-include');
const htmlmin = require('gulp-htmlmin');
const less = require('gulp-less');
const postcss = require('gulp-postcss');
const sourcemaps = require('gulp-sourcemaps');
const svgmin = require('gulp-svgmin');
const svgstore = require('gulp-svgstore');
const terser = require('gulp-terser');

function styles() {
  return src('src/styles/site.less')
    .pipe(less())
    .pipe(postcss([autoprefixer()]))
    .pipe(dest('dist'));
}
styles.description = 'Compile the stylesheet';

function scripts() {
  return src(['src/scripts/count.js', 'src/scripts/menu.js'])
    .pipe(sourcemaps.init())
    .pipe(babel({ presets: ['@babel/preset-env'] }))
    .pipe(concat('site.js'))
    .pipe(terser())
    .pipe(sourcemaps.write('.'))
    .pipe(dest('dist'));
}
scripts.description = 'Join the scripts, as ES5';

function icons() {
  return src('src/icons/*.svg').pipe(svgmin()).pipe(svgstore()).pipe(dest('dist'));
}
icons.description = 'Make one sprite of the icons';

function pages() {
  return src('src/pages/*.html')
    .pipe(fileInclude())
    .pipe(htmlmin({ collapseWhitespace: true }))
    .pipe(dest('dist'));
}
pages.description = 'Put the pages together';

module.exports = { styles, scripts, icons, pages, default: parallel(styles, scripts, icons, pages) };
