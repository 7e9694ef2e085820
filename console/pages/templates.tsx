import { TEMPLATES } from "../logic/templates.ts";
import { href } from "../router.ts";
import { useSession } from "../session.ts";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";

export const CannotWrite = () => (
  <Empty title={`A ${useSession().role} cannot change intents`}>Sign in with a writer's or an owner's token.</Empty>
);

export const Templates = () => (
  <Page
    title="New service"
    up={["Services", "services"]}
    lead="Start from a template. You can paste a document of your own over it."
  >
    {useSession().mayWrite ? (
      <ul class="tiles">
        {TEMPLATES.map(({ id, title, summary }) => (
          <li key={id}>
            <a class="tile" href={href("new", { id })}>
              <strong>{title}</strong>
              <span class="muted">{summary}</span>
            </a>
          </li>
        ))}
      </ul>
    ) : (
      <CannotWrite />
    )}
  </Page>
);
