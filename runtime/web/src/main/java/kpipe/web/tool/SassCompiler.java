package kpipe.web.tool;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import kpipe.BytesIn;
import kpipe.BytesOut;
import kpipe.KpipeException;
import kpipe.flow.Context;

/** Dart Sass behind its embedded protocol. A packet is its length, a compilation's number, and a protocol buffer. */
final class SassCompiler extends ToolProcess {
    private static final int COMPILE_REQUEST = 2;
    private static final int PROTOCOL_ERROR = 1;
    private static final int COMPILE_RESPONSE = 2;
    private static final int LOG_EVENT = 3;

    private SassCompiler(List<String> command) {
        super("Sass", command);
    }

    static SassCompiler of(Context context) {
        String own = Tool.SASS.named(context);
        return shared(SassCompiler.class, own, () -> {
            if (own != null) return new SassCompiler(List.of(own, "--embedded"));
            Path home = Tool.SASS.fetched(context).resolve("dart-sass/src");
            return new SassCompiler(List.of(
                    home.resolve(Tool.executable("dart")).toString(),
                    home.resolve("sass.snapshot").toString(),
                    "--embedded"));
        });
    }

    /** Takes a {@code CompileRequest} and returns its {@code CompileResponse}. Each {@code LogEvent} comes before that. */
    BytesIn.Message compile(BytesOut request, List<BytesIn.Message> log) throws IOException, InterruptedException {
        try (Call call = new Call()) {
            send(new BytesOut()
                    .bytes(new BytesOut()
                            .number(call.id)
                            .field(COMPILE_REQUEST, request)
                            .toArray())
                    .toArray());
            while (true) {
                BytesIn packet = new BytesIn(call.next());
                packet.number();
                BytesIn.Message message = packet.message();
                if (message.has(COMPILE_RESPONSE)) return message.message(COMPILE_RESPONSE);
                if (!message.has(LOG_EVENT))
                    throw new KpipeException("Sass did not understand the request: "
                            + message.message(PROTOCOL_ERROR).text(3));
                log.add(message.message(LOG_EVENT));
            }
        }
    }

    @Override
    void readPacket(InputStream in) throws IOException {
        long length = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7) {
            next = readFully(in, 1)[0] & 0xFF;
            length |= (next & 0x7FL) << shift;
        }
        byte[] packet = readFully(in, length);
        deliver((int) new BytesIn(packet).number(), packet);
    }
}
