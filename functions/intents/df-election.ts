// The designated forwarder that a segment's PEs are expected to elect for each VLAN.
import CRC32 from "crc-32";
import { addressValue } from "./addresses.ts";
import { distinct, identityName, type L2Node, type Segment } from "./models.ts";

export interface Candidate {
  neId: string;
  /** Its router ID, else its ne-id if that is an address. */
  address: string;
  /** The df-preference of its access for each VLAN that it carries. */
  preferences: Map<number, number>;
}

/** The top six value octets (RFC 7432, 7.6). */
export const esImportOf = (esi: string): string => esi.slice(3, 20);

const BUNDLES = ["vlan-bundle-service-interface", "vlan-aware-bundle-service-interface"];

export const isBundle = (node: L2Node): boolean =>
  BUNDLES.includes(identityName(node["signaling-option"]?.["service-interface-type"]) ?? "");

/** For each VLAN on a segment, the one that its election goes by: itself, or its bundle's lowest (RFC 7432, 8.5). */
export function electingVlans(uses: { service?: string; isBundle?: boolean; vlan?: number }[]): Map<number, number> {
  const electing = new Map<number, number>();
  for (const own of Map.groupBy(uses, ({ service }) => service).values()) {
    const vlans = distinct(own.map(({ vlan }) => vlan));
    const lowest = own.some((use) => use.isBundle) ? Math.min(...vlans) : Infinity;
    for (const vlan of vlans) electing.set(vlan, Math.min(lowest, electing.get(vlan) ?? vlan));
  }
  return electing;
}

/** RFC 8584, 3.2. */
function randomWeight(address: bigint, vlan: number, esi: string): bigint {
  const digest = BigInt(
    CRC32.buf(Uint8Array.fromHex(vlan.toString(16).padStart(8, "0") + esi.replaceAll(":", ""))) & 0x7fffffff,
  );
  return (1103515245n * ((1103515245n * address + 12345n) ^ digest) + 12345n) % 2n ** 31n;
}

/** Undefined while the election's inputs are unknown: a PE with no address, or for random weight a segment with no ESI. */
export function electForwarder(
  segment: Segment,
  esi: string | undefined,
  candidates: Candidate[],
  vlan: number,
): string | undefined {
  const pes = candidates
    .map((pe) => ({ ...pe, value: addressValue(pe.address) ?? -1n }))
    .sort((a, b) => Number(a.value - b.value));
  const isOrdered = pes.length === 1 || pes.every(({ value }) => value >= 0n);
  /** Of equals, the first has the lowest address. */
  const highest = (scores: number[]): string | undefined => {
    const best = Math.max(...scores);
    const winners = pes.filter((_, index) => scores[index] === best);
    return isOrdered || winners.length === 1 ? winners[0]?.neId : undefined;
  };
  const method = identityName(segment["df-election"]?.["df-election-method"]);
  if (method === "preference") return highest(pes.map(({ preferences }) => preferences.get(vlan) ?? -1));
  if (!isOrdered) return undefined;
  if (method !== "highest-random-weight") return pes[vlan % pes.length]?.neId;
  return esi === undefined ? undefined : highest(pes.map(({ value }) => Number(randomWeight(value, vlan, esi))));
}
