@Task fun print() = println("hello")
