package kpipe.testing;

import java.io.File;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Lists the skipped tests in the Surefire reports that its arguments name. It ends with exit code 1 if a test was
 * skipped for any reason but a missing kernel feature, however the skip was brought about.
 */
final class SkippedTests {
    private SkippedTests() {}

    public static void main(String[] reports) throws Exception {
        if (reports.length == 0) throw new IllegalArgumentException("no test reports were given");
        boolean failed = false;
        for (String report : reports) {
            NodeList skips = DocumentBuilderFactory.newInstance()
                    .newDocumentBuilder()
                    .parse(new File(report))
                    .getElementsByTagName("skipped");
            for (int i = 0; i < skips.getLength(); i++) {
                Element skip = (Element) skips.item(i);
                Element test = (Element) skip.getParentNode();
                String reason = skip.getAttribute("message");
                boolean isAllowed = reason.startsWith(Needs.KERNEL_LACKS);
                failed |= !isAllowed;
                System.out.printf(
                        "%s: %s skipped '%s': %s%n",
                        isAllowed ? "note" : "error",
                        test.getAttribute("classname"),
                        test.getAttribute("name"),
                        reason);
            }
        }
        if (failed) System.exit(1);
    }
}
