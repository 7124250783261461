// A hands-free phone for any language. On first use it asks to be taught its words. Then: "call", a name, "yes".
import Flash from "flash";
import { Phone } from "./phone.js";
import { Store } from "./store.js";

/** Each name needs a prompt, and room in the manifest's `creation`: up to 6 KB. */
const NUMBERS = { home: "555 0100", office: "555 0101", doctor: "555 0102" };

new Phone(Object.keys(NUMBERS), new Store(new Flash("storage")), (name) => {
  trace(`dialling ${name}: ${NUMBERS[name as keyof typeof NUMBERS]}\n`);
}).start();
