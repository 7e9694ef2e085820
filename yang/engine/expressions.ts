// What can be told about an XPath expression without data: which nodes it reads, and what it asks for in words.
import type { Expression, ExpressionFacts, LocationPath } from "./facts.ts";
import type { SchemaNode } from "./schema.ts";

export interface Reading {
  /** The highest node that the path passes. Only data below one instance of it is read. */
  anchor: SchemaNode;
  target: SchemaNode;
}

function follow(path: LocationPath, context: SchemaNode, current: SchemaNode): Reading[] {
  let target = path.from === "root" ? context.schema.root : path.from === "current" ? current : context;
  let anchor = target;
  const inPredicates: Reading[] = [];
  for (const { axis, name = "", module = "", predicates = [] } of path.steps) {
    const next = axis === "self" ? target : axis === "parent" ? target.parent : target.child(name, module);
    if (!next) return inPredicates;
    if (next === anchor.parent) anchor = next;
    target = next;
    inPredicates.push(...predicates.flatMap((predicate) => readingsOf(predicate, target, current)));
  }
  return [{ anchor, target }, ...inPredicates];
}

/** A path that leads to no one schema node is left out. */
export function readingsOf(expression: Expression, context: SchemaNode, current: SchemaNode = context): Reading[] {
  if (expression.kind === "literal") return [];
  if (expression.kind === "path") return follow(expression, context, current);
  const parts = expression.kind === "call" ? expression.operands : [expression.left, expression.right];
  return parts.flatMap((part) => readingsOf(part, context, current));
}

const COMPARISONS: Record<string, string> = { "=": "is", "<=": "is at most", ">=": "is at least" };

function operand(expression: Expression | undefined, self: string): string | undefined {
  if (expression?.kind === "literal") return expression.identity ?? String(expression.value);
  if (expression?.kind !== "path" || expression.from === "root") return undefined;
  if (expression.steps.some(({ axis, name, predicates }) => predicates || (axis === "child" && !name)))
    return undefined;
  return expression.steps.flatMap(({ name }) => name ?? []).join("/") || self;
}

function clause(expression: Expression | undefined, self: string, negated = false): string | undefined {
  const join = (left: string | undefined, link: string | undefined, right: string | undefined): string | undefined =>
    left && link && right && `${left} ${link} ${right}`;
  const is = negated ? "is not" : "is";
  if (expression?.kind === "path") return join(operand(expression, self), is, "set");
  if (expression?.kind === "call") {
    const [first, second] = expression.operands;
    if (expression.name === "not") return clause(first, self, !negated);
    if (expression.name === "derived-from-or-self") return join(operand(first, self), is, operand(second, self));
  }
  if (expression?.kind !== "binary") return undefined;
  const { operator, left, right } = expression;
  if (operator !== "and" && operator !== "or")
    return negated ? undefined : join(operand(left, self), COMPARISONS[operator], operand(right, self));
  // Words have no brackets, so a mix of "and" and "or" would be ambiguous.
  const opposite = operator === "and" ? "or" : "and";
  if ([left, right].some((side) => side.kind === "binary" && side.operator === opposite)) return undefined;
  return join(clause(left, self, negated), negated ? opposite : operator, clause(right, self, negated));
}

/** A condition in words, with identities as JSON writes them; its XPath if it is too involved. `self` names the context node. */
export const inWords = ({ parsed, text }: ExpressionFacts, self: string): string => clause(parsed, self) ?? text;
