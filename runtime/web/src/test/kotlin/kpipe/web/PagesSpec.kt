package kpipe.web

import io.kotest.core.spec.style.FunSpec
import io.kotest.matchers.shouldBe
import io.kotest.matchers.string.shouldContain
import io.kotest.matchers.string.shouldStartWith
import kpipe.codec.Json
import kpipe.data.Data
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

        scenario("a date in front matter can be formatted, and prints as it was written") {
            write(
                "a.md" to "---\nday: 2024-03-05\ntime: 2024-03-05 23:30:00 -5\n---\n",
                "l.html" to
                    "{{ day }}|{{ day | date('d MMMM yyyy') }}|{{ time | date('d HH:mm') }}|" +
                        "{{ time | date('d HH:mm', timeZone='UTC') }}|{{ '5.3.24' | date('yyyy', existingFormat='d.M.yy') }}",
            )
            val steps = arrayOf(Web.frontMatter(), Web.template("l.html", mapOf<String, Any>()))
            texts("a.md", *steps).values.single() shouldBe "2024-03-05|5 March 2024|5 23:30|6 04:30|2024"
            write("a.md" to "---\nday: 2024-02-30\n---\n")
            failure("a.md", *steps).message shouldContain "l.html:1: cannot format the date '2024-02-30'"
        }

        scenario("data is a template value, and an edit of its file rebuilds the pages") {
            write(
                "a.html" to "",
                "l.html" to
                    "{{ site.version }}{% for item in site.menu %} {{ item.title }}{% endfor %} {{ more[0].menu | length }}",
            )
            for (title in listOf("<b>", "c")) {
                write("site.yaml" to "version: 1.10\nmenu:\n  - title: a\n  - title: $title\n")
                cached {
                    val site = Data.readYaml("site.yaml")
                    src("a.html", Web.template("l.html", mapOf("site" to site, "more" to listOf(site)))).dest("dist")
                }
                read("dist/a.html") shouldBe "1.10 a ${title.replace("<b>", "&lt;b&gt;")} 2"
            }
        }

        scenario("every example of CommonMark comes out as the specification has it") {
            install("commonmark-spec")
            val examples =
                Json.parse(node("-p", "JSON.stringify(require('commonmark-spec').tests).replaceAll('→', '\\\\t')"))
                    as List<*>
            examples.size shouldBe 652
            examples.forEachIndexed { i, each -> write("in/$i.md" to (each as Map<*, *>)["markdown"] as String) }
            val pages = texts("in/*", Web.markdown())
            examples.indices.filter { pages["$it.html"] != (examples[it] as Map<*, *>)["html"] } shouldBe emptyList()
        }

        scenario("gfm adds task lists, strikethrough and bare links") {
            write("a.md" to "- [x] ~~old~~ https://example.org/a www.example.org")
            texts("a.md", Web.markdown()).values.single() shouldContain "[x] ~~old~~ https://example.org/a www"
            texts("a.md", Web.markdown(true)).values.single() shouldContain
                """<input type="checkbox" disabled="" checked=""> <del>old</del> """ +
                    """<a href="https://example.org/a">https://example.org/a</a> <a href="http://www.example.org">"""
        }
    })
