// What each tab of an intent's page is given.
import type { StatusDetail } from "../../schema/contracts/intents.ts";

export interface TabProps {
  intent: StatusDetail;
}
