package kpipe.file;

/** How {@code delete} selects. Immutable: each method returns a changed copy. */
public final class DeleteOptions {
    private static final DeleteOptions DEFAULTS = new DeleteOptions(false, false);

    final boolean dot;
    final boolean force;

    private DeleteOptions(boolean dot, boolean force) {
        this.dot = dot;
        this.force = force;
    }

    /** Returns the options that apply if none is set. */
    public static DeleteOptions defaults() {
        return DEFAULTS;
    }

    /** Lets wildcards match names that start with a dot. A folder that matches goes whole either way. */
    public DeleteOptions dot(boolean dot) {
        return new DeleteOptions(dot, force);
    }

    /** Allows the project root and paths outside it. */
    public DeleteOptions force(boolean force) {
        return new DeleteOptions(dot, force);
    }
}
