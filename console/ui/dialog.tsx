// Modal forms. The native dialog holds the focus, closes on Escape and gives the focus back.
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon } from "./icon.tsx";
import { Failure } from "./states.tsx";
import { CopyButton } from "./values.tsx";

/** A form's fields by name, trimmed. One that is left empty is absent. */
export type Fields = Record<string, string | undefined>;

/** What the server shows only once. */
export interface Secret {
  name: string;
  value: string;
}

interface FormProps {
  title: string;
  /** On the button that submits. */
  verb: string;
  isDangerous?: boolean;
  /** If it throws, the dialog stays and shows why. If it returns a secret, the dialog shows that. */
  submit(fields: Fields): Promise<Secret | undefined>;
  children: ComponentChildren;
}

export const fieldsOf = (form: HTMLFormElement): Fields =>
  Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim() || undefined]));

export const listIn = (text: string | undefined): string[] | undefined => text?.split(/\s*,\s*/).filter(Boolean);

function Reveal({ name, value }: Secret) {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => field.current?.focus(), []);
  return (
    <>
      <p>Copy it now. It will not be shown again.</p>
      <div class="secret">
        <input ref={field} readOnly aria-label={name} value={value} onFocus={() => field.current?.select()} />
        <CopyButton text={value} label="Copy" />
      </div>
    </>
  );
}

function Dialog({ title, verb, isDangerous, submit, children, onClose }: FormProps & { onClose(): void }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const [state, setState] = useState<{ isBusy?: true; error?: unknown; secret?: Secret }>({});
  const { isBusy, error, secret } = state;
  useLayoutEffect(() => dialog.current?.showModal(), []);

  async function send(form: HTMLFormElement): Promise<void> {
    setState({ isBusy: true });
    try {
      const shown = await submit(fieldsOf(form));
      if (shown) setState({ secret: shown });
      else dialog.current?.close();
    } catch (failure) {
      setState({ error: failure });
    }
  }

  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!isBusy && !secret) send(event.currentTarget);
        }}
      >
        <h2 id={heading}>{secret?.name ?? title}</h2>
        {secret ? <Reveal {...secret} /> : children}
        {error !== undefined && <Failure error={error} />}
        <div class="actions">
          <button type="button" onClick={() => dialog.current?.close()}>
            {secret ? "Done" : "Cancel"}
          </button>
          {!secret && (
            <button type="submit" class={isDangerous ? "danger" : "primary"} aria-disabled={isBusy}>
              {verb}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}

/** A button that opens a form. */
export function Action({ label, isPrimary, ...form }: FormProps & { label: string; isPrimary?: boolean }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        class={isPrimary ? "primary" : undefined}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        {isPrimary && <Icon name="plus" />}
        {label}
      </button>
      {isOpen && <Dialog {...form} onClose={() => setOpen(false)} />}
    </>
  );
}

interface FieldProps {
  label: string;
  name: string;
  hint?: string;
  /** Makes it a choice: the text of each option, by its value. */
  options?: Record<string, string>;
  onChange?(value: string): void;
  required?: boolean;
  placeholder?: string;
  defaultValue?: string;
  type?: "text" | "password";
}

export function Field({ label, hint, options, onChange, type = "text", name, ...input }: FieldProps) {
  const id = useId();
  const [choice, setChoice] = useState(input.defaultValue ?? Object.keys(options ?? {})[0]);
  const shared = { id, name, "aria-describedby": hint && `${id}-hint` };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options ? (
        <select
          {...shared}
          value={choice}
          onChange={({ currentTarget: { value } }) => {
            setChoice(value);
            onChange?.(value);
          }}
        >
          <Options options={options} />
        </select>
      ) : (
        <input {...shared} {...input} type={type as "text"} autocomplete="off" spellcheck={false} />
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export const Options = ({ options }: { options: Record<string, string> }) => (
  <>
    {Object.entries(options).map(([value, text]) => (
      <option key={value} value={value}>
        {text}
      </option>
    ))}
  </>
);
