// Tokens that are confined to a part of their tenant. A route is closed to them unless it names their confinement.
import { refusal } from "../refusal.ts";

export interface Confines {
  /** For a domain's token, the patterns of its PEs. */
  elements?: string[];
  /** For a partner's token, its customer as it was written. */
  customer?: string;
}

/** What each kind of confined token is called, and what it is told where it is not let in. */
export const CONFINEMENTS = {
  domain: { name: "a domain's token", routes: "/v1/elements, /v1/events, /v1/snapshot and /v1/reports" },
  partner: {
    name: "a partner's token",
    routes: "/v1/services, /v1/ports, /v1/events, /v1/webhooks and GET /v1/tenant",
  },
};
export type Confinement = keyof typeof CONFINEMENTS;

export const confinementOf = ({ elements, customer }: Confines): Confinement | undefined =>
  customer === undefined ? elements && "domain" : "partner";

export function requireAdmitted(session: Confines, admitted: readonly Confinement[]): void {
  const confinement = confinementOf(session);
  if (!confinement || admitted.includes(confinement)) return;
  const { name, routes } = CONFINEMENTS[confinement];
  throw refusal(403, "access-denied", `This is closed to ${name}, which may use only ${routes}.`);
}
