// Networks, SAPs, attachment circuits and bearers.
import { common, PE1 } from "./intents.js";

export const circuitRef = (name, node = PE1) => ({ "ac-ref": name, "node-ref": node, "network-ref": "core" });

/** The member with which an access names its circuit. */
export const onCircuit = (name, node) => ({ "ietf-ac-glue:ac-ntw-ref": circuitRef(name, node) });

export const sap = (id, port, ...circuits) => ({
  "sap-id": id,
  "attachment-interface": port,
  ...(circuits.length > 0 && { "ietf-ac-ntw:ac": circuits.map((name) => circuitRef(name)) }),
});

/** A network that may hold circuits. */
export const sapNetwork = (id, node, ...circuits) => ({
  "network-id": id,
  "network-types": { "ietf-sap-ntw:sap-network": {} },
  node: [{ "node-id": node, "ietf-ac-ntw:ac": circuits }],
});

export const networksDocument = (...network) => ({ "ietf-network:networks": { network } });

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

export const bearerDocument = (...bearer) => ({ "ietf-bearer-svc:bearers": { bearer } });
