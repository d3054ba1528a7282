/**
 * The development server: answers HTTP requests from a folder, and tells open pages when to reload.
 *
 * <p>The way in is {@code SiteServer}. Nothing here is API. It may use the core runtime.
 */
@NullMarked
package kpipe.web.server;

import org.jspecify.annotations.NullMarked;
