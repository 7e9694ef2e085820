// Canonical data as XML (RFC 7950, section 7).
import { isMembers, isMultiple, type Members, type Scalar, textOf, type Value } from "./data.ts";
import { FOREIGN_NAMESPACE, NAMESPACE_ANNOTATION } from "./foreign.ts";
import type { Schema, SchemaNode } from "./schema.ts";
import { ILLEGAL_CHARACTER, isIdentity } from "./values.ts";
import { DEFAULT_TAG_NAMESPACE } from "./xml-text.ts";

// A parser would turn a literal carriage return into a line feed.
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };
const ILLEGAL = new RegExp(ILLEGAL_CHARACTER, "gu");

export const escapeXml = (text: string): string =>
  text.replace(/[&<>"\r]/g, (mark) => ENTITIES[mark] ?? mark).replace(ILLEGAL, "\ufffd");

const namespaceOf = (node: SchemaNode, module: string): string => node.schema.modules.get(module)?.namespace ?? "";

/** The opening tag without its ">". `inside` is the module of the enclosing element. */
export const startTag = (node: SchemaNode, inside: string): string =>
  `<${node.name}${node.module === inside ? "" : ` xmlns="${namespaceOf(node, node.module)}"`}`;

/** JSON that no schema describes, as elements. `schema` gives qualified members within it their namespaces. */
export function plainXml(member: string, value: unknown, namespace?: string, schema?: Schema): string {
  if (member.startsWith("@") || value === undefined) return "";
  if (Array.isArray(value)) return value.map((item) => plainXml(member, item, namespace, schema)).join("");
  const name = member
    .slice(member.indexOf(":") + 1)
    .replace(/[^\w.-]/g, "_")
    .replace(/^(?![A-Za-z_])/, "_");
  const content = isMembers(value)
    ? Object.keys(value)
        .map((child) => (schema ? foreignXml(schema, value, child) : plainXml(child, value[child])))
        .join("")
    : escapeXml(String(value ?? ""));
  return `<${name}${namespace ? ` xmlns="${escapeXml(namespace)}"` : ""}>${content}</${name}>`;
}

function foreignXml(schema: Schema, members: Members, member: string): string {
  const module = member.slice(0, Math.max(0, member.indexOf(":")));
  const annotation = members[`@${member}`];
  const noted = isMembers(annotation) && annotation[NAMESPACE_ANNOTATION];
  const namespace =
    typeof noted === "string" ? noted : module && (schema.modules.get(module)?.namespace ?? FOREIGN_NAMESPACE + module);
  return plainXml(member, members[member], namespace, schema);
}

function leafXml(node: SchemaNode, value: Scalar, inside: string, isDefault: boolean): string {
  let attributes = isDefault ? ` xmlns:wd="${DEFAULT_TAG_NAMESPACE}" wd:default="true"` : "";
  let text = textOf(value);
  if (text.includes(":") && isIdentity(node, value)) {
    const [module = "", name] = text.split(":");
    const prefix = node.schema.modules.get(module)?.prefix;
    attributes += ` xmlns:${prefix}="${namespaceOf(node, module)}"`;
    text = `${prefix}:${name}`;
  }
  return `${startTag(node, inside)}${attributes}${text === "" ? "/>" : `>${escapeXml(text)}</${node.name}>`}`;
}

/** One child: for a list or leaf-list, an array, which gives an element for each entry. */
export function childXml(node: SchemaNode, value: Value, inside = "", isDefault = false): string {
  let xml = "";
  for (const entry of isMultiple(node) ? (value as Value[]) : [value]) {
    xml += node.type
      ? leafXml(node, entry as Scalar, inside, isDefault)
      : `${startTag(node, inside)}>${membersXml(node, entry as Members)}</${node.name}>`;
  }
  return xml;
}

export function membersXml(node: SchemaNode, members: Members): string {
  let xml = "";
  // Keys come first, in the order of the key statement (RFC 7950, 7.8.5).
  for (const member of new Set([...node.keys.map((key) => key.member), ...Object.keys(members)])) {
    const child = node.children.get(member);
    const value = members[member];
    if (value === undefined) continue;
    xml += child
      ? childXml(child, value, node.module, members[`@${member}`] !== undefined)
      : foreignXml(node.schema, members, member);
  }
  return xml;
}
