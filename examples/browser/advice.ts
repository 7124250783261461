// What to do about a microphone that cannot be used, shown for as long as it is true.
import { notify } from "./dom.ts";

const REFUSED =
  "The microphone is not allowed. Allow it for this page, with the icon beside the address, and for this browser in " +
  "the system's privacy settings. Then press Listen.";
const ABSENT =
  "No microphone was found. Plug one in, or turn it on in the system's sound settings. Then press Listen.";
const BUSY =
  "The microphone would not start. Close any other program that is using it, or plug it in again. Then press Listen.";
const INSECURE = "A page gets the microphone only from localhost, or over HTTPS. Open it at such an address.";
export const LOST = "The microphone has gone. Plug it in again, or allow it again. Then press Listen.";

/** By the name of what `getUserMedia` throws. */
const ADVICE: Record<string, string> = {
  NotAllowedError: REFUSED,
  SecurityError: REFUSED,
  NotFoundError: ABSENT,
  NotReadableError: BUSY,
  AbortError: BUSY,
};

export function adviceOn({ name, message }: Error): string {
  if (!isSecureContext) return INSECURE;
  return (
    ADVICE[name] ??
    `The microphone cannot be used: ${message}. Press Listen to try again, or try another browser.`
  );
}

let shown = "";

/** "" takes the advice down. */
export function advise(advice: string): void {
  shown = advice;
  notify("microphone", advice);
}

async function countMicrophones(): Promise<number> {
  const devices = await navigator.mediaDevices.enumerateDevices();
  return devices.filter(({ kind }) => kind === "audioinput").length;
}

/** Takes advice down once it has been followed: when a microphone is plugged in, or allowed. */
export async function watchForRemedies(): Promise<void> {
  if (!isSecureContext) return;
  // Not every browser can be asked about this permission. It comes first, as counting can take seconds.
  const permission = await navigator.permissions.query({ name: "microphone" }).catch(() => undefined);
  permission?.addEventListener("change", () => {
    if (permission.state === "granted" && [REFUSED, LOST].includes(shown)) advise("");
  });
  let count = await countMicrophones();
  navigator.mediaDevices.addEventListener("devicechange", async () => {
    const now = await countMicrophones();
    if (now > count && [ABSENT, BUSY, LOST].includes(shown)) advise("");
    count = now;
  });
}
