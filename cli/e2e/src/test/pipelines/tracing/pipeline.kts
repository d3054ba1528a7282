@Task(cache = true) suspend fun build() = shell("mkdir -p dist; cat src/* > dist/all; echo checked \$PWD/src")

@Task(cache = true) suspend fun tool() = shell("tool > out")

@Task(cache = true) suspend fun daemon() = shell("(read x < go; echo late; cat src/a > done) &")

@Task(cache = true) suspend fun nested() = exec(args.single(), "-C", "inner", "run", "copy", "--explain")

@Task(cache = true) suspend fun copy() = exec("node", "-e", "fs.copyFileSync('a', 'b')")

@Task suspend fun uncached() = exec("true")
