package kpipe.dsl

import io.kotest.core.spec.style.FunSpec
import java.io.ByteArrayOutputStream
import java.io.PrintStream
import kpipe.testing.Needs
import kpipe.trace.Tracer

/** A scenario that needs the system calls of programs to be traced. */
fun FunSpec.traced(name: String, vararg files: String, body: suspend Sandbox.() -> Unit) =
    scenario(name, *files) {
        Needs.kernel("seccomp listeners", Tracer.choose("auto", cache.toPath()).method() == Tracer.Method.SYSTEM_CALLS)
        body()
    }

/** Runs a command line as a cached task, and returns how that went. */
fun Sandbox.cachedShell(commandLine: String, vararg env: Pair<String, String>) = cached {
    shell(commandLine, env = env.toMap())
}

/** Returns what the action wrote to standard output and to standard error. */
fun printedBy(action: () -> Unit): Pair<String, String> {
    val streams = System.out to System.err
    val out = ByteArrayOutputStream()
    val err = ByteArrayOutputStream()
    System.setOut(PrintStream(out))
    System.setErr(PrintStream(err))
    try {
        action()
    } finally {
        System.setOut(streams.first)
        System.setErr(streams.second)
    }
    return out.toString() to err.toString()
}
