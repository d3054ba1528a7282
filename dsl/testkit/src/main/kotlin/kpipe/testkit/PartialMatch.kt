package kpipe.testkit

import java.lang.reflect.Modifier
import java.util.Objects
import kpipe.codec.Json
import kpipe.file.AttributeKey
import kpipe.file.Blob
import kpipe.file.PipeFile
import okio.ByteString
import okio.ByteString.Companion.encodeUtf8
import okio.ByteString.Companion.toByteString

/** Returns why a value does not agree with what an expectation gives, or null if it does. */
internal fun mismatch(expected: Any?, actual: Any?, path: String = "it"): String? =
    when {
        Objects.deepEquals(expected, actual) -> null
        bytesOf(expected)?.let { it == bytesOf(actual) } == true -> null
        expected is PipeFile && actual is PipeFile -> mismatch(given(expected), actual, path)
        expected is Map<*, *> && actual != null ->
            expected.entries.firstNotNullOfOrNull { (key, value) ->
                val name = if (path == "it") "its $key" else "$path.$key"
                property(actual, key).fold({ mismatch(value, it, name) }, { "$name is missing" })
            }
        expected is List<*> && actual is List<*> && expected.size == actual.size ->
            expected.indices.firstNotNullOfOrNull { mismatch(expected[it], actual[it], "$path[$it]") }
        expected != null && actual != null && expected.javaClass.isInstance(actual) && isData(expected) ->
            mismatch(fields(expected).filterValues { it != null }, actual, path)
        else -> "$path is ${show(actual)}"
    }

internal fun show(value: Any?): String =
    when (value) {
        is String -> Json.write(if (value.length > 200) value.take(200) + "..." else value)
        is ByteArray ->
            "${value.size} bytes" + value.decodeToString().let { if (it.isReadable()) " ${show(it)}" else "" }
        is PipeFile ->
            if (value.isText && value.size < 4096) "${value.relative} ${show(String(Blob.of(value).array()))}"
            else value.relative
        else -> value.toString()
    }

/** Returns a text in UTF-8, or bytes as they are, so that either can stand for the other. */
private fun bytesOf(value: Any?): ByteString? =
    when (value) {
        is String -> value.encodeUtf8()
        is ByteArray -> value.toByteString()
        else -> value as? ByteString
    }

private fun String.isReadable() = none { it == '\uFFFD' || (it.isISOControl() && !it.isWhitespace()) }

/** Returns what an expected file specifies: its relative path, its contents and any attributes. */
private fun given(file: PipeFile): Map<Any, Any?> = buildMap {
    put("relative", file.relative)
    if (file.isText) put("text", file.text()) else if (file.hasContents()) put("bytes", file.bytes())
    for (key in file.attributes.keys) put(key, file.attributes.get(key))
}

private fun property(owner: Any, key: Any?): Result<Any?> = runCatching {
    if (owner is Map<*, *>) return@runCatching owner.entries.first { it.key == key }.value
    if (owner is PipeFile && key is AttributeKey<*>) return@runCatching owner.attributes.get(key)
    val names = "$key".replaceFirstChar(Char::uppercase).let { setOf("$key", "get$it", "is$it") }
    val getter = owner.javaClass.methods.find { it.name in names && it.parameterCount == 0 }
    if (getter != null) getter.apply { trySetAccessible() }.invoke(owner) else fields(owner).getValue("$key")
}

private fun isData(value: Any) = value.javaClass.isRecord || value.javaClass.methods.any { it.name == "component1" }

private fun fields(value: Any): Map<String, Any?> =
    value.javaClass.declaredFields
        .filterNot { Modifier.isStatic(it.modifiers) }
        .associate { it.name to it.apply { isAccessible = true }.get(value) }
