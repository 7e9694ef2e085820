// Reads that take several pages of the store: one page ends at 5,000 records or 3 MB.
import { createHash } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { AUTO, l2Document, l2Node, l2Service, l3Document, l3Service, segmentDocument } from "../support/intents.js";
import { patchOf, valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { GET_XML, l2, readXml } from "./support.js";

const server = useServer();
const range = (count, make) => Array.from({ length: count }, (_, index) => make(String(index).padStart(4, "0")));
const bulk = (id, size = 1_100_000) => `${id}<&>`.padEnd(size, "-");
const auto = { "rd-auto": AUTO };

// Pages end within a service of many records, within one of large records, between services and between modules.
const wide = l2Service("b", { profile: auto, nodes: range(5200, (id) => ({ "vpn-node-id": id })) });
const heavy = l2Service("b-2", {
  "vpn-name": "Heavy",
  nodes: range(4, (id) => l2Node(id, `pe${id}`, { description: bulk(id) })),
});
heavy["vpn-nodes"]["acme:note"] = "kept";
const services = [
  l2Service("a"),
  wide,
  heavy,
  ...range(2, (id) => l2Service(`c${id}`, { profile: auto, "vpn-name": bulk(id) })),
];
const others = {
  ...segmentDocument({ name: "es" }),
  ...l3Document(l3Service("blue")),
  "ietf-network:networks": {
    network: [
      {
        "network-id": "n",
        "network-types": { "ietf-sap-ntw:sap-network": {} },
        node: [{ "node-id": "pe", "ietf-ac-ntw:ac": [{ name: "ac" }] }],
      },
    ],
  },
  "ietf-routing-policy:routing-policy": {
    "defined-sets": { "tag-sets": { "tag-set": [{ name: "t" }] } },
    "policy-definitions": { "policy-definition": [{ name: "p" }] },
  },
};
const stored = { ...l2Document(...services), ...others };

let tenant;
beforeAll(async () => {
  tenant = await server.tenant({ "foreign-data": "keep" });
  await tenant.load(others);
  for (const service of services) await tenant.load(l2Document(service));
});

/** Keeps a failure's message short. */
const brief = (text) => (text.length > 100 ? createHash("sha256").update(text).digest("hex") : text);
const shortened = (json) =>
  JSON.parse(JSON.stringify(json), (_, value) => (typeof value === "string" ? brief(value) : value));
const local = (name) => name.split(":").at(-1);

/** Every leaf as "path=text", sorted, from either encoding. A path counts each element among its namesakes. */
const leavesOfJson = (members, path = "") =>
  Object.entries(members).flatMap(([name, value]) =>
    [value].flat().flatMap((entry, index) => {
      const here = `${path}/${local(name)}[${index}]`;
      const isLeaf = typeof entry !== "object" || Object.keys(entry ?? {}).length === 0;
      return isLeaf
        ? `${here}=${typeof entry === "object" ? "" : brief(local(String(entry)))}`
        : leavesOfJson(entry, here);
    }),
  );
const leavesOfXml = (elements, path = "") =>
  [...Map.groupBy(elements, ({ name }) => name).values()].flatMap((namesakes) =>
    namesakes.flatMap(({ name, text, children }, index) => {
      const here = `${path}/${name}[${index}]`;
      return children.length > 0 ? leavesOfXml(children, here) : `${here}=${brief(local(text))}`;
    }),
  );

async function readStreamed(path, headers) {
  const response = await tenant.get(path, { "accept-encoding": "identity", ...headers });
  expect([response.status, response.headers.get("content-length")]).toEqual([200, null]);
  return response;
}

describe.each([
  ["the root", "", { "ietf-restconf:data": stored }],
  ["a container", L2, l2("vpn-services", { "vpn-service": services })],
  ["a list", `${L2}/vpn-service`, l2("vpn-service", services)],
  ["a service of many records", `${L2}/vpn-service=b`, l2("vpn-service", [wide])],
  ["a service of large records", `${L2}/vpn-service=b-2`, l2("vpn-service", [heavy])],
  ["a service's nodes", `${L2}/vpn-service=b-2/vpn-nodes`, l2("vpn-nodes", heavy["vpn-nodes"])],
])("%s", (_, path, expected) => {
  test("reads as it was stored, in JSON", async () => {
    const { body, text } = await readStreamed(`${path}?content=config`);
    expect(shortened(body)).toEqual(shortened(expected));
    // A member that was written twice would be lost in parsing.
    expect(text.length).toBe(JSON.stringify(expected).length);
  });

  test("and in XML", async () => {
    const top = readXml((await readStreamed(`${path}?content=config`, GET_XML)).text);
    expect(leavesOfXml(top.name === "collection" ? top.children : [top]).sort()).toEqual(leavesOfJson(expected).sort());
  });
});

test("content, depth, fields and with-defaults apply to every page", async () => {
  const read = async (query) => (await readStreamed(`${L2}?${query}`)).body["ietf-l2vpn-ntw:vpn-services"];
  const ids = services.map((service) => ({ "vpn-id": service["vpn-id"] }));
  expect(await read("depth=1")).toEqual({});
  expect(await read("depth=2")).toEqual({ "vpn-service": ids });
  expect(await read("content=nonconfig")).toEqual({
    "vpn-service": ["b", "c0000", "c0001"].map((id, index) => ({
      "vpn-id": id,
      "global-parameters-profiles": {
        "global-parameters-profile": [
          { "profile-id": "main", "rd-auto": { "auto-assigned-rd": `0:64500:${index + 1}` } },
        ],
      },
    })),
  });
  const { "vpn-service": roles } = await read("fields=vpn-service/vpn-nodes/vpn-node/role&with-defaults=report-all");
  const nodesOf = (service) => service["vpn-nodes"]?.["vpn-node"];
  expect(roles.map(nodesOf)).toEqual(
    services.map((service) =>
      nodesOf(service)?.map((node) => ({
        "vpn-node-id": node["vpn-node-id"],
        role: "ietf-vpn-common:any-to-any-role",
      })),
    ),
  );
  expect(await valueAt(tenant, "?depth=2")).toEqual(Object.fromEntries(Object.keys(stored).map((name) => [name, {}])));
  const mixed = await valueAt(tenant, "?fields=ietf-network:networks;ietf-restconf-monitoring:restconf-state");
  expect(Object.keys(mixed).sort()).toEqual(["ietf-network:networks", "ietf-restconf-monitoring:restconf-state"]);
});

test("a page of a list may itself take several pages of the store", async () => {
  const { body, headers } = await readStreamed(`${L2}/vpn-service?limit=3&content=config`);
  expect(shortened(body)).toEqual(shortened(l2("vpn-service", services.slice(0, 3))));
  expect(headers.get("link")).toContain("cursor=");
});

test("large ancestors do not hide what is below them", async () => {
  const own = await server.tenant({ "foreign-data": "keep" });
  const ballast = { "acme:ballast": bulk("", 1_400_000) };
  const saps = { "service-type": "ietf-vpn-common:vpls", sap: [{ "sap-id": "s" }] };
  const node = { "node-id": "pe", ...ballast, "ietf-sap-ntw:service": [saps] };
  const network = { "network-id": "n", "network-types": { "ietf-sap-ntw:sap-network": {} }, ...ballast, node: [node] };
  await own.load({ "ietf-network:networks": { ...ballast, network: [network] } });
  const path = "/ietf-network:networks/network=n/node=pe/ietf-sap-ntw:service=ietf-vpn-common:vpls";
  expect(await valueAt(own, `${path}/sap?content=config`)).toEqual(saps.sap);
  expect(await valueAt(own, `${path}/sap=s/sap-id`)).toBe("s");
});

test("HEAD does not stream", async () => {
  const { status, headers } = await tenant.request("HEAD", L2);
  expect([status, headers.get("content-type")]).toEqual([200, "application/yang-data+json"]);
});

test("a read that fails part of the way through never passes for whole", async () => {
  const path = `${L2}/vpn-service=b-2?depth=2`;
  const whole = await tenant.ok("GET", path);
  await server.faults({ before: 0.5, seed: 3 });
  try {
    let isBroken = false;
    for (let tries = 0; !isBroken && tries < 300; tries++) {
      const response = await tenant.get(path).catch(() => undefined);
      isBroken = response === undefined;
      if (response?.status === 200) expect(response.body).toEqual(whole);
    }
    expect(isBroken).toBe(true);
  } finally {
    await server.faults({});
  }
});

test("a read is one snapshot, whatever is written meanwhile", async () => {
  // Each commit moves a marker to a new service in the last page, and writes its number into the first and the last.
  const marker = (count) => ({ "vpn-id": `z${count}` });
  const stamp = (id, count) => ({
    operation: "merge",
    target: `/vpn-service=${id}/customer-name`,
    value: l2("customer-name", `${count}`),
  });
  const commit = (count) => {
    const edits = [
      stamp("a", count),
      stamp("y", count),
      { operation: "remove", target: `/vpn-service=z${count - 1}` },
      { operation: "create", target: `/vpn-service=z${count}`, value: l2("vpn-service", [marker(count)]) },
    ];
    return tenant.ok("PATCH", L2, patchOf(edits), { "content-type": "application/yang-patch+json" });
  };
  await tenant.load(l2Document({ "vpn-id": "y" }));
  let count = 0;
  await commit(count);
  let isReading = true;
  const writing = (async () => {
    while (isReading) await commit(++count);
  })();
  try {
    for (let overtaken = 0; overtaken < 2; ) {
      const all = await valueAt(tenant, `${L2}/vpn-service?fields=customer-name`);
      const seen = all[0]["customer-name"];
      expect(all.slice(services.length)).toEqual([{ "vpn-id": "y", "customer-name": seen }, marker(seen)]);
      if (count > Number(seen) + 1) overtaken++;
    }
  } finally {
    isReading = false;
    await writing;
  }
});
