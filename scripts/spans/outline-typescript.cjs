// Outlines JavaScript and TypeScript files with TypeScript's compiler.
// src/language/span_check/outline.rs describes the format.

const fs = require("node:fs");
const ts = require("typescript");

const isLambda = (node) => ts.isArrowFunction(node) || ts.isFunctionExpression(node);
const isTransparent = (node) =>
  ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node);
const isDeclared = (node) =>
  ts.isFunctionDeclaration(node) ||
  ts.isMethodDeclaration(node) ||
  ts.isConstructorDeclaration(node) ||
  ts.isAccessor(node) ||
  ts.isClassStaticBlockDeclaration(node);

// The declaration that gives a lambda its name, if one does.
function binding(lambda) {
  let value = lambda;
  while (isTransparent(value.parent)) value = value.parent;
  const parent = value.parent;
  if (ts.isVariableDeclaration(parent)) {
    const list = parent.parent;
    if (list.declarations.length > 1) return parent;
    return ts.isVariableStatement(list.parent) ? list.parent : list;
  }
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
    return ts.isExpressionStatement(parent.parent) ? parent.parent : parent;
  }
  const binds = ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent) || ts.isExportAssignment(parent);
  return binds ? parent : undefined;
}

// For each UTF-16 offset, the offset in UTF-8.
function byteOffsets(text) {
  const offsets = new Uint32Array(text.length + 1);
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    const isSurrogate = unit >= 0xd800 && unit < 0xe000;
    offsets[at + 1] = offsets[at] + (unit < 0x80 ? 1 : unit < 0x800 || isSurrogate ? 2 : 3);
  }
  return offsets;
}

function outline(path) {
  const text = fs.readFileSync(path, "utf8");
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const file = ts.createSourceFile(path, text, options, true);
  if (file.parseDiagnostics.length > 0) return "invalid";
  const bytes = byteOffsets(text);
  const parts = [];
  const add = (role, node) => {
    // The semicolon after a field separates members, as a comma does properties.
    const end = ts.isPropertyDeclaration(node) ? node.initializer.end : node.end;
    parts.push(`${role}:${bytes[node.getStart(file)]}:${bytes[end]}`);
  };
  const pending = [file];
  for (let node; (node = pending.pop()); ) {
    if (isDeclared(node) && node.body) {
      add("function", node);
    } else if (isLambda(node)) {
      const declaration = binding(node);
      const isAttribute = ts.isJsxExpression(node.parent) && ts.isJsxAttribute(node.parent.parent);
      add(declaration || node.name ? "function" : isAttribute ? "bound" : "lambda", declaration ?? node);
    }
    // What a template interpolates is part of one token.
    if (!ts.isTemplateExpression(node)) ts.forEachChild(node, (child) => void pending.push(child));
  }
  return parts.join(" ");
}

for (const path of fs.readFileSync(0, "utf8").split("\n").filter(Boolean)) console.log(outline(path));
