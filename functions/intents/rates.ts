// Rates and MTUs of accesses and circuits, and whether the link that the intent describes can carry them.
import { type At, distinct, entryPath, identityName, type L2Access, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

/** In bits a second. They are 64-bit numbers, which JSON gives as text. */
interface Policer {
  cir?: string;
  eir?: string;
  pir?: string;
}

interface Bandwidth extends Policer {
  "bw-type": string;
  cos?: (Policer & { "cos-id": number })[];
}

/** An access of either model, or a circuit of either model after inheritance. */
export interface Rated {
  service?: {
    mtu?: number;
    "pe-to-ce-bandwidth"?: string;
    "ce-to-pe-bandwidth"?: string;
    "svc-pe-to-ce-bandwidth"?: { bandwidth?: Bandwidth[]; "pe-to-ce-bandwidth"?: Bandwidth[] };
    "svc-ce-to-pe-bandwidth"?: { bandwidth?: Bandwidth[]; "ce-to-pe-bandwidth"?: Bandwidth[] };
  };
}

const DIRECTIONS = ["pe-to-ce", "ce-to-pe"] as const;
type Direction = (typeof DIRECTIONS)[number];

/** In bits a second. Undefined where the intent commits to nothing. */
export type Rates = Record<Direction, number | undefined>;

type Lacp = At<L2Access, ["connection", "lag-interface", "lacp"]>;

const BITS_IN_MEGABIT = 1e6;

/** The L2NM and the circuit models give this list different names. */
function bandwidthsOf({ service }: Rated, direction: Direction): Placed<Bandwidth[]> {
  const container = `svc-${direction}-bandwidth` as const;
  const [[list, value] = ["", []]] = Object.entries<Bandwidth[]>(service?.[container] ?? {}).filter(([member]) =>
    member.endsWith("bandwidth"),
  );
  return { path: `service/${container}/${list}`, value };
}

const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

/** The port's own rate covers its classes. A rate for the whole service says nothing about one port. */
function rateOf(rated: Rated, direction: Direction): number | undefined {
  const plain = rated.service?.[`${direction}-bandwidth`];
  if (plain !== undefined) return Number(plain);
  const { value: entries } = bandwidthsOf(rated, direction);
  for (const type of ["bw-per-port", "bw-per-cos", "bw-per-site"]) {
    const entry = entries.find((each) => identityName(each["bw-type"]) === type);
    const rates = (entry?.cos ?? [entry]).flatMap((policer) => (policer?.cir === undefined ? [] : Number(policer.cir)));
    if (rates.length > 0) return sum(rates);
  }
  return undefined;
}

export const committedRates = (rated: Rated): Rates => ({
  "pe-to-ce": rateOf(rated, "pe-to-ce"),
  "ce-to-pe": rateOf(rated, "ce-to-pe"),
});

/** In bytes. An L2NM access inherits the `mtu` of its instance. That of an L3NM access is the IP MTU. */
export const mtuOf = ({ service }: Rated, inherited?: number): number | undefined => service?.mtu ?? inherited;

function checkPolicer(review: Review, path: string, { cir, eir, pir }: Policer): void {
  if (cir === undefined || pir === undefined) return;
  if (BigInt(cir) > BigInt(pir)) {
    const message = `The CIR of ${cir} bit/s is above the PIR of ${pir} bit/s. Lower the CIR, or raise the PIR.`;
    review.warn("cir-above-pir", `${path}/cir`, message);
  } else if (eir !== undefined && BigInt(pir) > BigInt(cir) + BigInt(eir)) {
    const message = `The CIR and the EIR add up to ${BigInt(cir) + BigInt(eir)} bit/s, so the PIR of ${pir} bit/s is never reached. Raise the EIR, or lower the PIR.`;
    review.warn("pir-above-cir-and-eir", `${path}/pir`, message);
  }
}

export function checkPolicers(review: Review, { path, value }: Placed<Rated>): void {
  if (!value.service) return;
  for (const direction of DIRECTIONS) {
    const list = bandwidthsOf(value, direction);
    for (const entry of list.value) {
      const at = entryPath(`${path}/${list.path}`, entry["bw-type"]);
      checkPolicer(review, at, entry);
      for (const cos of entry.cos ?? []) checkPolicer(review, entryPath(`${at}/cos`, cos["cos-id"]), cos);
    }
  }
}

/** What an access runs over. */
interface Capacity {
  name: string;
  rates: Rates;
  mtu: number | undefined;
}

function checkCapacity(review: Review, { path, value }: Placed<Rated>, mtu: number | undefined, link: Capacity): void {
  const rates = committedRates(value);
  const over = DIRECTIONS.find((direction) => (rates[direction] ?? 0) > (link.rates[direction] ?? Infinity));
  if (over) {
    const message = `The committed ${over} rate of ${rates[over]} bit/s is above the ${link.rates[over]} bit/s of ${link.name}. Lower it, or give the link more.`;
    review.warn("cir-above-link", path, message);
  }
  if ((mtu ?? 0) > (link.mtu ?? Infinity)) {
    const message = `The MTU of ${mtu} is above the ${link.mtu} of ${link.name}. Lower it, or raise the link's.`;
    review.warn("mtu-above-link", path, message);
  }
}

export function checkAgainstCircuit(
  review: Review,
  access: Placed<Rated>,
  circuit: Placed<Rated>,
  inheritedMtu?: number,
): void {
  const capacity = { name: circuit.path, rates: committedRates(circuit.value), mtu: mtuOf(circuit.value) };
  checkCapacity(review, access, mtuOf(access.value, inheritedMtu), capacity);
}

/** Only speeds that are written count: the model's default of 10 Mbit/s describes no real link. */
function speedOf(lacp: Lacp): number | undefined {
  const speeds = (lacp["member-link-list"]?.["member-link"] ?? [{ speed: undefined }]).map(
    ({ speed }) => speed ?? lacp.speed,
  );
  return speeds.every((speed) => speed !== undefined) ? sum(speeds) * BITS_IN_MEGABIT : undefined;
}

/** Only the L2NM describes the links of a LAG. */
export function checkLag(review: Review, access: Placed<L2Access>, inheritedMtu: number | undefined): void {
  const lacp = access.value.connection?.["lag-interface"]?.lacp;
  if (!lacp) return;
  const members = lacp["member-link-list"]?.["member-link"] ?? [];
  const [speed, needed] = [speedOf(lacp), lacp["mini-link-num"] ?? 0];
  checkCapacity(review, access, mtuOf(access.value, inheritedMtu), {
    name: "its LAG",
    rates: { "pe-to-ce": speed, "ce-to-pe": speed },
    mtu: distinct(members.map((member) => member["link-mtu"])).sort((a, b) => a - b)[0],
  });
  if (members.length > 0 && needed > members.length) {
    const message = `The LAG comes up with ${needed} links, and has ${members.length}. Add member links, or lower mini-link-num.`;
    review.warn("lag-too-few-links", `${access.path}/connection/lag-interface/lacp/mini-link-num`, message);
  }
}
