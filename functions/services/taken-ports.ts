// Keeps a partner off a port that another service takes whole, or that is a link of a LAG. For the carrier those are warnings.
import { rangesOf } from "../commit/review/claim-set.ts";
import { serviceOf } from "../intents/models.ts";
import { searchForTakers } from "../intents/ports.ts";
import { CLAIMS_IN_A_SEARCH } from "../intents/review.ts";
import type { Objection } from "../refusal.ts";
import { selectProbed } from "../store/claims.ts";
import { readAs, type Statement } from "../store/sql.ts";
import { nameOfPort, type PlacedSite, placeMember } from "./ports.ts";

/** These run inside the batch. `service` is the path of the one that is ordered. */
export function selectTakenPorts(tenant: string, service: string, sites: PlacedSite[]): Statement<Objection>[] {
  const probes = sites
    .filter(({ isPlacedAnew }) => isPlacedAnew)
    .flatMap((site) =>
      site.ports.flatMap((port) =>
        port.pe.names
          .flatMap((element) => rangesOf(searchForTakers({ element, name: port.name.trim() })))
          .map((range) => ({ ...range, allowed: 0, path: placeMember(site), port: nameOfPort(port) })),
      ),
    );
  return readAs(
    selectProbed(tenant, probes, CLAIMS_IN_A_SEARCH),
    ({ question: { path, port }, claims }): Objection[] =>
      claims.some(({ source }) => serviceOf(source) !== service)
        ? [
            {
              path,
              tag: "in-use",
              rule: "whole-port-shared",
              message: `${path}: All of ${port} is in use. Use another port.`,
            },
          ]
        : [],
  );
}
