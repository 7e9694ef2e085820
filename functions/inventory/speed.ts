// Speeds as people write them.

/** Leaves room to add up a thousand of them exactly. */
const MAX_SPEED = 8e12;

const EXPONENTS: Record<string, number> = { "": 0, k: 3, m: 6, g: 9, t: 12 };

/** A lone capital B could mean bytes, so it is no unit. */
const SPEED = /^(\d+(?:\.\d+)?)\s*([kmgt]?)(?:(?:b|bits?)(?:\/s|\/sec)?|bps|(?<=g)b?e)?$/i;
const BYTES = /B(?:\/s|\/sec|ps)?$/;

export const EXPECTED_SPEED = 'Expected whole bits a second up to 8T, such as "10G", "500 Mbps" or 1000000';

/** In bits a second. Undefined if it is no speed. */
export function parseSpeed(written: string | number): number | undefined {
  const text = String(written).trim();
  const [, digits, prefix = ""] = SPEED.exec(text) ?? [];
  // Multiplying would leave a fraction of 1.1k.
  const speed = Number(`${digits}e${EXPONENTS[prefix.toLowerCase()]}`);
  return Number.isInteger(speed) && speed > 0 && speed <= MAX_SPEED && !BYTES.test(text) ? speed : undefined;
}
