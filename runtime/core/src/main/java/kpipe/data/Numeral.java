package kpipe.data;

import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** A number together with its spelling, which for a version or a long identifier says more than its value. */
final class Numeral extends Number {
    private final String spelling;
    private final Number value;

    Numeral(String spelling, Number value) {
        this.spelling = spelling;
        this.value = value;
    }

    /** Reads a decimal number, and gives it the smallest type that holds it exactly. */
    static Numeral parse(String spelling) {
        if (spelling.length() > 1000) return new Numeral(spelling, Double.valueOf(spelling));
        if (spelling.indexOf('e') >= 0 || spelling.indexOf('E') >= 0)
            return new Numeral(spelling, Double.valueOf(spelling));
        if (spelling.indexOf('.') >= 0) return new Numeral(spelling, new BigDecimal(spelling));
        BigInteger whole = new BigInteger(spelling);
        if (whole.bitLength() < Integer.SIZE) return new Numeral(spelling, whole.intValue());
        return new Numeral(spelling, whole.bitLength() < Long.SIZE ? (Number) whole.longValue() : whole);
    }

    /** Spells a number as JavaScript would: a whole one has no fraction, and no exponent below 10 to the 21st. */
    static Numeral of(Number number) {
        if (number instanceof Numeral known) return known;
        double size = Math.abs(number.doubleValue());
        if (!(number instanceof Double || number instanceof Float) || !(size == 0 || (size >= 1e-6 && size < 1e21)))
            return new Numeral(number.toString(), number);
        return parse(new BigDecimal(number.toString()).stripTrailingZeros().toPlainString());
    }

    Number value() {
        return value;
    }

    @Override
    public int intValue() {
        return value.intValue();
    }

    @Override
    public long longValue() {
        return value.longValue();
    }

    @Override
    public float floatValue() {
        return value.floatValue();
    }

    @Override
    public double doubleValue() {
        return value.doubleValue();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Numeral numeral && spelling.equals(numeral.spelling);
    }

    @Override
    public int hashCode() {
        return spelling.hashCode();
    }

    @Override
    public String toString() {
        return spelling;
    }
}
