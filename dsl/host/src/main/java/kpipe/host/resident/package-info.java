/**
 * Keeps the compiler's process running between commands. It carries requests and answers as bytes, and knows
 * nothing of what they mean. The ways in are {@link kpipe.host.resident.ResidentClient} and {@link
 * kpipe.host.resident.ResidentServer}. It may use the host's {@code install} and the runtime.
 */
@NullMarked
package kpipe.host.resident;

import org.jspecify.annotations.NullMarked;
