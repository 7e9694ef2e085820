import { L3 } from "../support/client.js";
import { AUTO, common, l3Node, l3Service } from "../support/intents.js";

export const KEY_CHAINS = "/ietf-key-chain:key-chains";

/** An L3VPN whose one access has a BGP key. */
export const keyedService = (id, key, beside = {}) =>
  l3Service(id, {
    profile: { "rd-auto": AUTO },
    nodes: [
      l3Node("pe1", "192.0.2.1", {
        accesses: [
          {
            id: "site",
            "routing-protocols": {
              "routing-protocol": [
                {
                  id: "ce",
                  type: common("bgp-routing"),
                  bgp: {
                    "peer-as": 64510,
                    authentication: { enable: true, "keying-material": { "key-id": 1, key, ...beside } },
                  },
                },
              ],
            },
          },
        ],
      }),
    ],
  });

export const keyPath = (id) =>
  `${L3}/vpn-service=${id}/vpn-nodes/vpn-node=pe1/vpn-network-accesses/vpn-network-access=site` +
  "/routing-protocols/routing-protocol=ce/bgp/authentication/keying-material/key";

/** A network that may hold circuits. */
export const sapNetwork = (id, node, ...circuits) => ({
  "network-id": id,
  "network-types": { "ietf-sap-ntw:sap-network": {} },
  node: [{ "node-id": node, "ietf-ac-ntw:ac": circuits }],
});

export const keyChain = (name, keystring) => ({
  name,
  key: [
    {
      "key-id": "1",
      "crypto-algorithm": "ietf-key-chain:hmac-sha-256",
      ...(keystring && { "key-string": { keystring } }),
    },
  ],
});

export const keyChainDocument = (...chains) => ({ "ietf-key-chain:key-chains": { "key-chain": chains } });

export const yangPatch = (client, ...edits) =>
  client.patch(
    "",
    {
      "ietf-yang-patch:yang-patch": {
        "patch-id": "p",
        edit: edits.map((edit, at) => ({ "edit-id": `${at}`, ...edit })),
      },
    },
    { "content-type": "application/yang-patch+json" },
  );

/** Every row of every table of one shard, by table. */
export async function dump(server, binding = "DB") {
  const db = await server.miniflare.getD1Database(binding);
  const { results } = await db
    .prepare(
      "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_cf_*' AND name NOT GLOB 'sqlite_*'",
    )
    .all();
  const tables = await db.batch(results.map(({ name }) => db.prepare(`SELECT * FROM ${name}`)));
  return Object.fromEntries(results.map(({ name }, index) => [name, tables[index].results]));
}

/** The tables in which the text occurs. */
export const tablesWith = (tables, text) =>
  Object.keys(tables).filter((name) => JSON.stringify(tables[name]).includes(text));

export async function runSql(server, sql, ...params) {
  const db = await server.miniflare.getD1Database("DB");
  await db
    .prepare(sql)
    .bind(...params)
    .run();
}

export const statusesOf = (answers) => answers.map(({ status }) => status).sort();
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
