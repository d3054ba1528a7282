package kpipe.process;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import kpipe.KpipeException;
import kpipe.file.FileFields;
import kpipe.file.PipeFile;

/**
 * A program's arguments for one file, with the places at which the step puts in the paths of its input and output.
 *
 * <p>A file's name may hold <code>{out}</code> or start with a dash. To tell such text from the user's own, the
 * arguments are made a second time, for a path in which a plain letter stands for each such character.
 */
final class CommandLine {
    static final String IN = "{in}";
    static final String OUT = "{out}";

    /** The same arguments for every file. */
    record Fixed(List<String> argv) implements Programs.Arguments {
        @Override
        public List<String> of(PipeFile file) {
            return argv;
        }
    }

    private static final Pattern MISLEADING = Pattern.compile("\\{(?=in}|out})|(?<=^|/)-");

    private final List<String> words;

    /** The same words, letter for letter, but with nothing misleading from the file's path. */
    private final List<String> plain;

    CommandLine(Programs.Arguments arguments, PipeFile file) throws Exception {
        words = List.copyOf(arguments.of(file));
        if (words.isEmpty()) throw new KpipeException("no program is named");
        if (arguments instanceof Fixed
                || !MISLEADING
                        .matcher(file.getPath() + "/" + file.getOriginPath())
                        .find()) {
            plain = words;
            return;
        }
        plain = List.copyOf(arguments.of(
                FileFields.of(file).renamed(path -> MISLEADING.matcher(path).replaceAll("x"))));
        boolean fits = plain.size() == words.size();
        for (int i = 0; fits && i < words.size(); i++)
            fits = plain.get(i).length() == words.get(i).length();
        if (!fits)
            throw new KpipeException(
                    "cannot tell which of the arguments for " + file.getOriginPath()
                            + " come from its name, which could be taken for a placeholder or an option",
                    "rename the file, or make the arguments in the same way for every name");
    }

    String program() {
        return words.get(0);
    }

    boolean names(String placeholder) {
        return plain.stream().anyMatch(word -> word.contains(placeholder));
    }

    List<String> with(String input, String output) {
        List<String> argv = new ArrayList<>();
        for (int i = 0; i < words.size(); i++) {
            String word = words.get(i);
            String template = plain.get(i);
            StringBuilder filled = new StringBuilder(word.startsWith("-") && !template.startsWith("-") ? "./" : "");
            for (int at = 0; at < word.length(); ) {
                String placeholder = template.startsWith(IN, at) ? IN : template.startsWith(OUT, at) ? OUT : null;
                if (placeholder == null) filled.append(word.charAt(at));
                else filled.append(placeholder.equals(IN) ? input : output);
                at += placeholder == null ? 1 : placeholder.length();
            }
            argv.add(filled.toString());
        }
        return argv;
    }
}
