package kpipe.dsl

import kotlin.reflect.KFunction
import kpipe.dsl.function.TaskFunction
import kpipe.dsl.function.settle
import kpipe.dsl.function.toPlan
import kpipe.flow.Coroutines
import kpipe.task.Pipeline
import kpipe.task.Plan
import kpipe.task.TaskContext
import kpipe.task.TaskRef

/** Declares a task. A flow that [body] returns is drained; a returned plan or future is awaited. */
public fun Pipeline.task(
    name: String,
    description: String = "",
    cache: Boolean = false,
    body: suspend () -> Any?,
): TaskRef = task(name).description(description).cache(cache).runs { settle(body) }

/** Gives a plan a name and a description. */
public fun Pipeline.task(name: String, description: String, plan: Plan): TaskRef =
    task(name).description(description).does(plan)

/** Declares a function as a task, with its parameters as options. Its `@Task` supplies what is not given here. */
public fun Pipeline.task(
    function: KFunction<*>,
    name: String? = null,
    description: String? = null,
    cache: Boolean? = null,
): TaskRef = TaskFunction.of(function).declareIn(this, name, description, cache)

/** A view whose tasks are named `name:...` and, given [dir], resolve paths there. */
@Suppress("EXTENSION_SHADOWED_BY_MEMBER") // Only this one takes named arguments.
public fun Pipeline.namespace(name: String, dir: String? = null): Pipeline = namespace(name, dir)

/** One after another. Takes function references, plans and `suspend { }` lambdas. */
public fun series(vararg tasks: Function<*>): Plan = Plan.series(*plans(tasks))

public fun series(vararg names: String): Plan = Plan.series(*names)

/** Side by side. Takes function references, plans and `suspend { }` lambdas. */
public fun parallel(vararg tasks: Function<*>): Plan = Plan.parallel(*plans(tasks))

public fun parallel(vararg names: String): Plan = Plan.parallel(*names)

/** The task of this name, to list beside functions and plans. */
public fun named(name: String): Plan = Plan.named(name)

/** Runs these side by side, unless they have run already, and waits for them. */
public suspend fun needs(vararg tasks: Function<*>): Unit = Coroutines.blocking { TaskContext.await(parallel(*tasks)) }

public suspend fun needs(vararg names: String): Unit = needs(parallel(*names))

private fun plans(tasks: Array<out Function<*>>): Array<Plan> = Array(tasks.size) { tasks[it].toPlan() }
