package kpipe.host.advice;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import kpipe.dsl.PipelineScript;
import kpipe.dsl.function.KotlinMetadata;
import kpipe.dsl.function.Signature;
import kpipe.file.PipeFile;

/** Knows the names of kpipe's functions and their parameters. It reads them from the DSL's classes on first use. */
final class Api {
    private static final List<Signature> FUNCTIONS = read();

    private Api() {}

    /** Returns the names of the steps, which are called on a flow, or else of the functions that stand alone. */
    static Set<String> functions(boolean steps) {
        Set<String> names = new TreeSet<>();
        for (Signature each : FUNCTIONS)
            if (steps ? each.getMethod().contains("(Lkotlinx/coroutines/flow/Flow;") : !each.getHasReceiver())
                names.add(each.getName());
        return names;
    }

    /** Returns the parameters of all functions of this name. */
    static Set<String> parameters(String function) {
        Set<String> names = new LinkedHashSet<>();
        for (Signature each : FUNCTIONS) {
            if (!each.getName().equals(function)) continue;
            for (Signature.Parameter parameter : each.getParameters()) names.add(parameter.getName());
        }
        return names;
    }

    /** Returns the properties and functions of a file, as Kotlin spells them. */
    static Set<String> fileMembers() {
        Set<String> names = new TreeSet<>();
        for (Method method : PipeFile.class.getMethods()) {
            String name = method.getName();
            boolean isGetter = name.matches("get[A-Z].*");
            names.add(isGetter ? Character.toLowerCase(name.charAt(3)) + name.substring(4) : name);
        }
        return names;
    }

    private static List<Signature> read() {
        List<Signature> functions = new ArrayList<>();
        try {
            for (String file : classFiles()) {
                if (!file.matches("kpipe/dsl/\\w+Kt\\.class")) continue;
                Class<?> type = Class.forName(file.replace(".class", "").replace('/', '.'));
                Set<String> offered = new HashSet<>();
                for (Method method : type.getDeclaredMethods())
                    if (Modifier.isPublic(method.getModifiers()) && !method.isSynthetic())
                        offered.add(method.getName().replaceAll("-.*", ""));
                for (Signature each : KotlinMetadata.signatures(type, method -> null))
                    if (offered.contains(each.getName())) functions.add(each);
            }
        } catch (IOException | ClassNotFoundException | URISyntaxException e) {
            throw new IllegalStateException("cannot list kpipe's functions", e);
        }
        return functions;
    }

    private static List<String> classFiles() throws IOException, URISyntaxException {
        File home = new File(PipelineScript.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        String[] loose = new File(home, "kpipe/dsl").list();
        if (loose != null)
            return Stream.of(loose).map(name -> "kpipe/dsl/" + name).sorted().toList();
        try (ZipFile jar = new ZipFile(home)) {
            return jar.stream().map(ZipEntry::getName).sorted().toList();
        }
    }
}
