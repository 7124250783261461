// A hands-free car phone for any voice: "call home", or "dial" and a number; and then "yes".
import { Phone } from "./phone.js";

/** Each name is in grammar.jsgf, and has a prompt. */
const NUMBERS = { home: "5550100", office: "5550101", doctor: "5550102" };

new Phone(NUMBERS, (number) => trace(`dialling ${number}\n`)).start();
