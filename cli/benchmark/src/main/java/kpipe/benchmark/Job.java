package kpipe.benchmark;

import java.util.concurrent.Callable;

/**
 * One comparison. Each side runs once and returns its seconds; the check throws unless their outputs agree.
 *
 * @param target the highest ratio of kpipe's time to the peer's that the project accepts
 */
record Job(
        String name,
        String title,
        String peerName,
        double target,
        Callable<AutoCloseable> setUp,
        Callable<Double> kpipe,
        Callable<Double> peer,
        Action check) {
    interface Action {
        void run() throws Exception;
    }

    Job(
            String name,
            String title,
            String peerName,
            double target,
            Callable<Double> kpipe,
            Callable<Double> peer,
            Action check) {
        this(name, title, peerName, target, () -> () -> {}, kpipe, peer, check);
    }
}
