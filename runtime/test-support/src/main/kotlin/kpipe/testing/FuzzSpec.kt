package kpipe.testing

import io.kotest.core.spec.style.FunSpec
import kotlin.random.Random

/**
 * Describes how to fuzz one parser. As a test it tries the seeds and a fixed series of damaged copies of them, which
 * takes a moment. `.ci/fuzz` hands the same spec to Jazzer for a longer search that coverage guides.
 *
 * @property seeds valid inputs, which [parse] must accept
 * @param refusals the exceptions with which the parser may refuse an input; any other is a finding
 * @param parse calls the parser, and may assert something about the result, such as that it can be written and read
 *   back
 */
public abstract class FuzzSpec(
    public val seeds: List<ByteArray>,
    private val refusals: List<Class<out Exception>>,
    private val parse: (ByteArray) -> Unit,
) : FunSpec() {
    /** Describes a parser of text, which refuses an input with one kind of exception. */
    public constructor(
        vararg seeds: String,
        refusal: Class<out Exception>,
        parse: (String) -> Unit,
    ) : this(seeds.map { it.toByteArray() }, listOf(refusal), { parse(it.decodeToString()) })

    init {
        test("it accepts each seed, and accepts or refuses each damaged copy") {
            seeds.forEach(parse)
            val random = Random(1)
            repeat(DAMAGED_COPIES) {
                val input = damage(seeds.random(random), random)
                runCatching { feed(input) }.onFailure { throw AssertionError(input.decodeToString(), it) }
            }
        }
    }

    /** Parses one input, and throws only if that is a finding. */
    public fun feed(input: ByteArray) {
        try {
            parse(input)
        } catch (e: Exception) {
            if (refusals.none { it.isInstance(e) }) throw e
        }
    }

    private fun damage(seed: ByteArray, random: Random): ByteArray {
        val input = seed.toMutableList()
        repeat(1 + random.nextInt(3)) {
            val at = random.nextInt(input.size)
            when (random.nextInt(4)) {
                0 -> input.removeAt(at)
                1 -> input[at] = random.nextInt().toByte()
                2 -> input[at] = seed.random(random)
                else -> input.addAll(at, seed.drop(random.nextInt(seed.size)).take(random.nextInt(12)))
            }
        }
        return input.toByteArray()
    }
}

private const val DAMAGED_COPIES = 3000
