package kpipe.web;

import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.extension.AbstractExtension;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Pebble's {@code date} filter, which here also takes a date as YAML spells it. Such a date stays a text until then. */
final class DateFilter extends AbstractExtension implements Filter {
    private static final Pattern TIMESTAMP = Pattern.compile("(\\d{4})-(\\d\\d?)-(\\d\\d?)"
            + "(?:(?:[Tt]| +)(\\d\\d?):(\\d\\d)(?::(\\d\\d)(\\.\\d+)?)? *(Z|[-+]\\d\\d?(?::?\\d\\d)?)?)?");

    private final Filter original = new io.pebbletemplates.pebble.extension.core.DateFilter();

    @Override
    public Map<String, Filter> getFilters() {
        return Map.of("date", this);
    }

    @Override
    public List<String> getArgumentNames() {
        return original.getArgumentNames();
    }

    @Override
    public @Nullable Object apply(
            @Nullable Object input,
            Map<String, Object> arguments,
            PebbleTemplate self,
            EvaluationContext context,
            int line) {
        if (!(input instanceof String text) || arguments.get("existingFormat") != null)
            return original.apply(input, arguments, self, context, line);
        try {
            ZonedDateTime time = parse(text.strip(), arguments.get("timeZone"));
            Object pattern = arguments.get("format");
            if (pattern == null) return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time);
            return DateTimeFormatter.ofPattern(pattern.toString(), Locale.ENGLISH)
                    .format(time);
        } catch (DateTimeException | IllegalArgumentException e) {
            throw new PebbleException(
                    e, "cannot format the date '" + text + "': " + e.getMessage(), line, self.getName());
        }
    }

    /** The machine's own zone plays no part: a date without an offset is taken to be in the wanted zone, or in UTC. */
    private static ZonedDateTime parse(String text, @Nullable Object wantedZone) {
        Matcher parts = TIMESTAMP.matcher(text);
        if (!parts.matches()) throw new DateTimeException("write it as in 2024-03-05 or 2024-03-05T14:30:00+01:00");
        int[] fields = new int[7];
        for (int i = 1; i <= 6; i++) fields[i] = Integer.parseInt(Objects.requireNonNullElse(parts.group(i), "0"));
        int nanos = parts.group(7) == null ? 0 : Integer.parseInt((parts.group(7) + "00000000").substring(1, 10));
        ZoneId wanted = wantedZone == null ? null : ZoneId.of(wantedZone.toString());
        ZoneId own = parts.group(8) != null
                ? ZoneOffset.of(parts.group(8).replaceFirst("^([-+])(\\d:)", "$10$2"))
                : Objects.requireNonNullElse(wanted, ZoneOffset.UTC);
        ZonedDateTime time =
                ZonedDateTime.of(fields[1], fields[2], fields[3], fields[4], fields[5], fields[6], nanos, own);
        return wanted == null ? time : time.withZoneSameInstant(wanted);
    }
}
