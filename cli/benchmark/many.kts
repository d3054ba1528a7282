val all =
    (1..2000).map { n -> pipeline.task("t$n", cache = true) { src("input/lodash-es/add.js").dest("out/many/$n") } }

pipeline.task("few", parallel(*all.take(200).toTypedArray()))

pipeline.task("all", parallel(*all.toTypedArray()))
