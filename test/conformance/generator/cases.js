// Documents one edit away from a valid one. Some are still valid; libyang says which.
import { isMembers, isMultiple } from "../../../yang/engine/data.ts";
import { baseTypes } from "../../../yang/engine/values.ts";
import { configChildren, LEAVES, lineage, placesIn, ROOT, rootOf, withLeaf } from "./documents.js";
import { awkwardValues, SHAPES, usualValues } from "./values.js";

const wrap = (node, value) => (isMultiple(node) ? [value] : value);

/** The text of the document while one member has another value, or none. */
function edited(document, { value: members }, member, value) {
  const before = members[member];
  members[member] = value;
  const text = JSON.stringify(document);
  if (before === undefined) delete members[member];
  else members[member] = before;
  return text;
}

const isHollow = (value) =>
  isMembers(value) ? Object.values(value).every(isHollow) : Array.isArray(value) && value.length === 0;

/** An empty container in a case corrupts libyang 2.1's memory: it crashes, or gives a verdict that varies from run to run. */
function hasHollowCase(parent, members) {
  return Object.entries(isMembers(members) ? members : {}).some(([member, value]) => {
    const node = parent.children.get(member);
    if (node?.isNonPresence && node.cases.length > 0 && isHollow(value)) return true;
    return node !== undefined && [value].flat().some((entry) => hasHollowCase(node, entry));
  });
}

/** Each case is { kind, node, value, base, text }: the JSON text of `base` with `value` put in at `node`. */
export function generateCases(random) {
  const smallest = new Map(LEAVES.map((leaf) => [leaf, withLeaf(random, leaf)]).filter(([, document]) => document));
  const cases = [];
  const seen = new Set();
  const isFirst = (...key) => seen.size < seen.add(key.join(" ")).size;

  for (const [leaf, document] of smallest) {
    const add = (kind, parent, node, value, member = node.member) =>
      cases.push({ kind, node, value, base: document, text: edited(document, parent, member, value) });
    const places = placesIn(rootOf(document));
    const { parent, value: own } = places.find(({ node }) => node === leaf);
    cases.push({ kind: "valid", node: leaf, value: own, text: JSON.stringify(document) });

    // The first leaf of each type gets every value, and the others a few.
    const values = [...usualValues(leaf).slice(0, 40), ...awkwardValues(leaf), ...SHAPES];
    const isNewType = isFirst(JSON.stringify(baseTypes(leaf.type)));
    for (const value of isNewType ? values : [random.pick(values), random.pick(values)]) {
      add("value", parent, leaf, wrap(leaf, value));
    }

    for (const { node, value, parent: above } of places) {
      // What the leaf's conditions and references read is beside its path, or is a key on it.
      const isRead = node.type && node !== leaf && !above.node.keys.includes(node);
      const guard = isRead ? (lineage(leaf).findLast(({ when }) => when.length > 0) ?? leaf) : node;
      const purpose = `${node.schemaPath} ${leaf.type.base === "leafref" || leaf.must.length > 0 ? leaf.schemaPath : guard.schemaPath}`;
      if (isFirst("remove", purpose)) add("remove", above, node, undefined);
      if (node.type && node !== leaf && isFirst("change", purpose)) {
        for (const _ of [1, 2]) add("change", above, node, wrap(node, random.pick(usualValues(node))));
      }
      if (!isFirst("once", node.schemaPath)) continue;
      if (isMultiple(node)) {
        add("duplicate", above, node, [value, value]);
        add("shape", above, node, random.pick([value, [], [[value]], [null], [value, null], null, [{}]]));
      } else if (!node.type) add("shape", above, node, random.pick([null, [], [value], "", 0, [null]]));
      if (random() < 0.05) {
        const name = node.member === node.name ? node.qualifiedName : node.name;
        const text = JSON.stringify(document).replace(`"${node.member}":`, `"${name}":`);
        cases.push({ kind: "name", node, value: name, text });
      }
    }

    // Siblings put in with no regard for their conditions, cases or targets.
    for (const place of places.filter(({ node }) => !node.type)) {
      const chosen = Object.keys(place.value).filter((member) => place.node.children.get(member).cases.length > 0);
      if (!isFirst("add", place.node.schemaPath, chosen)) continue;
      for (const node of place.node.children.values()) {
        if (node.member in place.value) continue;
        const isFirstTry = isFirst("sibling", node.schemaPath);
        if (!isFirstTry && node.cases.length === 0) continue;
        if (node.kind === "container" && node.config) add("empty", place, node, {});
        const isConstrained = node.when.length + node.cases.length + node.must.length > 0 || !node.config;
        if (isConstrained || node.type?.base === "leafref") add("add", place, node, careless(random, node));
      }
    }
  }
  return cases.filter(({ text }) => !hasHollowCase(ROOT, JSON.parse(text)));
}

/** A well-typed value of a node, with its keys and one more member. */
function careless(random, node) {
  if (node.type) return wrap(node, random.pick(usualValues(node)));
  const children = node.config ? configChildren(node) : [...node.children.values()];
  const members = [...node.keys, random.pick(children)].filter(Boolean);
  return wrap(node, Object.fromEntries(members.map((child) => [child.member, careless(random, child)])));
}
