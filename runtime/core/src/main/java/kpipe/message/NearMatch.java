package kpipe.message;

import java.util.Locale;
import kpipe.Internal;
import org.jspecify.annotations.Nullable;

/** Finds what a mistyped name was meant to be. */
@Internal
public final class NearMatch {
    private NearMatch() {}

    /** Returns the first of the closest candidates, or null if none is close enough to be a slip. */
    public static @Nullable String of(String typed, Iterable<String> candidates) {
        String best = null;
        int least = Math.max(1, Math.min(3, typed.length() / 3)) + 1;
        for (String candidate : candidates) {
            if (Math.abs(candidate.length() - typed.length()) >= least) continue;
            int distance = distance(typed.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
            if (distance < least) {
                least = distance;
                best = candidate;
            }
        }
        return best;
    }

    /** Returns help that suggests the near match, or null if there is none. */
    public static @Nullable String help(String typed, Iterable<String> candidates) {
        String match = of(typed, candidates);
        return match == null ? null : "did you mean '" + match + "'?";
    }

    /** Returns the edit distance, in which swapping two neighbours counts once. */
    private static int distance(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int substitute = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(substitute, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }
}
