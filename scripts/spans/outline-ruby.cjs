// Outlines Ruby files with Prism, Ruby's own parser, in its WebAssembly build.
// src/language/span_check/outline.rs describes the format.

const fs = require("node:fs");

const ASSIGNMENT = /^(LocalVariable|InstanceVariable|ClassVariable|GlobalVariable|Constant|ConstantPath)WriteNode$/;

const is = (node, type) => node?.constructor.name === type;

// The call of which `node` is the one argument, as in `private def name`.
function modifier(node, parents) {
  const list = parents.get(node);
  return is(list, "ArgumentsNode") && list.arguments_.length === 1 && is(parents.get(list), "CallNode")
    ? parents.get(list)
    : undefined;
}

// The assignment of which `node` is the value.
function assignment(node, parents) {
  const parent = parents.get(node);
  if (ASSIGNMENT.test(parent.constructor.name)) return parent;
  const call = is(parent, "ArgumentsNode") && parent.arguments_.at(-1) === node ? parents.get(parent) : undefined;
  return is(call, "CallNode") && call.isAttributeWrite() ? call : undefined;
}

function outline(result) {
  if (result.errors.length > 0) return "invalid";
  const parts = [];
  const add = (role, { location }) => parts.push(`${role}:${location.startOffset}:${location.endOffset()}`);
  const parents = new Map();
  const pending = [result.value];
  for (let node; (node = pending.pop()); ) {
    if (is(node, "DefNode")) {
      let declaration = node;
      for (let call; (call = modifier(declaration, parents)); ) declaration = call;
      add("function", declaration);
    } else if (is(node, "LambdaNode")) {
      const declaration = assignment(node, parents);
      add(declaration ? "bound" : "lambda", declaration ?? node);
    } else if (is(node, "BlockNode")) {
      const call = parents.get(node);
      const isLambda = ["lambda", "proc"].includes(call.name) || (call.name === "new" && call.receiver?.name === "Proc");
      add(isLambda && assignment(call, parents) ? "bound" : "lambda", call);
    }
    // What a string interpolates is part of one token.
    if (is(node, "EmbeddedStatementsNode")) continue;
    for (const child of node.compactChildNodes().flat()) {
      parents.set(child, node);
      pending.push(child);
    }
  }
  return parts.join(" ");
}

import(require.resolve("@ruby/prism")).then(async ({ loadPrism }) => {
  const parse = await loadPrism();
  for (const path of fs.readFileSync(0, "utf8").split("\n").filter(Boolean)) {
    console.log(outline(parse(fs.readFileSync(path), { partial_script: true })));
  }
});
