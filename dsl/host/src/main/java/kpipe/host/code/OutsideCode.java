package kpipe.host.code;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Pattern;
import kpipe.cache.key.CodeGraph.Trait;

/** What a script does by using a member of a class that is not its own. */
final class OutsideCode {
    private static final Pattern PLATFORM =
            Pattern.compile("(\\[|(java|javax|kotlin|kotlinx/coroutines|kpipe|okio)/).*");

    private static final Pattern JVM_SETTING = Pattern.compile(
            "java/lang/System\\.(set|clear|getProperties|load).*|javax?/.*\\.(set(Default|Global|Property)|register|(add|insert)Provider).*");

    private static final Pattern REFLECTION =
            Pattern.compile("(java/lang/(reflect|invoke)|kotlin/reflect/(full|jvm))/.*"
                    + "|java/lang/ClassLoader\\.loadClass|kotlin/reflect/KClass\\.get(Members|Constructors|ObjectInstance|.*lasses)"
                    + "|java/lang/Class\\.(forName|newInstance|get.*(Method|Field|Constructor|Class)(e?s)?)");

    private static final Pattern TASK_LIST =
            Pattern.compile("kpipe/task/(Pipeline\\.(tasks|tree|run|prepare)|TaskRef\\.get(Description|Options))");

    /** These types hold or give absolute paths. */
    private static final Pattern PATHS = Pattern.compile(
            ".*(okio/Path|java/io/File|java/nio/file/|kpipe/sourcemap/|getHistory|java/lang/System\\.get(Property|env)).*");

    private OutsideCode() {}

    static boolean isLibrary(String owner) {
        return !PLATFORM.matcher(owner).matches();
    }

    static boolean changesJvm(String owner, String name) {
        return JVM_SETTING.matcher(owner + "." + name).matches();
    }

    static boolean isNeeds(String owner, String name) {
        return owner.startsWith("kpipe/") && name.equals("needs");
    }

    static Set<Trait> traitsOf(String owner, String name, String descriptor) {
        Set<Trait> traits = EnumSet.noneOf(Trait.class);
        String member = owner + "." + name;
        if (isNeeds(owner, name)) traits.add(Trait.WAITS);
        if (REFLECTION.matcher(member).matches()) traits.add(Trait.OPEN);
        if (TASK_LIST.matcher(member).matches()) traits.add(Trait.UNSURE);
        if (isLibrary(owner)) Collections.addAll(traits, Trait.MUTABLE, Trait.LOCATED);
        // A built-in step may take a path, but only one that is called on, or that gives one, tells the script
        // anything.
        if (PATHS.matcher(member + descriptor.substring(descriptor.indexOf(')') + 1))
                .matches()) traits.add(Trait.LOCATED);
        return traits;
    }
}
