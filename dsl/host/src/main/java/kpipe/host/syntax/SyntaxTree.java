package kpipe.host.syntax;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import kpipe.Internal;
import org.jetbrains.kotlin.com.intellij.lang.LighterASTNode;
import org.jetbrains.kotlin.com.intellij.lang.PsiBuilder;
import org.jetbrains.kotlin.com.intellij.lang.impl.PsiBuilderFactoryImpl;
import org.jetbrains.kotlin.com.intellij.lang.impl.PsiBuilderImpl;
import org.jetbrains.kotlin.com.intellij.openapi.util.Ref;
import org.jetbrains.kotlin.com.intellij.psi.TokenType;
import org.jetbrains.kotlin.com.intellij.psi.tree.IElementType;
import org.jetbrains.kotlin.com.intellij.util.diff.FlyweightCapableTreeStructure;
import org.jetbrains.kotlin.lexer.KotlinLexer;
import org.jetbrains.kotlin.lexer.KtTokens;
import org.jetbrains.kotlin.parsing.KotlinLightParser;
import org.jetbrains.kotlin.parsing.KotlinParserDefinition;

/** A parsed script. Any text gives a tree, in which the parser has marked what it could not read. */
@Internal
public final class SyntaxTree {
    /** A stretch that the parser could not read, with the parser's words for what it wanted. */
    public record Flaw(String message, int start, int end) {}

    private final String text;
    private final Node root;
    private final List<Flaw> flaws = new ArrayList<>();
    private final List<Node> comments = new ArrayList<>();
    private final Map<String, Node> declarations = new LinkedHashMap<>();

    /** Parses the text of a script. */
    public SyntaxTree(String text) {
        this.text = text;
        PsiBuilder builder =
                new PsiBuilderFactoryImpl().createBuilder(new KotlinParserDefinition(), new KotlinLexer(), text);
        FlyweightCapableTreeStructure<LighterASTNode> parsed = KotlinLightParser.INSTANCE.parse(builder, true);
        root = new Node(text, "FILE", 0, text.length(), null);
        copyChildren(parsed, parsed.getRoot(), root);
        for (Node statement : statements()) {
            if (statement.is("FUN", "PROPERTY", "CLASS", "OBJECT_DECLARATION", "TYPEALIAS"))
                declarations.putIfAbsent(statement.name(), statement);
            if (!statement.is("DESTRUCTURING_DECLARATION")) continue;
            for (Node entry : statement.children())
                if (entry.is("DESTRUCTURING_DECLARATION_ENTRY")) declarations.putIfAbsent(entry.name(), entry);
        }
    }

    /** Returns the text that was parsed. */
    public String text() {
        return text;
    }

    /** Returns the node of the whole file. */
    public Node root() {
        return root;
    }

    /** Returns the syntax errors in order. The parser does not count an unclosed comment among them. */
    public List<Flaw> flaws() {
        return flaws;
    }

    /** Returns the comments in order, as nodes outside the tree. */
    public List<Node> comments() {
        return comments;
    }

    /** Returns the top-level declarations and statements. */
    public List<Node> statements() {
        Node script = root.child("SCRIPT");
        Node body = script == null ? null : script.child("BLOCK");
        return body == null ? List.of() : body.children();
    }

    /** Returns the first top-level declaration of each name. */
    public Map<String, Node> declarations() {
        return declarations;
    }

    /** Returns whether the script has a top-level declaration of this name that is not private. */
    public boolean offers(String name) {
        Node declaration = declarations.get(name);
        Node modifiers = declaration == null ? null : declaration.child("MODIFIER_LIST");
        return declaration != null && (modifiers == null || modifiers.child("private") == null);
    }

    /** Returns the innermost node that holds the character at this offset. */
    public Node at(int offset) {
        Node node = root;
        for (Node next = root; next != null; ) {
            node = next;
            next = null;
            for (Node child : node.children()) if (child.start() <= offset && offset < child.end()) next = child;
        }
        return node;
    }

    /** Returns the offset at which the line that holds this offset starts. */
    public int lineStart(int offset) {
        return text.lastIndexOf('\n', offset - 1) + 1;
    }

    /** Returns the offset at which the line that holds this offset ends. */
    public int lineEnd(int offset) {
        int end = text.indexOf('\n', offset);
        return end < 0 ? text.length() : end;
    }

    private void copyChildren(FlyweightCapableTreeStructure<LighterASTNode> parsed, LighterASTNode from, Node to) {
        Ref<LighterASTNode[]> children = new Ref<>();
        int count = parsed.getChildren(from, children);
        for (int i = 0; i < count; i++) {
            LighterASTNode child = children.get()[i];
            IElementType type = child.getTokenType();
            int start = child.getStartOffset();
            int end = child.getEndOffset();
            if (type.equals(TokenType.ERROR_ELEMENT))
                flaws.add(new Flaw(String.valueOf(PsiBuilderImpl.getErrorMessage(child)), start, end));
            if (KtTokens.COMMENTS.contains(type)) comments.add(new Node(text, type.toString(), start, end, null));
            else if (!KtTokens.WHITESPACES.contains(type))
                copyChildren(parsed, child, new Node(text, type.toString(), start, end, to));
        }
    }
}
