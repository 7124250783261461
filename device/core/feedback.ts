/** All that a stage knows of the stages after it. The pipeline copies it from the signals of the frame before. */
export class Feedback {
  /** From the method to the watch on rest: it has heard something, and asks for every step. */
  attentive = false;
}
