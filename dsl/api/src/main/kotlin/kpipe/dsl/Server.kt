package kpipe.dsl

import kpipe.web.DevServer
import kpipe.web.ServeOptions

/**
 * Serves a folder with live reload, and keeps kpipe running. Port 0 takes any that is free.
 *
 * @param proxy the server that answers whatever the folder lacks, such as `http://127.0.0.1:8000`
 * @param fallback the file of the folder that is sent in place of a missing page, for a single-page application
 */
public fun serve(
    dir: String,
    port: Int = 3000,
    host: String = "127.0.0.1",
    proxy: String? = null,
    fallback: String? = null,
): DevServer = DevServer.start(dir, ServeOptions.defaults().port(port).host(host).proxy(proxy).fallback(fallback))
