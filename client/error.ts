// A refusal from RESTCONF or /v1.
import type { Fault } from "./types.ts";

export class WirebookError extends Error {
  override readonly name = "WirebookError";
  readonly status: number;
  /** A RESTCONF fault's path is an instance identifier. */
  readonly faults: Fault[];
  /** The seconds to wait, where the server has named them. */
  readonly retryAfter: number | undefined;

  constructor(status: number, faults: Fault[], retryAfter?: number) {
    super(faults[0]?.message ?? `The server answered ${status}.`);
    this.status = status;
    this.faults = faults;
    this.retryAfter = retryAfter;
  }
}

interface RestconfErrors {
  error: { "error-tag": string; "error-path"?: string; "error-message": string }[];
}

interface ErrorBody {
  errors?: Fault[];
  "ietf-restconf:errors"?: RestconfErrors;
  "ietf-yang-patch:yang-patch-status"?: {
    errors?: RestconfErrors;
    "edit-status"?: { edit: { errors?: RestconfErrors }[] };
  };
}

export async function errorOf(response: Response): Promise<WirebookError> {
  const body = ((await response.json().catch(() => null)) ?? {}) as ErrorBody;
  const patch = body["ietf-yang-patch:yang-patch-status"];
  const edits = patch?.["edit-status"]?.edit ?? [];
  const restconf = [body["ietf-restconf:errors"], patch?.errors, ...edits.map(({ errors }) => errors)]
    .flatMap((errors) => errors?.error ?? [])
    .map((error) => ({ path: error["error-path"] ?? "", tag: error["error-tag"], message: error["error-message"] }));
  const faults = Array.isArray(body.errors) ? body.errors : restconf;
  return new WirebookError(response.status, faults, Number(response.headers.get("retry-after")) || undefined);
}
