// A VPLS that snoops, and what its first PE might learn.
import { common, l2Access, l2Node, l2Service, PE1, PE2, PE3, pseudowires } from "./intents.js";

export const [IGMP, MLD] = ["wirebook-snooping:igmp-snooping", "wirebook-snooping:mld-snooping"];
export const DRAFT = "ietf-igmp-mld-snooping-l2vpn";
export const SNOOPING = `/v1/elements/${PE1}/snooping`;

const wire = (peer) => [{ "peer-addr": peer, "vc-id": "7" }];
const statics = (group, source) => ({
  "static-mrouter-access": ["head-end"],
  "static-mrouter-pseudowire": wire(PE2),
  "static-group": [{ group, "source-addr": source, "outgoing-access": ["head-end"], "outgoing-pseudowire": wire(PE2) }],
});

/** No static entry names the access "viewers" or the pseudowire to PE3. */
export const iptv = l2Service("gold", {
  "signaling-type": common("ldp-signaling"),
  [IGMP]: { enabled: true, "igmp-version": 3, "send-query": true, "querier-source": PE1, "fast-leave": [null] },
  [MLD]: { enabled: true },
  nodes: [
    l2Node("pe1", PE1, {
      ...pseudowires([PE2, "7"], [PE3, "7"]),
      accesses: [l2Access("head-end", "e1", 10), { id: "viewers", "interface-id": "e2" }],
      [IGMP]: statics("233.252.0.1", "*"),
      [MLD]: statics("ff3e::db8:0:1", "2001:db8::1"),
    }),
    l2Node("pe2", PE2, pseudowires([PE1, "7"])),
  ],
});

/** The same service with BGP, which has no pw-peer-list. */
export const signaled = l2Service("gold", {
  "signaling-type": common("bgp-signaling"),
  [IGMP]: { enabled: true },
  nodes: [
    l2Node("pe1", PE1, {
      accesses: [l2Access("head-end", "e1", 10)],
      [IGMP]: {
        "static-mrouter-bgp-pseudowire": [`${PE2}:2`],
        "static-group": [{ group: "233.252.0.1", "source-addr": "*", "outgoing-bgp-pseudowire": [`${PE3}:3`] }],
      },
    }),
  ],
});

export const learned = (group, ac = "e2", pw = `${PE3}:7`) => ({
  [`${DRAFT}:l2vpn-mrouter-interface-ac`]: [ac],
  [`${DRAFT}:l2vpn-mrouter-interface-pw`]: [pw],
  group: [
    {
      address: group,
      "up-time": 60,
      source: [
        {
          address: "*",
          "up-time": 60,
          [`${DRAFT}:l2vpn-outgoing-ac`]: [ac, "e1.10"],
          [`${DRAFT}:l2vpn-outgoing-pw`]: [pw],
        },
      ],
    },
  ],
  interfaces: { interface: [{ name: ac, statistics: { received: { "pim-hello-count": "5" } } }] },
});

/** A report with these states, by the names of their instances. */
export const report = (states) => ({
  "ietf-routing:routing": {
    "control-plane-protocols": {
      "control-plane-protocol": Object.entries(states).map(([name, state]) => {
        const type = `ietf-igmp-mld-snooping:${name.split("-").at(-1)}-snooping`;
        return { type, name, [`${type}-instance`]: state };
      }),
    },
  },
});

export const BOTH = report({ "gold-igmp": learned("233.252.0.9"), "gold-mld": learned("ff3e::db8:0:9") });

/** The snooping instances of a rendering, by name. */
export const instancesIn = (device) =>
  Object.fromEntries(
    device["ietf-routing:routing"]["control-plane-protocols"]["control-plane-protocol"].map((entry) => [
      entry.name,
      entry[`${entry.type}-instance`],
    ]),
  );
