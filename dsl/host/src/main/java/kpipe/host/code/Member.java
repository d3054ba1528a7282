package kpipe.host.code;

/**
 * Names a node of the graph.
 *
 * @param owner the internal name of a class
 * @param name a method's name and descriptor, a field's name, or an empty text for the whole class
 */
record Member(String owner, String name) {}
