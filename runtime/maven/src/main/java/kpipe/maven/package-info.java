/**
 * Fetches artifacts from Maven repositories, with the mirrors, proxies and credentials of the user's {@code
 * settings.xml}. The way in is {@link kpipe.maven.Repositories}, and nothing here is API. It may use Maven's resolver
 * and the packages of {@code kpipe-core}.
 */
@NullMarked
package kpipe.maven;

import org.jspecify.annotations.NullMarked;
