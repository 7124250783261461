// Every tab hears the same microphone, so if two taught at once, each would keep the other's words as takes.
const LOCK = "voxedge.teaching";

/** Says whether this tab may teach. If so, no other may until `over` is aborted. */
export function takeTurn(over: AbortSignal): Promise<boolean> {
  return new Promise((answer) => {
    const hold = async (lock: Lock | null): Promise<void> => {
      answer(lock !== null);
      if (lock && !over.aborted) await new Promise((release) => over.addEventListener("abort", release));
    };
    // With storage blocked there are no locks either.
    navigator.locks.request(LOCK, { ifAvailable: true }, hold).catch(() => answer(true));
  });
}

/** Settles once no tab is teaching. */
export const turnIsFree = (): Promise<void> => navigator.locks.request(LOCK, () => {});
