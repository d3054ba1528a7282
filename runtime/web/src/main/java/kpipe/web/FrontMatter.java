package kpipe.web;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.Excerpt;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.schema.CoreSchema;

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
        Object parsed;
        try {
            parsed = new Load(LoadSettings.builder().setSchema(new CoreSchema()).build()).loadFromString(yaml);
        } catch (MarkedYamlEngineException e) {
            Mark at = e.getProblemMark().orElseThrow();
            String line = yaml.lines().skip(at.getLine()).findFirst().orElse("");
            throw new KpipeException(
                    Excerpt.of(file.origin(), at.getLine() + 2, at.getColumn(), line, e.getProblem()), null, e);
        } catch (YamlEngineException e) {
            throw new KpipeException("its front matter is not valid YAML: " + e.getMessage(), null, e);
        }
        if (parsed != null && !(parsed instanceof Map))
            throw new KpipeException("its front matter is not a set of names and values");
        Map<String, Object> values = new LinkedHashMap<>();
        if (parsed != null) ((Map<?, ?>) parsed).forEach((name, value) -> values.put(String.valueOf(name), value));
        return Collections.unmodifiableMap(values);
    }
}
