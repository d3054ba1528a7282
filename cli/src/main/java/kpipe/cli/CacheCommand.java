package kpipe.cli;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import kpipe.cache.store.ResultCache;
import kpipe.disk.Scratch;
import kpipe.message.Words;
import kpipe.task.UsageException;

/**
 * Carries out {@code kpipe cache}. It touches only the subfolders that kpipe makes, since the user may have named any
 * folder as the cache.
 */
final class CacheCommand {
    private static final List<String> PARTS = List.of("results", "scripts", "downloads", "jvm");

    private CacheCommand() {}

    static int run(Arguments arguments, Path folder) {
        String action = arguments.words.isEmpty() ? "show" : arguments.words.get(0);
        if (!action.equals("show") && !action.equals("clear"))
            throw new UsageException(
                    "'cache' does not take '" + action + "'", "use 'kpipe cache' or 'kpipe cache clear'");
        List<Map.Entry<String, String>> rows = new ArrayList<>(List.of(Map.entry("folder", folder.toString())));
        long total = 0;
        for (String part : PARTS) {
            File tree = folder.resolve(part).toFile();
            String[] entries = tree.list();
            long size = sizeOf(tree);
            total += size;
            String more = part.equals("results")
                    ? " of at most " + Words.size(ResultCache.limit()) + ", for "
                            + Words.count(entries == null ? 0 : entries.length, "task")
                    : "";
            rows.add(Map.entry(part, Words.size(size) + more));
            if (action.equals("clear")) Scratch.removeTree(tree);
        }
        System.out.print(
                action.equals("clear")
                        ? "Cleared " + Words.size(total) + " from " + folder + "\n"
                        : Help.columns(rows));
        return Exit.SUCCESS;
    }

    private static long sizeOf(File tree) {
        File[] children = Files.isSymbolicLink(tree.toPath()) ? null : tree.listFiles();
        return children == null
                ? tree.length()
                : Stream.of(children).mapToLong(CacheCommand::sizeOf).sum();
    }
}
