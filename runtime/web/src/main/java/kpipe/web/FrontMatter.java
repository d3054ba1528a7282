package kpipe.web;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.data.YamlText;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;

/** Moves the YAML at the top of one file into an attribute. */
record FrontMatter() implements FileStep {
    private static final Pattern OPENING = Pattern.compile("---[ \\t]*(\\r\\n?|\\n)");
    private static final Pattern CLOSING = Pattern.compile("(?m)^(---|\\.\\.\\.)[ \\t]*(\\r\\n?|\\n|\\z)");

    @Override
    public PipeFile apply(PipeFile file, Context context) {
        if (!file.isText()) return file;
        TextChanges changes = new TextChanges(file);
        String text = changes.text();
        Matcher opening = OPENING.matcher(text);
        if (!opening.lookingAt()) return file;
        Matcher closing = CLOSING.matcher(text);
        if (!closing.find(opening.end()))
            throw new KpipeException("its front matter has no end", "close it with a line of three dashes");
        Map<String, Object> values = parse(text.substring(opening.end(), closing.start()), file);
        return changes.replace(0, closing.end(), "").apply().withAttribute(Web.FRONT_MATTER, values);
    }

    private static Map<String, Object> parse(String yaml, PipeFile file) {
        Object parsed = YamlText.parse(yaml, file.getOriginPath(), 2);
        if (parsed != null && !(parsed instanceof Map))
            throw new KpipeException("its front matter is not a set of names and values");
        Map<String, Object> values = new LinkedHashMap<>();
        if (parsed != null) ((Map<?, ?>) parsed).forEach((name, value) -> values.put(String.valueOf(name), value));
        return Collections.unmodifiableMap(values);
    }
}
