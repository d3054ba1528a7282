// `kpipe tasks` lists the gulpfile's tasks, and `kpipe run` runs the one named default.
// To skip tasks whose files have not changed, name them: cache = listOf("styles", "scripts").
// To replace a task, declare a @Task function of the same name.

gulpTasks(pipeline, "gulpfile.js")
