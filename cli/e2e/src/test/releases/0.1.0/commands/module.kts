val fromModule = "module in ${moduleDir.name}"
