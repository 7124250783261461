import AudioOut from "embedded:io/audio/out";
import Timer from "timer";

/** Plays 16-bit mono samples to their end, closes the output, and then calls `onDone`. */
export function play(samples: Int16Array, sampleRate: number, onDone: () => void): void {
  let rest = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  let queueBytes = 0;

  const output = new AudioOut({
    sampleRate,
    channels: 1,
    bitsPerSample: 16,
    onWritable(room) {
      if (rest.length === 0) return;
      // The first call finds the driver's queue empty, and so tells how long its last samples will wait.
      queueBytes ||= room;
      output.write(rest.subarray(0, room));
      rest = rest.subarray(room);
      if (rest.length === 0) Timer.set(finish, Math.ceil((500 * queueBytes) / sampleRate) + 1);
    },
  }) as AudioOut & { close(): void }; // The SDK's typings leave out close().

  function finish(): void {
    output.close();
    onDone();
  }
  output.start();
}
