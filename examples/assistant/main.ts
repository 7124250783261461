// A voice assistant on your own Whisper and Piper servers. Build it with
// ssid=NAME password=SECRET whisper=192.168.1.10:10300 piper=192.168.1.10:10200
import config from "mc/config";
import { Assistant } from "./assistant.js";

/** Put your own answers here. */
function answer(request: string): string {
  return request ? `You said: ${request}` : "I did not catch that.";
}

const { whisper, piper } = config;
if (!whisper || !piper) throw new Error("give mcconfig whisper=ADDRESS:PORT and piper=ADDRESS:PORT");
new Assistant({ whisper, piper }, answer).start();
