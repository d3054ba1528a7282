import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.file.*;
import kpipe.flow.*;
import kpipe.process.*;
import kpipe.remote.HttpCache;
import kpipe.sourcemap.SourceMap;
import kpipe.step.*;
import kpipe.task.*;
import kpipe.watch.*;
import kpipe.web.*;

/** Calls the whole Java API, and prints what comes of it. Its argument is the URL of an empty remote cache. */
public final class JavaCaller {
    public static void main(String[] args) throws Exception {
        try (Pipeline pipeline = Pipeline.create(Path.of("").toAbsolutePath())) {
            pipeline.task("calls").does(task -> {
                files(task);
                context(task.context());
                pipes(task);
                steps();
                stages(task.context());
                programs(task);
                web(task);
            });
            pipeline.run("calls");
        }
        sourceMaps();
        tasks();
        cache(args[0]);
        watching();
        values();
    }

    static void files(TaskContext task) throws IOException {
        put("in/a.txt", "abc");
        put("in/.b", "b");
        PipeFile file = task.src("in/*").toList().get(0);
        show(
                "where",
                file.getRelative(),
                file.getName(),
                file.getStem(),
                file.getExtension(),
                file.getBase().name(),
                file.getPath().name());
        show(
                "what",
                file.getSize(),
                file.hasContents(),
                file.isDirectory(),
                file.isStream(),
                file.isText(),
                file.getLinkTarget(),
                file.getSourceMap());
        ByteArrayOutputStream copy = new ByteArrayOutputStream();
        file.contents().writeTo(copy);
        try (InputStream in = file.contents().open();
                okio.BufferedSource source = file.source()) {
            show(
                    "contents",
                    file.text(),
                    file.bytes().length,
                    file.contents().size(),
                    in.read(),
                    source.readUtf8(),
                    copy);
        }
        PipeFile moved = file.withRelative("x/b.txt").withName("c.txt").withExtension("md");
        show(
                "moved",
                moved.getRelative(),
                moved.getHistory().stream().map(okio.Path::name).toList(),
                file.withBase(".").getRelative());
        show(
                "changed",
                file.withText("t").text(),
                file.withBytes(new byte[] {65}).text(),
                file.withMode(0600).getMode(),
                file.withModified(Instant.EPOCH).getModified(),
                file.withCharset(ISO_8859_1).getCharset());
        AttributeKey<Integer> key = AttributeKey.of("count", Integer.class);
        Attributes attributes = file.withAttribute(key, 3).getAttributes();
        show(
                "attributes",
                key.getName(),
                attributes.get(key),
                attributes.getKeys().size());
        try (Spool spool = task.context().spool()) {
            spool.write('x');
            spool.write("-yz".getBytes(UTF_8), 1, 2);
            Contents contents = spool.finish();
            show(
                    "spool",
                    file.withContents(contents).text(),
                    file.sibling("s.txt", contents).getRelative());
        }
        TextChanges changes = new TextChanges(file);
        show("TextChanges", changes.text(), changes.replace(1, 2, "--").apply().text());

        SrcOptions all = SrcOptions.defaults()
                .allowEmpty(true)
                .base(".")
                .buffer(true)
                .charset(UTF_8)
                .directories(false)
                .dot(true)
                .followLinks(true)
                .ignoreCase(true)
                .read(true)
                .since(Instant.EPOCH)
                .sourcemaps(false);
        show(
                "src",
                names(FilePipe.src("in/*")),
                names(FilePipe.src(all, "in/*", "none")),
                names(task.src(all, "in/*.TXT")));
        DestOptions options = DestOptions.defaults()
                .append(true)
                .dirMode(0700)
                .inlineSourcemaps(false)
                .mode(0600)
                .overwrite(true)
                .preserveTimes(false)
                .sourcemaps(null);
        two().dest("out");
        two().dest("out", options);
        two().dest(PipeFile::getExtension, DestOptions.defaults());
        task.src("in/*").symlink("links/1", true);
        task.src("in/*").symlink(each -> "links/2", false);
        show("dest", texts(task.src("out/**", "js/*", "links/**")), Files.readSymbolicLink(Path.of("links/1/a.txt")));
        task.delete("out");
        task.delete(DeleteOptions.defaults().dot(true).force(false), "js");
        task.context().delete(DeleteOptions.defaults(), "links");
        show("delete", Files.exists(Path.of("out")), Files.exists(Path.of("js")), Files.exists(Path.of("links")));
    }

    static void context(Context context) {
        context.inputs("in/*");
        context.outputs("made/*");
        context.readByTool(context.getRoot() + "/in/a.txt", Instant.now());
        show(
                "Context",
                context.exists("in/a.txt"),
                context.exists("none"),
                context.readBytes("in/a.txt").length,
                context.readText("in/a.txt"),
                context.readText("in/a.txt", ISO_8859_1),
                context.env("CALLER_WORD"),
                context.newFile("n", new byte[] {66}).text());
    }

    static void pipes(TaskContext task) {
        show(
                "filter",
                names(two().filter("*.js")),
                names(two().filter(SrcOptions.defaults().ignoreCase(true), "*.JS")));
        FileFilter scripts = FileFilter.of("*.js");
        show(
                "restore",
                texts(two().filter(scripts).pipe(Steps.header("!")).restore(scripts)),
                names(scripts.rejected()));
        FileFilter.Test isText = file -> file.getExtension().equals("txt");
        show(
                "only",
                texts(two().only(FileFilter.of(isText), files -> files.pipe(Steps.footer("!")))),
                names(two().filter(FileFilter.of(SrcOptions.defaults(), "*.txt"))));
        show(
                "plus",
                names(FilePipe.files(two().asFlow())
                        .plus(task.src("in/*"))
                        .mapFile((file, context) -> file.withExtension("x"))));
        Producer<Integer> producer = (out, context) -> out.emit(3);
        show(
                "Pipe",
                Pipe.from(Pipe.of(List.of(1, 2)).asFlow()).toList(),
                Pipe.generate("three", producer).toList());
        okio.Buffer buffer = new okio.Buffer();
        Sources.fromFactory(() -> "a").through(Sources.writeTo(buffer)).drain();
        show(
                "Sources",
                buffer.readUtf8(),
                Sources.<String>fromCallback(done -> done.done(null, "b")).toList(),
                texts(Sources.fromFuture(() -> CompletableFuture.completedFuture("c"))
                        .through(Sources.gather("g"))));
    }

    static void steps() {
        Steps.TextEdit twice = text -> text + text;
        Steps.Replacer length = match -> "" + match.group().length();
        Rename rename = Rename.defaults().dir("d").extension("md").prefix("p-").suffix("-s");
        ExtractOptions limits = ExtractOptions.defaults().maxBytes(100).maxEntries(2);
        EsbuildOptions esbuild = EsbuildOptions.defaults();
        step("flatten", Steps.flatten());
        step("mapText", Steps.mapText(twice));
        step("rename", Steps.rename(rename).then(Steps.rename(twice)));
        step(
                "replace",
                Steps.replace("b", "$")
                        .then(Steps.replace(Pattern.compile("(y)"), "<$1>"))
                        .then(Steps.replace(Pattern.compile("e+"), length)));
        step("concat", Steps.concat("all"));
        step("concat with", Steps.concat("all", "+"));
        step("sort", Steps.debug("t").then(Steps.size("t", true)).then(Steps.sort()));
        step("sort by", Steps.sort(Comparator.comparing(PipeFile::getSize).reversed()));
        step(
                "gzip",
                Archives.gzip()
                        .then(Archives.gzip(1))
                        .then(Archives.gunzip(limits))
                        .then(Archives.gunzip(limits)));
        step("zip", Archives.zip("a.zip").then(Archives.unzip(limits)));
        step("tar", Archives.tar("a.tar").then(Archives.untar(limits)));
        step("minify", Web.minify(esbuild));
        show(
                "chmod, brotli",
                two().pipe(Steps.chmod(0700)).toList().get(0).getMode(),
                names(two().pipe(Archives.brotli(1))));
        Expect.Tester small = file -> file.getSize() < 9;
        Expect expect = Expect.files("*.js")
                .checkRealFile(false)
                .errorOnFailure(true)
                .reportMissing(true)
                .reportUnexpected(true)
                .silent(true)
                .verbose(false)
                .each(small);
        step(
                expect.name(),
                expect.file("*.txt", small).fileContaining("*.txt", "ee").fileMatching("*.js", Pattern.compile("^a")));
        step("unexpected", expect);
        List<String> calls = new CopyOnWriteArrayList<>();
        Hooks.FileAction note = file -> calls.add(file.getName());
        Action end = () -> calls.add("end");
        two().pipe(Hooks.forFirst(note).then(Hooks.atEnd(end))).drain();
        two().pipe(Hooks.forEach(note)).drain();
        show("Hooks", calls);
    }

    static void stages(Context context) throws Exception {
        Stage<PipeFile, PipeFile> last = each -> new Gathering(each) {
            @Override
            protected void onAll(List<PipeFile> files, Emitter<PipeFile> out) {
                out.emit(files.get(files.size() - 1));
            }
        };
        step(last.named("last").name(), last);
        FileStep upper = (file, each) -> file.withText(file.text().toUpperCase(java.util.Locale.ROOT));
        FileStep marked = upper.named("upper").always().streaming();
        show(
                "FileStep",
                upper.memoized(),
                upper.streams(),
                marked.name(),
                marked.memoized(),
                marked.streams(),
                marked.apply(context.newFile("a", "a"), context).text());
        for (Stage.Handler<PipeFile, PipeFile> handler : List.of(
                upper.open(context), last.open(context), Expect.files("*").open(context))) {
            List<String> texts = new ArrayList<>();
            handler.onItem(context.newFile("a", "a"), file -> texts.add(file.text()));
            handler.onEnd(file -> texts.add("at the end " + file.text()));
            handler.close();
            show("Handler", texts);
        }
        Stage<Integer, String> recovering = each -> new Stage.Handler<>() {
            @Override
            public void onItem(Integer value, Emitter<String> out) {
                out.emit("<" + value + ">");
            }

            @Override
            public void onUpstreamError(Throwable error, Emitter<String> out) {
                out.emit("recovered");
            }
        };
        show(
                "onUpstreamError",
                Pipe.<Integer>generate("one", (out, each) -> {
                            out.emit(1);
                            throw new IOException("no");
                        })
                        .through(recovering)
                        .toList());
        Plugin plugin = Plugin.named("mine")
                .homeMade(true)
                .bufferSupport(true)
                .streamSupport(false)
                .showProperties(false)
                .showStack(true);
        step("Plugin", plugin.stage(last).then(plugin.perFile(upper)));
        try {
            FilePipe.src("in/*")
                    .pipe(plugin.perFile((file, each) -> {
                        throw new IOException("no");
                    }))
                    .drain();
        } catch (PluginException e) {
            StepException general = e;
            show(
                    "PluginException",
                    e.getPlugin(),
                    e.getShowStack(),
                    general.getStep(),
                    general.getFile(),
                    e.getCause().getMessage());
        }
    }

    static void programs(TaskContext task) throws IOException {
        ExecOptions options = ExecOptions.defaults().dir("in").env(Map.of("WORD", "given"));
        task.exec("sh", "-c", "echo 1 > said");
        Programs.exec("sh", "-c", "echo 2 >> said");
        Programs.exec(options, "sh", "-c", "echo $WORD >> ../said");
        Programs.shell(options, "cat a.txt >> ../said");
        show("exec", Files.readString(Path.of("said")));
        step("command", Programs.command("tr", "a-z", "A-Z").then(Programs.command(options, "cat", "-", "a.txt")));
        try (DevServer server = DevServer.start("in", 0)) {
            service(options, Ready.onceStarted(), "");
            service(options, Ready.onceTrue(() -> true), "");
            service(options, Ready.onOutput(Pattern.compile("up")), "echo up; ");
            service(options, Ready.onPort(server.getPort()), "");
        }
    }

    static void service(ExecOptions options, Ready ready, String first) {
        try (Service service =
                Service.start(options, ready.timeout(Duration.ofMinutes(1)), "sh", "-c", first + "exec sleep 60")) {
            show("Service", ProcessHandle.of(service.pid()).isPresent());
        }
    }

    static void web(TaskContext task) throws IOException {
        EsbuildOptions esbuild =
                EsbuildOptions.defaults().target("es2017").format("esm").flags(List.of("--define:X=Y"));
        SassOptions sass = SassOptions.defaults()
                .style("compressed")
                .loadPaths(List.of("in"))
                .quietDeps(true);
        show(
                "sass",
                texts(one("a.scss", "a { b { inset: 0 } }").pipe(Web.sass(sass)).pipe(Web.transpileCss("chrome80"))));
        show("transpile", texts(one("a.ts", "f(X as number ?? 1)").pipe(Web.transpile(esbuild))));
        put("code/main.js", "f(X)");
        show("bundle", texts(task.src("code/main.js").pipe(Web.bundle(esbuild)).pipe(Web.minify(esbuild))));
        show("rev", names(two().pipe(Web.rev("names.json", "*.txt"))));
        put("layout.html", "{{ title }} {{ year }} {{ content }}");
        FilePipe page = one("p.md", "---\ntitle: T\n---\n*hi*\n").pipe(Web.frontMatter());
        show(
                "pages",
                page.toList().get(0).getAttributes().get(Web.FRONT_MATTER),
                texts(page.pipe(Web.markdown()).pipe(Web.template("layout.html", Map.of("year", 2026)))));
        javax.imageio.ImageIO.write(new java.awt.image.BufferedImage(8, 4, 1), "png", new java.io.File("p.png"));
        byte[] small =
                task.src("p.png").pipe(Web.resize(4, null, 0.5)).toList().get(0).bytes();
        show(
                "resize",
                javax.imageio.ImageIO.read(new ByteArrayInputStream(small)).getHeight());
        try (DevServer server = DevServer.start("in", 0, "127.0.0.1");
                InputStream in =
                        URI.create(server.getUrl()).resolve("/a.txt").toURL().openStream()) {
            show("DevServer", new String(in.readAllBytes(), UTF_8));
        }
        SourceMap map = map("a.js");
        show(
                "withSourceMap",
                one("a.js", "x")
                        .toList()
                        .get(0)
                        .withSourceMap(map)
                        .getSourceMap()
                        .getSources());
    }

    static SourceMap map(String source) {
        return SourceMap.parse(
                "{\"version\":3,\"sources\":[\"" + source
                        + "\"],\"sourcesContent\":[\"text\"],\"mappings\":\"AAAA,EAAE\"}",
                "/src");
    }

    static void sourceMaps() {
        SourceMap.Position position = map("a.js").through(source -> map("a.ts")).originalOf(0, 2);
        show(
                "SourceMap",
                position.source().path(),
                position.source().text(),
                position.line(),
                position.column(),
                position.equals(new SourceMap.Position(new SourceMap.Source("/src/a.ts", "text"), 0, 2)));
        show(
                "toJson",
                SourceMap.parse(map("a.js").toJson("b.js", "/dist"), "/dist").getSources());
    }

    static void tasks() throws IOException {
        put("own/app/in.txt", "1");
        List<String> trail = new CopyOnWriteArrayList<>();
        try (Pipeline pipeline = Pipeline.create(Path.of("own").toAbsolutePath())) {
            Option<Integer> count = Option.of("count", Integer.class).required();
            Option<List<Outcome>> kinds = Option.listOf("kinds", Outcome.class);
            Option<Boolean> loud = Option.of("loud", Boolean.class);
            TaskRef options = pipeline.task("options")
                    .description("Has options")
                    .option(count)
                    .option(kinds)
                    .option(loud)
                    .does(task -> show(
                            task.getName(),
                            task.option(count),
                            task.option(kinds),
                            task.option(loud, false),
                            task.args(),
                            task.lastRun()));
            show(
                    "TaskRef",
                    options.getName(),
                    options.getDescription(),
                    pipeline.getRoot().name());
            for (Option<?> option : options.getOptions())
                show(
                        "Option",
                        option.getName(),
                        option.getType(),
                        option.isFlag(),
                        option.isList(),
                        option.isRequired(),
                        option.getChoices());
            pipeline.run(
                    options,
                    RunOptions.defaults()
                            .option("count", "2")
                            .option("kinds", "failed")
                            .args(List.of("x"))
                            .jobs(1));

            TaskBody note = task -> trail.add(task.getName());
            TaskRef a = pipeline.task("a").does(note);
            TaskRef b = pipeline.namespace("plain").task("b").does(note);
            pipeline.namespace("app", "app")
                    .task("read")
                    .does(task -> trail.add(task.context().readText("in.txt")));
            pipeline.task(
                    "both",
                    Plan.series(Plan.parallel(a, Plan.named("a")), Plan.parallel("a", "a"), Plan.series("app:read")));
            pipeline.task("needy").does(Plan.of(task -> {
                task.needs("both");
                task.needs(b);
            }));
            show(
                    "run",
                    pipeline.run("needy").orThrow().isSuccess(),
                    trail,
                    pipeline.tasks().stream().map(TaskRef::getName).toList());
            TaskTree tree =
                    pipeline.prepare(Plan.parallel(a, b), RunOptions.defaults()).tree();
            show(
                    "TaskTree",
                    pipeline.tree().size(),
                    tree.isParallel(),
                    tree.tasks().size(),
                    tree.getChildren().get(0).getLabel(),
                    tree.getChildren().get(1).getTask().getName());

            TaskRef bad = pipeline.task("bad").does(task -> {
                throw new KpipeException("no", "help");
            });
            RunResult result = pipeline.prepare(
                            Plan.series(a, bad, b), RunOptions.defaults().keepGoing(false))
                    .execute();
            show(
                    "RunResult",
                    result.isSuccess(),
                    result.getDuration().isNegative(),
                    result.named(Outcome.SUCCEEDED),
                    result.named(Outcome.FAILED),
                    result.named(Outcome.NOT_RUN),
                    result.named(Outcome.CANCELLED),
                    result.getTasks().size(),
                    outcome(result::orThrow));
            Run cancelled = pipeline.prepare(a, RunOptions.defaults());
            cancelled.cancel();
            show("cancel", cancelled.execute().isSuccess());
        }
    }

    static void cache(String url) throws IOException {
        for (String folder : List.of("writer", "reader")) {
            put(folder + "/in.txt", "text");
            RunOptions options = HttpCache.at(url)
                    .writable(folder.equals("writer"))
                    .addTo(RunOptions.defaults()
                            .cacheFolder(Path.of(folder + "-cache").toAbsolutePath()));
            try (Pipeline pipeline = Pipeline.create(Path.of(folder).toAbsolutePath())) {
                List<String> events = new CopyOnWriteArrayList<>();
                pipeline.on(event -> events.addAll(describe(event)));
                TaskRef copy = pipeline.task("copy")
                        .cache(true)
                        .does(task -> task.src("in.txt").dest("out"));
                TaskRef talk = pipeline.task("talk").does(task -> {
                    task.context().log("a line");
                    task.context().warn("a doubt");
                });
                for (RunOptions each : List.of(options, options, options.force(true))) {
                    events.clear();
                    pipeline.run(Plan.series(copy, talk), each);
                    show(
                            folder,
                            events.stream()
                                    .filter(line -> !line.startsWith("explained"))
                                    .toList());
                }
            }
        }
    }

    static List<String> describe(Event event) {
        if (event instanceof Event.RunStarted e) return List.of("run " + e.tasks());
        if (event instanceof Event.TaskStarted e) return List.of("started " + e.task());
        if (event instanceof Event.TaskExplained e) return List.of("explained " + e.task() + " " + e.text());
        if (event instanceof Event.TaskSkipped e)
            return List.of("skipped " + e.task() + " " + e.restoredCount() + " " + e.remote());
        if (event instanceof Event.TaskFinished e)
            return List.of(e.task() + " " + e.outcome() + " " + e.error() + " "
                    + e.duration().isNegative());
        if (event instanceof Event.FileWritten e) return List.of(e.task() + " wrote " + e.path());
        if (event instanceof Event.Log e) return List.of(e.task() + " logs " + e.message());
        if (event instanceof Event.Warning e) return List.of(e.task() + " warns " + e.message());
        if (event instanceof Event.RunFinished e)
            return List.of("success " + (e.result() != null && e.result().isSuccess()));
        if (event instanceof Event.Changed e) return List.of("changed " + e.paths());
        return event instanceof Event.Watching ? List.of("watching") : List.of();
    }

    static void watching() throws IOException, InterruptedException {
        put("watched/a", "");
        BlockingQueue<String> heard = new LinkedBlockingQueue<>();
        List<Watcher> watchers = new CopyOnWriteArrayList<>();
        try (Pipeline pipeline = Pipeline.create(Path.of("watched").toAbsolutePath())) {
            WatchOptions options = WatchOptions.defaults()
                    .delay(Duration.ofMillis(1))
                    .events(Set.of(Change.Kind.ADDED))
                    .ignoreInitial(false)
                    .polling(true)
                    .queue(true);
            pipeline.task("arm").does(task -> {
                watchers.add(Watcher.start(
                        List.of("a"),
                        options,
                        changes -> Plan.of(each -> heard.add(
                                changes.get(0).kind() + " " + changes.get(0).path()))));
                watchers.add(
                        Watcher.start(List.of("b"), WatchOptions.defaults(), Plan.of(each -> heard.add("ran for b"))));
            });
            pipeline.run("arm");
            show("Watcher", heard.poll(1, TimeUnit.MINUTES));
            put("watched/b", "");
            show("Watcher", heard.poll(1, TimeUnit.MINUTES));
            for (Watcher watcher : watchers) watcher.close();
            pipeline.awaitWatchers();
        }
    }

    static void values() {
        for (Event event : List.of(
                new Event.RunStarted(List.of("a")),
                new Event.TaskStarted("a"),
                new Event.TaskExplained("a", "runs"),
                new Event.TaskSkipped("a", 1, true),
                new Event.TaskFinished("a", Outcome.valueOf("FAILED"), Duration.ZERO, null),
                new Event.FileWritten("a", "f"),
                new Event.Log("a", "m"),
                new Event.Warning(null, "m"),
                new Event.RunFinished(null),
                new Event.Watching(),
                new Event.Changed(List.of("f")))) show("Event", describe(event));
        show(
                "enums",
                Arrays.asList(Outcome.values()),
                Arrays.asList(Change.Kind.values()),
                new Change(Change.Kind.valueOf("CHANGED"), "f").kind() == Change.Kind.CHANGED,
                Change.Kind.REMOVED);
        for (KpipeException e : List.of(
                new KpipeException("m"), new KpipeException("m", "h", new IOException()), new UsageException("m", "h")))
            show("KpipeException", e.getMessage(), e.getHelp(), e.getCause());
    }

    static FilePipe one(String name, String text) {
        return FilePipe.files(List.of(Context.current().newFile(name, text)));
    }

    static FilePipe two() {
        return one("x/b.txt", "bee").plus(one("a.js", "ay"));
    }

    static void step(String label, Stage<PipeFile, PipeFile> stage) {
        show(label, outcome(() -> texts(two().pipe(stage))));
    }

    static List<String> names(Pipe<PipeFile> files) {
        return files.toList().stream().map(PipeFile::getRelative).toList();
    }

    static List<String> texts(Pipe<PipeFile> files) {
        return files.toList().stream()
                .map(file -> file.getRelative() + "=" + file.text())
                .toList();
    }

    static Object outcome(Callable<Object> action) {
        try {
            return action.call();
        } catch (Exception e) {
            return e instanceof KpipeException ? "fails" : e;
        }
    }

    static void put(String path, String text) throws IOException {
        Files.createDirectories(
                Path.of(path).getParent() == null ? Path.of("") : Path.of(path).getParent());
        Files.writeString(Path.of(path), text);
    }

    static void show(String label, Object... values) {
        System.out.println((label + ": " + Arrays.asList(values)).replace("\n", "\\n"));
    }
}
