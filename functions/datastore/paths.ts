// Paths that a client gives in a /v1 request.
import { formatPath, type Path, parsePath } from "../../yang/engine/path.ts";
import { invalid } from "../refusal.ts";
import { locationsOn, type RecordLocation, ROOT } from "../store/layout.ts";

/** Takes a Location as it came, too. */
export function readPath(text: string): Path {
  const path = text
    .trim()
    .replace(/^(https?:\/\/[^/]+)?\/restconf\/(data|ds\/[^/]+)/, "")
    .replace(/\/$/, "");
  return parsePath(ROOT, path.startsWith("/") ? path : `/${path}`, () => {});
}

export function readIntentPath(text: string): RecordLocation {
  const steps = readPath(text);
  const location = locationsOn(steps).at(-1);
  if (location?.cut.kind && location.path === formatPath(steps)) return location;
  const hint =
    location && location.cut.name !== "top"
      ? `It lies within ${location.intent}.`
      : "GET /v1/intents lists their paths.";
  throw invalid(`path: this is not an intent, such as a service, segment or circuit. ${hint}`, formatPath(steps));
}
