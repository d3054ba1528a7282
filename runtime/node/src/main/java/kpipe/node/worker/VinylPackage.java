package kpipe.node.worker;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import kpipe.KpipeException;
import kpipe.cache.store.Downloads;
import kpipe.cache.store.ResultCache;
import kpipe.disk.SearchPath;
import kpipe.flow.Context;
import kpipe.message.Failures;
import kpipe.process.Child;

/** The {@code vinyl} package, for a project that has none. npm fetches it once, as kpipe's lock file pins it. */
final class VinylPackage {
    private static final String NAME = "vinyl-3.0.1";

    private VinylPackage() {}

    /** Returns the package's folder. */
    static synchronized Path fetch(Context context) {
        Downloads downloads = new Downloads(ResultCache.defaultFolder());
        Path folder = downloads.find(NAME);
        try {
            if (folder == null && Downloads.isOffline()) throw new IOException("--offline is set");
            if (folder == null) {
                context.log("Fetching " + NAME + " with npm");
                folder = downloads.add(VinylPackage::install, () -> NAME);
            }
            return folder.resolve("node_modules/vinyl");
        } catch (IOException | KpipeException e) {
            throw new KpipeException(
                    "gulp plugins need the package vinyl, which the project lacks and kpipe cannot fetch: "
                            + (e instanceof IOException ? e.getMessage() : Failures.describe(e)),
                    "install it with: npm install --save-dev vinyl",
                    e);
        }
    }

    private static void install(Path folder) throws IOException {
        Path scripts = NodeProgram.scripts();
        for (String name : List.of("package.json", "package-lock.json"))
            Files.copy(scripts.resolve(name), folder.resolve(name));
        String npm = new SearchPath(folder.toString(), null).find("npm");
        List<String> arguments = List.of("ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error");
        Path log = folder.resolve("npm.log");
        ProcessBuilder builder = NodeProgram.builder(npm, folder.toString(), arguments);
        try (Child child = new Child(
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start())) {
            if (child.waitFor() != 0)
                throw new IOException(Files.readString(log).strip());
        }
    }
}
