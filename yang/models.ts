// The compiled models, ready to use.
import type { ModelTable } from "./engine/facts.ts";
import { Schema } from "./engine/schema.ts";
import device from "./generated/device.json" with { type: "json" };
import network from "./generated/network.json" with { type: "json" };

/** What the datastore serves. */
export const networkSchema: Schema = new Schema(network as unknown as ModelTable);

/** The device models in which snooping is rendered and reported. */
export const deviceSchema: Schema = new Schema(device as unknown as ModelTable);
