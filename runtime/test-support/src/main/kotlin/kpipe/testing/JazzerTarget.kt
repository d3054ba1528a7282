package kpipe.testing

import java.io.File

/** Lets Jazzer drive a [FuzzSpec]. Jazzer finds the two methods by their names. */
public object JazzerTarget {
    private lateinit var spec: FuzzSpec

    /** Takes the name of the spec's class, and the folder of its corpus, to which it adds the seeds. */
    @JvmStatic
    public fun fuzzerInitialize(args: Array<String>) {
        spec = Class.forName(args[0]).getConstructor().newInstance() as FuzzSpec
        spec.seeds.forEachIndexed { index, seed -> File(args[1], "seed-$index").writeBytes(seed) }
    }

    /** Parses one input, and throws if that is a finding. */
    @JvmStatic public fun fuzzerTestOneInput(input: ByteArray): Unit = spec.feed(input)
}
