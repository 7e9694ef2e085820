// XML elements in the shape of raw JSON, so that one decoder reads both.
import { isMultiple, quote } from "./data.ts";
import { FOREIGN_NAMESPACE, NAMESPACE_ANNOTATION } from "./foreign.ts";
import type { OnRepair } from "./path.ts";
import { RawText } from "./raw.ts";
import { repairName } from "./repairs.ts";
import { memoize, type Schema, type SchemaNode } from "./schema.ts";
import { malformed } from "./text.ts";
import type { XmlElement } from "./xml-text.ts";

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

function gather(entries: [name: string, value: unknown, multiple: boolean][]): Record<string, unknown> {
  const groups = Map.groupBy(entries, ([name]) => name);
  return Object.fromEntries(
    [...groups].map(([name, group]) => [
      name,
      group.length > 1 || group[0]?.[2] ? group.map(([, value]) => value) : group[0]?.[1],
    ]),
  );
}

function foreign(element: XmlElement): unknown {
  return element.children.length === 0
    ? element.text
    : gather(element.children.map((child) => [child.name, foreign(child), false]));
}

/** The candidate that an element stands for. One with no namespace or the wrong one is a repair. */
export function nodeOfElement(
  candidates: SchemaNode[],
  element: XmlElement,
  onRepair?: OnRepair,
): SchemaNode | undefined {
  const module = candidates[0] && modulesByNamespace(candidates[0].schema).get(element.namespace);
  const exact = candidates.find((node) => node.name === element.name && node.module === module);
  if (exact || !onRepair || !(module || element.namespace === "" || element.namespace.endsWith(":ietf-restconf")))
    return exact;
  const meant = repairName(candidates, element.name);
  if (meant) onRepair(meant.schemaPath, `Read the element ${quote(element.name)} as ${meant.qualifiedName}.`);
  return meant;
}

const childrenOf = memoize((node: SchemaNode) => [...node.children.values()]);

/** The raw value of one element: for a list or leaf-list, one entry. */
export function rawOfElement(node: SchemaNode, element: XmlElement, onRepair?: OnRepair): unknown {
  if (element.children.length > 0) return rawMembers(node, element.children, onRepair);
  const modules = modulesByNamespace(node.schema);
  return new RawText(element.text, (prefix) => modules.get(element.scope.get(prefix) ?? ""));
}

export function rawMembers(parent: SchemaNode, elements: XmlElement[], onRepair?: OnRepair): Record<string, unknown> {
  const entries: [string, unknown, boolean][] = [];
  const single = new Set<unknown>();
  for (const element of elements) {
    const { name, namespace } = element;
    const node = nodeOfElement(childrenOf(parent), element, onRepair);
    if (node) {
      if (!isMultiple(node) && single.has(node))
        throw malformed(`The element ${quote(name)} is a duplicate in ${parent.name || "the document"}. Keep one.`);
      single.add(node);
      entries.push([node.member, rawOfElement(node, element, onRepair), isMultiple(node)]);
      continue;
    }
    const known = modulesByNamespace(parent.schema).get(namespace);
    if (!known && namespace === "" && !onRepair)
      throw malformed(`The element ${quote(name)} has no namespace. Give it its module's.`);
    const member = namespace === "" ? name : `${known ?? foreignModuleName(namespace)}:${name}`;
    entries.push([member, foreign(element), false]);
    if (!known && namespace !== "" && !namespace.startsWith(FOREIGN_NAMESPACE) && !single.has(member)) {
      single.add(member);
      entries.push([`@${member}`, { [NAMESPACE_ANNOTATION]: namespace }, false]);
    }
  }
  return gather(entries);
}
