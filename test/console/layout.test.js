import * as fc from "fast-check";
import { expect, test } from "vitest";
import { layOut } from "../../console/logic/layout.ts";
import { topologyOf } from "../../console/logic/topology.ts";

/** `accesses` has the name of each one's segment, or null. */
const node = (index, { role = null, accesses = [null], peers = [] } = {}) => ({
  path: `/node=pe${index}`,
  "vpn-node-id": `pe${index}`,
  "ne-id": `192.0.2.${index}`,
  "router-id": null,
  role,
  node: {
    "signaling-option": {
      "ldp-or-l2tp": { "pw-peer-list": peers.map((peer) => ({ "peer-addr": peer, "vc-id": "7" })) },
    },
  },
  accesses: accesses.map((segment, at) => ({
    id: `a${at}`,
    group: segment ? [{ "ethernet-segment-identifier": segment }] : [],
  })),
});

const nodes = (count, options = () => ({})) => Array.from({ length: count }, (_, index) => node(index, options(index)));
const draw = (services, reports = []) => layOut(topologyOf(services, reports));
const titles = ({ boxes }, kind) => boxes.filter((box) => box.kind === kind).map(({ title }) => title);
const report = (index, status, accesses = []) => ({
  path: `/node=pe${index}`,
  status,
  sequence: 3,
  sync: "applied",
  message: null,
  accesses,
});

test("whatever the service, every PE is drawn inside the frame and no two boxes overlap", () => {
  const options = fc.record({
    role: fc.constantFrom(null, "hub-role", "spoke-role", "spoke-role"),
    accesses: fc.array(fc.constantFrom(null, null, "east", "west", "north"), { maxLength: 6 }),
  });
  const overlap = (a, b) =>
    a.angle !== undefined && b.angle !== undefined
      ? Math.hypot(a.x - b.x, a.y - b.y) < a.width
      : Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;
  const arbitrary = fc.oneof(
    ...[14, 100].map((maxLength) => fc.array(options, { minLength: 1, maxLength, size: "max" })),
  );
  const property = fc.property(arbitrary, (all) => {
    const drawing = draw(all.map((one, index) => node(index, one)));
    const { boxes, lines, viewBox } = drawing;
    const isOutside = ({ x, y, width, height }) =>
      Math.abs(x - viewBox.x - viewBox.width / 2) > (viewBox.width - width) / 2 ||
      Math.abs(y - viewBox.y - viewBox.height / 2) > (viewBox.height - height) / 2;
    expect(titles(drawing, "pe")).toHaveLength(all.length);
    expect(boxes.filter((a, index) => isOutside(a) || boxes.slice(0, index).some((b) => overlap(a, b)))).toEqual([]);
    expect(lines.filter(({ path }) => /NaN|Infinity/.test(path))).toEqual([]);
  });
  fc.assert(property, { seed: 8, numRuns: 200 });
});

test("100 PEs fit one screen", () => {
  const { width, height } = draw(nodes(100)).viewBox;
  expect(Math.max(width, height)).toBeLessThan(900);
});

test("of 1,000 PEs, the hub and those that are down are among the ones drawn", () => {
  const services = nodes(1000, (index) => ({ role: index === 900 ? "hub-role" : "spoke-role" }));
  const drawing = draw(services, [report(999, "op-down")]);
  expect(titles(drawing, "pe")).toEqual(expect.arrayContaining(["pe900", "pe999"]));
  expect(titles(drawing, "pe").length + drawing.omitted).toBe(1000);
});

test("a multihomed site is one segment with a line from each access", () => {
  const drawing = draw(nodes(4, (index) => ({ accesses: [index % 2 ? "site" : null] })));
  expect(titles(drawing, "segment")).toEqual(["site"]);
  expect(drawing.lines.filter(({ kind }) => kind === "segment")).toHaveLength(2);
});

test("a pseudowire is drawn once, even to a peer outside the service", () => {
  const drawing = draw([node(1, { peers: ["192.0.2.2", "203.0.113.9"] }), node(2, { peers: ["192.0.2.1"] })]);
  expect(drawing.lines.filter(({ kind }) => kind === "pseudowire")).toHaveLength(2);
  expect(titles(drawing, "pe").sort()).toEqual(["203.0.113.9", "pe1", "pe2"]);
});

test("an access that is down is drawn however many there are", () => {
  const down = { path: "/node=pe1/access=a8", status: "op-down", sequence: 3, message: null };
  const drawing = draw([node(1, { accesses: Array(10).fill(null) })], [report(1, "op-down", [down])]);
  expect(
    drawing.boxes.filter(({ kind, status }) => kind === "access" && status === "op-down").map(({ title }) => title),
  ).toEqual(["a8"]);
  expect(titles(drawing, "more")).toEqual(["7 more accesses"]);
});
