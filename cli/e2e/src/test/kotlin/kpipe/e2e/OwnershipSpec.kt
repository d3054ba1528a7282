package kpipe.e2e

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import kpipe.testing.Needs

class OwnershipSpec :
    FunSpec({
        withScript("ownership", "a run says how many files it removed, and on request which and why") {
            for (name in listOf("a", "b", "c", "d/e")) writeFile("src/$name", name)
            run("copy") { never("Removed") }
            sh(dir, "rm src/a src/b")
            run("copy") { never("its source").also { message("Removed 2 files") } }
            sh(dir, "rm -r src/d")
            run("copy", "--explain") {
                message("'copy' removed dist/d/e: its source src/d/e is gone")
                message("'copy' removed dist/d/: it was left empty")
                message("Removed 1 file")
            }
        }

        withScript("ownership", "under watch, deleted outputs come back and a failed import is watched") {
            writeFile("src/d/a", "a")
            writeFile("app/main.js", "import '../far/new'")
            writeFile("app/main.scss", "@use 'button';")
            kpipe("watch", "copy", "script", "sheet", "--continue") {
                idle()
                writeFile("far/new.ts", "console.log(1)")
                message("Finished 'script'")
                idle()
                writeFile("lib/_button.scss", "a { top: 0 }")
                message("Finished 'sheet'")
                idle()
                for (gone in listOf("dist/d/a", "dist")) {
                    sh(dir, "mv $gone away && rm -r away")
                    message("'copy' restored from the cache")
                    idle()
                    listFiles("dist/**") shouldBe listOf("dist/d/a", "dist/main.css", "dist/main.js")
                }
            }
        }

        withScript("ownership", "under watch, an in-place task that met a save runs again") {
            writeFile("src/a", "first")
            writeFile("save", "saved")
            kpipe("watch", "format") {
                message("src/a was saved after this task read it")
                message("Finished 'format'")
                readFile("src/a") shouldBe "SAVED"
            }
        }

        withScript("ownership", "on a disk that ignores case, a rename keeps its output and a clash is an error") {
            val mount = Needs.tool("mount.exfat-fuse")
            sh(dir, "truncate -s 16M disk && ${Needs.tool("mkfs.exfat")} disk && mkdir m")
            Needs.kernel("loop devices and FUSE for this user", "unshare -m true && losetup -f && test -w /dev/fuse")
            writeFile(
                "steps",
                """
                device=$(losetup -f --show disk) && trap "cd /; umount '$dir/m'; losetup -d ${'$'}device" EXIT
                $mount "${'$'}device" m >/dev/null && cp pipeline.kts m && cd m || exit 1
                k() { '${kpipeLauncher()}' run --silent "$@" 2>&1 | grep ^error; }
                mkdir -p src/Img && touch src/Logo.svg src/Img/x && echo a > src/a.txt && echo b > src/b.txt
                k copy
                mv src/Logo.svg t && mv t src/logo.svg && mv src/Img t && mv t src/img
                k copy
                find dist -type f | sort
                k clash --first Read.me --second READ.me
                k lower --jobs 1
                ls src
                """,
            )
            val output = sh(dir, "unshare -m sh steps")
            output shouldContain "dist/a.txt\ndist/b.txt\ndist/img/x\ndist/logo.svg\n"
            output shouldContain "two/READ.me and two/Read.me are one file on this disk"
            output shouldContain "cannot write src/a.TXT: it is the same file as its source"
        }
    })
