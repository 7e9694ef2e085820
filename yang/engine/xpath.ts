// Evaluates parsed XPath over the accessible tree, in which defaults and non-presence containers exist (RFC 7950, 6.4.1).
import { isMembers, isMultiple, type Members, type Scalar, textOf, type Value } from "./data.ts";
import type { Expression, LocationPath, LocationStep, Operator } from "./facts.ts";
import { casesApply, type Instance } from "./instance.ts";
import type { Condition, SchemaNode } from "./schema.ts";
import { defaultsOf } from "./values.ts";

type Atom = string | number | boolean;
type Result = Instance[] | Atom;

const NOTHING: Members = Object.freeze({});

/** The nodes whose `when` is being decided. One that asks about itself finds nothing (RFC 7950, 7.21.5). */
const deciding: SchemaNode[] = [];

/** The first `when` that rules out `node` under `parent`. */
export function failedCondition(parent: Instance, node: SchemaNode): Condition | undefined {
  if (node.when.length === 0) return undefined;
  deciding.push(node);
  try {
    return node.when.find(
      ({ parsed, onParent }) => !holds(parsed, onParent ? parent : { node, value: NOTHING, parent }),
    );
  } finally {
    deciding.pop();
  }
}

/** The values that an unset node has all the same. */
export function impliedValues(parent: Instance, node: SchemaNode): Value[] {
  const values = node.type ? defaultsOf(node) : node.isNonPresence ? [NOTHING] : [];
  if (values.length === 0 || deciding.includes(node)) return [];
  return casesApply(node.cases, parent.value as Members) && !failedCondition(parent, node) ? values : [];
}

export function childInstances(parent: Instance, node: SchemaNode): Instance[] {
  const set = (parent.value as Members)[node.member];
  if (set !== undefined && !isMultiple(node)) return [{ node, value: set, parent }];
  return ((set as Value[] | undefined) ?? impliedValues(parent, node)).map((value) => ({ node, value, parent }));
}

function along(from: Instance, { axis, name, module }: LocationStep): Instance[] {
  if (axis === "child") {
    if (name === undefined) return [...from.node.children.values()].flatMap((node) => childInstances(from, node));
    const node = from.node.child(name, module ?? "");
    return node ? childInstances(from, node) : [];
  }
  const found = axis === "self" || axis === "ancestor-or-self" ? [from] : [];
  for (let above = from.parent; above && axis !== "self"; above = axis === "parent" ? undefined : above.parent)
    found.push(above);
  return name === undefined ? found : found.filter(({ node }) => node.name === name && node.module === module);
}

function distinct(instances: Instance[]): Instance[] {
  const same = (a?: Instance, b?: Instance): boolean =>
    a === b || (a?.node === b?.node && a?.value === b?.value && same(a?.parent, b?.parent));
  return instances.filter((instance, index) => instances.findIndex((other) => same(instance, other)) === index);
}

export function select(path: LocationPath, context: Instance, current: Instance = context): Instance[] {
  let start = path.from === "current" ? current : context;
  while (path.from === "root" && start.parent) start = start.parent;
  let found = [start];
  for (const step of path.steps) {
    const next = (from: Instance): Instance[] => {
      let matches = along(from, step);
      for (const predicate of step.predicates ?? []) {
        matches = matches.filter((match, index) => {
          const result = evaluate(predicate, match, current);
          return typeof result === "number" ? result === index + 1 : toBoolean(result);
        });
      }
      return matches;
    };
    if (found.length === 1) found = next(found[0] as Instance);
    else found = step.axis === "child" ? found.flatMap(next) : distinct(found.flatMap(next));
  }
  return found;
}

function stringValue(value: Value | undefined): string {
  if (isMembers(value)) return Object.values(value).map(stringValue).join("");
  return Array.isArray(value) ? value.map((item) => stringValue(item ?? "")).join("") : textOf((value ?? "") as Scalar);
}

const toBoolean = (result: Result): boolean => (Array.isArray(result) ? result.length > 0 : Boolean(result));
const toText = (result: Result): string => (Array.isArray(result) ? stringValue(result[0]?.value) : String(result));
const toNumber = (result: Result): number =>
  typeof result === "number" || typeof result === "boolean"
    ? Number(result)
    : /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(toText(result))
      ? Number(toText(result))
      : NaN;

function compareAtoms(operator: Operator, left: Atom, right: Atom): boolean {
  if (operator === "=" || operator === "!=") {
    const types = [typeof left, typeof right];
    const convert = types.includes("boolean") ? toBoolean : types.includes("number") ? toNumber : toText;
    return (convert(left) === convert(right)) === (operator === "=");
  }
  const [a, b] = [toNumber(left), toNumber(right)];
  return operator === "<" ? a < b : operator === "<=" ? a <= b : operator === ">" ? a > b : a >= b;
}

/** XPath 1.0, 3.4. A literal that names an identity equals that identity, whatever prefix it was written with. */
function atoms(expression: Expression, result: Result, other: Result): Atom[] {
  if (Array.isArray(result))
    return typeof other === "boolean" ? [result.length > 0] : result.map(({ value }) => stringValue(value));
  const namesIdentity =
    expression.kind === "literal" && expression.identity && Array.isArray(other) && isIdentityref(other[0]?.node.type);
  return [namesIdentity ? (expression.identity as string) : result];
}

const isIdentityref = (type: SchemaNode["type"]): boolean =>
  type?.base === "leafref" ? isIdentityref(type.target) : type?.base === "identityref";

function binary(
  { operator, left, right }: Expression & { kind: "binary" },
  context: Instance,
  current: Instance,
): Result {
  const a = evaluate(left, context, current);
  if (operator === "or" || operator === "and") {
    return toBoolean(a) === (operator === "or") ? operator === "or" : toBoolean(evaluate(right, context, current));
  }
  const b = evaluate(right, context, current);
  switch (operator) {
    case "|":
      return distinct([a, b].flatMap((side) => (Array.isArray(side) ? side : [])));
    case "+":
      return toNumber(a) + toNumber(b);
    case "-":
      return toNumber(a) - toNumber(b);
    case "*":
      return toNumber(a) * toNumber(b);
    case "div":
      return toNumber(a) / toNumber(b);
    case "mod":
      return toNumber(a) % toNumber(b);
    default: {
      const others = atoms(right, b, a);
      return atoms(left, a, b).some((one) => others.some((other) => compareAtoms(operator, one, other)));
    }
  }
}

function call({ name, operands }: Expression & { kind: "call" }, context: Instance, current: Instance): Result {
  const [first = "", second = ""] = operands.map((operand) => evaluate(operand, context, current));
  switch (name) {
    case "derived-from":
    case "derived-from-or-self": {
      const base = (operands[1]?.kind === "literal" && operands[1].identity) || "";
      const fits = ({ node, value }: Instance): boolean =>
        value === base
          ? name === "derived-from-or-self"
          : typeof value === "string" && node.schema.isDerivedFrom(value, base);
      return Array.isArray(first) && first.some(fits);
    }
    case "true":
    case "false":
      return name === "true";
    case "boolean":
      return toBoolean(first);
    case "not":
      return !toBoolean(first);
    case "count":
      return Array.isArray(first) ? first.length : NaN;
    case "number":
      return toNumber(first);
    case "string":
      return toText(first);
    case "contains":
      return toText(first).includes(toText(second));
    case "starts-with":
      return toText(first).startsWith(toText(second));
  }
}

function evaluate(expression: Expression, context: Instance, current: Instance): Result {
  switch (expression.kind) {
    case "path":
      return select(expression, context, current);
    case "literal":
      return expression.value;
    case "call":
      return call(expression, context, current);
    case "binary":
      return binary(expression, context, current);
  }
}

export const holds = (expression: Expression, context: Instance): boolean =>
  toBoolean(evaluate(expression, context, context));
