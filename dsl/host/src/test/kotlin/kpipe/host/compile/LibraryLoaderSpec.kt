package kpipe.host.compile

import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.io.File
import java.nio.file.Path
import kpipe.task.Pipeline

class LibraryLoaderSpec :
    FunSpec({
        test("a script's libraries share kpipe's API with it, and bring their own copy of anything else") {
            val gson = com.google.gson.Gson::class.java
            val jar = File(gson.protectionDomain.codeSource.location.toURI()).path
            LibraryLoader.open(listOf(jar)).use { loader ->
                for (shared in
                    listOf(Pipeline::class.java, Unit::class.java, okio.Path::class.java, java.sql.Date::class.java)) {
                    loader.loadClass(shared.name) shouldBe shared
                }
                loader.loadClass(gson.name).classLoader shouldBe loader
                shouldThrow<ClassNotFoundException> { loader.loadClass("org.objectweb.asm.ClassReader") }
            }
        }
    })
