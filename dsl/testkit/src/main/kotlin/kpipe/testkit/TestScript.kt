package kpipe.testkit

import io.kotest.core.spec.style.FunSpec
import okio.Path

/** What a `*.test.kts` file can see. The file is the body of this spec. */
public abstract class TestScript(
    /** The folder of this script, for the files that lie beside it. */
    public val moduleDir: Path
) : FunSpec()
