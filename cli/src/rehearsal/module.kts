fun cleanTask(pipeline: Pipeline, dir: String) = pipeline.task("clean", "Delete $dir") { delete(dir) }
