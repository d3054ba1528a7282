package kpipe.host;

import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import kotlinx.coroutines.flow.Flow;
import kpipe.Internal;
import kpipe.cache.ResultCache;
import kpipe.dsl.PipelineScript;
import kpipe.task.Pipeline;
import kpipe.web.Web;
import org.jspecify.annotations.Nullable;

/** Where kpipe's jars and its cache lie. The launcher says; without it, everything is on the class path. */
@Internal
public final class Installation {
    private final @Nullable String home = System.getProperty("kpipe.home");
    private final Path cacheFolder;

    public Installation(Path cacheFolder) {
        this.cacheFolder = cacheFolder;
    }

    /** With {@code KPIPE_CACHE_DIR}, or the platform's cache folder, as the launcher worked it out. */
    public static Installation ofThisProcess() {
        return new Installation(ResultCache.defaultFolder());
    }

    public Path cacheFolder() {
        return cacheFolder;
    }

    /** Differs between any two builds of kpipe. */
    String build() {
        String build = System.getProperty("kpipe.build");
        return build != null ? build : stamp(scriptClassPath());
    }

    /** What a script compiles against: the runtime and the DSL, and nothing of the host. */
    List<String> scriptClassPath() {
        List<String> jars = new ArrayList<>();
        for (Class<?> member : List.of(
                kotlin.Unit.class,
                Flow.class,
                okio.Path.class,
                Nullable.class,
                Pipeline.class,
                Web.class,
                PipelineScript.class)) {
            try {
                jars.add(Path.of(member.getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toURI())
                        .toString());
            } catch (URISyntaxException e) {
                throw new IllegalStateException(e);
            }
        }
        return jars;
    }

    List<String> ownClassPath() {
        return Arrays.asList(System.getProperty("java.class.path").split(File.pathSeparator));
    }

    List<String> compilerClassPath() {
        List<String> jars = new ArrayList<>(ownClassPath());
        for (String part : List.of("compiler", "test"))
            for (String jar : jarsIn(part)) if (!jars.contains(jar)) jars.add(jar);
        return jars;
    }

    /** The command that starts a JVM with the test kit, up to its main class. */
    public List<String> testCommand() {
        List<String> command = new ArrayList<>(
                List.of(java(), "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8"));
        for (String name : System.getProperties().stringPropertyNames()) {
            if (name.startsWith("kpipe.") && !name.startsWith("kpipe.archive"))
                command.add("-D" + name + "=" + System.getProperty(name));
        }
        command.addAll(List.of("-cp", String.join(File.pathSeparator, compilerClassPath())));
        return command;
    }

    /** The jars of a part that is loaded only when it is needed. */
    List<String> jarsIn(String part) {
        File[] files = home == null ? null : new File(home, "lib/" + part).listFiles();
        Set<String> jars = new TreeSet<>();
        if (files != null) for (File file : files) if (file.getName().endsWith(".jar")) jars.add(file.getPath());
        return List.copyOf(jars);
    }

    /** The classes that a typical process of this kind loads; null outside a distribution. */
    @Nullable
    File classList(String kind) {
        return home == null ? null : new File(home, "lib/" + kind + ".classlist");
    }

    static String java() {
        return Path.of(System.getProperty("java.home"), "bin", "java").toString();
    }

    /** Changes when any of the files does. */
    static String stamp(List<String> paths) {
        StringBuilder stamp = new StringBuilder();
        for (String path : paths) {
            File file = new File(path);
            stamp.append(path)
                    .append(' ')
                    .append(file.length())
                    .append(' ')
                    .append(file.lastModified())
                    .append('\n');
        }
        return stamp.toString();
    }
}
