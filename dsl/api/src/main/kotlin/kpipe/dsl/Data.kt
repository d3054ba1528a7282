package kpipe.dsl

/** A value from JSON or YAML. Asking it for a missing key or a wrong type fails with the file and the value's path. */
public typealias Data = kpipe.data.Data

/**
 * Reads a JSON file, in a task or at a script's top level. It is a recorded read. Comments and trailing commas are
 * allowed in `*.jsonc`, `tsconfig*.json`, `jsconfig*.json` and files whose names start with a dot.
 */
public fun readJson(path: String): Data = Data.readJson(path)

/** Reads a YAML 1.2 file with one document, in a task or at a script's top level. It is a recorded read. */
public fun readYaml(path: String): Data = Data.readYaml(path)
