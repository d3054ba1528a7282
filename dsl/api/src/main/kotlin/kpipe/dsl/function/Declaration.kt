package kpipe.dsl.function

import kpipe.Internal

/**
 * What a function's annotation says about the task that the function stands for. The caller reads the annotation, so
 * that this package need not know the DSL above it.
 *
 * @property name is empty if the task takes the function's own name
 */
@Internal public class Declaration(public val description: String, public val name: String, public val cache: Boolean)
