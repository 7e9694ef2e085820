// A brief word on how an action went, which a screen reader speaks too.
import { useEffect, useState } from "preact/hooks";
import { Sign, type Tone } from "./icon.tsx";

interface Toast {
  message: string;
  tone: Tone;
}

let show: ((toast: Toast) => void) | undefined;

export const toast = (message: string, tone: Tone = "good"): void => show?.({ message, tone });

export function Toasts() {
  const [current, setCurrent] = useState<Toast>();
  show = setCurrent;
  useEffect(() => {
    const timer = setTimeout(() => setCurrent(undefined), current?.tone === "bad" ? 10_000 : 4000);
    return () => clearTimeout(timer);
  }, [current]);
  return (
    <div class="toasts" role="status">
      {current && (
        <p>
          <Sign tone={current.tone} />
          {current.message}
        </p>
      )}
    </div>
  );
}
