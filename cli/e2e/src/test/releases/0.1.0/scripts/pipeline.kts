@file:Import("calls.kts")

addCalls(pipeline)
