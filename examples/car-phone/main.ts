// A hands-free car phone for any voice: "call home", or "dial" and a number; then "yes"; and at last "hang up".
// For calls, build it with ssid=NAME password=SECRET exchange=192.168.1.10:5000. line.ts says what goes there.
import config from "mc/config";
import { Line } from "./line.js";
import { Phone } from "./phone.js";

/** Each name is in grammar.jsgf, and has a prompt. */
const NUMBERS = { home: "5550100", office: "5550101", doctor: "5550102" };

new Phone(NUMBERS, (number, farEnd) => {
  trace(`dialling ${number}\n`);
  return config.exchange ? new Line(config.exchange, number, farEnd) : undefined;
}).start();
