package kpipe.trace

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.collections.shouldBeEmpty
import io.kotest.matchers.collections.shouldContain
import io.kotest.matchers.collections.shouldContainAll
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.io.File
import kpipe.testing.Needs
import kpipe.trace.Coverage.Level

class SystemCallSpec :
    FunSpec({
        traceTest("auto", "reports exactly the calls of a static program and its threads") {
            compilePrograms()
            val traced = run("$root/programs", "calls")
            traced.coverage shouldBe Coverage.COMPLETE
            traced.accesses.joinToString("\n") shouldBe
                """
                RUN programs
                READ from-thread
                MAKE_FOLDER d
                PROBE d
                WRITE d/new CREATE EXCLUSIVE
                CHANGE_ATTRIBUTES d/new
                WRITE d/new APPEND ALSO_READ
                MAKE_LINK d/link
                READ_LINK d/link
                PROBE d/link NO_FOLLOW
                PROBE d/../d/link
                READ d/new
                MAKE_LINK d/hard
                RENAME d/hard d/link EXCHANGE
                WRITE d/new TRUNCATE
                CHANGE_ATTRIBUTES d/new
                LIST d
                ENTER d
                RENAME d/new d/old
                REMOVE d/old
                PROBE d/through-proc
                READ d/edge
                """
                    .trimIndent()
        }

        traceTest("auto", "misses no path that strace sees in a build with make and cc, and strace works under it") {
            listOf("strace", "make", "cc").forEach(Needs::tool)
            Needs.kernel("ptrace", "strace -o /dev/null true")
            write(
                "main.c" to "#include <stdio.h>\n#include \"a.h\"\nint main() { puts(A); }",
                "include/a.h" to "#define A \"a\"",
                "Makefile" to "main: main.c\n\tcc -Iinclude -o main main.c && ./main",
            )
            val seen = HashSet<String>()
            val traced = run("strace", "-f", "-e", "trace=%file", "-o", "calls", "make", "-s") { seen += it.path() }
            traced.output shouldBe "a\n"
            traced.coverage shouldBe Coverage.COMPLETE
            val expected =
                root
                    .resolve("calls")
                    .readLines()
                    .filter { "getcwd" !in it && "statfs" !in it }
                    .mapNotNull { Regex("""^\d+ +\w+\((?:AT_FDCWD, )?"([^"]+)"""").find(it)?.groupValues?.get(1) }
                    .map { if (it.startsWith("/")) it else "$root/$it" }
                    .filterNot { Regex("^/(proc|sys|dev)/") in it }
            expected shouldContain "$root/include/a.h"
            (expected - seen).shouldBeEmpty()
        }

        traceTest("auto", "reports the interpreters of a script, and runs one that names none") {
            write("inner" to "#!/bin/sh\necho inner", "outer" to "#! inner -x\n", "plain" to "echo plain")
            root.resolve("plain").setExecutable(true)
            run("$root/outer").accesses shouldContainAll listOf("RUN outer", "RUN inner", "READ inner")
            run("./plain").output shouldBe "plain\n"
        }

        traceTest("auto", "hands on no descriptor but the three streams, and keeps none") {
            fun listeners() = File("/proc/self/fd").listFiles()!!.count { "seccomp" in it.canonicalPath }
            run("sh", "-c", "ls /proc/$$/fd; true").output shouldBe "0\n1\n2\n"
            listeners() shouldBe 0
            File("/proc/self/task")
                .listFiles()!!
                .map { task ->
                    runCatching { task.resolve("status").readLines().filter { it.startsWith("Seccomp") } }.getOrNull()
                }
                .filterNotNull()
                .distinct()
                .size shouldBe 1
        }

        traceTest("auto", "the end of a child never makes a file call fail") {
            compilePrograms()
            val traced = run("./programs", "child-signals")
            traced.output shouldBe "0"
            traced.coverage shouldBe Coverage.COMPLETE
        }

        traceTest("auto", "if an alarm makes a file call fail, the trace says so") {
            compilePrograms()
            val traced = run("./programs", "alarms")
            if (traced.output == "0") traced.code shouldBe 0 else traced.coverage.reason() shouldContain "a signal"
        }

        traceTest("auto", "a program gets its io_uring, and the trace is incomplete") {
            compilePrograms()
            Needs.kernel("io_uring", untraced("./programs", "ring") == "1")
            val traced = run("./programs", "ring")
            traced.output shouldBe "1"
            traced.coverage shouldBe Coverage(Level.INCOMPLETE, "it used io_uring, whose file accesses cannot be seen")
        }

        traceTest("auto", "Node does without io_uring, even when it is told to use it") {
            Needs.tool("node")
            val traced = run("env", "UV_USE_IO_URING=1", "node", "-e", "fs.readFile('file', () => {})")
            traced.coverage shouldBe Coverage.COMPLETE
            traced.accesses shouldContain "READ file"
        }

        traceTest("auto", "a 32-bit call works, and the trace is incomplete") {
            compilePrograms()
            Needs.kernel("32-bit x86 calls", "test \"$($root/programs 32-bit)\" = 0")
            val traced = run("./programs", "32-bit")
            traced.output shouldBe "0"
            traced.coverage shouldBe Coverage(Level.INCOMPLETE, "it made 32-bit system calls")
        }

        traceTest("auto", "a name that is not text makes the trace incomplete") {
            run("sh", "-c", "test -e \"$(printf 'a\\377')\"").coverage.reason() shouldBe
                "it used a file name that is not valid UTF-8: a\uFFFD"
        }

        traceTest("auto", "a tracer inside a tracer falls back to Node, and the outer one sees all") {
            Needs.tool("node")
            val traced = run(*inOwnJvm("node", "-e", "fs.existsSync('inner')"))
            traced.output shouldBe
                "NODE COMPLETE 0\nkpipe itself runs under a tracer of system calls, such as another kpipe\n"
            traced.accesses shouldContain "PROBE inner"
        }

        traceTest("auto", "a setuid program keeps its user, and nothing runs twice") {
            compilePrograms()
            // Without CAP_SYS_ADMIN, root must give up setuid under a filter as any other user must.
            val confined = arrayOf(Needs.tool("setpriv").toString(), "--bounding-set", "-sys_admin")
            Needs.kernel(
                "a root user who can make setuid programs",
                "cd $root; cp programs s && chown 65534 s && chmod u+s s && ${confined.joinToString(" ")} true &&" +
                    " test \"$(./s whoami < /dev/null)\" = '65534 '",
            )
            val reason = "$root/./s is a setuid program, which cannot be traced\n"
            untraced("sh", "-c", "echo top | \"$@\"", "sh", *confined, *inOwnJvm("./s", "whoami")) shouldBe
                "65534 top\nSYSTEM_CALLS INCOMPLETE 7\n$reason"
            val script =
                "echo once >> log; echo piped | ./s whoami; echo $?; ./programs spawn ./s whoami < log; exec ./s whoami < log"
            untraced(*confined, *inOwnJvm("sh", "-c", script)) shouldBe
                "65534 piped\n7\n65534 once\n./s whoami\n65534 once\nSYSTEM_CALLS INCOMPLETE 7\n$reason"
            root.resolve("log").readText() shouldBe "once\n"
        }
    })
