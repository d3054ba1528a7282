/** Artifacts from Maven repositories, as the user's {@code settings.xml} has them. */
@NullMarked
package kpipe.maven;

import org.jspecify.annotations.NullMarked;
