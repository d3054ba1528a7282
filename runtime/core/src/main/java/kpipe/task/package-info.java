/** Pipelines, tasks and plans, and the engine that runs them. It emits events and never prints. */
@NullMarked
package kpipe.task;

import org.jspecify.annotations.NullMarked;
