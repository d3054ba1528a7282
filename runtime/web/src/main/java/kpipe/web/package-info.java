/** Steps for web sites, and a server to look at them. */
@NullMarked
package kpipe.web;

import org.jspecify.annotations.NullMarked;
