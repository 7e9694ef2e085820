import { useEffect, useState } from "preact/hooks";
import { anonymous } from "../session.ts";
import { Field, fieldsOf } from "../ui/dialog.tsx";
import { Failure } from "../ui/states.tsx";

interface Props {
  /** Why the last session ended. */
  reason?: string;
  signIn(token: string, isLasting: boolean): Promise<void>;
}

export function SignIn({ reason, signIn }: Props) {
  const [isDemo, setDemo] = useState(false);
  const [isBusy, setBusy] = useState(false);
  const [error, setError] = useState<unknown>(reason);
  useEffect(() => {
    document.title = "Sign in · Wirebook";
    anonymous.request<{ demo: boolean }>("GET", "/healthz").then(({ demo }) => setDemo(demo), setError);
  }, []);

  async function attempt(enter: () => Promise<void>): Promise<void> {
    if (isBusy) return;
    setBusy(true);
    await enter().catch(setError);
    setBusy(false);
  }

  /** A sandbox's token is kept, since its owner has no other copy. */
  async function startSandbox(): Promise<void> {
    const { token } = await anonymous.request<{ token: string }>("POST", "/v1/sandboxes");
    await signIn(token, true);
  }

  async function enterToken(form: HTMLFormElement): Promise<void> {
    const { token = "", lasting } = fieldsOf(form);
    if (!/^[!-~]+$/.test(token)) throw new Error("That is not a token: it has spaces or unusual characters.");
    await signIn(token, lasting !== undefined);
  }

  return (
    <main class="sign-in">
      <img src="/assets/icon.svg" alt="" width="48" height="48" />
      <h1>Wirebook</h1>
      <p class="muted">The book of record for your L2VPN and L3VPN services.</p>
      <form
        class="card"
        onSubmit={(event) => {
          event.preventDefault();
          attempt(() => enterToken(event.currentTarget));
        }}
      >
        {error !== undefined && <Failure error={error} />}
        {isDemo && (
          <>
            <button type="button" class="primary" aria-disabled={isBusy} onClick={() => attempt(startSandbox)}>
              Start a sandbox
            </button>
            <small>A short-lived tenant of your own, with a small network and a simulated controller.</small>
            <p class="or">or</p>
          </>
        )}
        <Field label="Token" name="token" type="password" required hint="A tenant's token, not the admin token." />
        <label class="check">
          <input type="checkbox" name="lasting" /> Stay signed in on this device
        </label>
        <button type="submit" class={isDemo ? undefined : "primary"} aria-disabled={isBusy}>
          Sign in
        </button>
      </form>
      <a href="/docs">API reference</a>
    </main>
  );
}
