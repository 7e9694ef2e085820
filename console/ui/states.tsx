// Loading, empty and failed.
import type { ComponentChildren } from "preact";
import { WirebookError } from "../../client/index.ts";
import type { Load } from "../load.ts";
import { Sign, type Tone } from "./icon.tsx";

export function messageOf(error: unknown): string {
  if (error instanceof WirebookError) return error.faults.map(({ message }) => message).join(" ") || error.message;
  // Browsers word a failure of the network differently, but all throw a TypeError.
  const isOffline = error instanceof TypeError && /fetch|load failed/i.test(error.message);
  if (isOffline) return "The server is out of reach. Check that it is running, and your connection.";
  return error instanceof Error ? error.message : String(error);
}

export const Loading = () => (
  <div class="loading" role="status" aria-label="Loading">
    <span />
    <span />
    <span />
  </div>
);

export const Empty = ({ title, children }: { title: string; children?: ComponentChildren }) => (
  <div class="empty">
    <strong>{title}</strong>
    <p>{children}</p>
  </div>
);

export const Notice = ({ tone, children }: { tone: Tone; children: ComponentChildren }) => (
  <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : undefined}>
    <Sign tone={tone} />
    <div>{children}</div>
  </div>
);

export const Failure = ({ error, retry }: { error: unknown; retry?: () => void }) => (
  <Notice tone="bad">
    {messageOf(error)}{" "}
    {retry && (
      <button type="button" class="link" onClick={retry}>
        Try again
      </button>
    )}
  </Notice>
);

/** After a failed refresh it shows both the failure and what was read before. */
export function Loaded<Data>({ load, children }: { load: Load<Data>; children: (data: Data) => ComponentChildren }) {
  const { data, error, reload } = load;
  return (
    <>
      {error !== undefined && <Failure error={error} retry={reload} />}
      {data === undefined ? error === undefined && <Loading /> : children(data)}
    </>
  );
}
