package kpipe.data;

import java.util.HashMap;
import java.util.Map;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.message.Excerpt;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.ConstructNode;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Parses one document of YAML 1.2, and shows where it is wrong. */
@Internal
public final class YamlText {
    private YamlText() {}

    /**
     * Returns maps, lists, strings, the JDK's numbers, booleans and null.
     *
     * @param firstLine the line of the file on which the text starts, counting from 1
     */
    public static @Nullable Object parse(String text, String file, int firstLine) {
        return load(text, file, firstLine, Map.of());
    }

    static @Nullable Object parseKeepingNumerals(String text, String file) {
        Map<Tag, ConstructNode> core = new CoreSchema().getSchemaTagConstructors();
        Map<Tag, ConstructNode> numbers = new HashMap<>();
        core.forEach((tag, plain) -> {
            if (!tag.equals(Tag.INT) && !tag.equals(Tag.FLOAT)) return;
            numbers.put(tag, node -> {
                String spelling = ((ScalarNode) node).getValue();
                return spelling.matches("[-+]?\\d+(\\.\\d+)?")
                        ? Numeral.parse(spelling)
                        : new Numeral(spelling, (Number) plain.construct(node));
            });
        });
        return load(text, file, 1, numbers);
    }

    private static @Nullable Object load(String text, String file, int firstLine, Map<Tag, ConstructNode> own) {
        LoadSettings settings = LoadSettings.builder()
                .setSchema(new CoreSchema())
                .setTagConstructors(own)
                .setCodePointLimit(Integer.MAX_VALUE)
                .setMaxAliasesForCollections(Integer.MAX_VALUE)
                .build();
        try {
            Object tree = new Load(settings).loadFromString(text);
            new TreeCopy(file, true).check(tree);
            return tree;
        } catch (MarkedYamlEngineException e) {
            Mark at = e.getProblemMark().orElseThrow();
            String line = text.lines().skip(at.getLine()).findFirst().orElse("");
            String problem = e.getProblem().equals("but found another document")
                    ? "a second document starts here, but only one can be read"
                    : e.getProblem();
            throw new KpipeException(
                    Excerpt.of(file, at.getLine() + firstLine, at.getColumn(), line, problem), null, e);
        } catch (YamlEngineException e) {
            throw new KpipeException(file + " is not valid YAML: " + e.getMessage(), null, e);
        } catch (NumberFormatException e) {
            // The parser lets this through for an escape without digits, and for a tagged value that is no number.
            throw new KpipeException(file + " is not valid YAML: a number or an escape lacks its digits", null, e);
        } catch (StackOverflowError e) {
            throw TreeCopy.tooDeep(file);
        }
    }
}
