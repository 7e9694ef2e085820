// Builds valid documents from the compiled model: sets a leaf, then whatever its conditions and references call for.
import { judge } from "../../../functions/operations/judge.ts";
import { isMultiple } from "../../../yang/engine/data.ts";
import { Input } from "../../../yang/engine/input.ts";
import { leafrefOf } from "../../../yang/engine/values.ts";
import { networkSchema } from "../../../yang/models.ts";
import { usualValues } from "./values.js";

export const ROOT = networkSchema.root;

export const configChildren = (node) => [...node.children.values()].filter((child) => child.config);
export const descendants = (node) => configChildren(node).flatMap((child) => [child, ...descendants(child)]);
export const LEAVES = descendants(ROOT).filter((node) => node.type);

/** Its identities are ietf-routing's, which is not served, so none is a legal value (RFC 7950, 9.10.2). */
export const UNSETTABLE = [
  "/ietf-routing-policy:routing-policy/policy-definitions/policy-definition/statements/statement/conditions/source-protocol",
];

export const lineage = (node) => (node.parent ? [...lineage(node.parent), node] : []);
export const rootOf = (document) => ({ node: ROOT, value: document });

/** Every container, list entry, leaf and leaf-list entry below a place, as { node, value, parent }. */
export function placesIn(parent) {
  return Object.entries(parent.value).flatMap(([member, held]) => {
    const node = parent.node.children.get(member);
    const places = (isMultiple(node) ? held : [held]).map((value) => ({ node, value, parent }));
    return places.flatMap((place) => [place, ...(node.type ? [] : placesIn(place))]);
  });
}

const leavesIn = (document) => placesIn(rootOf(document)).flatMap(({ node }) => (node.type ? [node] : []));

export function unsetBy(documents) {
  const set = new Set(documents.flatMap(leavesIn));
  return LEAVES.filter((leaf) => !set.has(leaf)).map(({ schemaPath }) => schemaPath);
}

class Builder {
  constructor(random, document = {}) {
    this.random = random;
    this.document = structuredClone(document);
  }

  /** The place of a node, made if need be. A list's first entry serves for all. */
  reach(node) {
    return lineage(node).reduce((parent, child) => this.ensure(parent, child), rootOf(this.document));
  }

  /** `wanted` is a leaf's value, or the keys of a list's entry. */
  ensure(parent, node, wanted) {
    const held = parent.value[node.member];
    const fits = (value) =>
      wanted === undefined ||
      (node.type ? value === wanted : Object.entries(wanted).every(([key, is]) => value[key] === is));
    const existing = (isMultiple(node) ? (held ?? []) : [held]).find((value) => value !== undefined && fits(value));
    if (existing !== undefined) return { node, value: existing, parent };

    const place = { node, value: node.type ? (wanted ?? this.pick(parent, node)) : {}, parent };
    parent.value[node.member] = isMultiple(node) ? [...(held ?? []), place.value] : place.value;
    for (const key of node.keys) this.ensure(place, key, wanted?.[key.member]);
    for (const { parsed, onParent } of node.when) this.satisfy(parsed, onParent ? parent : place);
    const leafref = node.type && leafrefOf(node, place.value);
    if (leafref && (leafref.requireInstance || this.random() < 0.5)) this.follow(leafref.path, place, place.value);
    return place;
  }

  pick(parent, leaf) {
    // Mostly what is there already: a circuit's parent, say, has to be another.
    const isKnown = leaf.type.base === "leafref" && this.random() < 0.8;
    const target = isKnown && this.peek(leaf.type.path, { node: leaf, parent });
    return target || this.random.pick(usualValues(leaf));
  }

  peek({ from, steps }, context) {
    let place = from === "root" ? rootOf(this.document) : context;
    for (const { axis, name, module } of steps) {
      const node = axis === "child" && place?.node.child(name, module);
      place = node ? { node, value: [place.value?.[node.member]].flat()[0] } : place?.parent;
    }
    return place?.value;
  }

  /** Makes the leaf at the end of an XPath path exist, with `value` if one is given. */
  follow({ from, steps }, context, value) {
    let place = from === "root" ? rootOf(this.document) : context;
    for (const [index, { axis, name, module, predicates = [] }] of steps.entries()) {
      if (axis !== "child") {
        place = axis === "parent" ? place?.parent : place;
        continue;
      }
      const node = place?.node.child(name, module);
      if (!node?.config) return undefined;
      const keys = predicates.map(({ left, right }) => [left.steps[0].name, this.follow(right, context)?.value]);
      const next = steps[index + 1]?.name;
      if (value !== undefined && node.keys.some((key) => key.name === next)) keys.push([next, value]);
      place = this.ensure(place, node, node.type ? value : Object.fromEntries(keys));
    }
    return place;
  }

  /** Tries to make a condition true. What it cannot work out is left to chance and another attempt. */
  satisfy(expression, context) {
    const { kind, operator, left, right, name, operands } = expression;
    if (kind === "path") this.follow(expression, context);
    else if (operator === "and") for (const side of [left, right]) this.satisfy(side, context);
    else if (operator === "or") this.satisfy(this.random.pick([left, right]), context);
    else if (operator === "=") {
      this.follow(left, context, right.identity ?? { true: true, false: false }[right.value] ?? right.value);
    } else if (name?.startsWith("derived-from")) {
      const base = operands[1].identity;
      this.follow(operands[0], context, this.random.pick([base, ...networkSchema.identitiesOf([base])]));
    }
  }

  /** Sets the mandatory leaves and choices that are missing below a place. */
  complete(place = rootOf(this.document)) {
    const isSet = ({ member }) => place.value[member] !== undefined;
    const inForce = (cases) => cases.every(({ nodes }) => nodes.some(isSet));
    for (const { mandatory, config, within, cases } of place.node.choices) {
      if (!mandatory || !config || !inForce(within) || cases.some(({ nodes }) => nodes.some(isSet))) continue;
      const { nodes } = this.random.pick(cases);
      this.ensure(place, nodes[0]);
    }
    for (const node of configChildren(place.node)) {
      if (node.mandatory && inForce(node.cases)) this.ensure(place, node);
      const held = place.value[node.member];
      if (!node.type) for (const value of [held ?? []].flat()) this.complete({ node, value, parent: place });
    }
  }
}

/** Wirebook only sifts the attempts, for those that its rules allow too. Whether one is valid is for libyang to say. */
function seemsValid(document) {
  const input = new Input({ strict: true });
  return judge(input.datastore(ROOT, document), input, 64500).valid;
}

/** `base` with the leaf set, or undefined if no attempt was valid. */
export function withLeaf(random, leaf, base = {}, attempts = 200) {
  if (usualValues(leaf).length === 0) return undefined;
  for (let attempt = 0; attempt < attempts; attempt++) {
    const builder = new Builder(random, base);
    builder.reach(leaf);
    builder.complete();
    if (seemsValid(builder.document)) return builder.document;
  }
  return undefined;
}

/** Fewer and fuller documents that between them set every leaf that can be set. */
export function fullDocuments(random, size = 12) {
  const unset = new Set(LEAVES);
  const documents = [];
  for (const first of unset) {
    let document = withLeaf(random, first);
    if (!document) continue;
    for (const leaf of [...unset].slice(1, size * 2).filter(() => random() < 0.5)) {
      document = withLeaf(random, leaf, document, 2) ?? document;
    }
    for (const leaf of leavesIn(document)) unset.delete(leaf);
    documents.push(document);
  }
  return documents;
}
