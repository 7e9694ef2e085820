// The types of intents and events, and of what the client sends and gets.
import type { IntentKind } from "../schema/contracts/common.ts";
import type { ACTIONS, Event as EventBody } from "../schema/contracts/webhooks.ts";
import type { Datastore } from "../yang/generated/network-types.ts";

export type { Allocation, Pool, PoolKind } from "../schema/contracts/allocation.ts";
export type {
  Fault,
  Health,
  IntentKind,
  List,
  OperStatus,
  PatchEdit,
  Preview,
  Role,
  Sync,
} from "../schema/contracts/common.ts";
export type { CarriedService, Element, Revision, StatusDetail, Summary, Verdict } from "../schema/contracts/intents.ts";
export type { PeEntry, Port, PortEntry } from "../schema/contracts/inventory.ts";
export type { Order, OrderedSite, Service, ServiceKind, ServiceType, Site } from "../schema/contracts/services.ts";
export type { Teardown } from "../schema/contracts/teardowns.ts";
export type { NewToken, Tenant, Token } from "../schema/contracts/tenancy.ts";
export type { AnyReport as Report, EventService, Filter, Webhook } from "../schema/contracts/webhooks.ts";
/** Every container and list entry of the models. */
export type * as models from "../yang/generated/network-types.ts";
export type { Datastore };

type At<Parent, Member extends keyof Parent> = NonNullable<Parent[Member]>;
type Top<Member extends keyof Datastore> = At<Datastore, Member>;

export type L2vpnService = At<At<Top<"ietf-l2vpn-ntw:l2vpn-ntw">, "vpn-services">, "vpn-service">[number];
export type L3vpnService = At<At<Top<"ietf-l3vpn-ntw:l3vpn-ntw">, "vpn-services">, "vpn-service">[number];
export type EthernetSegment = At<Top<"ietf-ethernet-segment:ethernet-segments">, "ethernet-segment">[number];
export type AttachmentCircuit = At<Top<"ietf-ac-svc:attachment-circuits">, "ac">[number];
export type Bearer = At<Top<"ietf-bearer-svc:bearers">, "bearer">[number];
export type Network = At<Top<"ietf-network:networks">, "network">[number];
export type NetworkNode = At<Network, "node">[number];
export type NetworkCircuit = At<NetworkNode, "ietf-ac-ntw:ac">[number];

/** The intents that one name identifies. */
export interface Intents {
  l2vpn: L2vpnService;
  l3vpn: L3vpnService;
  "ethernet-segment": EthernetSegment;
  "attachment-circuit": AttachmentCircuit;
  bearer: Bearer;
}

interface EventIntents {
  l2vpn: { "ietf-l2vpn-ntw:vpn-service": [L2vpnService] };
  l3vpn: { "ietf-l3vpn-ntw:vpn-service": [L3vpnService] };
  "ethernet-segment": { "ietf-ethernet-segment:ethernet-segment": [EthernetSegment] };
  "attachment-circuit": { "ietf-ac-svc:ac": [AttachmentCircuit] } | { "ietf-ac-ntw:ac": [NetworkCircuit] };
  bearer: { "ietf-bearer-svc:bearer": [Bearer] };
  network: { "ietf-network:network": [Network] } | { "ietf-network:node": [NetworkNode] };
  profile: Record<string, unknown>;
}

interface EventOf<Type, Intent> {
  type: Type;
  timestamp: string;
  data: Omit<EventBody["data"], "intent"> & { intent?: Intent };
}

/** A webhook's body. Its `type` narrows `data.intent`. */
export type WirebookEvent =
  | { [Kind in IntentKind]: EventOf<`${Kind}.${(typeof ACTIONS)[number]}`, EventIntents[Kind]> }[IntentKind]
  | EventOf<`service.${(typeof ACTIONS)[number]}`, never>
  | EventOf<"webhook.test" | "webhook.missed", never>;
