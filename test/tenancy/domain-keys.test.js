// A domain's token has the keys of what its PEs use, from its snapshot and events alone.
import { expect, test } from "vitest";
import { requestDocument } from "../support/circuits.js";
import { AUTO, common, l3Node, l3Service, PE1, PE2 } from "../support/intents.js";
import { keyChain, keyChainDocument } from "../support/keys.js";
import { BLUE } from "../support/paths.js";
import { eventsOf, lastSequence, putL3 } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();

const routing = (chain) => ({
  "routing-protocols": {
    "routing-protocol": [
      {
        id: "ce",
        type: common("bgp-routing"),
        bgp: { "peer-as": 64510, authentication: { enable: true, "keying-material": { "md5-keychain": chain } } },
      },
    ],
  },
});

const ospf = (chain) => ({
  "routing-protocols": {
    "routing-protocol": [
      {
        id: "ce",
        type: common("ospf-routing"),
        ospf: { "area-id": "0.0.0.0", authentication: { enabled: true, "keying-material": { "key-chain": chain } } },
      },
    ],
  },
});

const blue = (neId, access) =>
  l3Service("blue", {
    profile: { "rd-auto": AUTO },
    nodes: [l3Node("n", neId, { accesses: [{ id: "a", ...access }] })],
  });

const withChains = () => server.tenantWith(keyChainDocument(keyChain("one", "secret-1"), keyChain("two", "secret-2")));

/** Gives a function that takes the new events, compares what it then holds with a snapshot, and tells what it has. */
async function follower(owner, element) {
  const client = await owner.as("controller", { elements: [element] });
  const snapshot = async () =>
    new Map((await client.list("/v1/snapshot?include-secrets=true")).map(({ path, intent }) => [path, intent]));
  const held = await snapshot();
  let after = await lastSequence(owner);
  return async () => {
    const events = await eventsOf(client, `include-secrets=true&after=${after}`);
    for (const { type, data } of events) {
      if (type.endsWith(".deleted") || data["leaves-domain"]) held.delete(data.path);
      else held.set(data.path, data.intent);
      after = data.sequence;
    }
    expect(held).toEqual(await snapshot());
    return {
      heard: events.map(({ data }) => data.path.split("=").at(-1)),
      keys: JSON.stringify([...held.values()]).match(/secret-\d/g) ?? [],
    };
  };
}

test("keys come before the node that starts to use them, and go after the one that stops", async () => {
  const owner = await withChains();
  const [east, west] = [await follower(owner, PE1), await follower(owner, PE2)];
  await putL3(owner, blue(PE1, routing("one")));
  expect(await east()).toEqual({ heard: ["one", "blue"], keys: ["secret-1"] });
  await putL3(owner, blue(PE1, routing("two")));
  expect(await east()).toEqual({ heard: ["two", "blue", "one"], keys: ["secret-2"] });
  expect(await west()).toEqual({ heard: [], keys: [] });
  await putL3(owner, blue(PE2, routing("two")));
  expect(await east()).toEqual({ heard: ["blue", "two"], keys: [] });
  expect(await west()).toEqual({ heard: ["two", "blue"], keys: ["secret-2"] });
  await owner.ok("DELETE", BLUE);
  expect(await west()).toEqual({ heard: ["blue", "two"], keys: [] });

  const typesFor = async (client, query) => (await eventsOf(client, `after=2&${query}`)).map(({ type }) => type);
  expect(await typesFor(owner, "include-secrets=true")).not.toContain("profile.updated");
  expect(await typesFor(await owner.as("controller", { elements: [PE1] }), "")).not.toContain("profile.updated");
});

test("they come through a circuit and its profile, also when only the profile names another chain", async () => {
  const owner = await withChains();
  const request = (chain) =>
    requestDocument([{ name: "ac", "group-profile-ref": ["group"] }], [{ name: "group", ...ospf(chain) }]);
  await owner.load(request("one"));
  const [east, west] = [await follower(owner, PE1), await follower(owner, PE2)];
  await putL3(owner, blue(PE1, { "ietf-ac-glue:ac-svc-ref": "ac" }));
  expect(await east()).toEqual({ heard: ["one", "blue"], keys: ["secret-1"] });
  await owner.load(request("two"));
  expect([(await east()).keys, (await west()).keys]).toEqual([["secret-2"], []]);
  await owner.ok("DELETE", BLUE);
  expect((await east()).keys).toEqual([]);
});

test("a tenant with no domain's token has no such events", async () => {
  const owner = await withChains();
  await putL3(owner, blue(PE1, routing("one")));
  expect(await lastSequence(owner)).toBe(3);
});
