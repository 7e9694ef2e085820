import { expect, test } from "vitest";
import { leaves, stored, warnedOf, warningsOf } from "../support/answers.js";
import {
  AUTO,
  bgpService,
  fromPool,
  l2Access,
  l2Document,
  PE1,
  pe,
  qinq,
  RT_AUTO,
  targets,
  wrapped,
} from "../support/intents.js";
import { putPes } from "../support/network.js";
import { l2Path, nodePath } from "../support/paths.js";
import { addPool, range, reserve } from "../support/pools.js";
import { useServer } from "../support/server.js";
import { BANK, domain, open, order, put, report, service, site, syncOf, valuesOf } from "./support.js";

const server = useServer();
const reported = (settings) => server.tenant({ teardown: "reported", ...settings });
const listing = (rt, type) => ({ "rd-auto": AUTO, "vpn-target": targets(rt, type) });
const rollBack = (tenant, sequence) => tenant.ok("POST", "/v1/intents/rollback", { path: BANK, sequence });

test("no kind of automatic value is drawn while it is held back", async () => {
  const tenant = await reported();
  const vsis = { "vpws-service-instance": { "local-vsi-auto": AUTO, "remote-vsi-auto": AUTO } };
  async function draw(id, vlan) {
    const ends = [1, 2].map((number) => pe(number, [l2Access("a", "ge1", vlan, vsis)]));
    const identifiers = { "wirebook-allocation:evi-auto": AUTO };
    const line = bgpService(id, "vpws-evpn", ends, { profile: { "rd-auto-suffix": AUTO, ...RT_AUTO }, ...identifiers });
    const lan = bgpService(`${id}-lan`, "vxlan-evpn", [site(3, vlan)], { "wirebook-allocation:vni-auto": AUTO });
    await tenant.load(l2Document(line, lan));
    const data = await tenant.ok("GET", "");
    await tenant.ok("DELETE", "/ietf-l2vpn-ntw:l2vpn-ntw");
    const names = [
      "auto-assigned-rd-suffix",
      "auto-assigned-rt",
      "auto-local-vsi",
      "auto-assigned-evi",
      "auto-assigned-vni",
    ];
    expect(names.filter((name) => leaves(data, name).length === 0)).toEqual([]);
    return new Set(names.flatMap((name) => leaves(data, name).map((value) => `${name} ${value}`)));
  }
  const first = await draw("bank", 10);
  expect((await draw("shop", 20)).intersection(first)).toEqual(new Set());
  for (const { path } of await open(tenant)) await report(tenant, path, "removed");
  expect(await draw("cafe", 30)).toEqual(first);
});

test("a VLAN that is held back is not free on its port, and is reserved only by name", async () => {
  const tenant = await reported();
  await putPes(tenant, { lisbon: { "router-id": PE1, ports: [{ name: "ge1", vlans: "10-19" }] } });
  await addPool(tenant, "p", "vlan", range(10, 11));
  await order(tenant, "bank", [site(1)]);
  await tenant.ok("DELETE", BANK);
  const scope = "lisbon/ge1";
  expect((await tenant.list("/v1/ports"))[0]["free-vlans"]).toBe("11-19");
  expect(await tenant.list("/v1/allocations?pool=p")).toMatchObject([{ type: "teardown", holder: BANK, value: "10" }]);
  expect((await reserve(tenant, "p", "first", { scope })).body.value).toBe("11");
  expect((await reserve(tenant, "p", "second", { scope })).text).toContain("held back by open removals");
  const named = await reserve(tenant, "p", "second", { scope, value: 10 });
  expect([named.status, warnedOf(named)]).toEqual([201, ["held-back"]]);
  expect((await reserve(tenant, "p", "third", { scope })).text).not.toContain("held back");
});

test("a value that is written by hand gets a warning, or is refused if the tenant says so", async () => {
  const tenant = await reported();
  const { rt } = await order(tenant, "bank");
  await tenant.ok("DELETE", BANK);
  const shop = service("shop", [site(1)], listing(rt));
  await tenant.ok("PATCH", "/v1/tenant", { refuse: ["held-back"] });
  expect((await put(tenant, shop)).status).toBe(400);
  expect((await reserve(tenant, "default-route-target", "someone", { value: rt })).status).toBe(409);
  await tenant.ok("PATCH", "/v1/tenant", { refuse: [] });

  const tried = (await put(tenant, shop, "?dry-run=true")).body.warnings;
  expect(tried).toEqual(
    [rt, "10"].map((value) => ({
      rule: "held-back",
      path: expect.stringContaining("=shop/"),
      message: expect.stringMatching(`^${value} is held back.*=bank`),
    })),
  );
  expect(warningsOf(await stored(put(tenant, shop)))).toEqual(tried);
  expect(await tenant.list("/v1/warnings")).toMatchObject(tried);
  expect(warnedOf(await stored(put(tenant, service("cafe", [site(3)], listing(rt, "import")))))).toContain("held-back");
  await report(tenant, BANK, "removed");
  expect((await tenant.list("/v1/warnings")).map(({ rule }) => rule)).not.toContain("held-back");
});

test("only the same QinQ pair gets the warning", async () => {
  const tenant = await reported();
  const paired = (id, inner) => service(id, [pe(1, [l2Access("a", "ge1", 0, { connection: qinq(inner) })])]);
  await stored(put(tenant, paired("bank", 5)));
  await tenant.ok("DELETE", BANK);
  expect(warnedOf(await stored(put(tenant, paired("shop", 6))))).toEqual([]);
  expect(warnedOf(await stored(put(tenant, paired("cafe", 5))))).toEqual(["held-back"]);
});

test("a value with two open removals is free when both are done", async () => {
  const tenant = await reported();
  const { rt } = await order(tenant, "bank");
  await tenant.ok("DELETE", BANK);
  await order(tenant, "shop", [site(3)], listing(rt));
  await tenant.ok("DELETE", l2Path("shop"));
  await report(tenant, BANK, "removed");
  expect((await order(tenant, "cafe", [site(4)])).rt).not.toBe(rt);
  await report(tenant, l2Path("shop"), "removed");
  expect((await order(tenant, "bar", [site(5)])).rt).toBe(rt);
});

test("a service that is created again under its id draws anew, and is pending until the old one is gone", async () => {
  const tenant = await reported();
  const old = await order(tenant, "bank");
  await tenant.ok("DELETE", BANK);
  expect((await order(tenant, "bank", [site(1, 20)])).rt).not.toBe(old.rt);
  await report(tenant, BANK, "op-up");
  expect(await syncOf(tenant)).toBe("pending");
  expect(await report(tenant, BANK, "removed", { sequence: 2 })).toBe(204);
  expect(await syncOf(tenant)).toBe("applied");
});

test.for([BANK, nodePath(BANK, "pe2")])("a rollback takes back what went with %s", async (path) => {
  const tenant = await reported({ refuse: ["held-back"] });
  const bank = await order(tenant, "bank");
  await tenant.ok("DELETE", path);
  await order(tenant, "shop", [site(3)]);
  expect((await rollBack(tenant, 1)).warnings).toEqual([]);
  expect([await valuesOf(tenant, "bank"), await open(tenant)]).toEqual([bank, []]);
});

test("a rollback that puts back only a part leaves the removal open", async () => {
  const tenant = await reported();
  const bank = await order(tenant, "bank", [site(1)]);
  await order(tenant, "bank");
  await tenant.ok("DELETE", BANK);
  await rollBack(tenant, 1);
  expect([await valuesOf(tenant, "bank"), (await open(tenant)).length]).toEqual([bank, 1]);
});

test("a value that a commit frees goes to another service in it only if no domain has to remove it", async () => {
  for (const [elements, status] of [
    [[PE1], 409],
    [["elsewhere"], 204],
  ]) {
    const tenant = await server.tenant();
    await addPool(tenant, "p", "rd", range("0:1:1", "0:1:1"));
    (await domain(tenant, elements)).stall();
    await order(tenant, "bank", [site(1)], fromPool("p"));
    const swapped = await tenant.put("", wrapped(l2Document(service("shop", [site(1, 20)], fromPool("p")))));
    expect([swapped.status, swapped.text.includes("held back by open removals")]).toEqual([status, status === 409]);
  }
});

test("a VLAN that a commit hands from one service to another gets the warning", async () => {
  const tenant = await reported();
  await order(tenant, "bank", [site(1)]);
  expect(warnedOf(await stored(tenant.put("", wrapped(l2Document(service("shop", [site(1)]))))))).toEqual([
    "held-back",
  ]);
});
