package kpipe.web.rev;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.syntax.MapComment;
import org.jspecify.annotations.Nullable;

/** The search of one file. The parsers hand it whatever may be a URL, and it links those that lead to files. */
final class References {
    /** Where a URL may start. */
    enum Start {
        /** At the file, as in a sheet, an attribute or an import. */
        FILE,
        /** At the file or else at the top of the site, since a script's paths start at the page that loads it. */
        FILE_OR_ROOT,
        /** At the top of the site, even with a slash: the URL follows what a template or a server puts before it. */
        ROOT
    }

    private static final int LONGEST_URL = 2048;
    private static final int DEEPEST = 8;

    /** It looks ahead, so that a stray quote cannot put it out of step. */
    private static final Pattern QUOTED = Pattern.compile("[\"'`](?=([^\"'`\\n]{1,2048}+)[\"'`])");

    /** The names without an extension that the file gives to a module loader, each with its offset or else -1. */
    final Map<String, Integer> moduleNames = new LinkedHashMap<>();

    /** The offsets of names that are known to be no references, such as the name under which a download is saved. */
    final List<Integer> harmless = new ArrayList<>();

    private final Site site;
    private final Asset asset;
    private final Format format;
    private String folder;
    private int depth;

    References(Site site, Asset asset) {
        this.site = site;
        this.asset = asset;
        this.format = Format.of(asset);
        this.folder = site.folderOf(asset);
    }

    void search(String text) {
        Fragment whole = new Fragment(text);
        switch (format) {
            case PAGE, TEMPLATE -> new MarkupReferences(this, whole).searchHtml();
            case XML_PAGE, XML -> new MarkupReferences(this, whole).searchXml(format == Format.XML && !isSvg());
            case SHEET -> SheetReferences.search(whole, this);
            case SCRIPT, JSON -> ScriptReferences.search(whole, this);
            case OUTLINE -> searchQuoted(whole);
            case OTHER -> {}
        }
        MapComment comment = MapComment.suits(asset.extension) ? MapComment.find(text) : null;
        if (comment != null)
            asset.map = add(
                    whole.part(
                            comment.valueStart(),
                            comment.valueStart() + comment.url().length()),
                    Start.FILE);
    }

    /** Links a URL, and returns the file to which it leads, or null. */
    @Nullable
    Asset add(Fragment fragment, Start start) {
        String text = fragment.text;
        int end = 0;
        while (end < text.length() && end <= LONGEST_URL && text.charAt(end) != '?' && text.charAt(end) != '#') end++;
        if (end > LONGEST_URL || text.lastIndexOf('.', end) < 0) return null;
        String url = text.substring(0, end).strip().replace('\\', '/');
        Asset target = find(url, format.isTemplate() && start == Start.FILE ? Start.FILE_OR_ROOT : start);
        if (target == null) return null;
        int index = text.lastIndexOf('.', end);
        int dot = fragment.offsetOf(index);
        if (dot >= 0 && index >= text.lastIndexOf('/', end - 1) && !url.matches("(?is).*%2e[^.]*"))
            asset.links.put(dot, new Asset.Link(dot, fragment.offsetOf(text.lastIndexOf('.', index - 1)), target));
        else if (!target.keepsName)
            warn("a reference to " + target.path + " has an escaped dot, and was not rewritten; write the dot plainly");
        return target;
    }

    /** Takes each text between quotes for a URL. It serves where the language is not known. */
    void searchQuoted(Fragment fragment) {
        String text = fragment.text;
        for (Matcher match = QUOTED.matcher(text); match.find(); ) {
            // In manifest["app.js"], the old name is the right one.
            int before = match.start() - 2;
            boolean isKey = before >= 0 && text.charAt(before + 1) == '[' && Character.isLetter(text.charAt(before));
            if (isKey) continue;
            Fragment url = fragment.part(match.start(1), match.end(1));
            if (add(url, Start.FILE_OR_ROOT) == null && format.isPage()) add(url, Start.ROOT);
        }
    }

    /** Searches a string that is no URL itself, but may hold markup, styles or code. */
    void searchEmbedded(Fragment fragment) {
        String text = fragment.text;
        if (text.indexOf('.') < 0 || text.startsWith("data:")) return;
        if (text.indexOf('"') >= 0 || text.indexOf('\'') >= 0) searchQuoted(fragment);
        if (text.contains("url(") || text.contains("URL(")) SheetReferences.searchUrls(fragment, this);
    }

    /** Searches markup that stands inside other markup, as in a conditional comment. */
    void searchMarkup(Fragment fragment) {
        if (depth == DEEPEST || fragment.text.indexOf('.') < 0) return;
        depth++;
        new MarkupReferences(this, fragment).searchHtml();
        depth--;
    }

    void setBase(String href) {
        folder = site.rebase(site.folderOf(asset), href.strip());
    }

    void addDigests(Fragment fragment, Asset target) {
        Integrity.addDigests(fragment, asset, target);
    }

    /** Says that the file is itself a service worker. */
    void keepName() {
        asset.keepsName |= format == Format.SCRIPT;
    }

    int linkCount() {
        return asset.links.size();
    }

    void warn(String message) {
        asset.warnings.add(asset.origin() + ": " + message);
    }

    private @Nullable Asset find(String url, Start start) {
        if (start == Start.ROOT || url.startsWith("~/")) return site.find(site.root(), url.replaceFirst("^~?/", ""));
        Asset near = site.find(folder, url);
        if (start == Start.FILE || url.startsWith("../")) return near;
        Asset fromRoot = site.find(site.root(), url);
        if (near != null && fromRoot != null && !near.equals(fromRoot) && format != Format.PAGE) {
            warn("'" + url + "' was taken for " + near.path + ", but may mean " + fromRoot.path
                    + "; start the path with a slash");
        }
        return near != null ? near : fromRoot;
    }

    private boolean isSvg() {
        return asset.extension.equals("svg");
    }
}
