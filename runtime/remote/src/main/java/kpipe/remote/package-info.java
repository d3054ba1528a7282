/** Shares the results of cached tasks through a server that speaks Bazel's HTTP cache protocol. */
@NullMarked
package kpipe.remote;

import org.jspecify.annotations.NullMarked;
