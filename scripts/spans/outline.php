<?php
// Outlines PHP files. src/language/span_check/outline.rs describes the format.
//
// PHP's own parser, through the `ast` extension, gives lines but no offsets. So PHP-Parser supplies the offsets, and a
// file counts only if the two find the same functions, ending on the same lines.

require 'PhpParser/autoload.php';

use PhpParser\Node;

/** Adds the last line of each function under a node of PHP's own tree. */
function collectLastLines(mixed $node, array &$lines): void
{
    if (!$node instanceof ast\Node) {
        return;
    }
    $kinds = [ast\AST_FUNC_DECL, ast\AST_METHOD, ast\AST_CLOSURE];
    if (in_array($node->kind, $kinds, true) && $node->children['stmts'] !== null) {
        $lines[] = $node->endLineno;
    }
    foreach ($node->children as $child) {
        collectLastLines($child, $lines);
    }
}

final class Outliner extends PhpParser\NodeVisitorAbstract
{
    public array $parts = [];
    public array $lastLines = [];
    private array $ancestors = [];

    public function enterNode(Node $node)
    {
        if ($node instanceof Node\FunctionLike && $node->getStmts() !== null) {
            [$role, $declaration] = $this->declaration($node);
            $this->parts[] = "$role:{$declaration->getStartFilePos()}:" . ($declaration->getEndFilePos() + 1);
            if (!$node instanceof Node\Expr\ArrowFunction) {
                $this->lastLines[] = $node->getEndLine();
            }
        }
        $this->ancestors[] = $node;
    }

    public function leaveNode(Node $node)
    {
        array_pop($this->ancestors);
    }

    /** The role of a function, and the node that spans it with its name. */
    private function declaration(Node $function): array
    {
        if ($function instanceof Node\Stmt) {
            return ['function', $function];
        }
        [$parent, $grandparent] = array_reverse(array_slice($this->ancestors, -2)) + [null, null];
        if ($parent instanceof Node\Expr\Assign) {
            return ['bound', $grandparent instanceof Node\Stmt\Expression ? $grandparent : $parent];
        }
        return ['lambda', $function];
    }
}

function outline(PhpParser\Parser $parser, string $source): string
{
    $lastLines = [];
    try {
        collectLastLines(@ast\parse_code($source, 90), $lastLines);
        $traverser = new PhpParser\NodeTraverser();
        $traverser->addVisitor($outliner = new Outliner());
        $traverser->traverse($parser->parse($source));
    } catch (CompileError | PhpParser\Error) {
        return 'invalid';
    }
    sort($lastLines);
    sort($outliner->lastLines);
    return $lastLines === $outliner->lastLines ? implode(' ', $outliner->parts) : 'invalid';
}

$lexer = new PhpParser\Lexer(['usedAttributes' => ['endLine', 'startFilePos', 'endFilePos']]);
$parser = new PhpParser\Parser\Php7($lexer);
foreach (file('php://stdin', FILE_IGNORE_NEW_LINES) as $path) {
    echo outline($parser, file_get_contents($path)), "\n";
}
