// Paths below /restconf/data.
import { L2, L3, SEGMENTS } from "./client.js";
import { PE1 } from "./intents.js";

export const l2Path = (id) => `${L2}/vpn-service=${id}`;
export const l3Path = (id) => `${L3}/vpn-service=${id}`;
export const segmentPath = (name) => `${SEGMENTS}/ethernet-segment=${name}`;
export const nodePath = (service, id) => `${service}/vpn-nodes/vpn-node=${id}`;

export const accessPath = (service, node, id) =>
  `${nodePath(service, node)}/vpn-network-accesses/vpn-network-access=${id}`;

export const GOLD = l2Path("gold");
export const BLUE = l3Path("blue");
export const NETWORK = "/ietf-network:networks/network=core";
export const REQUESTS = "/ietf-ac-svc:attachment-circuits";
export const KEY_CHAINS = "/ietf-key-chain:key-chains";
export const circuitPath = (name) => `${NETWORK}/node=${PE1}/ietf-ac-ntw:ac=${name}`;

/** A route below /v1/intents, for one intent. */
export const about = (route, path) => `/v1/intents/${route}?path=${encodeURIComponent(path)}`;
