/** The Node processes that run plugins and functions: starting them, keeping them warm, and recording what they read. */
@Internal
@NullMarked
package kpipe.node.worker;

import kpipe.Internal;
import org.jspecify.annotations.NullMarked;
