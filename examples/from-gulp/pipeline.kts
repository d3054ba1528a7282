// The same site as gulpfile.js builds, with the same plugins. Run `npm install` first.

@Task("Compile the stylesheet", cache = true)
suspend fun styles() =
    src("src/styles/site.less")
        .gulp("gulp-less", perFile = true)
        .gulp("gulp-postcss", javascript("[require('autoprefixer')()]"), perFile = true)
        .dest("dist")

@Task("Join the scripts, as ES5", cache = true)
suspend fun scripts() =
    src("src/scripts/count.js", "src/scripts/menu.js")
        .gulp(javascript("require('gulp-sourcemaps').init()"), perFile = true)
        .gulp("gulp-babel", mapOf("presets" to listOf("@babel/preset-env")), perFile = true)
        .gulp("gulp-concat", "site.js")
        .gulp("gulp-terser")
        .gulp(javascript("require('gulp-sourcemaps').write('.')"))
        .dest("dist")

@Task("Make one sprite of the icons", cache = true)
suspend fun icons() = src("src/icons/*.svg").gulp("gulp-svgmin", perFile = true).gulp("gulp-svgstore").dest("dist")

@Task("Put the pages together", cache = true)
suspend fun pages() =
    src("src/pages/*.html")
        .gulp("gulp-file-include", perFile = true)
        .gulp("gulp-htmlmin", mapOf("collapseWhitespace" to true), perFile = true)
        .dest("dist")

@Task fun default() = parallel(::styles, ::scripts, ::icons, ::pages)
