// The native twin of device/engine.ts. It is JavaScript because only XS's compiler reads `@`, the one
// way to bind C that both XS 13.3 and the current SDK know.
export class Engine @ "xs_voxedge_destructor" {
  constructor(settings) @ "xs_voxedge_constructor";
  static memoryFor(settings) @ "xs_voxedge_constructor";
  // XS seeks a method from the top, and this one is called most.
  poll(event, audio) @ "xs_voxedge_poll";
  push(samples, from, to) @ "xs_voxedge_push";
  pushFloats(samples, from, to) @ "xs_voxedge_push_floats";
  deliver(event, audio, onAudio, onStream, receiver, tellFrame, newestSample) @ "xs_voxedge_deliver";
  playback(samples, count) @ "xs_voxedge_playback";
  playbackRoom() @ "xs_voxedge_playback_room";
  pass(count) @ "xs_voxedge_pass";
  drain() @ "xs_voxedge_drain";
  tune(slot, value) @ "xs_voxedge_tune";
  search(grammar, inForce, prints, states) @ "xs_voxedge_search";
  print(take, print) @ "xs_voxedge_print";
  vet(print, lesson, prints, states, event) @ "xs_voxedge_vet";
  rouse(expectant) @ "xs_voxedge_rouse";
  readTake(take) @ "xs_voxedge_read_take";
  static checksum(bytes, length) @ "xs_voxedge_checksum";
  static resample(input, length, place, fromRate, toRate, output, room) @ "xs_voxedge_resample";
  static reach(fromRate, toRate) @ "xs_voxedge_reach";
  reset() @ "xs_voxedge_reset";
  close() @ "xs_voxedge_close";
}
