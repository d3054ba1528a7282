package kpipe.web.rev;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import kpipe.codec.Json;
import kpipe.codec.Urls;
import org.jspecify.annotations.Nullable;

/**
 * Finds the old names that remain in a text after its references are known. It parses nothing, so that it catches what
 * the parsers miss. It looks only at the word before each dot, and so takes linear time however many files there are.
 */
final class Leftovers {
    /** A text that may still lead to one of the files, unless all of them turn out to keep their names. */
    record Mention(int line, String name, Collection<Asset> files) {}

    private static final List<String> LOADED_ENDINGS =
            List.of(".js", ".mjs", ".cjs", ".json", ".css", ".ts", "/index.js");
    private static final Pattern COMMENT_LINE = Pattern.compile("\\s*(/[/*]|\\*|<!--|#)");
    private static final int LONGEST_PATH = 256;
    private static final int MOST_NAMES = 100;

    private final Site site;

    /** The spellings of each name in lower case, by their last words, such as {@code b.png} for {@code a b.png}. */
    private final Map<String, Map<String, List<Asset>>> byLastWord = new HashMap<>();

    /** For each extension, the files by the name of their folder. */
    private final Map<String, Map<String, List<Asset>>> byExtension = new HashMap<>();

    private final Map<String, List<Asset>> byName = new HashMap<>();

    Leftovers(Site site) {
        this.site = site;
        for (Asset asset : site.assets()) if (!asset.keepsName) index(asset);
    }

    /** Returns the first mention of each name. */
    Collection<Mention> find(Asset holder, String text, References references) {
        Map<String, Mention> found = new LinkedHashMap<>();
        Set<Integer> harmless = new HashSet<>(references.harmless);
        Lines lines = new Lines(text);
        for (int dot = text.indexOf('.'); dot >= 0; dot = text.indexOf('.', dot + 1)) {
            int end = dot + 1;
            while (end < text.length() && isWordPart(text.charAt(end))) end++;
            if (end == dot + 1 || end - dot > 16 || continuesAt(text, end)) continue;
            Map<String, List<Asset>> folders = byExtension.get(lower(text.substring(dot + 1, end)));
            if (folders == null || holder.links.containsKey(dot) || harmless.contains(dot)) continue;
            Mention mention = isComputed(text, dot) ? computed(text, dot, end, folders) : named(holder, text, end);
            if (mention != null && !found.containsKey(mention.name()))
                found.put(mention.name(), new Mention(lines.at(dot), mention.name(), mention.files()));
        }
        references.moduleNames.forEach((name, offset) -> {
            List<Asset> files = modules(holder, name);
            if (!files.isEmpty())
                found.putIfAbsent(name, new Mention(lines.at(offset), name + " (" + files.get(0).path + ")", files));
        });
        return found.values();
    }

    /** Returns the warning about the mentions in one file, or null if none of them names a file that is renamed. */
    static @Nullable String describe(Asset holder, Collection<Mention> mentions) {
        List<String> names = new ArrayList<>();
        Set<String> patterns = new LinkedHashSet<>();
        int line = 0;
        for (Mention mention : mentions) {
            Asset renamed = mention.files().stream()
                    .filter(Asset::isRenamed)
                    .findFirst()
                    .orElse(null);
            if (renamed == null) continue;
            if (names.isEmpty()) line = mention.line();
            names.add(mention.name());
            if (names.size() <= MOST_NAMES)
                patterns.add(Json.write(mention.name().contains("*") ? "*." + renamed.extension : renamed.name));
        }
        if (names.isEmpty()) return null;
        String more = names.size() > MOST_NAMES ? " and " + (names.size() - MOST_NAMES) + " more" : "";
        return holder.origin() + ":" + line + " still names "
                + String.join(", ", names.subList(0, Math.min(names.size(), MOST_NAMES))) + more
                + ", which rev renames; if that is a reference, write the whole path there, set publicPath to where"
                + " the files are served, or add keep = listOf(" + String.join(", ", patterns) + ")";
    }

    private void index(Asset asset) {
        List<String> folders = List.of(("/" + lower(asset.path)).split("/", -1));
        add(
                byExtension.computeIfAbsent(asset.extension, unused -> new HashMap<>()),
                folders.get(folders.size() - 2),
                asset);
        add(byName, asset.name, asset);
        for (String spelling : spellingsOf(asset.name)) {
            String name = lower(spelling);
            String word = name.substring(startOfWord(name, name.length()));
            add(byLastWord.computeIfAbsent(word, unused -> new HashMap<>()), name, asset);
        }
    }

    private static Collection<String> spellingsOf(String name) {
        if (startOfWord(name, name.length()) == 0) return List.of(name);
        StringBuilder escaped = new StringBuilder();
        for (char c : name.toCharArray()) escaped.append(c < 0x80 ? String.valueOf(c) : "\\u%04x".formatted((int) c));
        return new HashSet<>(List.of(
                name, Urls.encode(name), name.replace(" ", "%20"), name.replace("&", "&amp;"), escaped.toString()));
    }

    /** Looks for a file's name that ends at an offset. */
    private @Nullable Mention named(Asset holder, String text, int end) {
        int start = startOfWord(text, end);
        char before = start == 0 ? ' ' : text.charAt(start - 1);
        // The word may start with the rest of an escape, as in "%2Fa.png" or "\na.png".
        for (int skipped : before == '%' ? new int[] {0, 2} : before == '\\' ? new int[] {0, 1, 5} : new int[] {0}) {
            String word = lower(text.substring(Math.min(start + skipped, end), end));
            for (var each : byLastWord.getOrDefault(word, Map.of()).entrySet()) {
                int from = end - each.getKey().length();
                if (text.regionMatches(true, from, each.getKey(), 0, end - from)
                        && !isHarmless(holder, text, from, end))
                    return new Mention(0, each.getValue().get(0).name, each.getValue());
            }
        }
        return null;
    }

    /** A name is harmless in the URL of another file or site, and in the banner of the file that has the name. */
    private boolean isHarmless(Asset holder, String text, int nameStart, int end) {
        int start = nameStart;
        while (start > Math.max(0, end - LONGEST_PATH) && isPathPart(text.charAt(start - 1))) start--;
        String url = text.substring(start, end);
        Asset other = site.find(site.folderOf(holder), url);
        if (site.isForeign(url) || (other != null && other.keepsName)) return true;
        if (!text.startsWith(holder.name, nameStart)) return false;
        String before = text.substring(Math.max(0, start - LONGEST_PATH), start);
        return COMMENT_LINE
                .matcher(before.substring(before.lastIndexOf('\n') + 1))
                .lookingAt();
    }

    /** Whether the extension follows a value, as in {@code name + ".png"} or <code>${name}.png</code>. */
    private static boolean isComputed(String text, int dot) {
        if (dot < 2) return false;
        char before = text.charAt(dot - 1);
        if (before == '}' || text.startsWith("?>", dot - 2) || text.startsWith("%>", dot - 2)) return true;
        int at = dot - 2;
        while (at > 0 && text.charAt(at) == ' ') at--;
        return "\"'`".indexOf(before) >= 0 && text.charAt(at) == '+';
    }

    /** A computed name counts if files with its extension lie in the folder that the text names before it. */
    private static @Nullable Mention computed(String text, int dot, int end, Map<String, List<Asset>> folders) {
        String before = text.substring(Math.max(0, dot - 80), dot);
        before = before.substring(Math.max(before.lastIndexOf('\n'), before.lastIndexOf(';')) + 1);
        int slash = before.lastIndexOf('/');
        do {
            String folder = slash < 0 ? "" : before.substring(startOfWord(before, slash), slash);
            List<Asset> files = folders.get(lower(folder));
            if (files != null && (!folder.isEmpty() || slash == before.indexOf('/')))
                return new Mention(0, (folder.isEmpty() ? "*" : folder + "/*") + text.substring(dot, end), files);
            slash = before.lastIndexOf('/', slash - 1);
        } while (slash >= 0);
        return null;
    }

    /** Returns the files that a loader may reach by adding an extension. Where a bare name starts is its own secret. */
    private List<Asset> modules(Asset holder, String name) {
        List<Asset> files = new ArrayList<>();
        if (name.isEmpty() || name.length() > LONGEST_PATH) return files;
        for (String ending : LOADED_ENDINGS) {
            String path = name + ending;
            Asset near = site.find(site.folderOf(holder), path);
            if (near == null) near = site.find(site.root(), path);
            if (near != null) files.add(near);
            if (near != null || name.startsWith(".")) continue;
            for (Asset asset : byName.getOrDefault(path.substring(path.lastIndexOf('/') + 1), List.of()))
                if (asset.path.endsWith("/" + path) && !asset.equals(holder)) files.add(asset);
        }
        return files;
    }

    /** Whether another extension follows, as in {@code app.js.map}, or a call, as in {@code response.json()}. */
    private static boolean continuesAt(String text, int at) {
        if (at >= text.length()) return false;
        char next = text.charAt(at);
        return next == '(' || (next == '.' && at + 1 < text.length() && isWordPart(text.charAt(at + 1)));
    }

    private static int startOfWord(String text, int end) {
        int start = end;
        while (start > Math.max(0, end - LONGEST_PATH)
                && (isWordPart(text.charAt(start - 1)) || text.charAt(start - 1) == '.')) start--;
        return start;
    }

    private static boolean isWordPart(char c) {
        return c < 0x80 && (c == '-' || c == '_' || Character.isLetterOrDigit(c));
    }

    private static boolean isPathPart(char c) {
        return isWordPart(c) || "./:@%~".indexOf(c) >= 0;
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }

    private static void add(Map<String, List<Asset>> index, String key, Asset asset) {
        index.computeIfAbsent(key, unused -> new ArrayList<>()).add(asset);
    }

    /** Counts lines from the last offset that it was asked about. */
    private static final class Lines {
        private final String text;
        private int offset;
        private int line = 1;

        Lines(String text) {
            this.text = text;
        }

        int at(int wanted) {
            for (; offset < wanted; offset++) if (text.charAt(offset) == '\n') line++;
            while (offset > Math.max(0, wanted)) if (text.charAt(--offset) == '\n') line--;
            return line;
        }
    }
}
