package kpipe;

import java.lang.annotation.Documented;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import kotlin.RequiresOptIn;

/**
 * Marks a type that is public only so that kpipe's other packages can reach it. It may change or go in any release, so
 * the Kotlin compiler refuses a script or program that uses it. A type of the API never has an internal member, since
 * that would win over a user's extension function of the same name.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@RequiresOptIn(message = "This is internal to kpipe, and may change or go in any release.")
public @interface Internal {}
