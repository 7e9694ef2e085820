// Small things that show one value.
import type { ComponentChildren } from "preact";
import type { Health, OperStatus, Sync } from "../../schema/contracts/common.ts";
import type { Webhook } from "../../schema/contracts/webhooks.ts";
import { percentage, relativeTime, shareOf } from "../logic/format.ts";
import { href } from "../router.ts";
import { Icon, Sign, type Tone } from "./icon.tsx";
import { toast } from "./toasts.tsx";

type State = OperStatus | Sync | Health | "admin-down" | Webhook["state"] | "retrying" | "delivered";

export const TONES: Record<State, Tone> = {
  "op-up": "good",
  "op-down": "bad",
  "op-testing": "warn",
  "op-unknown": "idle",
  applied: "good",
  failed: "bad",
  pending: "busy",
  ok: "good",
  degraded: "warn",
  down: "bad",
  suspended: "idle",
  unknown: "idle",
  "admin-down": "idle",
  active: "good",
  paused: "idle",
  disabled: "bad",
  retrying: "warn",
  delivered: "good",
};

export const stateName = (state: State): string => state.replace("op-", "");

export const Badge = ({ state }: { state: State }) => (
  <span class={`badge ${TONES[state]}`}>
    <Sign tone={TONES[state]} />
    {stateName(state)}
  </span>
);

export const Time = ({ at }: { at: string }) => (
  <time dateTime={at} title={new Date(at).toLocaleString()}>
    {relativeTime(at, Date.now())}
  </time>
);

export const ElementLink = ({ id }: { id: string | null }) =>
  id === null ? null : (
    <a class="mono" href={href("element", { id })}>
      {id}
    </a>
  );

export const Codes = ({ values }: { values: (string | null)[] }) => (
  <span class="codes">{values.map((value) => value !== null && <code key={value}>{value}</code>)}</span>
);

export const Utilisation = ({ used, size }: { used: string; size: string }) => (
  <span class="utilisation">
    <progress
      class={shareOf(used, size) >= 0.9 ? "bad" : undefined}
      value={shareOf(used, size)}
      aria-label="Utilisation"
    />
    {percentage(used, size)}
  </span>
);

export function CopyButton({ text, label }: { text: string; label: string }) {
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      toast("Copied.");
    } catch {
      toast("The browser did not allow copying.", "bad");
    }
  }
  return (
    <button type="button" class="icon" title={label} onClick={copy}>
      <Icon name="copy" />
    </button>
  );
}

/** Leaves out a fact that has no value. */
export const Facts = ({ facts }: { facts: Record<string, ComponentChildren> }) => (
  <dl class="facts">
    {Object.entries(facts)
      .filter(([, value]) => value || value === 0)
      .map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
  </dl>
);
