/** Strokes on a grid of 16. */
const PATHS = {
  services: "M6 1.5h4v4H6zM1.5 10.5h4v4h-4zM10.5 10.5h4v4h-4zM8 5.5V8M3.5 10.5V8h9v2.5",
  elements: "M2 2.5h12v4.5H2zM2 9h12v4.5H2zM4.5 4.75h1M4.5 11.25h1",
  pools: "M2 5l6-3 6 3-6 3zM2 8l6 3 6-3M2 11l6 3 6-3",
  webhooks: "M9 1.5L3 9h4.5L7 14.5 13 7H8.5z",
  tokens: "M5 8a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM7.2 8.8L13.5 2.5M11 5l2 2",
  docs: "M5 4.5L1.5 8 5 11.5M11 4.5L14.5 8 11 11.5M9 3l-2 10",
  copy: "M5.5 5.5h8v8h-8zM2.5 10.5v-8h8",
  light:
    "M8 5.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5zM8 1v2M8 13v2M1 8h2M13 8h2M3 3l1.5 1.5M11.5 11.5L13 13M3 13l1.5-1.5M11.5 4.5L13 3",
  dark: "M13.5 9.5a6 6 0 1 1-7-7 5 5 0 0 0 7 7z",
  out: "M6.5 2.5h-4v11h4M6 8h8M11 5l3 3-3 3",
  plus: "M8 3v10M3 8h10",
  good: "M4.5 8.3l2.4 2.4 4.6-5",
  bad: "M5 5l6 6M11 5l-6 6",
  busy: "M8 4v4.3l2.8 1.5",
  warn: "M8 4v4.5M8 11.5v.1",
  idle: "M5 8h6",
};

export type IconName = keyof typeof PATHS;

/** Each has a shape as well as a colour. */
export type Tone = "good" | "bad" | "busy" | "warn" | "idle";

export const Icon = ({ name }: { name: IconName }) => (
  <svg class="glyph" viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);

/** `x` and `y` place its centre in a drawing. */
export const Sign = ({ tone, x = 8, y = 8 }: { tone: Tone; x?: number; y?: number }) => (
  <svg class={`sign ${tone}`} viewBox="0 0 16 16" x={x - 8} y={y - 8} width="16" height="16" aria-hidden="true">
    <circle cx="8" cy="8" r="8" />
    <path d={PATHS[tone]} />
  </svg>
);
