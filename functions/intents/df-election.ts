// The designated forwarder that a segment's PEs are expected to elect for each VLAN.
import CRC32 from "crc-32";
import { addressValue } from "./addresses.ts";
import { identityName, type Segment } from "./models.ts";

export interface Candidate {
  neId: string;
  /** Its router ID, else its ne-id. */
  address: string;
  /** The df-preference of its access for each VLAN that it carries. */
  preferences: Map<number, number>;
}

/** The top six value octets (RFC 7432, 7.6). */
export const esImportOf = (esi: string): string => esi.slice(3, 20);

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
