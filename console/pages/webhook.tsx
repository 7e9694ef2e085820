// One endpoint: where it stands, its attempts, and the actions on it.
import type { Attempt, Webhook as Endpoint } from "../../schema/contracts/webhooks.ts";
import { useGet, usePages } from "../load.ts";
import { clip, count } from "../logic/format.ts";
import { go, type Params } from "../router.ts";
import { useSession } from "../session.ts";
import { Action, Field, type Fields, type Secret } from "../ui/dialog.tsx";
import { Page, Section } from "../ui/page.tsx";
import { Empty, Loaded, messageOf, Notice } from "../ui/states.tsx";
import { type Columns, PagedTable } from "../ui/table.tsx";
import { toast } from "../ui/toasts.tsx";
import { Badge, Facts, Time } from "../ui/values.tsx";
import { titleOf, WEBHOOK_FACTS } from "./webhooks.tsx";

const answerOf = ({ status, error }: Attempt): string => (status === null ? (error ?? "") : `HTTP ${status}`);

const COLUMNS: Columns<Attempt> = {
  Event: ({ type }) => <span class="mono">{type}</span>,
  Sequence: ({ sequence }) => sequence,
  Result: ({ delivered }) => <Badge state={delivered ? "delivered" : "failed"} />,
  Answer: (attempt) => (
    <>
      {answerOf(attempt)}
      {attempt.reply && <small title={attempt.reply}>{clip(attempt.reply, 120)}</small>}
    </>
  ),
  Took: ({ milliseconds }) => `${milliseconds} ms`,
  When: ({ timestamp }) => <Time at={timestamp} />,
};

export function Webhook({ id = "" }: Params) {
  const { api } = useSession();
  const url = `/v1/webhooks/${encodeURIComponent(id)}`;
  const load = useGet<Endpoint>(url, {}, { live: true });
  const attempts = usePages<Attempt>(`${url}/attempts`, undefined, { live: true });
  const endpoint = load.data;

  async function post<Answer = Endpoint>(action: string, body?: object): Promise<Answer> {
    const answer = await api.request<Answer>("POST", `${url}/${action}`, { body });
    load.reload();
    attempts.reload();
    return answer;
  }

  const report = (error: unknown): void => toast(messageOf(error), "bad");
  const postAction = (action: string, done: string) => () => post(action).then(() => toast(done), report);

  const sendTest = () =>
    post<Attempt>("test").then(
      (attempt) =>
        attempt.delivered ? toast("The test was delivered.") : toast(`The test failed: ${answerOf(attempt)}`, "bad"),
      report,
    );

  async function replay({ from }: Fields): Promise<undefined> {
    await post("replay", { from });
    toast(`Replaying from event ${from}.`);
  }

  async function skip(): Promise<undefined> {
    // Naming the event keeps this from skipping the next one, should a retry have succeeded meanwhile.
    const failed = attempts.data?.find(({ delivered, sequence }) => !delivered && sequence !== null);
    await post("skip", { sequence: failed?.sequence });
    toast("Skipped.");
  }

  async function rotate(): Promise<Secret> {
    return { name: "Signing secret", value: (await post<{ secret: string }>("rotate", {})).secret };
  }

  async function remove(): Promise<undefined> {
    await api.request("DELETE", url);
    toast("Deleted the webhook.");
    go("webhooks");
  }

  const isActive = endpoint?.state === "active";
  const actions = endpoint && (
    <>
      <button type="button" onClick={sendTest}>
        Send a test
      </button>
      <button type="button" onClick={isActive ? postAction("pause", "Paused.") : postAction("resume", "Resumed.")}>
        {isActive ? "Pause" : "Resume"}
      </button>
      <Action label="Replay" title="Replay events" verb="Replay" submit={replay}>
        <Field
          label="From sequence"
          name="from"
          defaultValue={String(endpoint.cursor || 1)}
          required
          hint="That event and every later one are sent again, in order."
        />
      </Action>
      <Action label="Rotate secret" title="Rotate the signing secret?" verb="Rotate" submit={rotate}>
        <p>The old secret signs too for 24 hours, so that the receiver can switch over.</p>
      </Action>
      <Action label="Delete" title="Delete this webhook?" verb="Delete" isDangerous submit={remove}>
        <p>It will hear of no more changes, and its attempts will be forgotten.</p>
      </Action>
    </>
  );

  return (
    <Page title={endpoint ? titleOf(endpoint) : "Webhook"} up={["Webhooks", "webhooks"]} actions={actions}>
      <Loaded load={load}>
        {(data) => (
          <>
            <Facts
              facts={{
                ...Object.fromEntries(Object.entries(WEBHOOK_FACTS).map(([name, show]) => [name, show(data)])),
                "Done up to": `Event ${data.cursor}`,
                "Next retry": data["retry-at"] && <Time at={data["retry-at"]} />,
              }}
            />
            {data.failures > 0 && (
              <Notice tone="warn">
                <p>The event in line has failed {count(data.failures, "time")}, and later ones wait behind it.</p>
                <div class="actions">
                  <button type="button" onClick={postAction("resume", "Trying again.")}>
                    Retry now
                  </button>
                  <Action label="Skip it" title="Skip the event in line?" verb="Skip" isDangerous submit={skip}>
                    <p>The endpoint will not get it, unless you replay it later.</p>
                  </Action>
                </div>
              </Notice>
            )}
            <Section title="Attempts">
              <PagedTable
                pages={attempts}
                columns={COLUMNS}
                empty={<Empty title="Nothing has been sent yet">Commit a change, or send a test.</Empty>}
              />
            </Section>
          </>
        )}
      </Loaded>
    </Page>
  );
}
