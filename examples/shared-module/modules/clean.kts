// A module has no pipeline of its own. Each project that wants this task hands in its own.
fun cleanTask(pipeline: Pipeline, dir: String) = pipeline.task("clean", "Delete $dir") { delete(dir) }
