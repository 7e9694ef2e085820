// What the server says about itself: the YANG library (RFC 8525) and its capabilities (RFC 8040, 9.1).
import CRC32 from "crc-32";
import type { Members } from "../../yang/engine/data.ts";
import type { ModuleFacts } from "../../yang/engine/facts.ts";
import { networkSchema } from "../../yang/models.ts";

export const DATASTORES = ["running", "intended", "operational"].map((name) => `ietf-datastores:${name}`);

const CAPABILITIES = [
  "defaults:1.0?basic-mode=explicit",
  "depth:1.0",
  "fields:1.0",
  "with-defaults:1.0",
  "yang-patch:1.0",
];

/** The protocol's own modules. They define messages and no data nodes, so they are not compiled. */
const PROTOCOL_MODULES = [
  ["ietf-restconf", "2017-01-26"],
  ["ietf-yang-patch", "2017-02-22"],
].map(
  ([name = "", revision = ""]): ModuleFacts => ({
    name,
    revision,
    namespace: `urn:ietf:params:xml:ns:yang:${name}`,
    prefix: "",
    implemented: true,
    features: [],
  }),
);

export function libraryTree(origin: string): Members {
  const modules = [...networkSchema.table.modules, ...PROTOCOL_MODULES];
  const id = (CRC32.str(JSON.stringify(modules)) >>> 0).toString(16);
  const locationOf = ({ name, revision }: ModuleFacts): string => `${origin}/yang/${name}@${revision}.yang`;
  const identify = ({ name, revision, namespace, features }: ModuleFacts): Members => ({
    name,
    revision,
    namespace,
    ...(features.length > 0 && { feature: features }),
  });
  const listed = (implemented: boolean): Members[] =>
    modules
      .filter((module) => module.implemented === implemented)
      .map((module) => ({ ...identify(module), ...(module.text && { location: [locationOf(module)] }) }));
  return {
    "ietf-yang-library:yang-library": {
      "module-set": [{ name: "wirebook", module: listed(true), "import-only-module": listed(false) }],
      schema: [{ name: "wirebook", "module-set": ["wirebook"] }],
      datastore: DATASTORES.map((name) => ({ name, schema: "wirebook" })),
      "content-id": id,
    },
    "ietf-yang-library:modules-state": {
      "module-set-id": id,
      module: modules.map((module) => ({
        ...identify(module),
        ...(module.text && { schema: locationOf(module) }),
        "conformance-type": module.implemented ? "implement" : "import",
      })),
    },
    "ietf-restconf-monitoring:restconf-state": {
      capabilities: { capability: CAPABILITIES.map((name) => `urn:ietf:params:restconf:capability:${name}`) },
    },
  };
}
