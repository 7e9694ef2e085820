import { join } from "node:path";
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { AUTO, l2Body, l2Document, l2Node, l2Service } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { freePort } from "../support/process.js";
import { example, useServer } from "../support/server.js";
import { ROOT, run, scratch } from "./command.js";

const server = useServer();
const [pe1, pe2] = [l2Node("pe1", "192.0.2.1"), l2Node("pe2", "192.0.2.2")];
const gold = (mtu, nodes) => l2Service("gold", { profile: { "rd-auto": AUTO, "svc-mtu": mtu }, nodes });

async function setUp() {
  const tenant = await server.tenant();
  const env = { WIREBOOK_URL: server.url, WIREBOOK_TOKEN: tenant.token };
  return { tenant, file: scratch().file, wirebook: (...args) => run(args, { env }) };
}

test("apply creates, shows old and new values, and changes nothing in a dry run", async () => {
  const { tenant, file, wirebook } = await setUp();
  const created = await wirebook("apply", file("gold.json", { $schema: "x", ...l2Body(gold(1500, [pe1, pe2])) }));
  expect(created.stdout).toContain(`+ ${GOLD}\n+     vpn-id: gold\n`);
  expect(created.stdout).toContain("Assigned 0:64500:1 from the pool default-rd");
  expect(created.code).toBe(0);

  const changed = file("gold.json", l2Body(gold(9000, [pe1])));
  expect((await wirebook("apply", changed, "--dry-run")).stdout.split("\n")).toEqual([
    `~ ${GOLD}`,
    "-     vpn-nodes/vpn-node=pe2",
    "~     global-parameters-profiles/global-parameters-profile=main/svc-mtu: 1500 -> 9000",
    "Dry run: 2 changes, not applied.",
    "",
  ]);
  expect(await tenant.ok("GET", `${GOLD}?content=config`)).toEqual(l2Body(gold(1500, [pe1, pe2])));

  await wirebook("apply", changed, "--merge");
  expect(await tenant.ok("GET", `${GOLD}?content=config`)).toEqual(l2Body(gold(9000, [pe1, pe2])));
  const replaced = JSON.parse((await wirebook("apply", changed, "--json")).stdout);
  expect(replaced).toMatchObject({ applied: true, changes: [{ operation: "delete" }], allocations: [] });
  expect(await tenant.ok("GET", `${GOLD}?content=config`)).toEqual(l2Body(gold(9000, [pe1])));
  expect((await wirebook("apply", changed)).stdout).toBe("No changes.\n");
});

test("intents that the file does not mention stay, also within a network", async () => {
  const { tenant, wirebook } = await setUp();
  const network = {
    "network-id": "core",
    node: [{ "node-id": "192.0.2.14", "ietf-ac-ntw:ac": [{ name: "spare" }] }, { "node-id": "other" }],
  };
  await tenant.load(example("attachment-circuit"));
  await tenant.load({ "ietf-network:networks": { network: [network] }, ...l2Document(gold(1500)) });
  const before = await tenant.ok("GET", "");
  const { code, stdout } = await wirebook("apply", join(ROOT, "examples/attachment-circuit.json"));
  expect({ code, stdout }).toEqual({ code: 0, stdout: "No changes.\n" });
  expect(await tenant.ok("GET", "")).toEqual(before);

  const fresh = await setUp();
  await fresh.wirebook("apply", join(ROOT, "examples/attachment-circuit.json"));
  expect((await fresh.tenant.ok("GET", "?content=config"))["ietf-restconf:data"]).toEqual(
    example("attachment-circuit"),
  );
});

test("YAML keeps every digit, and follows aliases", async () => {
  const { tenant, file, wirebook } = await setUp();
  const yaml = `ietf-l2vpn-ntw:vpn-service:
  - vpn-id: 007
    vpn-name: 1.10
    customer-name: no
    vpn-nodes:
      vpn-node:
        - vpn-node-id: 1e3
          vpn-network-accesses:
            vpn-network-access:
              - &first
                id: a
                service: { svc-pe-to-ce-bandwidth: { pe-to-ce-bandwidth: [{ bw-type: bw-per-port, cir: 18446744073709551615, eir: 9007199254740993 }] } }
              - { <<: *first, id: b }
`;
  expect((await wirebook("apply", file("digits.yaml", yaml))).code).toBe(0);
  const { text } = await tenant.get(`${L2}/vpn-service=007`);
  for (const kept of ['"vpn-name":"1.10"', '"customer-name":"no"', '"vpn-node-id":"1e3"']) expect(text).toContain(kept);
  expect(text.match(/"cir":"18446744073709551615","eir":"9007199254740993"/g)).toHaveLength(2);
});

test.each(["json", "yaml", "xml"])("what get prints as %s can be applied elsewhere", async (format) => {
  const [from, to] = [await setUp(), await setUp()];
  const service = {
    ...gold(1500, [pe1]),
    "vpn-id": "a/b, c",
    "vpn-name": "1:10:20",
    "vpn-description": '<"é"> & #\nmore',
  };
  await from.tenant.load(l2Document(service));
  const { stdout } = await from.wirebook("get", "a/b, c", "--format", format);
  expect(stdout).toContain("0:64500:1");
  expect((await to.wirebook("apply", to.file(`service.${format}`, stdout))).code).toBe(0);
  expect(await to.tenant.ok("GET", `${L2}/vpn-service?content=config`)).toEqual(l2Body(service));
});

test("--at puts a part into a service that exists", async () => {
  const { tenant, file, wirebook } = await setUp();
  const part = file("node.json", { "ietf-l2vpn-ntw:vpn-node": [pe2] });
  expect((await wirebook("apply", part, "--at", GOLD)).code).toBe(1);
  await tenant.load(l2Document(gold(1500, [pe1])));
  expect((await wirebook("apply", part, "--at", GOLD)).code).toBe(0);
  expect(await tenant.ok("GET", `${GOLD}?content=config`)).toEqual(l2Body(gold(1500, [pe1, pe2])));
});

test("a diff shows no key material, and no control character", async () => {
  const { file, wirebook } = await setUp();
  const apply = async (keystring) => {
    const key = { "key-id": "1", "crypto-algorithm": "md5", "key-string": { keystring } };
    const chain = { name: "bgp", description: "a\u009b2J", key: [key] };
    return (await wirebook("apply", file("keys.json", { "ietf-key-chain:key-chain": [chain] }))).stdout;
  };
  const shown = (await apply("hunter2")) + (await apply("hunter3"));
  expect(shown).toContain("keystring: (secret)");
  expect(shown).not.toMatch(/hunter|\u009b/);
});

test("a refusal exits with 1, names the cause and applies no part of the file", async () => {
  const { tenant, file, wirebook } = await setUp();
  const holding = (id) => l2Service(id, { profile: { rd: "0:64500:7" }, nodes: [pe1] });
  await tenant.load(l2Document(holding("first")));
  const { code, stdout, stderr } = await wirebook("apply", file("two.json", l2Document(gold(1500), holding("second"))));
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toMatch(/^error: .*0:64500:7.*first/);
  expect((await tenant.get(GOLD)).status).toBe(404);

  const broken = await wirebook("apply", "--json", file("broken.json", l2Body(gold("large"))));
  expect([broken.code, JSON.parse(broken.stdout).errors[0].tag]).toEqual([1, "invalid-value"]);
});

test("get lists the intents, and reads by path", async () => {
  const { tenant, wirebook } = await setUp();
  await tenant.load(l2Document(gold(1500, [pe1])));
  expect((await wirebook("get")).stdout).toMatch(/^KIND .*\nl2vpn +gold +op-unknown +pending +unknown\n$/);
  expect(JSON.parse((await wirebook("get", GOLD, "--config")).stdout)).toEqual(l2Body(gold(1500, [pe1])));
  expect(JSON.parse((await wirebook("get", "/v1/tenant")).stdout).id).toBe(tenant.id);
  expect((await wirebook("get", "gol")).code).toBe(1);
});

test("a wrong token exits with 1, and a server that is away with 3", async () => {
  expect((await run(["get", "--url", server.url, "--token", "wrong"])).code).toBe(1);
  const away = await run(["get", "--url", `http://127.0.0.1:${await freePort()}`, "--token", "any"]);
  expect(away).toMatchObject({ code: 3, stderr: expect.stringContaining("ECONNREFUSED") });
});
