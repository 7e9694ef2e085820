// A linked schema to TypeScript types of its canonical RFC 7951 form.
import type { LeafType, Schema, SchemaNode } from "../engine/schema.ts";

const pascal = (name: string): string =>
  name.replace(/(?:^|[^A-Za-z0-9]+)(.)/g, (_, letter: string) => letter.toUpperCase());

function scalar(type: LeafType): string {
  switch (type.base) {
    case "union":
      return [...new Set(type.members.map(scalar))].join(" | ");
    case "leafref":
      return scalar(type.target);
    case "enumeration":
      return type.names.map((name) => JSON.stringify(name)).join(" | ");
    case "boolean":
      return "boolean";
    case "empty":
      return "[null]";
    default:
      return /^u?int(8|16|32)$/.test(type.base) ? "number" : "string";
  }
}

export function emitTypes(schema: Schema, rootName: string): string {
  const namesByBody = new Map<string, string>();
  const taken = new Set([rootName]);

  /** The shortest unused name: the node's own, then with its ancestors' before it. */
  function freshName(node: SchemaNode): string {
    if (!node.parent) return rootName;
    let name = pascal(node.name);
    for (let above: SchemaNode | undefined = node.parent; taken.has(name) && above; above = above.parent) {
      name = pascal(above.parent ? above.name : node.module) + name;
    }
    if (taken.has(name)) throw new Error(`two types would be named ${name}`);
    taken.add(name);
    return name;
  }

  function typeOf(node: SchemaNode): string {
    if (node.type) return node.kind === "leaf" ? scalar(node.type) : `Array<${scalar(node.type)}>`;
    const members = [...node.children.values()].map((child) => {
      const always =
        node.keys.includes(child) ||
        (child.mandatory && child.cases.length === 0 && child.when.length === 0 && child.config);
      return `  ${JSON.stringify(child.member)}${always ? "" : "?"}: ${typeOf(child)};\n`;
    });
    const body = `{\n${members.join("")}}`;
    const name = namesByBody.get(body) ?? freshName(node);
    namesByBody.set(body, name);
    return node.kind === "list" ? `${name}[]` : name;
  }

  typeOf(schema.root);
  const declarations = [...namesByBody].map(([body, name]) => `export type ${name} = ${body};\n`);
  return `// Written by \`npm run yang:compile\`. Do not edit.\n\n${declarations.join("\n")}`;
}
