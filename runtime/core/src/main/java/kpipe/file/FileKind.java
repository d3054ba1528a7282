package kpipe.file;

import kpipe.Internal;

/** What lies at a path. */
@Internal
public enum FileKind {
    FILE,
    FOLDER,
    LINK,
    OTHER
}
