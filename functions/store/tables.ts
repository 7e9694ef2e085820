// The tables as statements name them, with the aliases that joins use.
import * as allocation from "../../schema/tables/allocation.ts";
import * as datastore from "../../schema/tables/datastore.ts";
import * as network from "../../schema/tables/inventory.ts";
import * as removal from "../../schema/tables/teardowns.ts";
import * as tenancy from "../../schema/tables/tenancy.ts";
import * as delivery from "../../schema/tables/webhooks.ts";
import { type Sql, sql, table } from "./sql.ts";

export const tenants = table(tenancy.tenants);
export const tokens = table(tenancy.tokens);
export const idempotency = table(tenancy.idempotency);
export const records = table(datastore.records);
export const revisions = table(datastore.revisions);
export const refs = table(datastore.refs);
export const pastRefs = table(datastore.pastRefs);
export const events = table(datastore.events);
export const pools = table(allocation.pools);
export const claims = table(allocation.claims);
export const runEnds = table(allocation.runEnds);
export const reservations = table(allocation.reservations);
export const teardowns = table(removal.teardowns);
export const teardownParts = table(removal.teardownParts);
export const heldBack = table(removal.heldBack);
export const inventory = table(network.inventory);
export const peNames = table(network.peNames);
export const ports = table(network.ports);
export const portLoads = table(network.portLoads);
export const webhooks = table(delivery.webhooks);
export const attempts = table(delivery.attempts);

/** A second use of a table within one statement. */
export const record = table(datastore.records, "record");
export const head = table(datastore.records, "head");
export const node = table(datastore.records, "node");
export const teardown = table(removal.teardowns, "teardown");
export const claim = table(allocation.claims, "claim");

/** Of the intent whose record is `head`, and of its `node`. */
export const IS_SERVICE = sql`${head.kind} IN ('l2vpn', 'l3vpn')`;
export const IS_BELOW_HEAD = sql`${node.tenant} = ${head.tenant} AND ${node.key} > ${head.key} AND ${node.key} < ${head.key} || '!'`;

/** In an upsert: the row that could not be inserted. */
export const proposedRecord = table(datastore.records, "excluded");
export const proposedLoad = table(network.portLoads, "excluded");
export const proposedReservation = table(allocation.reservations, "excluded");

/** The tenant's last sequence, as it stands at this point of the batch. */
export const lastSequence = (tenant: string): Sql =>
  sql`(SELECT ${tenants.sequence} FROM ${tenants} WHERE ${tenants.id} = ${tenant})`;

/** Of the table `tenants`: a number that rises with every commit, with or without events. */
export const VERSION = sql`(${tenants.sequence} + ${tenants.eventlessCommits})`;
