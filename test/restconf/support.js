// The service that the RESTCONF tests use, and their XML.
import { SaxesParser } from "saxes";
import { L2 } from "../support/client.js";
import { l2Body, l2Node, l2Service } from "../support/intents.js";
import { GOLD } from "../support/paths.js";

export const PROFILE = `${GOLD}/global-parameters-profiles/global-parameters-profile=main`;
export const PE1 = `${GOLD}/vpn-nodes/vpn-node=pe1`;
export const ACCESS = `${PE1}/vpn-network-accesses/vpn-network-access=a`;

export const namespace = (module) => `urn:ietf:params:xml:ns:yang:${module}`;
export const L2_NAMESPACE = namespace("ietf-l2vpn-ntw");
export const XML_TYPE = "application/yang-data+xml";
export const SEND_XML = { "content-type": XML_TYPE };
export const GET_XML = { accept: XML_TYPE };

/** A body of one L2NM node. */
export const l2 = (name, value) => ({ [`ietf-l2vpn-ntw:${name}`]: value });

export const gold = (members) =>
  l2Service("gold", {
    nodes: [l2Node("pe1", "192.0.2.1", { accesses: [{ id: "a" }] }), l2Node("pe2", "192.0.2.2")],
    ...members,
  });

/** A new tenant that holds the service "gold". */
export async function withGold(server, members, settings) {
  const tenant = await server.tenant(settings);
  await tenant.ok("POST", L2, l2Body(gold(members)));
  return tenant;
}

/** One well-formed document as { name, uri, attributes, text, children, prefixes }, by a reader that knows nothing of YANG. */
export function readXml(text) {
  const parser = new SaxesParser({ xmlns: true });
  const open = [{ children: [], text: "", prefixes: {} }];
  parser.on("opentag", ({ local, uri, ns, attributes }) => {
    const element = {
      name: local,
      uri,
      attributes,
      text: "",
      children: [],
      prefixes: { ...open.at(-1).prefixes, ...ns },
    };
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on("text", (more) => {
    open.at(-1).text += more;
  });
  parser.on("closetag", () => open.pop());
  parser.write(text).close();
  return open[0].children[0];
}

/** The first element at a path of names below `element`. */
export const below = (element, path) =>
  path.split("/").reduce((parent, name) => parent?.children.find((child) => child.name === name), element);
