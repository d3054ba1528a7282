package kpipe.task;

/** How a task ended. */
public enum Outcome {
    SUCCEEDED,

    /** It threw, or a task that it is made of or needs did. */
    FAILED,

    /** It was stopped after it had started. */
    CANCELLED,

    /** It was planned, but the run ended first. */
    NOT_RUN
}
