// Endpoints, events and reports.
import * as z from "zod";
import {
  DataPath,
  Flag,
  Health,
  INTENT_KINDS,
  integer,
  line,
  OperStatus,
  PatchEdit,
  paging,
  Sync,
  Timestamp,
  Wait,
  YangData,
} from "./common.ts";

import { CarriedCircuit, CarriedSegment, CarriedService } from "./intents.ts";
import { Service, Site } from "./services.ts";

export const ACTIONS = ["created", "updated", "deleted", "status"] as const;

/** "service" is an L2VPN or L3VPN in the short form. */
const KINDS = [...INTENT_KINDS, "service"];

const EventPattern = z
  .string()
  .regex(
    new RegExp(`^(\\*|(\\*|${KINDS.join("|")})\\.(\\*|${ACTIONS.join("|")}))$`),
    `Expected KIND.ACTION, such as l2vpn.*. The kinds are ${KINDS.join(", ")}; the actions are ${ACTIONS.join(", ")}`,
  );

export const Filter = z.strictObject({
  events: z.array(EventPattern).min(1).max(50).optional().describe("By default, all but *.status"),
  elements: z.array(line(200)).min(1).max(1000).optional().describe("ne-ids, in which * is a wildcard"),
  "include-secrets": z.boolean().optional(),
  "include-effective": z.boolean().optional().describe("Adds resolved values, as of each event"),
  form: z
    .enum(["long", "short"])
    .optional()
    .describe("With short: only service.* events, status among them, with the short form in data.service"),
});
export type Filter = z.infer<typeof Filter>;

export const EndpointFilter = Filter.extend({
  customer: line(255).optional().describe("Set on a partner's endpoint, which hears of this customer's services only"),
});
export type EndpointFilter = z.infer<typeof EndpointFilter>;

const Url = z.string().max(2000);

export const NewWebhook = Filter.extend({
  url: Url,
  after: integer(0).optional().describe("The sequence to continue from, such as a snapshot's. By default, the latest."),
});

export const WebhookChange = z.strictObject({
  url: Url.optional(),
  events: Filter.shape.events.nullable(),
  elements: Filter.shape.elements.nullable(),
  "include-secrets": z.boolean().optional(),
  "include-effective": z.boolean().optional(),
  form: Filter.shape.form.nullable(),
});

export const Webhook = z
  .object({
    id: z.string(),
    url: z.string(),
    ...EndpointFilter.shape,
    simulated: z.boolean().describe("The built-in controller of a sandbox"),
    state: z.enum(["active", "paused", "disabled"]),
    cursor: z.int().describe("Every event up to this sequence is done with"),
    backlog: z.int().describe("How many events follow the cursor, before filtering"),
    failures: z.int(),
    "retry-at": Timestamp.nullable(),
    "created-at": Timestamp,
  })
  .meta({ id: "Webhook" });
export type Webhook = z.infer<typeof Webhook>;

export const WebhookWithSecret = z.object({ ...Webhook.shape, secret: z.string().describe("Shown once") });
export const Replay = z.strictObject({ from: integer(1).describe("The sequence of the first event to send again") });
export const Skip = z.strictObject({
  sequence: integer(1).optional().describe("Skip only if this is the event in line"),
});
export const Rotation = z.strictObject({
  overlap: integer(0, 30 * 86_400)
    .default(86_400)
    .describe("Seconds for which the old secret signs too"),
});

export const Attempt = z
  .object({
    sequence: z.int().nullable(),
    type: z.string(),
    timestamp: Timestamp,
    milliseconds: z.int(),
    delivered: z.boolean(),
    status: z.int().nullable(),
    error: z.string().nullable(),
    reply: z.string().nullable().describe("The start of a failed attempt's answer"),
  })
  .meta({ id: "Attempt" });
export type Attempt = z.infer<typeof Attempt>;

const withoutModule = (text: unknown): unknown =>
  typeof text === "string" ? text.replace(/^(ietf-)?vpn-common:/, "") : text;

export const AnyReport = z.strictObject({
  path: DataPath,
  sequence: integer(0).describe("The event that the controller acted on"),
  status: z
    .preprocess(withoutModule, z.enum([...OperStatus.options, "removed"]))
    .describe("With removed: what the events up to this one took away, at or below the path, is off the device"),
  message: z
    .string()
    .nullable()
    .transform((text) => text?.slice(0, 1000).toWellFormed())
    .optional()
    .describe("The first 1,000 characters are kept"),
  element: line(1000).optional().describe("Any name of the PE that it is about. On a service: its nodes on that PE"),
  drift: z
    .array(z.string())
    .nullable()
    .transform((texts) =>
      texts?.length ? texts.slice(0, 20).map((text) => text.slice(0, 500).toWellFormed()) : undefined,
    )
    .optional()
    .describe("How the device differs from the intent. The first 20 texts are kept, and 500 characters of each"),
  esi: z.string().max(100).optional().describe("For a segment of ESI type 2: the ESI that the device has learned"),
});
export type AnyReport = z.infer<typeof AnyReport>;
/** On what is configured. */
export type Report = Omit<AnyReport, "status"> & { status: OperStatus };

export const EventEffective = z
  .object({
    services: z.array(CarriedService),
    "ethernet-segments": z.array(CarriedSegment.partial({ elements: true, "designated-forwarders": true })),
    "attachment-circuits": z.array(CarriedCircuit),
  })
  .meta({ id: "EventEffective", description: "The element view's entries for what is in view, as of an event" });
export type EventEffective = z.infer<typeof EventEffective>;

export const EventService = Service.omit({ warnings: true })
  .partial({ sequence: true, status: true, sync: true, health: true })
  .extend({ sites: z.array(Site.partial({ status: true })) })
  .meta({ id: "EventService", description: "The short form as of an event, with the status that the event settles" });
export type EventService = z.infer<typeof EventService>;

export const Event = z
  .object({
    type: z.string().describe("KIND.ACTION, webhook.test or webhook.missed"),
    timestamp: Timestamp,
    data: z.object({
      sequence: z.int(),
      path: DataPath,
      commit: z
        .object({ id: z.string(), last: z.boolean().describe("No later event of the commit comes to this audience") })
        .optional(),
      cause: DataPath.optional().describe(
        "The circuit, profile, SAP or segment whose change altered its effective values",
      ),
      "leaves-domain": z.literal(true).optional().describe("The intent stays, but this domain is to forget it"),
      intent: YangData.optional(),
      service: EventService.optional(),
      effective: EventEffective.optional(),
      withheld: z.array(DataPath).optional().describe("Key material that has changed and is left out"),
      changes: z.array(PatchEdit),
      truncated: z.literal(true).optional().describe("The body would pass 256 KB, so the intent is left out. GET it."),
      status: OperStatus.optional(),
      sync: Sync.optional(),
      health: Health.optional(),
      report: z
        .object({
          path: DataPath,
          sequence: z.int(),
          status: OperStatus,
          message: z.string().optional(),
          element: z.string().optional(),
          drift: z.array(z.string()).optional(),
        })
        .optional(),
    }),
  })
  .meta({ id: "Event" });
export type Event = z.infer<typeof Event>;

const commaSeparated = <List extends z.ZodType>(list: List) =>
  z.preprocess((text) => (typeof text === "string" ? text.split(",") : text), list);

const slice = {
  ...paging,
  elements: commaSeparated(Filter.shape.elements).optional(),
  "include-secrets": Flag.optional(),
  "include-effective": Flag.optional(),
};

export const EventQuery = z.strictObject({
  ...slice,
  after: integer(0).optional(),
  wait: Wait.describe("Seconds to wait for an event, if there is none yet"),
  events: commaSeparated(Filter.shape.events).optional(),
  form: Filter.shape.form,
});
export const SnapshotQuery = z.strictObject(slice);

export const Snapshot = z
  .object({
    sequence: z.int().describe("Every page shows the tenant as of this event"),
    items: z.array(
      z.object({ kind: z.enum(INTENT_KINDS), path: DataPath, intent: YangData, effective: EventEffective.optional() }),
    ),
    next: z.string().nullable(),
  })
  .meta({ id: "Snapshot" });
export type Snapshot = z.infer<typeof Snapshot>;
