/** Runs kpipe and gulp in turn as whole processes, checks that their outputs agree, and prints medians and ratios. */
@NullMarked
package kpipe.benchmark;

import org.jspecify.annotations.NullMarked;
