// XPath 1.0 text to an expression tree, with prefixes resolved to module names.
import {
  type Axis,
  type Expression,
  type LocationPath,
  type LocationStep,
  type Operator,
  XPATH_FUNCTIONS,
  type XPathFunction,
} from "../engine/facts.ts";
import type { Modules } from "./modules.ts";
import { CompileError, type Statement } from "./statements.ts";

const NAME = String.raw`[A-Za-z_][\w.-]*`;
const TOKEN = new RegExp(String.raw`"[^"]*"|'[^']*'|\d+(?:\.\d*)?|\.\.|::|//|[!<>]=|${NAME}(?::${NAME})?|\S`, "g");
const AXES: readonly string[] = ["child", "parent", "self", "ancestor", "ancestor-or-self"] satisfies Axis[];
const PRECEDENCE: Operator[][] = [
  ["or"],
  ["and"],
  ["=", "!="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "div", "mod"],
  ["|"],
];

/** `module` is the namespace of unprefixed node names: that of the node which the statement ends up on. */
export function parseXPath(statement: Statement, module: string, modules: Modules): Expression {
  const tokens = statement.argument.match(TOKEN) ?? [];
  let at = 0;
  const fail = (message: string): never => {
    throw new CompileError(statement, `${message} in "${statement.argument}"`);
  };
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const expect = (token: string): boolean => accept(token) || fail(`expected ${token}`);

  function binary(level = 0): Expression {
    const operators = PRECEDENCE[level];
    if (!operators) return primary();
    let left = binary(level + 1);
    for (let operator = operators.find(accept); operator; operator = operators.find(accept)) {
      left = { kind: "binary", operator, left, right: binary(level + 1) };
    }
    return left;
  }

  function primary(): Expression {
    const token = tokens[at] ?? fail("unexpected end");
    if (accept("(")) {
      const inner = binary();
      expect(")");
      return inner;
    }
    if (accept("-")) return { kind: "binary", operator: "-", left: { kind: "literal", value: 0 }, right: primary() };
    if (/^["'\d]/.test(token)) {
      at++;
      if (/^\d/.test(token)) return { kind: "literal", value: Number(token) };
      const value = token.slice(1, -1);
      return { kind: "literal", value, identity: modules.identity(value, statement) };
    }
    if (tokens[at + 1] !== "(") return path(accept("/") ? "root" : "context");
    at += 2;
    if (token !== "current") return call(token);
    expect(")");
    return accept("/") ? path("current") : { kind: "path", from: "current", steps: [] };
  }

  function call(name: string): Expression {
    if (!Object.hasOwn(XPATH_FUNCTIONS, name)) fail(`the function ${name}() is not supported`);
    const operands: Expression[] = [];
    while (!accept(")")) {
      if (operands.length > 0) expect(",");
      operands.push(binary());
    }
    if (operands.length !== XPATH_FUNCTIONS[name as XPathFunction]) fail(`${name}() has the wrong number of arguments`);
    const [, base] = operands;
    if (name.startsWith("derived-from") && !(base?.kind === "literal" && base.identity))
      fail(`${name}() names no identity`);
    return { kind: "call", name: name as XPathFunction, operands };
  }

  function path(from: LocationPath["from"]): LocationPath {
    const steps = [step()];
    while (accept("/")) steps.push(step());
    return { kind: "path", from, steps };
  }

  function step(): LocationStep {
    if (accept("..")) return { axis: "parent" };
    if (accept(".")) return { axis: "self" };
    let axis = "child";
    if (tokens[at + 1] === "::") {
      axis = tokens[at] ?? "";
      at += 2;
    }
    if (!AXES.includes(axis)) fail(`the axis ${axis} is not supported`);
    const test = tokens[at++] ?? "";
    if (!/^[A-Za-z_*]/.test(test)) fail(`"${test}" is not supported`);
    const result: LocationStep = {
      axis: axis as Axis,
      ...(test === "*" ? {} : modules.qualify(test, statement, module)),
    };
    while (accept("[")) {
      result.predicates = [...(result.predicates ?? []), binary()];
      expect("]");
    }
    return result;
  }

  const expression = binary();
  if (at < tokens.length) fail(`"${tokens[at]}" is not supported`);
  return expression;
}
