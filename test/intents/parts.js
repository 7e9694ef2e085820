// Parts of documents, and readers, that the tests of this directory share.
import { L2, L3 } from "../support/client.js";
import { common, dot1q } from "../support/intents.js";

export const [PE1, PE2, PE3] = ["192.0.2.1", "192.0.2.2", "192.0.2.3"];
export const GOLD = `${L2}/vpn-service=gold`;
export const BLUE = `${L3}/vpn-service=blue`;
export const NETWORK = "/ietf-network:networks/network=core";
export const REQUESTS = "/ietf-ac-svc:attachment-circuits";

export const nodePath = (service, id) => `${service}/vpn-nodes/vpn-node=${id}`;
export const accessPath = (service, node, id) =>
  `${nodePath(service, node)}/vpn-network-accesses/vpn-network-access=${id}`;
export const circuitPath = (name) => `${NETWORK}/node=${PE1}/ietf-ac-ntw:ac=${name}`;

export const l2Access = (id, port, vlan, members) => ({
  id,
  "interface-id": port,
  connection: dot1q(vlan),
  ...members,
});

export const pseudowires = (...wires) => ({
  "signaling-option": {
    "ldp-or-l2tp": { "pw-peer-list": wires.map(([peer, id]) => ({ "peer-addr": peer, "vc-id": id })) },
  },
});

export const family = (name, { targets, limit } = {}) => ({
  "address-family": common(name),
  ...(targets && { "vpn-targets": { "vpn-target": targets } }),
  ...(limit && { "maximum-routes": [{ protocol: common("any-routing"), "maximum-routes": limit }] }),
});

/** An ip-connection. `identities` is the module that has its allocation types. */
export const staticIpv4 = (local, length, customer, identities = "ietf-l3vpn-ntw") => ({
  "ip-connection": {
    ipv4: {
      ...(local && { "local-address": local, "prefix-length": length }),
      ...(customer && {
        "address-allocation-type": `${identities}:static-address`,
        address: [{ "address-id": "1", "customer-address": customer }],
      }),
    },
  },
});

export const circuitRef = (name) => ({ "ac-ref": name, "node-ref": PE1, "network-ref": "core" });

export const sap = (id, port, ...circuits) => ({
  "sap-id": id,
  "attachment-interface": port,
  ...(circuits.length > 0 && { "ietf-ac-ntw:ac": circuits.map(circuitRef) }),
});

/** The network "core", with the one node PE1. */
export const networkDocument = ({ circuits, saps, profiles }) => ({
  "ietf-network:networks": {
    network: [
      {
        "network-id": "core",
        "network-types": { "ietf-sap-ntw:sap-network": { "service-type": [common("vpls")] } },
        "ietf-ac-ntw:ac-profile": profiles,
        node: [
          {
            "node-id": PE1,
            "ietf-ac-ntw:ac": circuits,
            "ietf-sap-ntw:service": saps && [{ "service-type": common("vpls"), sap: saps }],
          },
        ],
      },
    ],
  },
});

export const requestDocument = (circuits, profiles) => ({
  "ietf-ac-svc:attachment-circuits": { "ac-group-profile": profiles, ac: circuits },
});

export const write = (tenant, document, query = "") => tenant.patch(query, { "ietf-restconf:data": document });

export const about = (route, path) => `/v1/intents/${route}?path=${encodeURIComponent(path)}`;

/** The rules that an answer's Wirebook-Warning headers name. */
export const warnedOf = ({ headers }) =>
  [...(headers.get("wirebook-warning") ?? "").matchAll(/(?:^|, )([a-z0-9-]+); message="/g)].map(([, rule]) => rule);

/** An answer's status, then the rules that its errors name. */
export const verdictOf = ({ status, errors = [] }) => [
  status,
  ...new Set(errors.map((error) => error["error-app-tag"] ?? error.rule)),
];
