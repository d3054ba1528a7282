package kpipe.web

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldStartWith
import kpipe.task.TaskBody

class PagesSpec :
    FunSpec({
        scenario("pages get front matter, tables and an escaping layout, however they were saved") {
            write(
                "l/page.html" to
                    "{% extends 'base.html' %}{% block b %}{{ title }} {{ tags[1] }} {{ site }} {{ root }}\n{{ content }}{% endblock %}",
                "l/base.html" to "[{% block b %}{% endblock %}]",
            )
            val page = "---\ntitle: <é>\ntags: [a, b]\n---\n|h|\n|-|\n|c|"
            val steps = arrayOf(Web.frontMatter(), Web.markdown(), Web.template("l/page.html", mapOf("site" to "A&B")))
            val build = TaskBody { src("src/**", *steps).dest("dist") }
            for (saved in
                listOf(
                    page.toByteArray(),
                    BOM + page.replace("\n", "\r\n").toByteArray(),
                    page.toByteArray(Charsets.UTF_16),
                )) {
                write("src/d/a.md", saved)
                cached(body = build)
                read("dist/d/a.html") shouldStartWith "[&lt;é&gt; b A&amp;B ../\n<table>"
            }
            write("l/base.html" to "new")
            cached(body = build)
            read("dist/d/a.html") shouldBe "new"
            write("l/base.html" to "\n{{ titel }}")
            failure("src/**", *steps).message shouldContain "titel"
            write("src/d/a.md" to "---\na: b\n c: d\n---\n")
            failure("src/**", *steps).message shouldStartWith "src/d/a.md:3:3: "
        }
    })
