package kpipe.e2e

import java.nio.file.Path
import kpipe.testing.SkipPolicy

/**
 * The Kotest configuration of this module. Its tests share class-data archives and a resident compiler, as a user's
 * commands do. A test with a cache of its own removes that, which ends its compiler.
 */
class WarmKpipe : SkipPolicy() {
    override suspend fun beforeProject() = command("cache prepare")

    override suspend fun afterProject() {
        command("stop")
        super.afterProject()
    }

    private fun command(words: String) {
        sh(Path.of("."), "'${kpipeLauncher()}' $words")
    }
}
