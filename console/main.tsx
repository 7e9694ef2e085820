import { render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { hasStatus } from "./load.ts";
import { SignIn } from "./pages/sign-in.tsx";
import { applyTheme, forgetToken, savedToken, saveToken } from "./preferences.ts";
import { openSession, type Session, SessionContext } from "./session.ts";
import { Shell } from "./shell.tsx";
import { Loading, messageOf } from "./ui/states.tsx";

function App() {
  const [session, setSession] = useState<Session>();
  const [isResuming, setResuming] = useState(savedToken() !== null);
  const [reason, setReason] = useState<string>();

  function signOut(why?: string): void {
    forgetToken();
    setSession(undefined);
    setReason(why);
  }

  async function signIn(token: string, isLasting: boolean): Promise<void> {
    const opened = await openSession(token);
    saveToken(token, isLasting);
    setSession({ ...opened, signOut });
  }

  useEffect(() => {
    const token = savedToken();
    if (token === null) return;
    openSession(token)
      .then((opened) => setSession({ ...opened, signOut }))
      .catch((error) => (hasStatus(error, 401) ? signOut : setReason)(messageOf(error)))
      .finally(() => setResuming(false));
  }, []);

  if (isResuming) return <Loading />;
  if (!session) return <SignIn reason={reason} signIn={signIn} />;
  return (
    <SessionContext.Provider value={session}>
      <Shell />
    </SessionContext.Provider>
  );
}

applyTheme();
render(<App />, document.getElementById("app") as HTMLElement);
