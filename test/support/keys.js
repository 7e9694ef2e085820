// Intents that hold key material.

import { L3 } from "./client.js";
import { AUTO, common, l3Node, l3Service } from "./intents.js";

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
