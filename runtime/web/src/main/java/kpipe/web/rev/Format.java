package kpipe.web.rev;

import java.util.HashMap;
import java.util.Map;

/** How a file is searched for references, which its extension decides. */
enum Format {
    PAGE("html htm shtml"),
    /** A page that a server puts together, whose own place in the site says little about its URL. */
    TEMPLATE("php phtml hbs handlebars mustache twig njk nunjucks jinja jinja2 j2 liquid ejs erb eex heex jsp jspf jspx"
            + " tag ftl ftlh vm peb pebble tpl tmpl gohtml latte gsp asp aspx ascx master cshtml vbhtml razor cfm"),
    /** A template that is not written as markup. */
    OUTLINE("pug jade haml slim"),
    XML_PAGE("xhtml xht"),
    XML("svg xml xsl xslt rss atom"),
    SHEET("css"),
    SCRIPT("js mjs cjs"),
    JSON("json webmanifest importmap gltf"),
    OTHER("");

    private static final Map<String, Format> BY_EXTENSION = new HashMap<>();

    static {
        for (Format format : values())
            for (String extension : format.extensions.split(" ", -1)) BY_EXTENSION.put(extension, format);
    }

    private final String extensions;

    Format(String extensions) {
        this.extensions = extensions;
    }

    static Format of(Asset asset) {
        return BY_EXTENSION.getOrDefault(asset.extension, OTHER);
    }

    boolean isPage() {
        return this == PAGE || this == XML_PAGE || isTemplate();
    }

    boolean isTemplate() {
        return this == TEMPLATE || this == OUTLINE;
    }
}
