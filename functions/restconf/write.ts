// POST, PUT, PATCH and DELETE on a data resource.
import type { Edit } from "../../yang/engine/edit.ts";
import { formatPath, isWholeList } from "../../yang/engine/path.ts";
import { malformed } from "../../yang/engine/text.ts";
import { commit } from "../commit/commit.ts";
import type { WriteResult } from "../commit/write.ts";
import { prefers } from "../http/body.ts";
import { addWarnings } from "../http/warnings.ts";
import { type Objection, Refusal } from "../refusal.ts";
import { validators, writeCondition } from "./conditions.ts";
import { plainEdits, requireOneResource } from "./edits.ts";
import type { Exchange } from "./exchange.ts";
import { bodyTypeOf } from "./media.ts";
import { reply } from "./reply.ts";
import { withRepresentation } from "./representation.ts";
import { holdsPatch, patchEdits, patchFailure, patchOk, readPatch, type YangPatch } from "./yang-patch.ts";

/** `answer` gives the reply of a write that was carried out. */
async function run(
  exchange: Exchange,
  edits: Edit[],
  faults: Objection[],
  answer: (result: WriteResult, headers: Headers) => Response | Promise<Response>,
): Promise<Response> {
  const { request, session, path, query, input, format } = exchange;
  const dryRun = query["dry-run"] === "true";
  const target = isWholeList(path.at(-1)) ? path.slice(0, -1) : path;
  const result = await commit(session, {
    edits,
    faults,
    unreadable: input.decoder.unreadable,
    dryRun,
    target,
    condition: writeCondition(request),
  });
  const warnings = [...input.repairs, ...result.warnings];
  const isGone = dryRun || request.method === "DELETE";
  const headers = new Headers(isGone ? {} : validators(result.version, format));
  addWarnings(headers, warnings);
  return dryRun ? Response.json({ ...result.preview, warnings }, { headers }) : answer(result, headers);
}

/** An edit that does not fit the datastore has a status and a tag that depend on the method (RFC 8040, 4.4 to 4.7). */
function inTermsOf(method: string, error: unknown): unknown {
  const inapplicableEdit =
    error instanceof Refusal && error.status === 409
      ? error.objections.find(({ inapplicableEdit }) => inapplicableEdit !== undefined)
      : undefined;
  if (inapplicableEdit?.tag === "data-exists") return new Refusal([{ ...inapplicableEdit, tag: "resource-denied" }]);
  return inapplicableEdit && method !== "PATCH" ? new Refusal([inapplicableEdit], 404) : error;
}

async function applyPatch(exchange: Exchange, patch: YangPatch): Promise<Response> {
  const { input, path, format } = exchange;
  let edits: (Edit & { index: number })[] = [];
  try {
    const read = patchEdits(input, patch, path);
    edits = read.edits;
    // The resource that the URL names must exist (RFC 8072, 2.1).
    const all: Edit[] = path.length > 0 ? [{ operation: "merge", path, mustExist: true }, ...edits] : edits;
    return await run(exchange, all, read.faults, (_, headers) => patchOk(format, patch, headers)).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
      const objections = error.objections.map((objection) => ({
        ...objection,
        edit: objection.edit ?? edits.find((edit) => edit === all[objection.inapplicableEdit ?? -1])?.index,
      }));
      const isAbsent =
        error.status === 409 &&
        objections.some(({ inapplicableEdit, tag }) => inapplicableEdit !== undefined && tag === "data-missing");
      throw new Refusal(objections, isAbsent ? 404 : error.status, error.headers);
    });
  } catch (error) {
    if (error instanceof Refusal && [400, 403, 404, 409].includes(error.status))
      return patchFailure(format, patch, edits, error);
    throw error;
  }
}

export async function write(exchange: Exchange): Promise<Response> {
  const { request, url, base, path, input, format } = exchange;
  const { method } = request;
  let edits: Edit[] = [{ operation: "delete", path }];
  if (method === "DELETE") requireOneResource(path);
  else {
    const bytes = await exchange.body();
    if (bytes.length === 0) throw malformed(`The body is empty, and ${method} needs one.`);
    const { format: sent, kind, charset } = bodyTypeOf(request);
    const document = input.parse(bytes, sent, charset);
    if (kind ? kind === "patch" : method === "PATCH" && holdsPatch(document)) {
      requireOneResource(path);
      return applyPatch(exchange, readPatch(input, document));
    }
    edits = plainEdits(exchange, document);
  }
  return run(exchange, edits, input.decoder.faults, ({ existed }, headers) => {
    const isCreated = method === "POST" || (method === "PUT" && !existed);
    const resource = method === "POST" ? (edits[0]?.path ?? path) : path;
    if (method === "POST") headers.set("Location", url.origin + base + formatPath(resource));
    const written = reply(format, isCreated ? 201 : 204, null, headers);
    const isShown = method !== "DELETE" && prefers(request, "return", "representation");
    return isShown ? withRepresentation(exchange, resource, written) : written;
  }).catch((error) => {
    throw inTermsOf(method, error);
  });
}
