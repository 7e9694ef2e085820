// The model as JSON Schema of its RFC 7951 form. `when`, `must` and leafrefs have no counterpart there.
import { isMultiple } from "./engine/data.ts";
import type { Intervals } from "./engine/facts.ts";
import type { LeafType, SchemaNode } from "./engine/schema.ts";
import { defaultsOf } from "./engine/values.ts";

export type JsonSchema = { [keyword: string]: unknown };

/** Outside JavaScript, few regular expression engines know Unicode properties. */
const portable = (pattern: string): string =>
  pattern
    .replaceAll(String.raw`\p{Nd}`, String.raw`\d`)
    .replaceAll(String.raw`\p{N}\p{L}`, String.raw`0-9A-Za-z\u00aa-\uffff`);

const anyOf = (schemas: JsonSchema[]): JsonSchema => (schemas.length > 1 ? { anyOf: schemas } : { ...schemas[0] });

const spelled = (range: Intervals): string => range.map((bounds) => bounds.join("..")).join(" | ");

function stringSchema({ length, patterns = [] }: LeafType & { base: "string" }): JsonSchema {
  const [least, most] = [Number(length?.[0]?.[0]), Number(length?.at(-1)?.[1])];
  const [first, ...others] = patterns.map(({ source, invert }) =>
    invert ? { not: { pattern: portable(source) } } : { pattern: portable(source) },
  );
  return {
    type: "string",
    ...(least > 0 && { minLength: least }),
    ...(Number.isSafeInteger(most) && { maxLength: most }),
    ...first,
    ...(others.length > 0 && { allOf: others }),
  };
}

/** Each member that belongs to a case, with the members of the other cases that it rules out. */
function rivalries(children: SchemaNode[]): [member: string, rulesOut: JsonSchema][] {
  return children.flatMap((child): [string, JsonSchema][] => {
    const rivals = children.filter(({ cases }) =>
      cases.some((other) => child.cases.some((own) => own.choice === other.choice && own !== other)),
    );
    const properties = Object.fromEntries(rivals.map(({ member }) => [member, false]));
    return rivals.length > 0 ? [[child.member, { properties }]] : [];
  });
}

/**
 * Builds schemas of data nodes, and names the parts that they share.
 * For a "file" they take whole configuration and nothing else. For the "api" they also take what a read or a merge holds:
 * state, foreign members, and entries without their mandatory leaves.
 */
export class JsonSchemas {
  readonly definitions: Record<string, JsonSchema> = {};
  private readonly use: "file" | "api";
  private readonly base: string;
  private readonly names = new Map<string, string>();
  private readonly references = new Map<SchemaNode, JsonSchema>();

  /** `base` is the JSON pointer at which the caller will put the definitions. */
  constructor(use: "file" | "api", base: string) {
    this.use = use;
    this.base = base;
  }

  /** What the node's member holds: for a list or leaf-list, an array. */
  value(node: SchemaNode): JsonSchema {
    const one = node.type ? this.scalar(node.type, node) : this.interior(node);
    return isMultiple(node)
      ? { type: "array", items: one, ...(node.facts.maxElements && { maxItems: node.facts.maxElements }) }
      : one;
  }

  /** The children of the root, a container or a list entry. */
  members(node: SchemaNode): JsonSchema {
    const isFile = this.use === "file";
    const children = [...node.children.values()].filter(({ config }) => config || !isFile);
    const isAlways = (child: SchemaNode): boolean => child.mandatory && child.cases.length + child.when.length === 0;
    const required = children.filter((child) => node.keys.includes(child) || (isFile && isAlways(child)));
    const dependencies = isFile ? rivalries(children) : [];
    return {
      type: "object",
      properties: Object.fromEntries(children.map((child) => [child.member, this.property(child)])),
      ...(required.length > 0 && { required: required.map(({ member }) => member) }),
      ...(dependencies.length > 0 && { dependencies: Object.fromEntries(dependencies) }),
      ...(isFile && { additionalProperties: false }),
    };
  }

  /** Client generators take a member with a `default` for one that is always there, so it is only described. */
  private property(node: SchemaNode): JsonSchema {
    const [preset] = node.kind === "leaf" ? defaultsOf(node) : [];
    return {
      ...this.value(node),
      ...(preset !== undefined && { description: `By default ${JSON.stringify(preset)}` }),
      ...(!node.config && node.parent?.config && { readOnly: true }),
    };
  }

  private interior(node: SchemaNode): JsonSchema {
    const reference =
      this.references.get(node) ??
      this.define(this.members(node), node, node.qualifiedName, node.schemaPath.split("/").slice(1, -1));
    this.references.set(node, reference);
    return reference;
  }

  /** Equal schemas share one name: the module's prefix and the node's name, with as many ancestors as set it apart. */
  private define(schema: JsonSchema, at: SchemaNode, qualifiedName: string, ancestors: string[] = []): JsonSchema {
    const text = JSON.stringify(schema);
    let name = this.names.get(text);
    if (!name) {
      const [module = "", own] = qualifiedName.split(":");
      const prefix = at.schema.modules.get(module)?.prefix ?? module;
      const steps = [own];
      do {
        name = [prefix, ...steps].join(".");
        steps.unshift(ancestors.pop()?.replace(/^.*:/, "") ?? at.name);
      } while (name in this.definitions);
      this.names.set(text, name);
      this.definitions[name] = schema;
    }
    return { $ref: `${this.base}/${name}` };
  }

  private scalar(type: LeafType, leaf: SchemaNode): JsonSchema {
    if (type.base === "leafref") return this.scalar(type.target, leaf);
    const schema = this.unnamedScalar(type, leaf);
    const name = type.base === "identityref" ? type.bases[0] : type.typedefs?.[0];
    return name ? this.define(schema, leaf, name) : schema;
  }

  private unnamedScalar(type: Exclude<LeafType, { base: "leafref" }>, leaf: SchemaNode): JsonSchema {
    switch (type.base) {
      case "string":
        return stringSchema(type);
      case "boolean":
        return { type: "boolean" };
      case "empty":
        return { type: "array", items: { type: "null" }, minItems: 1, maxItems: 1 };
      case "binary":
        return { type: "string", contentEncoding: "base64" };
      case "bits":
        return { type: "string", description: `Any of ${type.names.join(", ")}, separated by spaces` };
      case "enumeration":
        return { type: "string", enum: type.names };
      case "identityref": {
        const identities = leaf.schema.identitiesOf(type.bases);
        // An identity of the leaf's own module may go without it (RFC 7951, 6.8).
        const own = identities.filter((name) => name.startsWith(`${leaf.module}:`));
        const names = [...identities, ...own.map((name) => name.slice(leaf.module.length + 1))];
        return names.length > 0 ? { type: "string", enum: names } : { not: {} };
      }
      case "union":
        return anyOf(type.members.map((member) => this.scalar(member, leaf)));
      case "decimal64":
        return { type: "string", pattern: String.raw`^[+-]?\d+(\.\d{1,${type.fractionDigits}}0*)?$` };
      case "int64":
      case "uint64":
        return {
          type: "string",
          pattern: type.base === "int64" ? String.raw`^[+-]?\d+$` : String.raw`^\+?\d+$`,
          description: `${spelled(type.range)}, in a string`,
        };
      default:
        return anyOf(
          type.range.map(([low, high]) => ({ type: "integer", minimum: Number(low), maximum: Number(high) })),
        );
    }
  }
}
