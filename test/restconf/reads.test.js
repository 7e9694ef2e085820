import { beforeAll, describe, expect, test } from "vitest";
import { expectRefusal } from "../support/answers.js";
import { L2, SEGMENTS, STRICT } from "../support/client.js";
import { AUTO, l2Body, l2Node, l2Service } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { ACCESS, below, GET_XML, gold, l2, namespace, PE1, PROFILE, readXml, withGold } from "./support.js";

const server = useServer();
const members = { "vpn-name": "Gold", profile: { "rd-auto": AUTO, multicast: { enabled: false } } };
const ASSIGNED = `${PROFILE}/rd-auto/auto-assigned-rd`;
const LIBRARY = "/ietf-yang-library:yang-library";
let tenant;
beforeAll(async () => {
  tenant = await withGold(server, members);
});

describe("discovery", () => {
  test("host-meta names the root without a token", async () => {
    const response = await fetch(`${server.url}/.well-known/host-meta`);
    const { attributes } = below(readXml(await response.text()), "Link");
    expect(response.headers.get("content-type")).toBe("application/xrd+xml");
    expect([attributes.rel.value, attributes.href.value]).toEqual(["restconf", "/restconf"]);
  });

  test.each([
    ["/restconf", { "ietf-restconf:restconf": { data: {}, operations: {}, "yang-library-version": "2019-01-04" } }],
    ["/restconf/yang-library-version", { "ietf-restconf:yang-library-version": "2019-01-04" }],
    ["/restconf/operations", { "ietf-restconf:operations": {} }],
  ])("%s", async (path, body) => {
    expect(await tenant.ok("GET", path)).toEqual(body);
    const { name, uri } = readXml((await tenant.get(path, GET_XML)).text);
    expect([name, uri]).toEqual([path.split("/").at(-1), namespace("ietf-restconf")]);
    expectRefusal(await tenant.post(path, {}), 405, "operation-not-supported");
  });

  test("both forms of the library list the same modules, and each top node's module is implemented", async () => {
    const [set] = (await valueAt(tenant, LIBRARY))["module-set"];
    const { module: old } = await valueAt(tenant, "/ietf-yang-library:modules-state");
    const names = (modules) => modules.map(({ name, revision }) => `${name}@${revision}`).sort();
    const typed = (type) => old.filter((module) => module["conformance-type"] === type);
    expect(names(set.module)).toEqual(names(typed("implement")));
    expect(names(set["import-only-module"])).toEqual(names(typed("import")));
    expect(names(set.module)).toEqual(
      expect.arrayContaining(["ietf-l2vpn-ntw@2022-09-20", "ietf-l3vpn-ntw@2022-02-14"]),
    );
    expect(names(set.module).join()).not.toMatch(/ietf-l2vpn@|ietf-l2vpn-svc|ietf-network-topology/);
  });

  test("Wirebook's own modules can be downloaded", async () => {
    const own = (await valueAt(tenant, `${LIBRARY}/module-set=wirebook/module`)).filter(({ location }) => location);
    expect(own.map(({ name }) => name).sort()).toEqual(["wirebook-allocation", "wirebook-snooping"]);
    for (const { name, location } of own) expect(await (await fetch(location[0])).text()).toContain(`module ${name} {`);
  });

  test("capabilities", async () => {
    expect(await valueAt(tenant, "/ietf-restconf-monitoring:restconf-state/capabilities")).toEqual({
      capability: [
        "defaults:1.0?basic-mode=explicit",
        "depth:1.0",
        "fields:1.0",
        "with-defaults:1.0",
        "yang-patch:1.0",
      ].map((name) => `urn:ietf:params:restconf:capability:${name}`),
    });
  });

  test("the root holds the library only where fields names it", async () => {
    expect(Object.keys(await valueAt(tenant, ""))).toEqual(["ietf-l2vpn-ntw:l2vpn-ntw"]);
    const data = await valueAt(tenant, "?fields=ietf-yang-library:modules-state/module(name;revision)");
    expect(Object.keys(data)).toEqual(["ietf-yang-library:modules-state"]);
    expect(data["ietf-yang-library:modules-state"].module).toContainEqual({
      name: "ietf-network",
      revision: "2018-02-26",
    });
  });
});

describe("paths", () => {
  test.each([
    `${"/ietf-network:networks/network[network-id='a b']/node[node-id=\"x\"]: ".repeat(3)}`.slice(0, 155),
    "",
    " ",
    "..",
    "a,b",
    "50% +&?#;\\",
    "Zürich 東京 🛰",
    "line\nbreak\r\ttab",
    "<b>&amp;]]>",
    "__proto__",
  ])("the key %j", async (key) => {
    const own = await server.tenant();
    const service = l2Service(key, { nodes: [l2Node(key, "192.0.2.1", { accesses: [{ id: key }] })] });
    const { status, headers } = await own.post(L2, l2Body(service));
    const path = `${L2}/vpn-service=${encodeURIComponent(key)}`;
    const access = `${path}/vpn-nodes/vpn-node=${encodeURIComponent(key)}/vpn-network-accesses/vpn-network-access=${encodeURIComponent(key)}`;
    expect(status).toBe(201);
    expect(headers.get("location")).toMatch(/vpn-service=[\w.~%-]*$/);
    expect(await own.ok("GET", headers.get("location").slice(server.url.length))).toEqual(l2Body(service));
    expect(await valueAt(own, access)).toEqual([{ id: key }]);
    expect(below(readXml((await own.get(access, GET_XML)).text), "id").text).toBe(key);
    expect(await valueAt(own, `${L2}/vpn-service?limit=1`)).toEqual([service]);
    expect((await own.delete(path)).status).toBe(204);
    expectRefusal(await own.get(path), 404, "invalid-value");
  });

  test("keys are split before they are decoded, and compared in canonical form", async () => {
    const own = await server.tenant();
    const member = { "ne-id": "a,b", "interface-id": "" };
    await own.ok("POST", SEGMENTS, { "ietf-ethernet-segment:ethernet-segment": [{ name: "es", member: [member] }] });
    expect(await valueAt(own, `${SEGMENTS}/ethernet-segment=%65s/member=a%2Cb,`)).toEqual([member]);
    const sets = "/ietf-routing-policy:routing-policy/defined-sets/neighbor-sets";
    await own.ok("POST", sets, { "ietf-routing-policy:neighbor-set": [{ name: "n", address: ["2001:db8::a"] }] });
    expect((await own.get(`${sets}/neighbor-set=n/address=2001%3ADB8%3A0%3A0%3A0%3A0%3A0%3AA`, STRICT)).body).toEqual({
      "ietf-routing-policy:address": ["2001:db8::a"],
    });
  });

  test.each([
    [`${GOLD},silver`, "invalid-value", "takes 1 key"],
    [`${SEGMENTS}/ethernet-segment=es/member=one`, "invalid-value", "takes 2 key"],
    [`${L2}=x`, "invalid-value", "takes no key"],
    [`${L2}/vpn-service/vpn-nodes`, "invalid-value", "vpn-service=KEY"],
    [`${PROFILE}/vpn-target=many`, "invalid-value", "0..255"],
    [`${GOLD}%E0`, "invalid-value", "percent-encoded"],
    [`${GOLD}/vpn-nods`, "unknown-element", 'Did you mean "vpn-nodes"'],
    ["/example:nothing", "unknown-element", "example:nothing"],
  ])("%s is a 400", async (path, tag, message) => expectRefusal(await tenant.get(path), 400, tag, message));

  test.each([
    `${L2}/vpn-service=lead`,
    `${L2}/vpn-service=lead/vpn-nodes`,
    `${L2}/vpn-service=lead/vpn-nodes/vpn-node`,
    `${GOLD}/customer-name`,
  ])("%s is absent", async (path) => expectRefusal(await tenant.get(path), 404, "invalid-value"));

  test("a node from an augmenting module carries that module's name", async () => {
    const own = await withGold(server, { profile: { "wirebook-allocation:rt-auto": AUTO } });
    expect(await own.ok("GET", `${PROFILE}/wirebook-allocation:rt-auto/auto`)).toEqual({
      "wirebook-allocation:auto": [null],
    });
    expectRefusal(await own.get(`${PROFILE}/rt-auto`, STRICT), 400, "unknown-element", "wirebook-allocation:rt-auto");
  });
});

describe("GET", () => {
  test("is rooted at its target", async () => {
    expect(await tenant.ok("GET", `${GOLD}?content=config`)).toEqual(l2Body(gold(members)));
    expect(await tenant.ok("GET", `${GOLD}/vpn-nodes`)).toEqual(l2("vpn-nodes", gold()["vpn-nodes"]));
    expect(await tenant.ok("GET", `${GOLD}/vpn-nodes/vpn-node`)).toEqual(
      l2("vpn-node", gold()["vpn-nodes"]["vpn-node"]),
    );
    expect(await tenant.ok("GET", ACCESS)).toEqual(l2("vpn-network-access", [{ id: "a" }]));
    expect(await tenant.ok("GET", `${PE1}/ne-id`)).toEqual(l2("ne-id", "192.0.2.1"));
  });

  test("an empty non-presence container is an empty object, and a presence container is absent", async () => {
    const own = await server.tenant();
    expect(await own.ok("GET", "")).toEqual({ "ietf-restconf:data": {} });
    expect(await own.ok("GET", L2)).toEqual(l2("vpn-services", {}));
    expect(await own.ok("GET", `${L2}/vpn-service`)).toEqual(l2("vpn-service", []));
    expect(await tenant.ok("GET", `${ACCESS}/service/qos`)).toEqual(l2("qos", {}));
    await own.load({ "ietf-network:networks": { network: [{ "network-id": "n" }] } });
    expectRefusal(
      await own.get("/ietf-network:networks/network=n/network-types/ietf-sap-ntw:sap-network"),
      404,
      "invalid-value",
    );
  });

  test("an unset leaf gives its default, where that applies", async () => {
    expect(await tenant.ok("GET", `${PE1}/role`)).toEqual(l2("role", "ietf-vpn-common:any-to-any-role"));
    const own = await withGold(server);
    const encapsulation = `${ACCESS}/connection/encapsulation`;
    expectRefusal(await own.get(`${encapsulation}/dot1q/tag-type`), 404, "invalid-value");
    expect(await valueAt(own, `${encapsulation}/dot1q?with-defaults=report-all`)).toEqual({});
    await own.ok("POST", encapsulation, l2("encap-type", "ietf-vpn-common:dot1q"));
    expect(await valueAt(own, `${encapsulation}/dot1q/tag-type`)).toBe("ietf-vpn-common:c-vlan");
  });

  test.each([GOLD, `${L2}/vpn-service=lead`, `${GOLD}/nonsense`, `${GOLD}?depth=0`, "/restconf"])(
    "HEAD %s has GET's status and headers",
    async (path) => {
      const [get, head] = [await tenant.get(path), await tenant.request("HEAD", path)];
      const shown = ({ status, headers }) => [
        status,
        ...["content-type", "content-length", "etag", "last-modified", "cache-control"].map((name) =>
          headers.get(name),
        ),
      ];
      expect([shown(head), head.text]).toEqual([shown(get), ""]);
    },
  );
});

describe("query parameters", () => {
  test("content", async () => {
    const profile = (query) => valueAt(tenant, PROFILE + query);
    expect(await profile("?content=config")).toEqual([{ "profile-id": "main", ...members.profile }]);
    expect(await profile("?content=nonconfig")).toEqual([
      { "profile-id": "main", "rd-auto": { "auto-assigned-rd": "0:64500:1" } },
    ]);
    for (const query of ["", "?content=all"])
      expect((await profile(query))[0]["rd-auto"]).toEqual({ ...AUTO, "auto-assigned-rd": "0:64500:1" });
  });

  test("depth", async () => {
    expect(await valueAt(tenant, `${L2}?depth=1`)).toEqual({});
    expect(await valueAt(tenant, `${L2}?depth=2`)).toEqual({ "vpn-service": [{ "vpn-id": "gold" }] });
    expect(await valueAt(tenant, `${GOLD}?depth=2`)).toEqual([
      {
        "vpn-id": "gold",
        "vpn-name": "Gold",
        "vpn-type": "ietf-vpn-common:vpls",
        "global-parameters-profiles": {},
        "vpn-nodes": {},
      },
    ]);
    expect(await valueAt(tenant, `${GOLD}?depth=unbounded`)).toEqual(await valueAt(tenant, GOLD));
  });

  test("fields", async () => {
    const nodes = [1, 2].map((n) => ({ "vpn-node-id": `pe${n}`, "ne-id": `192.0.2.${n}` }));
    const expected = [{ "vpn-id": "gold", "vpn-name": "Gold", "vpn-nodes": { "vpn-node": nodes } }];
    for (const fields of [
      "vpn-name;vpn-nodes/vpn-node(ne-id)",
      "vpn-nodes(vpn-node/ne-id);vpn-name",
      "vpn-name%3Bvpn-nodes%2Fvpn-node%2Fne-id",
    ])
      expect(await valueAt(tenant, `${GOLD}?fields=${fields}`)).toEqual(expected);
    expect(await valueAt(tenant, `${L2}?fields=vpn-service/vpn-id`)).toEqual({ "vpn-service": [{ "vpn-id": "gold" }] });
    expectRefusal(await tenant.get(`${GOLD}?fields=vpn-nodes(vpn-node`), 400, "invalid-value", "character 19");
    expectRefusal(await tenant.get(`${GOLD}?fields=vpn-nam`), 400, "invalid-value", "vpn-name");
  });

  test("with-defaults", async () => {
    const read = async (path, mode) => (await valueAt(tenant, `${path}?with-defaults=${mode}`))[0];
    const role = "ietf-vpn-common:any-to-any-role";
    expect((await read(PROFILE, "explicit")).multicast).toEqual({ enabled: false });
    expect(await read(PROFILE, "trim")).not.toHaveProperty("multicast");
    expect(await read(PE1, "explicit")).not.toHaveProperty("role");
    expect(await read(PE1, "report-all")).toMatchObject({ role });
    expect(await read(PE1, "report-all-tagged")).toMatchObject({
      role,
      "@role": { "ietf-netconf-with-defaults:default": true },
    });
    const { attributes } = below(
      readXml((await tenant.get(`${PE1}?with-defaults=report-all-tagged`, GET_XML)).text),
      "role",
    );
    expect(Object.values(attributes)).toContainEqual(
      expect.objectContaining({ local: "default", value: "true", uri: "urn:ietf:params:xml:ns:netconf:default:1.0" }),
    );
  });

  test.each([
    ["GET", "depth=1&depth=1", "repeated"],
    ["GET", "field=vpn-name", "Did you mean fields"],
    ["GET", "depth=65536", "1..65535"],
    ["GET", "content=", "all, config, nonconfig"],
    ["GET", "insert=first", "POST, PUT"],
    ["GET", "dry-run=true", "not with GET"],
    ["GET", "limit=5", "without keys"],
    ["DELETE", "depth=1", "not with DELETE"],
  ])("%s ?%s is refused", async (method, query, message) =>
    expectRefusal(await tenant.request(method, `${GOLD}?${query}`), 400, "invalid-value", message),
  );
});

describe("datastores", () => {
  const at = (name, path) => `/restconf/ds/ietf-datastores:${name}${path}`;

  test("only operational adds state", async () => {
    for (const name of ["running", "intended"]) {
      expect(await tenant.ok("GET", at(name, GOLD))).toEqual(l2Body(gold(members)));
      for (const path of [ASSIGNED, LIBRARY]) expectRefusal(await tenant.get(at(name, path)), 404, "invalid-value");
    }
    expect(await valueAt(tenant, at("operational", ASSIGNED))).toBe("0:64500:1");
    expectRefusal(await tenant.get(at("candidate", "")), 404, "invalid-value");
  });

  test("only running is writable", async () => {
    const own = await server.tenant();
    for (const name of ["intended", "operational"]) {
      const response = await own.post(at(name, L2), l2Body(gold()));
      expectRefusal(response, 405, "operation-not-supported");
      expect(response.headers.get("allow")).toBe("OPTIONS, HEAD, GET");
    }
    expect((await own.post(at("running", L2), l2Body(gold()))).headers.get("location")).toBe(
      server.url + at("running", GOLD),
    );
  });
});

describe("paging", () => {
  /** `between` runs after the first page. */
  async function pagesOf(own, path, between) {
    const pages = [];
    for (let next = path; next; ) {
      const { body, headers } = await own.get(next);
      pages.push(Object.values(body)[0].map((entry) => Object.values(entry)[0]));
      next = /^<(.*)>; rel="next"$/.exec(headers.get("link"))?.[1].slice(server.url.length);
      if (pages.length === 1) await between?.();
    }
    return pages;
  }

  test("a list of intents, whose keys start alike", async () => {
    const own = await server.tenant();
    for (const id of ["a-b", "a", "", "a b", "b"]) await own.ok("POST", L2, l2Body(gold({ "vpn-id": id })));
    expect(await pagesOf(own, `${L2}/vpn-service?limit=2&content=config`)).toEqual([["", "a"], ["a b", "a-b"], ["b"]]);
    expect(await pagesOf(own, `${L2}/vpn-service?limit=5`)).toHaveLength(1);
    expect((await valueAt(own, `${L2}/vpn-service?limit=1`))[0]).toEqual(gold({ "vpn-id": "" }));
    expectRefusal(await own.get(`${L2}/vpn-service?cursor=nonsense`), 400, "invalid-value", "cursor");
  });

  test.each([
    [
      "the system's order",
      `${PE1}/vpn-network-accesses`,
      "vpn-network-access",
      [
        ["a", "b"],
        ["c", "d"],
      ],
    ],
    [
      "the user's order",
      `${ACCESS}/service/qos/qos-classification-policy`,
      "rule",
      [
        ["d", "b"],
        ["c", "a"],
      ],
    ],
  ])("a list within a record, in %s, goes on after a deleted entry", async (_, parent, list, pages) => {
    const own = await withGold(server);
    await own.ok("PUT", parent, l2(parent.split("/").at(-1), { [list]: ["d", "b", "c", "a"].map((id) => ({ id })) }));
    expect(await pagesOf(own, `${parent}/${list}?limit=2`)).toEqual(pages);
    expect(await pagesOf(own, `${parent}/${list}?limit=2`, () => own.ok("DELETE", `${parent}/${list}=b`))).toEqual(
      pages,
    );
  });
});
