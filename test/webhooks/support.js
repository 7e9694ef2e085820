// The service with two domains that the tests of events, delivery and reports use.
import { serviceIn } from "../support/answers.js";
import { l2Body, l2Node, l2Service } from "../support/intents.js";

export const WEST = "192.0.2.1";
export const EAST = "198.51.100.1";

/** A service with the nodes "west" and "east", each in a domain of its own. */
export const gold = (members) =>
  l2Body(l2Service("gold", { nodes: [l2Node("west", WEST), l2Node("east", EAST)], ...members }));

export const nodesIn = (event) => serviceIn(event)["vpn-nodes"]?.["vpn-node"].map((node) => node["vpn-node-id"]) ?? [];
