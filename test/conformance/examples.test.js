import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { L2, STRICT } from "../support/client.js";
import { wrapped } from "../support/intents.js";
import { spawnServer } from "../support/process.js";
import { startReceiver } from "../support/receiver.js";
import { configOf } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { comparable, libyang, libyangEach, sharedExample, VALID_EXAMPLES } from "./libyang.js";
import { statusesFor, tryChange, verdictOn } from "./writes.js";

const server = useServer();

describe.each(VALID_EXAMPLES)("%s", (name) => {
  const document = sharedExample(`valid/${name}`);
  const mutants = sharedExample("mutants").filter(({ base }) => base === name);

  function mutated({ op, path, value }) {
    const copy = structuredClone(document);
    const holder = path.slice(0, -1).reduce((inner, step) => inner[step], copy);
    if (op === "set") holder[path.at(-1)] = value;
    else if (Array.isArray(holder)) holder.splice(path.at(-1), 1);
    else delete holder[path.at(-1)];
    return copy;
  }

  test("is stored, reads back as libyang prints it, and libyang accepts what is returned", async () => {
    const tenant = await server.tenant();
    await tenant.ok("PATCH", "", wrapped(document), STRICT);
    const config = await configOf(tenant);
    expect(comparable(config)).toEqual(comparable(JSON.parse(libyangEach([document])[0].output)));
    expect(libyang(config).errors).toEqual([]);

    const everything = (await tenant.ok("GET", ""))["ietf-restconf:data"];
    const served = Object.fromEntries(Object.keys(config).map((member) => [member, everything[member]]));
    expect(libyang(served, { state: true }).errors).toEqual([]);
  });

  test("POST /v1/validate and a write agree with libyang on each mutant", async () => {
    const tenant = await server.tenant();
    await tenant.load(document);
    const stored = await configOf(tenant);
    for (const mutant of mutants) {
      const label = JSON.stringify(mutant).slice(0, 500);
      const verdict = await verdictOn(tenant, mutated(mutant));
      expect.soft(verdict.yang.length === 0, `${label} ${verdict.yang[0]?.message}`).toBe(mutant.valid);

      const { status, text } = await tryChange(tenant, document, mutated(mutant));
      expect.soft(statusesFor(mutant.valid, verdict), `${label} ${text}`).toContain(status);
    }
    expect(comparable(await configOf(tenant))).toEqual(comparable(stored));
  });
});

test("libyang accepts the project's own examples", () => {
  const names = [
    "attachment-circuit",
    "l3vpn",
    "mpls-evpn",
    "pbb-evpn",
    "snooping",
    "vpls",
    "vpws",
    "vpws-evpn",
    "vxlan-evpn",
  ];
  const documents = names.map(example).map((document) => document["ietf-restconf:data"] ?? document);
  expect(libyangEach(documents).flatMap(({ errors }) => errors)).toEqual([]);
});

test("RFC 9291's VPWS gets an RD, reaches a signed webhook, and survives a kill", async () => {
  const own = await spawnServer();
  const tenant = await own.tenant();
  const receiver = await startReceiver();
  const { secret } = await tenant.ok("POST", "/v1/webhooks", { url: receiver.url, events: ["l2vpn.*"] });
  const document = sharedExample("valid/l2-ldp-vpws");
  const path = `${L2}/vpn-service=${document["ietf-l2vpn-ntw:l2vpn-ntw"]["vpn-services"]["vpn-service"][0]["vpn-id"]}`;
  const rdsIn = (service) => JSON.stringify(service).match(/(?<="auto-assigned-rd":")[^"]+/g);

  await tenant.load(document);

  await receiver.events(1);
  const [{ text, headers }] = receiver.deliveries;
  const { type, data } = new Webhook(secret).verify(text, headers);
  expect([type, data.path]).toEqual(["l2vpn.created", path]);
  expect(rdsIn(data.intent)).toEqual([expect.stringMatching(/^0:64500:\d+$/)]);

  await own.kill();
  await own.start();
  expect(comparable(await configOf(tenant))).toEqual(comparable(JSON.parse(libyangEach([document])[0].output)));
  expect(rdsIn(await tenant.ok("GET", path))).toEqual(rdsIn(data.intent));
});
