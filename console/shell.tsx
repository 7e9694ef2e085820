// The frame around every page: navigation, the account, and which page an address names.
import type { ComponentType } from "preact";
import { useErrorBoundary, useLayoutEffect, useRef, useState } from "preact/hooks";
import { EditIntent, NewIntent } from "./pages/edit.tsx";
import { Element, Elements } from "./pages/elements.tsx";
import { Intent } from "./pages/intent.tsx";
import { Pool } from "./pages/pool.tsx";
import { Pools } from "./pages/pools.tsx";
import { Services } from "./pages/services.tsx";
import { Templates } from "./pages/templates.tsx";
import { Tokens } from "./pages/tokens.tsx";
import { Webhook } from "./pages/webhook.tsx";
import { Webhooks } from "./pages/webhooks.tsx";
import { applyTheme } from "./preferences.ts";
import { href, type Params, useRoute } from "./router.ts";
import { useSession } from "./session.ts";
import { Icon, type IconName } from "./ui/icon.tsx";
import { Page } from "./ui/page.tsx";
import { Empty, Failure } from "./ui/states.tsx";
import { Toasts } from "./ui/toasts.tsx";
import { CopyButton, Time } from "./ui/values.tsx";

interface Section {
  title: string;
  icon: IconName;
  /** The first is the section's own. */
  pages: Record<string, ComponentType<Params>>;
  needs?: "mayManage";
}

const SECTIONS: Section[] = [
  {
    title: "Services",
    icon: "services",
    pages: { services: Services, intent: Intent, templates: Templates, new: NewIntent, edit: EditIntent },
  },
  { title: "Elements", icon: "elements", pages: { elements: Elements, element: Element } },
  { title: "Pools", icon: "pools", pages: { pools: Pools, pool: Pool } },
  { title: "Webhooks", icon: "webhooks", pages: { webhooks: Webhooks, webhook: Webhook }, needs: "mayManage" },
  { title: "Tokens", icon: "tokens", pages: { tokens: Tokens }, needs: "mayManage" },
];

function Content({ section, page, params }: { section?: Section; page: string; params: Params }) {
  const session = useSession();
  const [crash, retry] = useErrorBoundary();
  const View = section?.pages[page];
  if (crash) return <Failure error={crash} retry={retry} />;
  if (!section || !View)
    return (
      <Page title="Not found">
        <Empty title="There is no such page">
          Start again from the <a href={href("services")}>services</a>.
        </Empty>
      </Page>
    );
  if (section.needs && !session[section.needs])
    return (
      <Page title={section.title}>
        <Empty title={`Only an owner manages ${section.title.toLowerCase()}`}>
          You are signed in as a {session.role}. Ask an owner of {session.tenant.name}.
        </Empty>
      </Page>
    );
  return <View {...params} />;
}

function Account() {
  const { tenant, role, token, signOut } = useSession();
  const [theme, setTheme] = useState(() => applyTheme());
  const other = theme === "dark" ? "light" : "dark";
  return (
    <div class="account">
      <div class="who">
        <strong>{tenant.name}</strong>
        <span class="muted">
          AS{tenant.asn} · {role}
        </span>
        {tenant["expires-at"] && (
          <span class="muted">
            Expires <Time at={tenant["expires-at"]} />
          </span>
        )}
      </div>
      <div class="tools">
        <CopyButton text={token} label="Copy your token" />
        <button type="button" class="icon" title={`Use the ${other} theme`} onClick={() => setTheme(applyTheme(other))}>
          <Icon name={other} />
        </button>
        <button type="button" class="icon" title="Sign out" onClick={() => signOut()}>
          <Icon name="out" />
        </button>
      </div>
    </div>
  );
}

export function Shell() {
  const { page, params } = useRoute();
  const main = useRef<HTMLElement>(null);
  const current = SECTIONS.find(({ pages }) => Object.hasOwn(pages, page));
  // A tab or a filter changes the view of a page. Anything else in the address makes it another page.
  const subject = JSON.stringify([page, params.path, params.id]);
  useLayoutEffect(() => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [subject]);
  return (
    <div class="shell">
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="sidebar">
        <a class="brand" href={href("services")}>
          <img src="/assets/icon.svg" alt="" width="26" height="26" />
          Wirebook
        </a>
        <nav aria-label="Main">
          {SECTIONS.map((section) => (
            <a
              key={section.title}
              href={href(Object.keys(section.pages)[0] ?? "")}
              aria-current={section === current ? "page" : undefined}
            >
              <Icon name={section.icon} />
              {section.title}
            </a>
          ))}
          <a href="/docs">
            <Icon name="docs" />
            API reference
          </a>
        </nav>
        <Account />
      </header>
      <main ref={main} tabIndex={-1}>
        <Content key={subject} section={current} page={page} params={params} />
      </main>
      <Toasts />
    </div>
  );
}
