package kpipe.host.advice;

import java.util.List;
import java.util.regex.Pattern;

/** The table of the mistakes that kpipe explains in its own words, most of them habits from gulp and JavaScript. */
final class Habits {
    private static final String SYNTAX = "^Syntax error";
    private static final String UNRESOLVED = "^Unresolved reference";
    private static final String ANY = "";
    /** A call's arguments with their brackets, to a depth of two. */
    private static final String ARGUMENTS = "\\((?:[^()]++|\\([^()]*+\\))*+\\)";

    /** Code that only a gulpfile has. One error then stands for all errors of the file. */
    static final Pattern GULPFILE = Pattern.compile(
            "(?<!val [\\w ]{1,40}= ?)\\brequire\\(\\s*['\"]|^import .* from ['\"]|^(?:module\\.)?exports[.\\w]* *=|^export (?:default|const|function|async) ",
            Pattern.MULTILINE);

    static final String GULPFILE_MESSAGE = "this is JavaScript, and a kpipe script is Kotlin";
    static final String GULPFILE_HELP =
            "keep it as gulpfile.js, and run its tasks with: gulpTasks(pipeline, \"gulpfile.js\")\n"
                    + "or write each task as: @Task suspend fun copy() = src(\"src/**\").dest(\"dist\")";

    /** For each error, the first habit that fits is taken. */
    static final List<Habit> ALL = List.of(
            // Strings
            Habit.of(
                    "character literal|^Unsupported escape|^Incorrect character", "'[^'\\n]*'", Literals::singleQuotes),
            Habit.of("^Unsupported escape|^Illegal escape", "\\\\.", Literals::backslash)
                    .atError(),
            Habit.of(UNRESOLVED, "\\$\\{?(\\w+)\\}?", Literals::dollar),
            Habit.of(ANY, "`([^`\\n]*[^`\\w\\n -][^`\\n]*)`", "backticks make a name, not a string", "write \"$1\""),
            Habit.of(SYNTAX, "(?<=[(,=] ?)/([^/\\n]+)/([a-z]*)", Literals::regex),
            Habit.of("^Syntax error: Expecting '\"'", "\"[^\"\\n]*$", "this string is never closed", "end it with \""),

            // Other syntax
            Habit.of(SYNTAX, "(?:\\(([\\w, ]*)\\)|\\b(\\w+))\\s*=>", Literals::arrow),
            Habit.of(
                    "^Array literals|collection literals|actual type is 'Array<",
                    "\\[([^\\[\\]]*)\\]",
                    "Kotlin has no [...] for a list",
                    "write listOf($1)"),
            Habit.of(
                    SYNTAX,
                    "(\"[^\"\\n]*\") *: *(\"[^\"\\n]*\"|[\\w.]+)",
                    "Kotlin pairs a key and its value with to",
                    "write mapOf($1 to $2)"),
            Habit.of(SYNTAX, "\\b(\\w+) *: *(\"[^\"\\n]*\"|'[^'\\n]*'|[\\w.]+|(?=\\S))", Literals::option),
            Habit.of(
                    SYNTAX,
                    "\\b(?:const|let) +(\\w+) *=",
                    "Kotlin declares a value with val, and a variable with var",
                    "write val $1 = ..."),
            Habit.of(
                    ANY,
                    "\\b(?:async +)?function +(\\w+) *\\([^()]*\\)(?: *\\{)?",
                    "Kotlin declares a function with fun",
                    "write fun $1() { ... }, or for a task: @Task suspend fun $1() { ... }"),
            Habit.of(
                    ANY,
                    "\\bfunction *\\([^()]*\\)",
                    "Kotlin has no function(...) { }",
                    "write a lambda, as in .mapFile { file -> ... } or pipeline.task(\"name\") { ... }"),
            Habit.of(
                    SYNTAX + "|" + UNRESOLVED,
                    "\\bawait +(\\w+)",
                    "Kotlin has no await",
                    "leave it out: in a suspend fun, each call waits for its result"),
            Habit.of(ANY, "\\bnew +([A-Z]\\w*)\\(", "Kotlin has no new", "write $1(...)"),
            Habit.of(SYNTAX, "(?<= )\\? [^:\\n]+ :", "Kotlin has no ? : for a choice", "write if (condition) a else b"),
            Habit.of(
                    SYNTAX,
                    "(?<=\\bfun )\\w+(?:[-:]\\w+)+",
                    "a function cannot be called $0",
                    "give the task its name apart: @Task(name = \"$0\") fun someName()"),
            Habit.of(SYNTAX, "^ *#.*", "# starts no comment in Kotlin", "start the line with //"),
            Habit.of(ANY, "^@file:.*", Statements::lateHeader),
            Habit.of(ANY, "^import [\\w.*]+", Statements::lateHeader),
            Habit.of("^Syntax error: (Expecting|Missing) '\\}'", "", Statements::openBrace),
            Habit.of(
                    "^Condition type mismatch|^Argument type mismatch.*'Boolean' was",
                    "((?<![\\w.])[\\w.]+(?:" + ARGUMENTS + ")?) *\\|\\| *(\"[^\"\\n]*\")",
                    "|| takes only true and false",
                    "for a default, write $1 ?: $2"),
            Habit.of(
                            "explicit type is required|must have a type",
                            "\\b(\\w+)(?: *= *(\"[^\"\\n]*\"|[\\w.]+))?",
                            Statements::untypedParameter)
                    .atError(),
            Habit.of(
                    UNRESOLVED,
                    "^import (?!(?:javax?|kotlinx?|kpipe|okio|org|com|io|net|dev)\\.)([\\w.]+)",
                    Statements::importOfScript),
            Habit.of(ANY, "\\brequire\\((\"[^\"\\n]*\")\\)", Statements::require),

            // Tasks
            Habit.of("^Return type mismatch: expected 'Unit'", "\\breturn\\b ?", Statements::returnInBlock),
            Habit.of(
                    "^'return' is prohibited",
                    "\\breturn\\b",
                    "a lambda has no return",
                    "leave it out: a lambda's result is its last expression"),
            Habit.of(ANY, "(?<![\\w.])(?:gulp\\.)?task(?=\\(\\s*[\"']([^\"'\\n]*))", Statements::bareTask),
            Habit.of(
                    UNRESOLVED + "|^Function invocation|receiver type mismatch|^None of",
                    "(?<![\\w.]|pipe\\()gulp\\.(\\w+)",
                    "there is no gulp object",
                    "leave it out, as in $1(...)"),
            Habit.of(UNRESOLVED, "\\bpipeline\\b", Statements::noPipeline),
            Habit.of(
                    "^This annotation is not applicable",
                    "@Task\\b",
                    "only a function can be a task",
                    "write @Task fun name() = ..."),
            Habit.of(
                    "^Function invocation|^Suspend function|but 'Function<\\*>' was expected",
                    "\\b(series|parallel|needs)\\([^{}\\n]*",
                    Statements::notATask),
            Habit.of(
                    "No value passed for parameter 'task'",
                    "\\bwatch\\b",
                    "watch takes any number of globs, so it cannot tell which argument is the task",
                    "give the task by name, as in watch(\"src/**\", task = ::build)"),
            Habit.of("^Suspen(d|sion) function.* can only be called", "\\b\\w+", Statements::notSuspend)
                    .atError(),

            // Flows
            Habit.of(ANY, "\\bpipe\\(\\s*(?:gulp\\.)?(\\w+)(" + ARGUMENTS + ")?", Names::pipedStep),
            Habit.of("receiver type mismatch", "(?<![\\w.])\\w+", Names::stepWithoutFlow)
                    .atError(),
            Habit.of(
                    "^Argument type mismatch: actual type is 'Boolean', but 'String",
                    "\\bsourcemaps *= *true",
                    "dest takes the folder for source maps",
                    "write sourcemaps = \".\" for beside the files, or inlineSourcemaps = true"),
            Habit.of(
                    "^Variable expected|^'val' cannot be reassigned|^Function invocation",
                    "\\b(\\w+)\\.(contents|text|path|name|extension|relative|stem) *=(?!=)",
                    "a file never changes",
                    "return a changed copy, as in .mapFile { it.withText(\"...\") }, or use mapText or rename"),
            Habit.of(
                            "^Argument type mismatch: actual type is '(Mutable|Array)?List<String>', but 'String'",
                            "(?<![\\w.])[\\w.]+(?:" + ARGUMENTS + ")?",
                            "this takes strings one by one, not a list",
                            "spread the list: *$0.toTypedArray()")
                    .atError(),
            Habit.of(
                            "^Condition type mismatch: inferred type is 'String\\?'",
                            "(?<![\\w.])[\\w.]+(?:" + ARGUMENTS + ")?",
                            "a condition must be true or false, and this is a text or null",
                            "write $0 != null")
                    .atError(),

            // Names
            Habit.of("^No parameter with name|^Cannot find a parameter", "\\b\\w+", Names::unknownArgument)
                    .atError(),
            Habit.of(UNRESOLVED, "\\b\\w+", Names::unknown).atError());

    /** The habits that compile, and then do something else than in JavaScript. They are looked for in the text as written. */
    static final List<Habit> QUIET = List.of(
            Habit.of(
                    ANY,
                    "([=!]=)= *(\"[^\"\\n]*\")",
                    "$1= asks whether these are one object, not whether they are equal",
                    "write $1 $2"),
            Habit.of(
                    ANY,
                    "\\bextension *([=!]=) *\"\\.(\\w+)\"",
                    "an extension has no dot",
                    "write extension $1 \"$2\""),
            Habit.of(
                    ANY,
                    "\\b(?:src|delete|watch|only)\\([^()\\n]*\\{[^{}\"\\n]*(, +)[\\w*.]",
                    "in a glob, a space after a comma is part of the name",
                    "write the choices with no spaces, as in {js,css}"),
            Habit.of(
                    ANY, "\\bdest\\(\"([^\"\\n]*)/([\\w.-]+\\.(?:m?js|css|html|json|zip))\"", Statements::fileAsFolder),
            Habit.of(ANY, "\\btask\\(\"[^\"\\n]*\", *\"([\\w:-]+)\"", Statements::taskAsDescription));

    private Habits() {}
}
