import { expect, test } from "vitest";
import { statusesOf } from "../support/answers.js";
import { costOf, L2, SEGMENTS } from "../support/client.js";
import { AUTO, l2Body, l2Node, l2Service, segmentDocument } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { times } from "../support/repeat.js";
import { useServer } from "../support/server.js";

// A sweep would meet the injected faults too, and be counted among them.
const server = useServer({ sweepMilliseconds: 0 });
const inParallel = (count, make) => Promise.all(times(count, make));

async function withGold() {
  const tenant = await server.tenant();
  await tenant.ok(
    "POST",
    L2,
    l2Body(l2Service("gold", { profile: { "rd-auto": AUTO }, nodes: [l2Node("pe", "192.0.2.1")] })),
  );
  return tenant;
}

test("twenty parallel edits of one record all land", async () => {
  const tenant = await withGold();
  const accesses = `${GOLD}/vpn-nodes/vpn-node=pe/vpn-network-accesses`;
  const responses = await inParallel(20, (index) =>
    tenant.post(accesses, { "ietf-l2vpn-ntw:vpn-network-access": [{ id: `a${index}` }] }),
  );
  expect(statusesOf(responses)).toEqual(Array(20).fill(201));
  expect((await tenant.ok("GET", `${accesses}/vpn-network-access`))["ietf-l2vpn-ntw:vpn-network-access"]).toHaveLength(
    20,
  );
});

test("twenty parallel edits of one service, on its profiles and its nodes, all land", async () => {
  const tenant = await withGold();
  const addition = (index) =>
    index % 2
      ? { "vpn-nodes": { "vpn-node": [l2Node(`n${index}`, `192.0.2.${index}`)] } }
      : {
          "global-parameters-profiles": {
            "global-parameters-profile": [{ "profile-id": `p${index}`, "rd-auto": AUTO }],
          },
        };
  expect(
    statusesOf(await inParallel(20, (index) => tenant.patch(GOLD, l2Body({ "vpn-id": "gold", ...addition(index) })))),
  ).toEqual(Array(20).fill(204));
  const [service] = (await tenant.ok("GET", GOLD))["ietf-l2vpn-ntw:vpn-service"];
  expect(service["vpn-nodes"]["vpn-node"]).toHaveLength(11);
  expect(
    new Set(
      service["global-parameters-profiles"]["global-parameters-profile"].map(
        (profile) => profile["rd-auto"]["auto-assigned-rd"],
      ),
    ).size,
  ).toBe(11);
});

test("writers of different nodes and services never start again", async () => {
  const tenant = await withGold();
  const responses = await inParallel(30, (index) =>
    index % 2
      ? tenant.post(`${GOLD}/vpn-nodes`, { "ietf-l2vpn-ntw:vpn-node": [l2Node(`n${index}`, `198.51.100.${index}`)] })
      : tenant.post(L2, l2Body(l2Service(`s${index}`))),
  );
  expect(responses.map((response) => [response.status, costOf(response).trips])).toEqual(Array(30).fill([201, 3]));
});

test("of parallel writes on one ETag, to different nodes too, exactly one lands", async () => {
  const tenant = await withGold();
  const etag = (await tenant.get(GOLD)).headers.get("etag");
  const responses = await inParallel(12, (index) =>
    tenant.patch(GOLD, l2Body({ "vpn-id": "gold", "vpn-nodes": { "vpn-node": [l2Node(`n${index}`, "192.0.2.9")] } }), {
      "if-match": etag,
    }),
  );
  expect(statusesOf(responses)).toEqual([204, ...Array(11).fill(412)]);
});

test("a new reference and the deletion of its target never both land", async () => {
  const tenant = await server.tenant();
  await tenant.load(segmentDocument(...Array.from({ length: 15 }, (_, index) => ({ name: `es${index}` }))));
  const outcomes = await inParallel(15, async (index) => {
    const accesses = [{ id: "a", group: [{ "group-id": "g", "ethernet-segment-identifier": `es${index}` }] }];
    const create = () =>
      tenant.post(L2, l2Body(l2Service(`s${index}`, { nodes: [l2Node("pe", "192.0.2.1", { accesses })] })));
    const remove = () => tenant.delete(`${SEGMENTS}/ethernet-segment=es${index}`);
    return statusesOf(await Promise.all(index % 2 ? [create(), remove()] : [remove(), create()])).join();
  });
  expect(outcomes.filter((outcome) => outcome !== "201,409" && outcome !== "204,409")).toEqual([]);
});

test("a node that is added while its service's profile is removed never dangles", async () => {
  const tenant = await server.tenant();
  const outcomes = await inParallel(15, async (index) => {
    const service = `${L2}/vpn-service=s${index}`;
    await tenant.ok("POST", L2, l2Body(l2Service(`s${index}`)));
    const add = tenant.post(`${service}/vpn-nodes`, { "ietf-l2vpn-ntw:vpn-node": [l2Node("pe", "192.0.2.1")] });
    return statusesOf(await Promise.all([add, tenant.delete(`${service}/global-parameters-profiles`)])).join();
  });
  expect(outcomes.filter((outcome) => outcome !== "201,409" && outcome !== "204,409")).toEqual([]);
});

test("a write whose batch landed although D1 reported an error is acknowledged, and happens once", async () => {
  const tenant = await server.tenant();
  await server.faults({ after: 1 });
  const response = await tenant.post(L2, l2Body(l2Service("gold", { profile: { "rd-auto": AUTO } })));
  const { after } = await server.faults({});
  expect([response.status, after]).toEqual([201, 1]);
  expect(response.headers.get("etag")).toBe((await tenant.get(GOLD)).headers.get("etag"));
  expect((await tenant.list("/v1/events")).map(({ type }) => type)).toEqual(["l2vpn.created"]);
});
