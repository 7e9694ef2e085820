// XML elements in the shape of raw JSON, so that one decoder reads both.
import { FaultError, isMultiple, quote } from "./data.ts";
import { FOREIGN_NAMESPACE, foreignModule, NAMESPACE_ANNOTATION } from "./foreign.ts";
import type { OnRepair } from "./path.ts";
import { RawText } from "./raw.ts";
import { repairName } from "./repairs.ts";
import { memoize, type Schema, type SchemaNode } from "./schema.ts";
import { malformed } from "./text.ts";
import { RESTCONF_NAMESPACE, type XmlElement, YANG_PATCH_NAMESPACE } from "./xml-text.ts";

/** The namespaces that data has when it names none of its own. */
const ENVELOPES = ["", RESTCONF_NAMESPACE, YANG_PATCH_NAMESPACE];

const modulesByNamespace = memoize(
  (schema: Schema) => new Map(schema.table.modules.map(({ namespace, name }) => [namespace, name])),
);

/** XML does not name the module of an unknown namespace, so its last segment stands in. */
function foreignModuleName(namespace: string): string {
  const segment = namespace
    .slice(-200)
    .split(/[:/]/)
    .findLast((part) => /^[A-Za-z_][\w.-]*$/.test(part));
  return segment ?? "unknown";
}

/** Entries of one name make an array: "always", only if "repeated", or never, the first standing "once" for all. */
type Entry = [name: string, value: unknown, array: "always" | "repeated" | "once"];

function gather(entries: Entry[]): Record<string, unknown> {
  return Object.fromEntries(
    [...Map.groupBy(entries, ([name]) => name)].map(([name, group]) => {
      const [, first, array] = group[0] as Entry;
      const isArray = array === "always" || (array === "repeated" && group.length > 1);
      return [name, isArray ? group.map(([, value]) => value) : first];
    }),
  );
}

/** A member that no schema describes. Its name is qualified, as in JSON, where its namespace is not `inherited`. */
function foreignEntries(schema: Schema, element: XmlElement, inherited: string): Entry[] {
  const { name, namespace, children, text } = element;
  const value =
    children.length === 0 ? text : gather(children.flatMap((child) => foreignEntries(schema, child, namespace)));
  if (namespace === inherited || namespace === "") return [[name, value, "repeated"]];
  const member = qualifiedNameOf(schema, element);
  const needsNote = !modulesByNamespace(schema).has(namespace) && !namespace.startsWith(FOREIGN_NAMESPACE);
  const note: Entry[] = needsNote ? [[`@${member}`, { [NAMESPACE_ANNOTATION]: namespace }, "once"]] : [];
  return [[member, value, "repeated"], ...note];
}

/** An element's name as JSON would write it. */
export function qualifiedNameOf(schema: Schema, { name, namespace }: XmlElement): string {
  if (namespace === "") return name;
  const known = modulesByNamespace(schema).get(namespace);
  const standIn = foreignModuleName(namespace);
  if (known || foreignModule(schema, `${standIn}:name`)) return `${known ?? standIn}:${name}`;
  const meant = schema.table.modules.find((module) => module.name === standIn || module.prefix === standIn);
  const message = `The namespace ${quote(namespace)} of ${quote(name)} is not served here. Did you mean ${meant?.namespace}?`;
  throw new FaultError({ path: "", tag: "unknown-namespace", message });
}

/** The candidate that an element stands for. One that has no namespace, or only inherits one, is a repair. */
export function nodeOfElement(
  candidates: SchemaNode[],
  { name, namespace }: XmlElement,
  onRepair?: OnRepair,
): SchemaNode | undefined {
  const [first] = candidates;
  const module = first && modulesByNamespace(first.schema).get(namespace);
  const exact = candidates.find((node) => node.name === name && node.module === module);
  const isUnstated = module ? module === first?.parent?.module : ENVELOPES.includes(namespace);
  if (exact || !onRepair || !isUnstated) return exact;
  const meant = repairName(candidates, name);
  if (meant) onRepair(meant.schemaPath, `Read the element ${quote(name)} as ${meant.qualifiedName}.`);
  return meant;
}

const childrenOf = memoize((node: SchemaNode) => [...node.children.values()]);

/** The raw value of one element: for a list or leaf-list, one entry. */
export function rawOfElement(node: SchemaNode, element: XmlElement, onRepair?: OnRepair): unknown {
  if (element.children.length > 0) return rawMembers(node, element.children, onRepair);
  if (element.isNil) return null;
  return new RawText(element.text, (prefix) => {
    const namespace = element.namespaceOf(prefix);
    return namespace && (modulesByNamespace(node.schema).get(namespace) ?? `{${namespace}}`);
  });
}

export function rawMembers(parent: SchemaNode, elements: XmlElement[], onRepair?: OnRepair): Record<string, unknown> {
  const seen = new Set<SchemaNode>();
  return gather(
    elements.flatMap((element): Entry[] => {
      const node = nodeOfElement(childrenOf(parent), element, onRepair);
      if (!node && element.namespace === "" && !onRepair)
        throw malformed(`The element ${quote(element.name)} has no namespace. Give it its module's.`);
      if (!node) return foreignEntries(parent.schema, element, "");
      if (!isMultiple(node) && seen.has(node))
        throw malformed(
          `The element ${quote(node.name)} is a duplicate in ${parent.name || "the document"}. Keep one.`,
        );
      seen.add(node);
      return [[node.member, rawOfElement(node, element, onRepair), isMultiple(node) ? "always" : "once"]];
    }),
  );
}
