// Validation, search, effective values, history and elements.
import * as z from "zod";
import {
  DataPath,
  Fault,
  Flag,
  Health,
  INTENT_KINDS,
  integer,
  line,
  OperStatus,
  PatchEdit,
  Preview,
  paging,
  Sync,
  Timestamp,
  Warning,
  YangData,
} from "./common.ts";

export const Verdict = z
  .object({ valid: z.boolean(), errors: z.array(Fault), warnings: z.array(Warning) })
  .meta({ id: "Verdict" });
export type Verdict = z.infer<typeof Verdict>;

const Kind = z.enum(INTENT_KINDS);

export const IntentQuery = z.strictObject({
  ...paging,
  kind: Kind.optional(),
  q: line(200).optional().describe("Text in the key, name, description or customer"),
  element: line(1000).optional(),
  customer: line(1000).optional(),
  status: z
    .preprocess(
      (text) => String(text).replace(/^ietf-vpn-common:/, ""),
      z.enum([...OperStatus.options, ...Sync.options]),
    )
    .optional()
    .describe("An operational status or a sync. `failed` also finds an intent whose other parts are pending"),
  sync: Sync.optional(),
  health: Health.optional(),
});
export type IntentQuery = z.infer<typeof IntentQuery>;

export const Summary = z
  .object({
    path: DataPath,
    kind: Kind,
    id: z.string(),
    name: z.string().nullable(),
    description: z.string().nullable(),
    customer: z.string().nullable(),
    type: z.string().nullable().describe("A service's vpn-type"),
    sequence: z.int().describe("Of its last change"),
    status: OperStatus,
    sync: Sync,
    health: Health.describe("Whether it can carry traffic"),
    "modified-at": Timestamp,
  })
  .meta({ id: "Summary" });
export type Summary = z.infer<typeof Summary>;

export const PathQuery = z.strictObject({ path: DataPath });

const Reported = z.object({
  path: DataPath,
  status: OperStatus,
  sequence: z.int().nullable().describe("The event that was reported on"),
  message: z.string().nullable(),
  drift: z.array(z.string()).describe("How the device differs from the intent"),
  "last-change": Timestamp.nullable(),
});

const ReportedPart = Reported.extend({
  "admin-down": z.boolean().describe("It is administratively down, or the node or service above it is"),
});

export const StatusDetail = z
  .object({
    ...Summary.shape,
    nodes: z.array(
      z.object({ ...ReportedPart.shape, "ne-id": z.string().nullable(), sync: Sync, accesses: z.array(ReportedPart) }),
    ),
    elements: z
      .array(Reported.extend({ "ne-id": z.string() }))
      .describe("The PEs of a segment, and those that have reported on an intent that lies on no PE"),
  })
  .meta({ id: "StatusDetail" });
export type StatusDetail = z.infer<typeof StatusDetail>;

const Origins = z
  .record(z.string(), z.string())
  .describe('For each leaf, by relative path: the path that set it, or "default"');

const Instance = z.object({
  "profile-id": z.string().nullable(),
  role: z.string(),
  "router-id": z.string().nullable(),
  rd: z.string().nullable(),
  "import-targets": z.array(z.string()),
  "export-targets": z.array(z.string()),
  parameters: YangData,
  origins: Origins,
});
export type Instance = z.infer<typeof Instance>;

const Attachment = z
  .object({
    port: z.string().nullable(),
    tags: z.string().nullable().describe('A VLAN, OUTER.INNER, "untagged" or "priority-tagged"'),
    circuit: DataPath.nullable().describe("For a request, the network circuit that realises it, once there is one"),
  })
  .describe("Where the access attaches, by its own members or those of its circuit");

export const CarriedService = z
  .object({
    kind: z.enum(["l2vpn", "l3vpn"]),
    path: DataPath.describe("Of the node"),
    sequence: z.int().describe("Of the node's latest change"),
    "vpn-id": z.string(),
    "vpn-type": z.string().nullable(),
    "vpn-node-id": z.string(),
    "ne-id": z.string().nullable(),
    ...Instance.shape,
    instances: z
      .array(Instance)
      .optional()
      .describe("Where the node activates several profiles: each of them. The members above are the first's."),
    service: YangData.describe("The service's own members, without its profiles and nodes"),
    node: YangData.describe("The node's own members, without its profiles and accesses"),
    accesses: z.array(
      z.looseObject({ id: z.string(), attachment: Attachment, parameters: YangData, origins: Origins }),
    ),
  })
  .meta({ id: "CarriedService" });
export type CarriedService = z.infer<typeof CarriedService>;

export const CarriedCircuit = z
  .looseObject({ name: z.string(), path: DataPath, origins: Origins })
  .meta({ id: "CarriedCircuit" });
export type CarriedCircuit = z.infer<typeof CarriedCircuit>;

export const CarriedSegment = z
  .looseObject({
    name: z.string(),
    path: DataPath,
    esi: z.string().nullable(),
    "es-import-rt": z.string().nullable(),
    elements: z.array(z.string()),
    "designated-forwarders": z.array(z.object({ vlan: z.int(), "ne-id": z.string().nullable() })),
    origins: Origins,
  })
  .meta({ id: "CarriedSegment" });
export type CarriedSegment = z.infer<typeof CarriedSegment>;

const carried = {
  services: z.array(CarriedService),
  "ethernet-segments": z.array(CarriedSegment),
  "attachment-circuits": z.array(CarriedCircuit),
};

export const Element = z
  .object({ "ne-id": z.string(), ...carried, next: z.string().nullable() })
  .meta({ id: "Element" });
export type Element = z.infer<typeof Element>;

export const ElementQuery = z.strictObject({ ...paging, limit: integer(1, 1000).default(1000) });

export const Effective = z
  .object({ path: DataPath, ...carried, next: z.string().nullable() })
  .meta({ id: "Effective" });
export type Effective = z.infer<typeof Effective>;

export const RiderQuery = z.strictObject({
  ...paging,
  path: DataPath.optional(),
  element: line(1000).optional(),
  interface: line(1000).optional(),
});
export type RiderQuery = z.infer<typeof RiderQuery>;

export const Rider = z
  .object({ kind: z.enum(["l2vpn", "l3vpn"]), "vpn-id": z.string(), path: DataPath, nodes: z.array(DataPath) })
  .meta({ id: "Rider" });
export type Rider = z.infer<typeof Rider>;

export const Revision = z
  .object({
    sequence: z.int(),
    type: z.string(),
    timestamp: Timestamp,
    actor: z.object({ id: z.string(), name: z.string() }),
    cause: DataPath.optional().describe(
      "The circuit, profile, SAP or segment whose change altered its effective values",
    ),
    changes: z.array(PatchEdit),
    truncated: z.literal(true).optional(),
  })
  .meta({ id: "Revision" });
export type Revision = z.infer<typeof Revision>;

export const RevisionQuery = z.strictObject({ path: DataPath, sequence: integer(0) });
export const DryRunQuery = z.strictObject({ "dry-run": Flag.optional() });
export const RolledBack = z.object({
  ...Preview.shape,
  sequence: z.int().nullable().describe("Null if nothing was written"),
});
