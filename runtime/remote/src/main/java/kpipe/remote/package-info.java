/**
 * Shares the results of cached tasks through a server that speaks Bazel's HTTP cache protocol. The way in is {@link
 * kpipe.remote.HttpCache}, which is also all of its API. It may use the packages of {@code kpipe-core}.
 */
@NullMarked
package kpipe.remote;

import org.jspecify.annotations.NullMarked;
