import { vi } from "vitest";

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export const until = (condition, timeout = 60_000) => vi.waitUntil(condition, { timeout, interval: 50 });
