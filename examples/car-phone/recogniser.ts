/**
 * Where a product would run its recogniser, or send the command to one. The next command overwrites `samples`,
 * and work that takes over a quarter of a second must be spread over timers, or the driver loses audio.
 */
export function recognise(samples: Int16Array, start: number, end: number): void {
  trace(`command from ${start.toFixed(2)} s to ${end.toFixed(2)} s, ${samples.length} samples\n`);
}
