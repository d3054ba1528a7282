package kpipe.web.server;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jetty.http.MimeTypes;

/** The media type of a file, by its extension. */
final class MediaTypes {
    /** Those that Jetty does not know, or knows under an older name. */
    private static final String OWN = """
            text/javascript js mjs cjs
            text/markdown md
            text/vtt vtt
            text/yaml yaml yml
            text/calendar ics
            application/json json map
            application/ld+json jsonld
            application/geo+json geojson
            application/manifest+json webmanifest
            application/rss+xml rss
            application/atom+xml atom
            application/wasm wasm
            application/vnd.apple.mpegurl m3u8
            image/x-icon ico
            image/apng apng
            image/avif avif
            image/jxl jxl
            font/woff woff
            font/woff2 woff2
            font/ttf ttf
            font/otf otf
            audio/mpeg mp3
            audio/mp4 m4a
            audio/aac aac
            audio/flac flac
            audio/ogg ogg oga opus
            audio/wav wav
            video/mp4 mp4 m4v
            video/ogg ogv
            video/webm webm
            model/gltf+json gltf
            model/gltf-binary glb
            """;

    private static final Map<String, String> BY_EXTENSION = new HashMap<>();

    static {
        for (String line : OWN.lines().toList()) {
            String[] words = line.split(" ", -1);
            for (int i = 1; i < words.length; i++) BY_EXTENSION.put(words[i], words[0]);
        }
    }

    private MediaTypes() {}

    static String of(String path) {
        String extension = path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
        String known = BY_EXTENSION.getOrDefault(extension, MimeTypes.DEFAULTS.getMimeForExtension(extension));
        String type = Objects.requireNonNullElse(known, "application/octet-stream");
        return type.startsWith("text/") ? type + "; charset=utf-8" : type;
    }
}
