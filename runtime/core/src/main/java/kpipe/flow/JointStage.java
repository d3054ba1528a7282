package kpipe.flow;

import java.util.List;
import kpipe.Internal;
import kpipe.KpipeException;
import kpipe.file.PipeFile;
import org.jspecify.annotations.Nullable;

/** A step that works together with its neighbours of the same class, as gulp plugins do in their one Node process. */
@Internal
public interface JointStage extends Stage<PipeFile, PipeFile> {
    /** Returns the stages that stand for the neighbours, this one among them, in one run of their flow. */
    List<Stage<PipeFile, PipeFile>> stagesFor(List<JointStage> neighbours);

    /** A handler whose results lag behind its input, so that it gives each the position of the file that it came from. */
    interface OrderingHandler extends Handler<PipeFile, PipeFile> {}

    /** Says which of the neighbours has failed, and on which file. */
    final class Failure extends KpipeException {
        final int index;
        final @Nullable String file;

        /** The file's path starts at the project root. */
        public Failure(int index, @Nullable String file, KpipeException cause) {
            super(String.valueOf(cause.getMessage()), cause.getHelp(), cause);
            this.index = index;
            this.file = file;
        }
    }
}
