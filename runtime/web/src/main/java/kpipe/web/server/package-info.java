/**
 * The development server, on Jetty: answers HTTP requests from a folder or from another server, and tells open pages
 * when to reload.
 *
 * <p>The way in is {@code SiteServer}. Nothing here is API. It may use the core runtime.
 */
@NullMarked
package kpipe.web.server;

import org.jspecify.annotations.NullMarked;
