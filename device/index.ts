export { Detector } from "./detector.ts";
export type {
  DetectorOptions,
  Fault,
  FaultKind,
  Frame,
  Method,
  NoSpeech,
  Refusal,
  RefusalReason,
  SpeechEnd,
  SpeechStart,
  Talker,
  Wake,
  Word,
} from "./types.ts";
