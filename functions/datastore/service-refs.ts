// The read-only service-ref list of RFC 9834: the services that name a circuit.
import type { Members } from "../../yang/engine/data.ts";
import { distinct, type L2Service } from "../intents/models.ts";
import type { Store } from "../store/database.ts";
import { only, toPath } from "../store/keys.ts";
import { type ConfigRecord, L3_SERVICES, locationOf } from "../store/layout.ts";
import { readRanges } from "../store/records.ts";
import { referrersOf } from "./lookup.ts";

/** The type is a key of the list, so an L2VPN that has none yet is left out. */
export async function withServiceRefs(store: Store, records: ConfigRecord[]): Promise<ConfigRecord[]> {
  const circuits = records.filter(({ cut }) => cut.name === "service-circuit").map(({ path }) => path);
  const links = (await referrersOf(store, circuits, ["l2vpn-node", "l3vpn-node"])).map(({ source, target }) => ({
    circuit: target,
    service: locationOf(source).intent,
  }));
  if (links.length === 0) return records;
  const refs = new Map<string, Members>();
  for await (const rows of readRanges(store, distinct(links.map(({ service }) => service)).map(only))) {
    for (const { key, body } of rows) {
      const { "vpn-id": id, "vpn-type": given }: L2Service = JSON.parse(body);
      const type = given ?? (toPath(key).startsWith(L3_SERVICES) ? "ietf-vpn-common:l3vpn" : undefined);
      if (type) refs.set(toPath(key), { "service-type": type, "service-id": id });
    }
  }
  const byCircuit = Map.groupBy(links, ({ circuit }) => circuit);
  return records.map((record) => {
    const own = distinct((byCircuit.get(record.path) ?? []).map(({ service }) => refs.get(service)));
    return own.length > 0 ? { ...record, config: { ...record.config, "service-ref": own } } : record;
  });
}
