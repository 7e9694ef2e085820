// One attempt at one event.
import type { Event } from "../../schema/contracts/webhooks.ts";
import type { Settings } from "../../schema/environment.ts";
import type { AttemptFields } from "../store/webhooks.ts";
import { type Secrets, signatureHeaders } from "./secrets.ts";
import { targetProblem } from "./target.ts";

const MAX_REPLY_BYTES = 512;

export type Sent = AttemptFields & { retryAfter?: number };

/** The start of the reply. The rest is never read, however long or slow it is. */
async function readStart(response: Response): Promise<string> {
  const reader = response.body?.getReader();
  const chunk: Uint8Array | undefined = (await reader?.read().catch(() => undefined))?.value;
  await reader?.cancel().catch(() => {});
  return new TextDecoder().decode(chunk?.subarray(0, MAX_REPLY_BYTES) ?? new Uint8Array());
}

function retryAfterOf(response: Response, now: number): number | undefined {
  const text = response.headers.get("retry-after") ?? "";
  const milliseconds = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - now;
  return milliseconds > 0 ? milliseconds : undefined;
}

export async function send(
  url: string,
  secrets: Secrets,
  id: string,
  event: Event,
  settings: Settings,
  keepsReply: boolean,
): Promise<Sent> {
  const at = Date.now();
  const outcome = (fields: Partial<Sent>): Sent => ({
    sequence: event.data.sequence,
    type: event.type,
    at,
    milliseconds: Date.now() - at,
    status: null,
    error: null,
    reply: null,
    ...fields,
  });
  const problem = targetProblem(url, settings.WIREBOOK_LOCAL);
  if (problem) return outcome({ error: `${problem}.` });
  const body = JSON.stringify(event);
  const headers = {
    "content-type": "application/json",
    "user-agent": "Wirebook",
    ...(await signatureHeaders(secrets, id, body, at)),
  };
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), settings.WIREBOOK_DELIVERY_TIMEOUT_MS);
  try {
    const response = await fetch(url, { method: "POST", headers, body, redirect: "manual", signal: controller.signal });
    const { ok, status } = response;
    const reply = ok || !keepsReply ? await response.body?.cancel().catch(() => {}) : await readStart(response);
    if (ok) return outcome({ status });
    const error = status >= 300 && status < 400 ? "Redirects are not followed." : `The endpoint answered ${status}.`;
    return outcome({ status, error, reply: reply || null, retryAfter: retryAfterOf(response, Date.now()) });
  } catch {
    return outcome({
      error: controller.signal.aborted
        ? `No answer within ${settings.WIREBOOK_DELIVERY_TIMEOUT_MS} ms.`
        : "The connection failed.",
    });
  } finally {
    clearTimeout(timer);
  }
}
