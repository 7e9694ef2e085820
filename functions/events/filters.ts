// Which filters make sense, and which a token may ask for.
import type { EndpointFilter, Filter } from "../../schema/contracts/webhooks.ts";
import type { Confines } from "../auth/confinement.ts";
import { invalid, refusal } from "../refusal.ts";

const LONG_MEMBERS = ["elements", "include-secrets", "include-effective"] as const;

/** `confines` are those of the token that polls, or of the one that registered the endpoint. */
export function confineFilter({ customer, elements }: Confines, asked: Filter): EndpointFilter {
  const long = LONG_MEMBERS.find((member) => asked[member]) ?? (asked.form === "long" ? "form" : undefined);
  if (customer !== undefined && long)
    throw refusal(403, "access-denied", `${long}: a partner gets its services in the short form only. Leave this out.`);
  const filter = customer === undefined ? asked : { ...asked, form: "short" as const, customer };
  const isShort = filter.form === "short";
  if (isShort && elements)
    throw refusal(
      403,
      "access-denied",
      "form: the short form shows a whole service, so it is closed to a domain's token.",
    );
  if (isShort && long) throw invalid(`${long}: this does not go with the short form. Leave one of them out.`);
  const stray = filter.events?.find(
    (pattern) => !pattern.startsWith("*") && pattern.startsWith("service.") !== isShort,
  );
  if (stray)
    throw invalid(
      isShort
        ? `events: ${stray} is never sent in the short form, whose events are service.created, updated, deleted and status.`
        : `events: ${stray} is sent only in the short form. Set form to short.`,
    );
  if (customer === undefined) return filter;
  // A Worker that is rolled back to 0.1.0 knows no customers, and must find nothing that these patterns match.
  const events = (filter.events ?? ["*"]).map((pattern) => `service.${pattern.split(".")[1] ?? "*"}`);
  return { ...filter, events };
}
