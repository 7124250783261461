export { Detector } from "./detector.ts";
export type {
  DetectorOptions,
  Fault,
  FaultKind,
  Frame,
  Method,
  SpeechEnd,
  SpeechStart,
  Talker,
  Word,
} from "./types.ts";
