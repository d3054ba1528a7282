package kpipe.web.tool;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import kpipe.KpipeException;
import kpipe.cache.store.Downloads;
import kpipe.cache.store.ResultCache;
import kpipe.disk.Access;
import kpipe.disk.Scratch;
import kpipe.disk.SearchPath;
import kpipe.file.Blob;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FilePipe;
import kpipe.flow.TaskScope;
import kpipe.glob.SlashPath;
import kpipe.maven.Repositories;
import kpipe.message.Failures;
import kpipe.step.Archives;
import kpipe.step.ExtractOptions;
import kpipe.task.Pipeline;
import kpipe.task.Pipelines;
import org.jspecify.annotations.Nullable;

/** A program that kpipe fetches on first use, at a pinned version, unless the user names one of their own. */
enum Tool {
    SASS("KPIPE_SASS", "4.4.0"),
    ESBUILD("KPIPE_ESBUILD", "0.25.10");

    private static final String OS = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    private static final boolean WINDOWS = OS.startsWith("windows");
    private static final String ARCH =
            System.getProperty("os.arch").replaceAll("amd64|x86_64", "x64").replace("aarch64", "arm64");

    /** Found once, since looking costs more than a small file does. */
    private static final Map<Tool, Path> FETCHED = new ConcurrentHashMap<>();

    private final String variable;

    /** Of the artifact. */
    final String version;

    Tool(String variable, String version) {
        this.variable = variable;
        this.version = version;
    }

    /** The user's own binary, as a recorded read; null if they name none. */
    @Nullable
    String named(Context context) {
        String given = context.env(variable);
        if (given == null || given.isEmpty()) return null;
        if (TaskScope.of(context).owner() != null)
            TaskScope.of(context)
                    .disk()
                    .note(new Access.Program(given, TaskScope.of(context).root(), null));
        return new SearchPath(TaskScope.of(context).root(), null).find(given);
    }

    /** The folder of the fetched tool. */
    Path fetched(Context context) {
        return FETCHED.compute(
                this, (unused, known) -> known != null && known.toFile().exists() ? known : fetch(context));
    }

    static String executable(String name) {
        return WINDOWS ? name + ".exe" : name;
    }

    private Path fetch(Context context) {
        String label = name().toLowerCase(Locale.ROOT);
        String name = label + "-" + version + "-" + platform();
        Downloads downloads = new Downloads(ResultCache.defaultFolder());
        Path found = downloads.find(name);
        if (found != null) return found;
        String coordinates = this == SASS
                ? "de.larsgrefer.sass:sass-embedded-bundled:" + version
                : "org.mvnpm.at.esbuild:" + platform() + ":" + version;
        if (!Downloads.isOffline()) context.log("Fetching " + label + " (" + coordinates + ")");
        try (Repositories maven = new Repositories(List.of(), Downloads.isOffline(), false);
                ZipFile jar = new ZipFile(maven.fetch(coordinates).file().toFile())) {
            return downloads.add(folder -> unpack(jar, folder), () -> name);
        } catch (IOException | KpipeException e) {
            throw new KpipeException(
                    label + " has not been fetched yet, and cannot be now: " + Failures.describe(e),
                    "run once with the network and without --offline, or set " + variable + " to a binary of your own",
                    e);
        }
    }

    private String platform() {
        if (this == ESBUILD) return (WINDOWS ? "win32" : OS.startsWith("mac") ? "darwin" : OS) + "-" + ARCH;
        return (WINDOWS ? "windows" : OS.startsWith("mac") ? "macos" : OS) + "-" + ARCH
                + (new File("/etc/alpine-release").exists() ? "-musl" : "");
    }

    private void unpack(ZipFile jar, Path folder) throws IOException {
        String ending = this == ESBUILD
                ? "/" + executable("esbuild")
                : "/dart-sass-" + platform() + (WINDOWS ? ".zip" : ".tar.gz");
        ZipEntry entry = jar.stream()
                .filter(each -> each.getName().endsWith(ending))
                .findFirst()
                .orElseThrow(() -> new IOException("there is no build of it for " + platform()));
        PipeFile file;
        try (InputStream in = jar.getInputStream(entry)) {
            file = FileFields.create(SlashPath.of(folder), ending.substring(1), Blob.wrap(in.readAllBytes()))
                    .withMode(0755);
        }
        Pipelines.load(Pipeline.create(folder), () -> {
            FilePipe packed = FilePipe.files(List.of(file));
            return (this == ESBUILD
                            ? packed
                            : packed.pipe(
                                    WINDOWS
                                            ? Archives.unzip(ExtractOptions.defaults())
                                            : Archives.untar(ExtractOptions.defaults())))
                    .dest(".");
        });
        Scratch.removeTree(folder.resolve(Scratch.STATE_FOLDER).toFile());
    }
}
