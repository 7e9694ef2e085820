// The modules' NACM marks (RFC 8341), which keep provider profiles and key strings from a writer.
import { describe, expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { l2Body, l2Document, l2Service } from "../support/intents.js";
import { keyChain, keyChainDocument } from "../support/keys.js";
import { KEY_CHAINS } from "../support/paths.js";
import { yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const identifiers = (id) => ({ "valid-provider-identifiers": { "qos-profile-identifier": [{ id }] } });
const QOS = "valid-provider-identifiers/qos-profile-identifier=one";

/** Each marked node of the served modules: a document that sets it, the intent that holds it, and its way down. */
const MARKED = [
  ...["l2vpn", "l3vpn"].map((kind) => ({
    document: (id) => ({ [`ietf-${kind}-ntw:${kind}-ntw`]: { "vpn-profiles": identifiers(id) } }),
    path: `/ietf-${kind}-ntw:${kind}-ntw/vpn-profiles/${QOS}`,
  })),
  {
    document: (id) => ({ "ietf-ac-svc:specific-provisioning-profiles": identifiers(id) }),
    path: `/ietf-ac-svc:specific-provisioning-profiles/${QOS}`,
  },
  {
    document: (id) => ({ "ietf-ac-svc:service-provisioning-profiles": { "service-profile-identifier": [{ id }] } }),
    path: "/ietf-ac-svc:service-provisioning-profiles/service-profile-identifier=one",
  },
  {
    document: (id) => ({
      "ietf-network:networks": {
        network: [{ "network-id": "core", "ietf-ac-ntw:specific-provisioning-profiles": identifiers(id) }],
      },
    }),
    path: `/ietf-network:networks/network=core/ietf-ac-ntw:specific-provisioning-profiles/${QOS}`,
  },
  {
    document: (id) => keyChainDocument(keyChain("chain", id)),
    path: `${KEY_CHAINS}/key-chain=chain/key=1/key-string/keystring`,
    intent: `${KEY_CHAINS}/key-chain=chain`,
  },
];

describe.each(MARKED)("$path", ({ document, path, intent = path }) => {
  const steps = path.split("/");
  const [top, ...below] = steps.slice(1).map((_, index) => steps.slice(0, index + 2).join("/"));
  const data = (id) => ({ "ietf-restconf:data": document(id) });

  test("is not created, changed or deleted by a writer, by any way", async () => {
    const owner = await server.tenant();
    const writer = await owner.as("writer");
    await owner.ok("POST", L2, l2Body(l2Service("first")));
    const denials = [await writer.patch("", data("one")), await writer.patch("?dry-run=true", data("one"))];
    await owner.load(document("one"));
    const stored = await owner.ok("GET", "");

    for (const ancestor of [top, ...below]) denials.push(await writer.delete(ancestor));
    denials.push(
      await writer.patch(top, document("two")),
      await writer.put(top, document("two")),
      await writer.put("", { "ietf-restconf:data": l2Document(l2Service("first")) }),
      await yangPatch(writer, [
        { operation: "create", target: `${L2}/vpn-service=b`, value: l2Body(l2Service("b")) },
        { operation: "remove", target: top },
      ]),
      await yangPatch(writer, [{ operation: "merge", target: top, value: document("two") }]),
      await writer.post("/v1/intents/rollback", { path: intent, sequence: 1 }),
    );
    for (const [index, { status, text }] of denials.entries())
      expect([index, status, text]).toEqual([index, 403, expect.stringContaining("access-denied")]);
    expect(await owner.ok("GET", "")).toEqual(stored);

    const { sequence } = await owner.ok("GET", "/v1/tenant");
    await owner.ok("DELETE", intent);
    expect((await writer.post("/v1/intents/rollback", { path: intent, sequence })).status).toBe(403);
    expect((await owner.post("/v1/intents/rollback", { path: intent, sequence })).status).toBe(200);
  });

  test("may pass unchanged through a writer's PUT of the whole datastore", async () => {
    const owner = await server.tenant();
    const writer = await owner.as("writer");
    await owner.load(document("one"));
    const read = await writer.ok("GET", "?content=config");
    read["ietf-restconf:data"]["ietf-bearer-svc:bearers"] = { bearer: [{ name: "new" }] };
    expect((await writer.put("", read)).status).toBe(204);
    expect(await owner.ok("GET", "?content=config")).toEqual(read);
  });
});

test("a writer changes what lies beside a key string", async () => {
  const owner = await server.tenant();
  const writer = await owner.as("writer");
  await owner.load(keyChainDocument(keyChain("chain", "kept")));
  await writer.load(keyChainDocument({ name: "chain", description: "Edge" }, keyChain("empty")));
  expect(await owner.ok("GET", KEY_CHAINS)).toMatchObject(
    keyChainDocument({ ...keyChain("chain", "kept"), description: "Edge" }, keyChain("empty")),
  );
});
