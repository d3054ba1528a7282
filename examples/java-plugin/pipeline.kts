@file:Repository("repository")
@file:DependsOn("org.example:shout:1.0")

import org.example.Shout

Shout.addTask(pipeline, "notes/*.txt")

@Task("Use the plugin as a step") fun show() = src("notes/*.txt").pipe(Shout.step()).forEach { print(it.text()) }
