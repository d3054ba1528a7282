package kpipe.host.compile;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import kpipe.host.install.Installation;
import kpipe.host.resident.ResidentClient;
import kpipe.host.resident.ResidentFolder;
import kpipe.task.UsageException;
import org.jspecify.annotations.Nullable;

/** The Kotlin compiler, in a JVM that stays between commands. Its other end is {@link ResidentMain}. */
final class ResidentCompiler {
    private static final String SETTING = "KPIPE_COMPILER";

    private ResidentCompiler() {}

    static boolean isWanted(Installation installation) {
        String setting = System.getenv(SETTING);
        if (setting == null || setting.isEmpty()) return installation.isDistribution() && !Installation.isOnCi();
        if (!setting.equals("resident") && !setting.equals("once"))
            throw new UsageException(SETTING + " is '" + setting + "'", "set it to resident or once");
        return setting.equals("resident") && installation.isDistribution();
    }

    /** Returns null if the caller has to compile by itself. */
    static @Nullable CompileResult compile(Installation installation, CompileRequest request, List<String> classPath) {
        String identity = String.join(
                " ",
                System.getProperty("user.name"),
                installation.build(),
                System.getProperty("kpipe.home"),
                System.getProperty("java.home"),
                System.getProperty("java.vm.version"));
        ResidentFolder folder = ResidentFolder.of(installation.cacheFolder(), identity);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            Wire.writeTexts(out, classPath);
            Wire.writeText(out, Installation.stamp(classPath));
            request.writeTo(out);
            byte[] answer = new ResidentClient(folder, identity, () -> command(installation, folder, identity))
                    .ask(bytes.toByteArray());
            return answer == null
                    ? null
                    : CompileResult.readFrom(new DataInputStream(new ByteArrayInputStream(answer)));
        } catch (IOException e) {
            return null;
        }
    }

    private static List<String> command(Installation installation, ResidentFolder folder, String identity) {
        List<String> options = List.of(
                "-Xmx" + ResidentMain.HEAP_MEGABYTES + "m",
                "-Xmn128m",
                "-Xms192m",
                "-XX:MaxMetaspaceSize=256m",
                "-XX:SoftRefLRUPolicyMSPerMB=50",
                "-XX:+ExitOnOutOfMemoryError",
                "-Djava.io.tmpdir=" + folder.temporaries());
        return CompilerCommand.of(
                installation,
                options,
                ResidentMain.class,
                folder.path().toString(),
                identity,
                System.getProperty("java.io.tmpdir"));
    }
}
