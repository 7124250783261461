export interface Microphone {
  sampleRate: number;
  onSamples?(samples: Float32Array): void;
  /** Says whether the browser is holding the audio back. */
  onPaused?(paused: boolean): void;
  onLost?(): void;
}

const BOARD_RATE = 16000;
/** A context that may run does so within this time. */
const RESUME_MS = 1000;

/** At the board's rate, or at the computer's in a browser that cannot convert a microphone. */
function sourceOf(stream: MediaStream): { context: AudioContext; source: AudioNode } {
  let context = new AudioContext({ sampleRate: BOARD_RATE });
  try {
    return { context, source: context.createMediaStreamSource(stream) };
  } catch {
    void context.close();
    context = new AudioContext();
    return { context, source: context.createMediaStreamSource(stream) };
  }
}

/** Safari starts a context suspended, and suspends it for a call. It may resume one only during a click or a key. */
function keepRunning(context: AudioContext, signal: AbortSignal, onPaused: (paused: boolean) => void): void {
  const tell = (): void => {
    if (!signal.aborted) onPaused(context.state !== "running");
  };
  const resume = (): void => {
    if (context.state === "running") return tell();
    context.resume().catch(tell);
    setTimeout(tell, RESUME_MS);
  };
  context.addEventListener("statechange", resume, { signal });
  for (const type of ["click", "keydown", "visibilitychange"]) addEventListener(type, resume, { signal });
  resume();
}

/** Opens the microphone until `over` is aborted, without the browser's own processing, which a board does not have. */
export async function openMicrophone(over: AbortSignal): Promise<Microphone> {
  function onOver(release: () => void): void {
    if (over.aborted) release();
    over.throwIfAborted();
    over.addEventListener("abort", release);
  }
  const stream = await navigator.mediaDevices.getUserMedia({
    audio: { echoCancellation: false, noiseSuppression: false, autoGainControl: false },
  });
  const [track] = stream.getAudioTracks();
  onOver(() => track.stop());
  const { context, source } = sourceOf(stream);
  onOver(() => void context.close());
  const microphone: Microphone = { sampleRate: context.sampleRate };
  keepRunning(context, over, (paused) => microphone.onPaused?.(paused));
  await context.audioWorklet.addModule("capture.js");
  const mono = { channelCount: 1, channelCountMode: "explicit", numberOfOutputs: 0 } as const;
  const capture = new AudioWorkletNode(context, "capture", mono);
  onOver(() => (capture.port.onmessage = null));
  capture.port.onmessage = ({ data }) => microphone.onSamples?.(data);
  track.onended = () => microphone.onLost?.();
  source.connect(capture);
  return microphone;
}
