// The RFCs' examples, exported one record to a page and imported on another shard.
import { expect, test } from "vitest";
import { useServer } from "../support/server.js";
import { exportPages, importInto, stateOf } from "../support/transfer.js";
import { sharedExample, VALID_EXAMPLES } from "./libyang.js";

const server = useServer({ shards: 2 });

test.each(VALID_EXAMPLES)("%s reads back equal", async (name) => {
  const [source, target] = [await server.tenant({ shard: 0 }), await server.tenant({ shard: 1, asn: 65001 })];
  await source.load(sharedExample(`valid/${name}`));
  await importInto(target, await exportPages(source, 1));
  expect(await stateOf(target)).toEqual(await stateOf(source));
});
