// The last event that this isolate has written for each tenant. It only tells a waiting request when to ask D1 early.
const MAX_TENANTS = 10_000;
const sequences = new Map<string, number>();

export const lastSequenceOf = (tenant: string): number => sequences.get(tenant) ?? 0;

export function noteSequence(tenant: string, sequence: number): void {
  const latest = Math.max(sequence, lastSequenceOf(tenant));
  // A Map keeps the order of insertion, so its first key is the one that has been idle longest.
  if (!sequences.delete(tenant) && sequences.size >= MAX_TENANTS) sequences.delete(sequences.keys().next().value ?? "");
  sequences.set(tenant, latest);
}
