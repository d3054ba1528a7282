package kpipe.web.tool;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import kpipe.Internal;
import kpipe.file.PipeFile;
import kpipe.flow.Context;
import kpipe.flow.FileStep;

/** Minifies one script or sheet. */
@Internal
public record Minify(EsbuildSettings options) implements FileStep {
    @Override
    public PipeFile apply(PipeFile file, Context context) throws InterruptedException {
        String loader = Esbuild.loader(file);
        if (loader == null) return file;
        EsbuildSettings settings = Tsconfig.applyTo(options, context);
        String target = EsbuildSettings.targetOf(settings.after(List.of()));
        boolean hasTarget = target != null;
        if (loader.equals("css")) {
            List<String> limits = NewerSyntax.namesBrowser(target) ? List.of() : NewerSyntax.forbidInSheet(file.text());
            return MediaRanges.lower(minify(file, limits, settings, context).result(), context);
        }
        PipeFile input = file;
        // Once names are minified, esbuild's helpers cannot be told from the script's own globals.
        boolean mayAddHelpers =
                hasTarget || !loader.equals("js") || settings.flags().contains("--keep-names");
        if (mayAddHelpers && !HelperScope.isModule(file)) {
            Transform lowering = new Transform(file, List.of(), with(settings, Minify::addsCode), context);
            PipeFile lowered = lowering.failed() ? lowering.result() : lowering.quietResult();
            PipeFile enclosed = HelperScope.enclose(file, lowered, lowering);
            if (!enclosed.equals(lowered)) {
                input = enclosed;
                settings = with(settings, flag -> !flag.equals("--keep-names"));
            }
        }
        if (hasTarget) return minify(input, List.of(), settings, context).result();
        List<String> limits = NewerSyntax.forbidInScript(input.text());
        Transform minified = minify(input, limits, settings, context);
        if (minified.failed()) minified = minify(input, NewerSyntax.lowerable(limits), settings, context);
        return minified.result();
    }

    private static Transform minify(PipeFile file, List<String> limits, EsbuildSettings settings, Context context)
            throws InterruptedException {
        List<String> flags = new ArrayList<>(limits);
        flags.add("--minify");
        return new Transform(file, flags, settings, context);
    }

    private static boolean addsCode(String flag) {
        return flag.matches("(?s)--(target=|supported:|keep-names|jsx|tsconfig-raw=|loader=|format=).*");
    }

    private static EsbuildSettings with(EsbuildSettings settings, Predicate<String> flags) {
        return new EsbuildSettings(
                settings.target(),
                settings.format(),
                settings.flags().stream().filter(flags).toList());
    }
}
