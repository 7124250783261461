// Listens to the computer's microphone, lists what it hears, takes a grammar and learns commands.
import type { SpeechEnd, Wake } from "voxedge";
import type { Phrases } from "voxedge/phrases";
import { LOST, adviceOn, advise, watchForRemedies } from "./advice.ts";
import { showCommands } from "./command-list.ts";
import { byId, element, notify, show } from "./dom.ts";
import { Ear } from "./ear.ts";
import { watchGrammar } from "./grammar.ts";
import { openMicrophone } from "./microphone.ts";
import { watchSignal } from "./signal.ts";
import { Store } from "./storage.ts";
import { Teacher } from "./teaching.ts";

const MAX_LISTED = 50;
const PAUSED = "The browser has paused the audio. Click anywhere on the page to go on.";

const sensitivity = byId<HTMLInputElement>("sensitivity");
const score = byId<HTMLMeterElement>("score");

/** From Listen until Stop. `opening` gives nothing if the microphone could not be opened. */
let session: { over: AbortController; opening: Promise<Ear | undefined> } | undefined;
let ear: Ear | undefined;
let phrases: Phrases | undefined;

const store = new Store(() => {
  ear?.use(store.saved);
  teacher.say("");
  showCommands(store, (name, record) => {
    if (teacher.name === name) teacher.end();
    store.put(name, record);
  });
});
const teacher = new Teacher(store);

function list(what: Node | string, details: string): void {
  byId("heard").prepend(element("li", what, element("small", details)));
  byId("heard").children[MAX_LISTED]?.remove();
}

const onWake = ({ text, confidence }: Wake): void =>
  list(element("b", `wake: ${text}`), `confidence ${confidence.toFixed(2)}`);

function onSpeechEnd(event: SpeechEnd): void {
  const { start, end, levelDb, command, text, confidence, taught, refused } = event;
  show("state", "quiet");
  if (taught !== null || refused) return teacher.onTake(event);
  const what = command === null ? "speech" : element("b", text === null ? command : `${command}: ${text}`);
  const details = `${(end - start).toFixed(2)} s, ${levelDb.toFixed(0)} dBFS`;
  const sure = command === null ? "" : `, confidence ${confidence.toFixed(2)}`;
  list(what, details + sure);
}

async function open(over: AbortSignal): Promise<Ear | undefined> {
  try {
    const microphone = await openMicrophone(over);
    const { sampleRate } = microphone;
    const troubleIn = watchSignal(sampleRate);
    ear = new Ear(
      {
        sampleRate,
        channels: 1,
        sensitivity: sensitivity.valueAsNumber,
        phrases,
        onWake,
        onSpeechStart: () => show("state", "speech"),
        onSpeechEnd,
        onFrame: ({ speech }) => (score.value = speech),
        onFault({ kind, message }) {
          if (kind !== "no-signal" && kind !== "clipping") notify("fault", message);
        },
      },
      store.saved,
      (message) => teacher.end(`Cannot teach: ${message}.`),
    );
    microphone.onSamples = (samples) => {
      notify("signal", troubleIn(samples));
      ear!.push(samples);
    };
    microphone.onPaused = (paused) => notify("paused", paused ? PAUSED : "");
    microphone.onLost = () => stop(LOST);
    show("state", "quiet");
    return ear;
  } catch (error) {
    if (!over.aborted) stop(adviceOn(error as Error));
  }
}

function listen(): Promise<Ear | undefined> {
  if (session) return session.opening;
  const over = new AbortController();
  advise("");
  show("listen", "Stop");
  show("state", "asking");
  session = { over, opening: open(over.signal) };
  return session.opening;
}

function stop(advice = ""): void {
  session?.over.abort();
  teacher.say("");
  // This may end a take, and then what is said of it stays.
  ear?.flush();
  teacher.end(teacher.remark);
  ear?.close();
  session = ear = undefined;
  for (const subject of ["signal", "paused", "fault"]) notify(subject, "");
  advise(advice);
  score.value = 0;
  show("listen", "Listen");
  show("state", "off");
}

byId("listen").onclick = () => (session ? stop() : listen());
byId("teaching").onsubmit = (event) => {
  event.preventDefault();
  const name = byId<HTMLInputElement>("name").value.trim();
  if (teacher.name !== undefined) teacher.end();
  else if (name !== "") void teacher.begin(name, listen());
  else {
    teacher.say("Type a name for the command first.");
    byId("name").focus();
  }
};
byId("name").oninput = () => teacher.say("");
sensitivity.oninput = () => {
  show("setting", sensitivity.value);
  if (ear) ear.sensitivity = sensitivity.valueAsNumber;
};
// Each button turns into its opposite, which the second click of a double click would press.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target instanceof HTMLButtonElement)) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
// A page that is kept for Back loses its microphone, and does not hear what other tabs store meanwhile.
onpagehide = () => stop();
onpageshow = onstorage = () => store.sync();
store.sync();
watchGrammar((latest) => {
  phrases = latest;
  if (ear) ear.phrases = latest;
});
void watchForRemedies();
