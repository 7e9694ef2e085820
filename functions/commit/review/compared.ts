// What an edit means for the rules: nothing, something for its own record, or something for the rules across nodes.
import { COMPARED_MEMBERS, DESCRIPTIONS } from "../../intents/index.ts";
import type { Edited } from "../validate.ts";

/** Of a service or its node, whose review reads the most. */
export const changesOnlyDescriptions = ({ changes, after }: Edited): boolean =>
  /^l[23]vpn/.test(after?.cut.name ?? "") &&
  changes.length > 0 &&
  changes.every(({ node }) => node.type && DESCRIPTIONS.includes(node.name));

export function changesComparedMembers(edited: Edited | undefined): boolean {
  if (!edited) return false;
  const { before, after } = edited;
  const compared = after && COMPARED_MEMBERS[after.cut.name];
  if (!before || !compared) return true;
  return JSON.stringify(compared(before.config as never)) !== JSON.stringify(compared(after.config as never));
}
