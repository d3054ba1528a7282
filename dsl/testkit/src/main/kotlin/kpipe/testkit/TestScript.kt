package kpipe.testkit

import io.kotest.core.spec.style.FunSpec
import okio.Path

/** The base class of a `*.test.kts` file, whose statements are the body of this spec. */
public abstract class TestScript(
    /** The folder of this script, for the files that lie beside it. */
    public val moduleDir: Path
) : FunSpec()
