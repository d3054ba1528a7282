package kpipe.host.advice;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Says what kpipe has in place of a name from gulp, its plugins or JavaScript. */
final class Counterparts {
    /** Each row has the names, in lower case and without a leading "gulp", and then the help. */
    private static final String[][] NAMES = {
        {"uglify uglifyjs terser cleancss cssnano csso cssmin minifycss minifyjs", "write .minify()"},
        {"babel typescript ts swc", "write .transpile()"},
        {"scss dartsass", "write .sass()"},
        {"autoprefixer", "write .transpileCss(\"chrome100\", \"safari15\"), or .gulp(\"gulp-autoprefixer\")"},
        {"webpack browserify rollup esbuild", "write .bundle()"},
        {"htmlmin minifyhtml", "write .gulp(\"gulp-htmlmin\")"},
        {"imagemin", "write .gulp(\"gulp-imagemin\"), or .resize(...) for smaller pictures"},
        {"eslint stylelint jshint", "run the program on each file, as in .inspect(\"eslint\", \"{in}\")"},
        {"if", "write .only(\"*.js\") { minify() }, or .let { if (release) it.minify() else it }"},
        {"tap through through2", "write .mapFile { file -> ... } to change files, or .forEach { file -> ... }"},
        {"changed newer cached remember cache", "mark the task with @Task(cache = true)"},
        {"sourcemaps", "write src(..., sourcemaps = true) and dest(..., sourcemaps = \".\")"},
        {"plumber on", "leave it out: a step that fails ends its task with an error, and kpipe watch goes on"},
        {"del rimraf", "write delete(\"dist\")"},
        {"merge mergestream", "join two flows with +, as in (src(\"a/*\") + src(\"b/*\")).dest(\"dist\")"},
        {"browsersync livereload connect", "write serve(\"dist\"), which reloads its pages"},
        {"nodemon", "write service(\"node\", \"server.js\")"},
        {"runsequence", "write series(::a, ::b)"},
        {"spawn execsync execa", "write exec(\"program\", \"argument\"), or shell(\"a command line\")"},
        {"console log", "write println(...)"},
        {"process", "write env(\"NAME\") for a variable, and give the task a parameter for an option"},
        {"argv yargs", "give the task a parameter, as in fun build(release: Boolean = false) for --release"},
        {"fs", "write readText(path), or src and dest"},
        {"json", "write readJson(path)"},
        {"__dirname", "write moduleDir; paths in src and dest already start at the project's folder"},
        {"undefined", "write null"},
        {"done cb callback", "leave it out: a task has ended when its function returns"},
    };

    /** The same for what is called on a file, a list or a text. */
    private static final String[][] MEMBERS = {
        {"basename filename", "write name"},
        {"extname", "write extension, which has no dot"},
        {"dirname", "write path.parent"},
        {"length", "write size"},
        {"push", "write add, on a mutableListOf()"},
        {"includes", "write contains"},
        {"join", "write joinToString"},
    };

    /** The same for the options of gulp and its plugins. */
    private static final String[][] ARGUMENTS = {
        {"extname ext", "write extension = ..."},
        {"dirname", "write dir = ..."},
        {"basename", "write name = ..., with the extension"},
        {"encoding", "leave it out: a copy never changes a byte; for text that is not UTF-8, src takes charset"},
        {"ignore exclude", "add a glob that starts with !, as in src(\"src/**\", \"!src/old/**\")"},
        {"newline", "write separator = ..."},
    };

    private Counterparts() {}

    static @Nullable String ofName(String name) {
        return find(NAMES, name.replaceFirst("^gulp_?", ""));
    }

    static @Nullable String ofMember(String name) {
        return find(MEMBERS, name);
    }

    static @Nullable String ofArgument(String name) {
        return find(ARGUMENTS, name);
    }

    private static @Nullable String find(String[][] table, String name) {
        for (String[] row : table)
            if (List.of(row[0].split(" ", -1)).contains(name.toLowerCase(Locale.ROOT))) return row[1];
        return null;
    }
}
