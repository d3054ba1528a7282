package kpipe.web.image

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import java.awt.color.ColorSpace
import java.awt.color.ICC_Profile
import java.awt.image.BufferedImage
import java.io.ByteArrayOutputStream
import java.io.File
import javax.imageio.ImageIO
import kpipe.web.Web
import kpipe.web.bytes
import kpipe.web.scenario
import kpipe.web.src

private fun image(format: String): ByteArray {
    val noise = BufferedImage(80, 40, BufferedImage.TYPE_INT_RGB)
    for (i in 0 until 80 * 40) noise.setRGB(i % 80, i / 80, i * i)
    return ByteArrayOutputStream().also { ImageIO.write(noise, format, it) }.toByteArray()
}

/** Returns a PNG image with one more chunk after its header. */
private fun pngWith(name: String, data: ByteArray) =
    image("png").let {
        it.copyOf(33) + bytes(0, 0, 0, data.size) + name.toByteArray() + data + bytes(0, 0, 0, 0) + it.drop(33)
    }

class ResizeSpec :
    FunSpec({
        scenario("each kind of PNG and JPEG comes out as sharp makes it") {
            install("sharp")
            val script = File("src/test/resources/images.cjs").absolutePath
            write("linear.icc", ICC_Profile.getInstance(ColorSpace.CS_LINEAR_RGB).data)
            write("grey.icc", ICC_Profile.getInstance(ColorSpace.CS_GRAY).data)
            node(script, "make", "in")
            for (width in listOf(17, 60, 85)) {
                inTask { src("in/*", Web.resize(width, null, 1.0)).dest("out") }
                warnings shouldBe emptyList()
                val results = node(script, "compare", "in", "out", "$width").lines().map { it.split(" ") }
                results.size shouldBe 65
                // The name, whether the sizes agree, the mean difference in levels, and its 99th percentile.
                results.filterNot { (_, sameSize, mean, high) ->
                    sameSize == "true" && mean.toDouble() < 1.5 && high.toInt() <= 8
                } shouldBe emptyList()
            }
        }

        scenario("an image shrinks to fit both sides, and a smaller one keeps its bytes") {
            write("a.png", image("png"))
            fun resized(width: Int?, height: Int?) = inTask {
                src("a.png", Web.resize(width, height, 0.85)).toList().single().bytes()
            }
            ImageIO.read(resized(60, 10).inputStream()).let { it.width to it.height } shouldBe (20 to 10)
            ImageIO.read(resized(1, null).inputStream()).let { it.width to it.height } shouldBe (1 to 1)
            resized(500, null) shouldBe image("png")
        }

        scenario("an animation is kept, and that and a damaged profile are reported") {
            write("a.png", pngWith("acTL", bytes(0, 0, 0, 2, 0, 0, 0, 0)))
            write("b.png", pngWith("iCCP", bytes(1, 0, 0, 9, 9)))
            inTask { src("*.png", Web.resize(20, null, 0.85)).dest("out") }
            file("out/a.png").readBytes() shouldBe file("a.png").readBytes()
            ImageIO.read(file("out/b.png")).width shouldBe 20
            warnings.map { it.substringBefore(",") }.sorted() shouldBe
                listOf("a.png: it is an animation", "b.png: its colour profile is damaged or made for other colours")
        }

        scenario("an image that is cut short, or is none, is an error") {
            for (format in listOf("png", "jpg")) {
                val whole = image(format)
                for (length in listOf(1, 30, whole.size * 3 / 4)) {
                    write("a.$format", whole.copyOf(length))
                    failure("a.$format", Web.resize(20, null, 0.85)).message shouldContain
                        "cannot resize a.$format: it is"
                }
            }
        }
    })
