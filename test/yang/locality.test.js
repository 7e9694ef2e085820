// A write validates only the records that it has loaded. That is sound while the model's constraints stay within these bounds.
import { expect, test } from "vitest";
import { CUTS, L3_SERVICES, ROOT } from "../../functions/store/layout.ts";
import { readingsOf } from "../../yang/engine/expressions.ts";

const descendants = (node) =>
  [...node.children.values()].filter(({ config }) => config).flatMap((child) => [child, ...descendants(child)]);
const lineage = (node) => (node ? [...lineage(node.parent), node] : []);
const recordOf = (node) => lineage(node).findLast((above) => CUTS.has(above));
const leafrefsIn = (type) =>
  type?.base === "union" ? type.members.flatMap(leafrefsIn) : type?.base === "leafref" ? [type] : [];
const NODES = descendants(ROOT);

/** In the node's own record, or in an ancestor's members that have their dependants checked again. */
function isLoaded(node, { anchor, target }) {
  const record = recordOf(target);
  const isSameInstance = lineage(anchor).includes(record) || record.kind === "container";
  if (!isSameInstance || !lineage(node).includes(record)) return false;
  const { inherited = [] } = CUTS.get(record);
  const member = lineage(target)[lineage(record).length]?.member;
  return record === recordOf(node) || inherited === "all" || inherited.includes(member);
}

/** One record, which a row in `refs` can name: every list above it is fixed by a predicate. */
function isRecordKey({ steps }, { anchor, target }) {
  const record = target.parent;
  const lists = lineage(record.parent).filter((above) => above.kind === "list" && !lineage(anchor).includes(above));
  const isFixed = (list) => steps.some(({ name, predicates }) => name === list.name && predicates);
  return CUTS.has(record) && record.keys.length === 1 && record.keys[0] === target && lists.every(isFixed);
}

test("every when and must reads only its own record, or what that inherits", () => {
  const readings = NODES.flatMap((node) =>
    [...node.when, ...node.must].flatMap(({ parsed, onParent }) =>
      readingsOf(parsed, onParent ? node.parent : node).map((reading) => ({ node, reading })),
    ),
  );
  expect(readings.length).toBeGreaterThan(150);
  expect(readings.filter(({ node, reading }) => !isLoaded(node, reading)).map(({ node }) => node.schemaPath)).toEqual(
    [],
  );
});

test("every when and must reads something", () => {
  const isBlind = (node) =>
    [...node.when, ...node.must].some(
      ({ parsed, onParent }) => readingsOf(parsed, onParent ? node.parent : node).length === 0,
    );
  expect(NODES.filter(isBlind).map(({ schemaPath }) => schemaPath)).toEqual([]);
});

test("every leafref that requires an instance stays there too or names a record, but for two that a rule checks", () => {
  const strays = NODES.filter((node) =>
    leafrefsIn(node.type).some(({ path, requireInstance }) => {
      const [reading, ...inPredicates] = readingsOf(path, node);
      const keysAreLoaded = inPredicates.every(
        (key) => isLoaded(node, key) || key.target.parent.keys.includes(key.target),
      );
      return requireInstance && !(keysAreLoaded && (isLoaded(node, reading) || isRecordKey(path, reading)));
    }),
  );
  expect(strays.map(({ schemaPath }) => schemaPath)).toEqual([
    `${L3_SERVICES}/vpn-nodes/vpn-node/active-vpn-instance-profiles/vpn-instance-profile/profile-id`,
    `${L3_SERVICES}/vpn-nodes/vpn-node/vpn-network-accesses/vpn-network-access/vpn-instance-profile`,
  ]);
});

test("no constraint counts or compares the entries of a list that is cut into records", () => {
  const isConstrained = ({ facts, cases }) =>
    facts.unique || facts.minElements || facts.maxElements || cases.length > 0;
  expect([...CUTS.keys()].filter(isConstrained).map(({ schemaPath }) => schemaPath)).toEqual([]);
});
