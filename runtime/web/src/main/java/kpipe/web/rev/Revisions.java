package kpipe.web.rev;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.codec.Sha256;
import kpipe.disk.SharedManifest;
import kpipe.file.Blob;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.SideBySide;
import kpipe.flow.TaskScope;
import kpipe.message.Failures;
import kpipe.step.Gathering;
import org.jspecify.annotations.Nullable;

/** One run of {@code rev}. A file is named after those that it refers to, so its hash covers their names. */
@Internal
public final class Revisions extends Gathering {
    private static final int PIECE_BYTES = 4 << 20;

    private final Context context;
    private final @Nullable String manifest;
    private final Predicate<PipeFile> kept;
    private final Site site;
    private final Map<Asset, Collection<Leftovers.Mention>> mentions = new ConcurrentHashMap<>();
    private final Map<Asset, Map<Integer, String>> looseDigests = new ConcurrentHashMap<>();

    /** The digest of each file as it came. */
    private final Map<Asset, String> contentDigests = new ConcurrentHashMap<>();

    public Revisions(Context context, @Nullable String manifest, List<String> keep, String publicPath) {
        super(context);
        this.context = context;
        this.manifest = manifest;
        this.kept = keep.isEmpty() ? file -> false : context.matcher(keep);
        this.site = new Site(publicPath);
    }

    @Override
    protected void onAll(List<PipeFile> all, Emitter<PipeFile> out) {
        for (PipeFile file : all) {
            if (!file.hasContents()) continue;
            Asset asset = new Asset(file);
            asset.keepsName = FixedNames.include(asset) || kept.test(file);
            site.add(asset);
        }
        Leftovers leftovers = new Leftovers(site);
        SideBySide.forEach(List.copyOf(site.assets()), TaskScope.of(context).jobs(), asset -> search(asset, leftovers));
        pairMaps();
        Integrity integrity = new Integrity(site);
        looseDigests.forEach((holder, digests) -> digests.forEach((at, each) -> integrity.match(holder, at, each)));
        for (List<Asset> component : Components.of(site.assets(), Revisions::dependencies)) fingerprint(component);
        Rewriter rewriter = new Rewriter(site, context::warn);
        for (PipeFile file : all) {
            Asset asset = file.hasContents() ? site.get(file.getRelative()) : null;
            if (asset != null) warnOf(asset);
            out.emit(asset == null ? file : rewriter.finished(asset));
        }
        if (manifest != null && !site.assets().isEmpty()) out.emit(manifestFile(manifest, all.get(0)));
    }

    private void search(Asset asset, Leftovers leftovers) {
        PipeFile file = asset.file();
        References references = new References(site, asset);
        if (file.isText() && Format.of(asset) != Format.OTHER) {
            String text = asset.text(file);
            references.search(text);
            mentions.put(asset, leftovers.find(asset, text, references));
            for (MatchResult digest : Integrity.find(text))
                looseDigests.computeIfAbsent(asset, unused -> new HashMap<>()).put(digest.start(), digest.group());
        } else if (file.isText() && !asset.extension.equals("map")) {
            mentions.put(asset, mentionsInPlainText(asset, file, leftovers, references));
        }
        contentDigests.put(asset, Blob.of(file).digest());
    }

    /** A text that is not rewritten may have any size and encoding. A large one is read as bytes, piece by piece. */
    private static Collection<Leftovers.Mention> mentionsInPlainText(
            Asset asset, PipeFile file, Leftovers leftovers, References none) {
        if (!file.isStream() && file.getSize() <= PIECE_BYTES) {
            try {
                return leftovers.find(asset, file.text(), none);
            } catch (KpipeException otherEncoding) {
                // Names in ASCII are still found in its bytes.
            }
        }
        Map<String, Leftovers.Mention> found = new TreeMap<>();
        try (InputStream in = file.contents().open()) {
            int linesBefore = 0;
            String rest = "";
            while (true) {
                String read = new String(in.readNBytes(PIECE_BYTES), ISO_8859_1);
                if (read.isEmpty()) break;
                String piece = rest + read.replace("\0", "");
                for (Leftovers.Mention each : leftovers.find(asset, piece, none))
                    found.putIfAbsent(
                            each.name(), new Leftovers.Mention(linesBefore + each.line(), each.name(), each.files()));
                rest = piece.substring(Math.max(piece.lastIndexOf('\n') + 1, piece.length() - 1024));
                linesBefore += (int) piece.chars().filter(c -> c == '\n').count();
            }
        } catch (IOException e) {
            throw Failures.cannot("read", asset.origin(), e);
        }
        return found.values();
    }

    /** A map belongs to the file whose comment names it, or else to the one after which it is named. */
    private void pairMaps() {
        for (Asset asset : site.assets()) {
            Asset map = asset.map;
            if (map != null && map.described == null && map.map == null) map.described = asset;
        }
        for (Asset asset : site.assets()) {
            Asset map = asset.described == null ? site.get(asset.path + ".map") : null;
            if (map != null && map.described == null) map.described = asset;
        }
    }

    /** The files whose names or contents go into a file. A map is named after the file that it describes. */
    private static List<Asset> dependencies(Asset asset) {
        List<Asset> all = new ArrayList<>();
        for (Asset.Link link : asset.links.values()) {
            Asset named = link.target().described != null ? link.target().described : link.target();
            if (link.target().isRenamed() && (!named.equals(asset) || named.equals(link.target()))) all.add(named);
        }
        for (Asset.Digest digest : asset.digests.values()) all.add(digest.target());
        return all;
    }

    /** The files of a cycle cannot hold each other's hashes, so the hash of each covers the contents of all. */
    private void fingerprint(List<Asset> component) {
        Failures.stopIfCancelled();
        if (component.size() == 1) {
            component.get(0).fingerprint = draftDigest(component.get(0));
            return;
        }
        StringBuilder all = new StringBuilder();
        component.stream()
                .sorted(Comparator.comparing(asset -> asset.path))
                .forEach(asset -> all.append(asset.path).append(draftDigest(asset)));
        String shared = Sha256.of(all.toString());
        for (Asset asset : component) asset.fingerprint = Sha256.of(shared + asset.path);
    }

    private String draftDigest(Asset asset) {
        String digest = asset.links.isEmpty() ? contentDigests.get(asset) : null;
        if (digest == null) digest = Blob.of(Rewriter.draft(asset)).digest();
        for (Asset.Digest each : asset.digests.values()) digest = Sha256.of(digest + each.target().fingerprint);
        return digest;
    }

    private void warnOf(Asset asset) {
        asset.warnings.stream().distinct().forEach(context::warn);
        String left =
                asset.described != null ? null : Leftovers.describe(asset, mentions.getOrDefault(asset, List.of()));
        if (left != null) context.warn(left);
    }

    private PipeFile manifestFile(String path, PipeFile neighbour) {
        Asset namesake = site.get(path);
        if (namesake != null && !namesake.isRenamed())
            throw new KpipeException(path + " is in the flow already", "give the manifest another name");
        Map<String, String> entries = new TreeMap<>();
        for (Asset asset : site.assets()) if (asset.isRenamed()) entries.put(asset.path, asset.newPath());
        return SharedManifest.part(neighbour, path, entries);
    }
}
