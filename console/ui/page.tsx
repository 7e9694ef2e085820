// The parts that pages are laid out with.
import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { href } from "../router.ts";

interface PageProps {
  title: string;
  /** The link to the page above. */
  up?: [title: string, page: string];
  lead?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, up, lead, actions, children }: PageProps) {
  useEffect(() => {
    document.title = `${title} · Wirebook`;
  }, [title]);
  return (
    <>
      <div class="heading">
        <div>
          {up && (
            <a class="up" href={href(up[1])}>
              {up[0]}
            </a>
          )}
          <h1>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </div>
      {children}
    </>
  );
}

export const Section = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <section aria-label={title}>
    <h2>{title}</h2>
    {children}
  </section>
);

/** In place of the actions that a role lacks. */
export const ReadOnly = ({ children }: { children: ComponentChildren }) => <span class="read-only">{children}</span>;
