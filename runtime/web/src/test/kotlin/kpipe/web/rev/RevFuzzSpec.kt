package kpipe.web.rev

import io.kotest.matchers.shouldBe
import kpipe.KpipeException
import kpipe.flow.Context
import kpipe.testing.FuzzSpec

/** Whatever a text holds, the search ends well, and each link that it finds stands at the dot of the file's name. */
class RevFuzzSpec :
    FuzzSpec(
        "<a href=p.png style='b:url(&quot;p.png&quot;)'><!--[if a]><b src='p.png'>--><script>f(`p.png`, a + '.png')</script>",
        "<?php f('p.png') ?><svg><style><![CDATA[a{b:url(p.png)}]]></style><a b='{{c}}/p.png'>&lt;d e='p.png'></a></svg>",
        "@import 'p'; require(['./p'], 'p.png?a#b', '\\u0070.png') //# sourceMappingURL=p.png",
        refusal = KpipeException::class.java,
        parse = { text ->
            for (extension in listOf("html", "xml", "css", "js")) {
                val site = Site("/")
                val (holder, _) =
                    listOf("a.$extension", "p.png").map { Asset(Context.current().newFile(it, "")).also(site::add) }
                val references = References(site, holder).apply { search(text) }
                Leftovers(site).find(holder, text, references)
                for (dot in holder.links.keys) text[dot] shouldBe '.'
            }
        },
    )
