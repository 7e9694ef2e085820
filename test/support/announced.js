// The identifiers that routers carry, as the element view shows them.
import { leaves, warningsOf } from "./answers.js";

const vsiOf = (access, side) =>
  [`${side}-vpws-service-instance`, `auto-${side}-vsi`].flatMap((leaf) =>
    leaves(access["vpws-service-instance"], leaf),
  );

/** Lists of texts, by PE, service or segment, and kind. No key has the name of a node, a profile or an access. */
export async function announcedOn(tenant, neIds) {
  const found = {};
  for (const neId of neIds) {
    const { status, body } = await tenant.get(`/v1/elements/${neId}`);
    if (status === 404) continue;
    const add = (key, values) => {
      found[`${neId} ${key}`] = values.filter((value) => value !== null).map(String);
    };
    for (const { name, esi } of body["ethernet-segments"]) add(`${name} esi`, [esi]);
    for (const { "vpn-id": id, rd, service, accesses, ...vrf } of body.services) {
      add(`${id} rd`, [rd]);
      for (const way of ["import", "export"]) add(`${id} ${way}`, vrf[`${way}-targets`]);
      for (const kind of ["evi", "vni"]) add(`${id} ${kind}`, leaves(service, `auto-assigned-${kind}`));
      for (const access of accesses)
        for (const side of ["local", "remote"]) add(`${id} ${access.attachment.port} ${side}`, vsiOf(access, side));
    }
  }
  return found;
}

/** Of what is there both times, each value that is no longer: { key, from, to }. */
export const lostBetween = (before, after) =>
  Object.entries(before).flatMap(([key, had]) =>
    had
      .filter((value) => after[key] && !after[key].includes(value))
      .map((from) => ({ key, from, to: after[key].filter((value) => !had.includes(value)) })),
  );

/** The messages of an answer's warnings `renumbered`, from its body if it has them there. */
export const renumberedIn = (response) =>
  (response.body?.warnings ?? warningsOf(response))
    .filter(({ rule }) => rule === "renumbered")
    .map(({ message }) => message);
