package kpipe.web

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import java.awt.image.BufferedImage
import java.io.ByteArrayOutputStream
import javax.imageio.ImageIO

class ResizeSpec :
    FunSpec({
        scenario("resize shrinks, never enlarges, and honours orientation") {
            fun image(format: String) =
                ByteArrayOutputStream()
                    .also { ImageIO.write(BufferedImage(80, 40, BufferedImage.TYPE_INT_RGB), format, it) }
                    .toByteArray()
            val turned =
                bytes(0xFF, 0xE1, 0, 34) +
                    "Exif".toByteArray() +
                    bytes(0, 0, 0x4D, 0x4D, 0, 42, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, 6, 0, 0, 0, 0, 0, 0)
            write("a.png", image("png"))
            write("b.jpg", image("jpg").let { it.copyOf(20) + turned + it.drop(20) })
            fun sizes(width: Int) = inTask {
                src("*", Web.resize(width, null, 0.85)).toList()
            }
                .map { ImageIO.read(it.bytes().inputStream()).let { "${it.width}x${it.height}" } }
            sizes(20) shouldBe listOf("20x10", "20x40")
            sizes(500).first() shouldBe "80x40"
        }
    })
