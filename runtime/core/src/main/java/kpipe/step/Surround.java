package kpipe.step;

import kpipe.file.PipeFile;
import kpipe.file.TextChanges;
import kpipe.flow.Context;
import kpipe.flow.FileStep;

/** The step behind {@code header} and {@code footer}. */
record Surround(String header, String footer) implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) {
        if (!file.isText()) return file;
        TextChanges changes = new TextChanges(file);
        int end = changes.text().length();
        // A shebang works only as the first line.
        int start = changes.text().startsWith("#!") ? changes.text().indexOf('\n') + 1 : 0;
        return changes.replace(start, start, header).replace(end, end, footer).apply();
    }
}
