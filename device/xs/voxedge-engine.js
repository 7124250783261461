// The native twin of device/engine.ts. It is JavaScript because only XS's compiler reads `@`, the one
// way to bind C that both XS 13.3 and the current SDK know.
export class Engine @ "xs_voxedge_destructor" {
  constructor(settings) @ "xs_voxedge_constructor";
  static memoryFor(settings) @ "xs_voxedge_constructor";
  // XS seeks a method from the top, and this one is called most.
  poll(event, audio) @ "xs_voxedge_poll";
  push(samples, from, to) @ "xs_voxedge_push";
  pushFloats(samples, from, to) @ "xs_voxedge_push_floats";
  deliver(event, audio, onAudio, receiver, tellFrame, newestSample) @ "xs_voxedge_deliver";
  playback(samples, count) @ "xs_voxedge_playback";
  pass(count) @ "xs_voxedge_pass";
  drain() @ "xs_voxedge_drain";
  tune(slot, value) @ "xs_voxedge_tune";
  match(set, lesson, changed) @ "xs_voxedge_match";
  search(grammar, inForce) @ "xs_voxedge_search";
  rouse(expectant) @ "xs_voxedge_rouse";
  readTake(take) @ "xs_voxedge_read_take";
  static checksum(bytes, length) @ "xs_voxedge_checksum";
  reset() @ "xs_voxedge_reset";
  close() @ "xs_voxedge_close";
}
