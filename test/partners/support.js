// A carrier with two partners, who share two ports and have one each to themselves.
import { putPes } from "../support/network.js";

export const [LISBON, MADRID] = ["192.0.2.11", "192.0.2.13"];
export const [ACME, RIVAL] = ["Acme", "Zenith"];

export async function carrier(server, settings) {
  const owner = await server.tenant(settings);
  const ports = [
    { name: "shared", speed: "10G", vlans: "100-199", customers: ["ACME ", RIVAL] },
    { name: "own", speed: "1G", customers: [ACME] },
    { name: "theirs", speed: "1G", customers: [RIVAL, "Acme Holdings"] },
    { name: "core" },
  ];
  await putPes(owner, { [LISBON]: { ports }, [MADRID]: { ports } });
  const [acme, rival] = await Promise.all([ACME, RIVAL].map((customer) => owner.as("partner", { customer })));
  return { owner, acme, rival };
}

export const line = (site, members) => ({
  type: "e-line",
  sites: [LISBON, MADRID].map((element) => ({ element, port: "shared", ...site })),
  ...members,
});
