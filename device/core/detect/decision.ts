import { VERDICT_QUIET } from "../frames.ts";
import type { i32 } from "../intrinsics.ts";
import { METHOD_AUTO, METHOD_CANCELLER, METHOD_EDGE, METHOD_ENTROPY, type Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { AutoEndpointer } from "./auto/endpointer.ts";
import { EchoVeto } from "./echo-veto.ts";
import { EdgeEndpointer } from "./edge/endpointer.ts";
import { EntropyEndpointer } from "./entropy/endpointer.ts";
import { FadeInVeto } from "./fade-in-veto.ts";
import { HarmonicEndpointer } from "./harmonic/endpointer.ts";
import type { Method } from "./method.ts";
import { CancellerOrEntropy } from "./canceller-or-entropy.ts";

/** Runs the chosen method, and overrules it where the input is known to hold no speech. */
export class Decision {
  readonly method: Method;
  /** At least the age at which a frame's audio is final. */
  readonly delayFrames: i32;
  private readonly fadeIn: FadeInVeto | null;
  private readonly echo: EchoVeto | null;

  constructor(settings: Settings) {
    const method = settings.method;
    if (method === METHOD_AUTO) this.method = new AutoEndpointer(settings);
    else if (method === METHOD_ENTROPY) this.method = new EntropyEndpointer(settings);
    else if (method === METHOD_EDGE) this.method = new EdgeEndpointer(settings);
    else if (method === METHOD_CANCELLER) this.method = new CancellerOrEntropy(settings);
    else this.method = new HarmonicEndpointer(settings);
    this.delayFrames = this.method.delayFrames;
    const byLevel = method === METHOD_ENTROPY || method === METHOD_EDGE;
    this.fadeIn = byLevel && settings.channels === 2 ? new FadeInVeto(this.delayFrames) : null;
    this.echo = settings.wantsEcho ? new EchoVeto(this.delayFrames) : null;
  }

  push(signals: Signals): void {
    this.method.push(signals);
    let vetoed = false;
    if (this.fadeIn !== null && signals.paired) vetoed = this.fadeIn.push(signals.cancellation!);
    const overruled = vetoed || signals.tone;
    signals.verdict = overruled ? VERDICT_QUIET : this.method.verdict;
    signals.score = overruled ? 0 : this.method.score;
    if (this.echo !== null) this.echo.push(signals);
  }
}
