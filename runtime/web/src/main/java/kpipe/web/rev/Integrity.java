package kpipe.web.rev;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.file.Blob;
import kpipe.file.Contents;
import kpipe.message.Failures;

/** The digests of Subresource Integrity, such as {@code sha384-...}, which a browser checks a file against. */
final class Integrity {
    private static final Pattern DIGEST = Pattern.compile("(sha(?:256|384|512))-[A-Za-z0-9+/_-]++={0,2}");

    private final Site site;

    /** For each algorithm, the files that rev may change by their digests before it has. */
    private final Map<String, Map<String, Asset>> originals = new HashMap<>();

    Integrity(Site site) {
        this.site = site;
    }

    /** Returns the digests in a text. */
    static List<MatchResult> find(String text) {
        List<MatchResult> found = new ArrayList<>();
        Matcher digest = DIGEST.matcher(text);
        for (int at = text.indexOf("sha"); at >= 0; at = text.indexOf("sha", at + 3))
            if (digest.region(at, text.length()).lookingAt()) found.add(digest.toMatchResult());
        return found;
    }

    /** Ties the digests of an {@code integrity} attribute to the file that its element loads. */
    static void addDigests(Fragment attribute, Asset holder, Asset target) {
        for (MatchResult digest : find(attribute.text)) {
            int start = attribute.offsetOf(digest.start());
            int end = start + digest.group().length();
            if (start >= 0) holder.digests.put(start, new Asset.Digest(start, end, digest.group(1), target));
            else
                holder.warnings.add(holder.origin() + ": the digest of " + target.path + " has escapes in it, and was"
                        + " not brought up to date; write it plainly");
        }
    }

    /** Whether a page holds the digest of one of its inline scripts or styles. */
    static boolean isListedIn(String page, String inline) {
        if (!page.contains("'sha")) return false;
        Contents bytes = Blob.wrap(inline.getBytes(UTF_8));
        return find(page).stream().anyMatch(digest -> digest.group().equals(of(bytes, digest.group(1))));
    }

    /** Ties a digest that stands anywhere else, as in an import map, to the file that it was made from. */
    void match(Asset holder, int start, String digest) {
        String algorithm = digest.substring(0, digest.indexOf('-'));
        if (holder.digests.containsKey(start)) return;
        Asset target = originals.computeIfAbsent(algorithm, this::index).get(digest);
        if (target != null)
            holder.digests.put(start, new Asset.Digest(start, start + digest.length(), algorithm, target));
    }

    static String of(Contents contents, String algorithm) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-" + algorithm.substring("sha".length()));
            contents.writeTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
            return algorithm + "-" + Base64.getEncoder().encodeToString(digest.digest());
        } catch (IOException e) {
            throw Failures.cannot("read", "a file's contents", e);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private Map<String, Asset> index(String algorithm) {
        Map<String, Asset> byDigest = new HashMap<>();
        for (Asset asset : site.assets())
            if (!asset.links.isEmpty()) byDigest.putIfAbsent(of(asset.file().contents(), algorithm), asset);
        return byDigest;
    }
}
