/**
 * The steps for web sites, and a server to look at the result.
 *
 * <p>Start at {@link kpipe.web.Web} for the steps and at {@link kpipe.web.DevServer} for the server. This package holds
 * the API and the steps for pages. It may use its subpackages, which never use it or each other.
 */
@NullMarked
package kpipe.web;

import org.jspecify.annotations.NullMarked;
