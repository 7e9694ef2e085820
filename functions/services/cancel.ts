// Deleting a service by its id.
import type { ServiceKind } from "../../schema/contracts/services.ts";
import type { Session } from "../auth/session.ts";
import { commit } from "../commit/commit.ts";
import type { Derivation } from "../commit/derivation.ts";
import { ambiguous, kindsOf, noService, pathOf, sees } from "./read.ts";
import type { WriteOptions } from "./terms.ts";
import { refusalInWords } from "./words.ts";

export async function cancelService(
  session: Session,
  id: string,
  { kind, condition, dryRun, isDiscreet = false }: WriteOptions & { kind?: ServiceKind },
): Promise<void> {
  const paths = kindsOf(kind).map((one) => pathOf(one, id));
  const derivation: Derivation = {
    needs: { subtrees: paths, records: [], pes: [], pools: [], queries: [] },
    async derive({ readSet }) {
      const [head, other] = paths
        .flatMap((path) => readSet.records.get(path) ?? [])
        .filter(({ config }) => sees(session, config["customer-name"] as string));
      if (!head) throw noService(id);
      if (other) throw ambiguous(id);
      condition?.(head.row);
      return { edits: [{ operation: "delete", path: head.steps }], conclude: () => ({ objections: [], readBack: [] }) };
    },
  };
  await commit(session, { edits: [], derivation, dryRun }).catch((error) => {
    throw refusalInWords({ path: "", sites: [], isDiscreet }, error);
  });
}
