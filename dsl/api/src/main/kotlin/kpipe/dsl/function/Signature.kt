package kpipe.dsl.function

import java.io.DataInput
import java.io.DataOutput
import kpipe.Internal

/**
 * What Java reflection cannot tell about a Kotlin function. A compiled script carries these, so that a run needs
 * neither kotlin-reflect nor a reader of Kotlin's metadata.
 *
 * @property method the JVM name and descriptor, as in `build(Z)V`
 * @property declaration the function's `@Task`, if it has one
 */
@Internal
public class Signature(
    public val name: String,
    public val method: String,
    public val isSuspend: Boolean,
    public val hasReceiver: Boolean,
    public val returnsPlan: Boolean,
    public val declaration: Declaration?,
    public val parameters: List<Parameter>,
) {
    /**
     * One parameter of the function.
     *
     * @property type the JVM class of the value, or of each element of a list, set or vararg
     */
    public class Parameter(
        public val name: String,
        public val type: String,
        public val shape: Shape,
        public val hasDefault: Boolean,
        public val isNullable: Boolean,
    )

    /** Says whether a parameter takes one value, or in which form it takes several. */
    public enum class Shape {
        ONE,
        LIST,
        SET,
        VARARG,
    }

    /** A class loader that knows the signatures of its classes. */
    public interface Source {
        /** Returns the functions of a class, or null if they have to be read from its metadata. */
        public fun signatures(className: String): List<Signature>?
    }

    /** Writes this in the form that [readFrom] reads. */
    public fun writeTo(out: DataOutput): Unit =
        with(out) {
            writeUTF(name)
            writeUTF(method)
            writeBoolean(isSuspend)
            writeBoolean(hasReceiver)
            writeBoolean(returnsPlan)
            writeBoolean(declaration != null)
            declaration?.let {
                writeUTF(it.description)
                writeUTF(it.name)
                writeBoolean(it.cache)
            }
            writeInt(parameters.size)
            for (parameter in parameters) {
                writeUTF(parameter.name)
                writeUTF(parameter.type)
                writeByte(parameter.shape.ordinal)
                writeBoolean(parameter.hasDefault)
                writeBoolean(parameter.isNullable)
            }
        }

    public companion object {
        /** Reads a signature that [writeTo] wrote. */
        @JvmStatic
        public fun readFrom(source: DataInput): Signature =
            with(source) {
                Signature(
                    name = readUTF(),
                    method = readUTF(),
                    isSuspend = readBoolean(),
                    hasReceiver = readBoolean(),
                    returnsPlan = readBoolean(),
                    declaration = if (readBoolean()) Declaration(readUTF(), readUTF(), readBoolean()) else null,
                    parameters =
                        List(readInt()) {
                            Parameter(
                                readUTF(),
                                readUTF(),
                                Shape.entries[readByte().toInt()],
                                readBoolean(),
                                readBoolean(),
                            )
                        },
                )
            }
    }
}
