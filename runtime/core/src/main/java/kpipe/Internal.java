package kpipe;

import java.lang.annotation.Documented;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Public only so that kpipe's own packages can reach it. It may change or vanish in any release. */
@Documented
@Retention(RetentionPolicy.CLASS)
public @interface Internal {}
