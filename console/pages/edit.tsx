// The two ways into the editor: from a template, and from a stored intent.
import type { Tenant } from "../../schema/contracts/tenancy.ts";
import { useGet, useLoad } from "../load.ts";
import { pretty } from "../logic/format.ts";
import { nameOf } from "../logic/paths.ts";
import { serialOf, TEMPLATES } from "../logic/templates.ts";
import type { Params } from "../router.ts";
import { useSession } from "../session.ts";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { Editor } from "./editor.tsx";
import { CannotWrite, Templates } from "./templates.tsx";

const LEAD =
  "Every change is checked against the models, the rules and what is in use. Nothing is stored until you commit.";

export function NewIntent({ id }: Params) {
  const { mayWrite } = useSession();
  const tenant = useGet<Tenant>("/v1/tenant");
  const template = TEMPLATES.find((candidate) => candidate.id === id);
  if (!template || !mayWrite) return <Templates />;
  return (
    <Page title={`New ${template.title}`} up={["Templates", "templates"]} lead={LEAD}>
      <Loaded load={tenant}>{({ sequence }) => <Editor initial={pretty(template.build(serialOf(sequence)))} />}</Loaded>
    </Page>
  );
}

export function EditIntent({ path = "" }: Params) {
  const { api, mayWrite } = useSession();
  const stored = useLoad(async () => {
    const response = await api.fetch("GET", `/restconf/data${path}`, { query: { content: "config" } });
    return { text: pretty(await response.json()), etag: response.headers.get("etag") ?? "" };
  });
  return (
    <Page title={`Edit ${nameOf(path)}`} up={["Services", "services"]} lead={LEAD}>
      {mayWrite ? (
        <Loaded load={stored}>{({ text, etag }) => <Editor initial={text} original={{ path, etag }} />}</Loaded>
      ) : (
        <CannotWrite />
      )}
    </Page>
  );
}
