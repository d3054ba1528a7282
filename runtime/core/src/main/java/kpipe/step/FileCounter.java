package kpipe.step;

import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.Emitter;
import kpipe.flow.Stage;
import kpipe.message.Words;

/** Handles one run of {@code debug} or {@code size}. */
final class FileCounter implements Stage.Handler<PipeFile, PipeFile> {
    private final Context context;
    private final String title;
    private final boolean showsFiles;
    private final boolean showsSizes;
    private long fileCount;
    private long byteCount;

    FileCounter(Context context, String title, boolean showsFiles, boolean showsSizes) {
        this.context = context;
        this.title = title.isEmpty() ? "" : title + " ";
        this.showsFiles = showsFiles;
        this.showsSizes = showsSizes;
    }

    @Override
    public void onItem(PipeFile file, Emitter<PipeFile> out) {
        fileCount++;
        byteCount += file.getSize();
        if (showsFiles) log(file.toString(), file.getSize());
        out.emit(file);
    }

    @Override
    public void onEnd(Emitter<PipeFile> out) {
        log(Words.count(fileCount, "file"), byteCount);
    }

    private void log(String what, long size) {
        context.log(title + what + (showsSizes ? ", " + Words.size(size) : ""));
    }
}
