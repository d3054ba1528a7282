package kpipe.web.rev;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import kpipe.web.rev.References.Start;
import org.jsoup.nodes.Attribute;
import org.jsoup.nodes.CDataNode;
import org.jsoup.nodes.Comment;
import org.jsoup.nodes.DataNode;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.Range;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;
import org.jspecify.annotations.Nullable;
import org.unbescape.html.HtmlEscape;

/** Finds the URLs of HTML, SVG and XML, and of the styles, scripts and template code inside them. */
final class MarkupReferences {
    /** The code of PHP, JSP, Twig, Handlebars and their kin, and XML's processing instructions. */
    private static final Pattern CODE =
            Pattern.compile("(?s)<\\?(?:php\\b.*?(?:\\?>|\\z)|.{0,2000}?\\?>)|<%.{0,20000}?%>"
                    + "|\\{\\{[^{}<]{0,2000}+}}}?|\\{%[^<]{0,2000}?%}|[$#]\\{[^{}<]{0,2000}+}");

    /** Stands for each character of such code while the markup is parsed, since its quotes would mislead the parser. */
    private static final char MASK = '\uE000';

    private static final Pattern PROSE = Pattern.compile(
            "alt|title|label|placeholder|name|id|class|for|type|rel|d|points|viewbox|transform|xmlns.*|aria-.*");
    private static final Pattern PLAIN_URL = Pattern.compile("src|(.*:)?href|poster|data");
    private static final Pattern CANDIDATE = Pattern.compile("\\G[\\s,]*+(\\S{0,2048}[^\\s,])(?:,++|[^,]*+)");
    private static final Pattern REFRESH = Pattern.compile("(?i)\\s*\\d+\\s*[;,]\\s*(?:url\\s*=)?\\s*");

    private final References found;
    private final Fragment markup;
    private String masked;
    private boolean textIsData;

    MarkupReferences(References found, Fragment markup) {
        this.found = found;
        this.markup = markup;
        this.masked = markup.text;
    }

    void searchHtml() {
        search(Parser.htmlParser());
    }

    /** In data such as a feed, unlike in a page or a picture, an element's text may be a URL or hold markup. */
    void searchXml(boolean isData) {
        textIsData = isData;
        search(Parser.xmlParser());
    }

    private void search(Parser parser) {
        maskCode();
        Document document = parser.setTrackPosition(true).parseInput(masked, "");
        Element base = document.getElementsByTag("base").stream()
                .filter(each -> each.hasAttr("href"))
                .findFirst()
                .orElse(null);
        if (base != null) found.setBase(base.attr("href").replaceAll(MASK + "+", "/"));
        document.traverse((node, depth) -> visit(node));
    }

    private void maskCode() {
        Matcher code = CODE.matcher(markup.text);
        if (!(masked.contains("<?") || masked.contains("<%") || masked.indexOf('{') >= 0)) return;
        char[] chars = markup.text.toCharArray();
        while (code.find()) {
            found.searchQuoted(markup.part(code.start(), code.end()));
            for (int i = code.start(); i < code.end(); i++) chars[i] = MASK;
        }
        masked = new String(chars);
    }

    private void visit(Node node) {
        if (node instanceof Element element) {
            visit(element);
            return;
        }
        Range range = node.sourceRange();
        if (!range.isTracked() || range.endPos() <= range.startPos()) return;
        int start = range.startPos();
        int end = Math.min(range.endPos(), masked.length());
        if (node instanceof Comment && masked.startsWith("<!--[if", start)) {
            found.searchMarkup(markup.part(start + "<!--".length(), end));
        } else if (node instanceof CDataNode && masked.startsWith("<![CDATA[", start)) {
            text(node, markup.part(start + "<![CDATA[".length(), Math.max(start + 9, end - "]]>".length())));
        } else if (node instanceof DataNode) {
            text(node, markup.part(start, end));
        } else if (node instanceof TextNode text && !text.isBlank()) {
            text(node, markup.part(start, end, HtmlEscape::unescapeHtml));
        }
    }

    private void text(Node node, Fragment text) {
        if (!(node.parent() instanceof Element parent)) return;
        String tag = parent.normalName();
        int linksBefore = found.linkCount();
        if (tag.equals("style")) SheetReferences.search(text, found);
        else if (tag.equals("script") && !parent.attr("type").matches("(?i).*(template|html|handlebars|tmpl).*"))
            ScriptReferences.search(text, found);
        else if (tag.equals("script") || tag.equals("noscript") || tag.equals("noframes")) found.searchMarkup(text);
        else if (textIsData && found.add(text, Start.FILE_OR_ROOT) == null && text.text.indexOf('<') >= 0)
            found.searchMarkup(text);
        if (node instanceof DataNode && found.linkCount() > linksBefore && Integrity.isListedIn(masked, text.text)) {
            found.warn("a <" + tag + "> in it names a file of the flow, so its digest in the page's security policy"
                    + " may no longer hold; move it to a file of its own, or add that file to keep");
        }
    }

    private void visit(Element element) {
        if (element.attributesSize() == 0 || element.normalName().equals("base")) return;
        Asset loaded = null;
        Fragment integrity = null;
        for (Attribute attribute : element.attributes()) {
            String name = attribute.getKey().toLowerCase(Locale.ROOT);
            if (PROSE.matcher(name).matches()) continue;
            Range range = attribute.sourceRange().valueRange();
            if (!range.isTracked() || range.endPos() <= range.startPos()) continue;
            int afterCode = range.endPos();
            while (afterCode > range.startPos() && masked.charAt(afterCode - 1) != MASK) afterCode--;
            Fragment value = markup.part(range.startPos(), range.endPos(), HtmlEscape::unescapeHtml);
            Asset target = name.equals("integrity") ? null : attribute(element, name, value);
            // As in src="<?= $root ?>/app.js".
            if (target == null && afterCode > range.startPos())
                target = found.add(markup.part(afterCode, range.endPos(), HtmlEscape::unescapeHtml), Start.ROOT);
            if (name.equals("integrity")) integrity = value;
            else if (target != null && PLAIN_URL.matcher(name).matches()) loaded = target;
        }
        if (loaded != null && integrity != null) found.addDigests(integrity, loaded);
    }

    /** Returns the file to which the whole value leads, if it does. */
    private @Nullable Asset attribute(Element element, String name, Fragment value) {
        String text = value.text;
        Matcher refresh = REFRESH.matcher(text);
        if (name.equals("download")
                || (name.equals("value") && element.normalName().equals("input"))) {
            if (name.equals("download")) found.harmless.add(value.offsetOf(text.lastIndexOf('.')));
        } else if (name.equals("style")) {
            SheetReferences.search(value, found);
        } else if (name.equals("srcdoc")) {
            found.searchMarkup(value);
        } else if (name.endsWith("srcset")) {
            for (Matcher each = CANDIDATE.matcher(text); each.find(); )
                found.add(value.part(each.start(1), each.end(1)), Start.FILE);
        } else if (name.equals("content") && element.hasAttr("http-equiv") && refresh.lookingAt()) {
            found.add(value.part(refresh.end(), text.length()), Start.FILE);
            found.searchQuoted(value);
        } else {
            Asset target = found.add(value, PLAIN_URL.matcher(name).matches() ? Start.FILE : Start.FILE_OR_ROOT);
            if (target == null) found.searchEmbedded(value);
            if (target == null && name.equals("data-main")) found.moduleNames.put(text, value.offsetOf(0));
            return target;
        }
        return null;
    }
}
