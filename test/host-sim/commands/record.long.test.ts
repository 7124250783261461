import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { readAudio } from "../../../host-sim/audio/file.ts";
import { interleave, toInt16 } from "../../../host-sim/audio/stream.ts";
import { encodeWav } from "../../../host-sim/audio/wav-writer.ts";
import { echoOf, prompts, roomWith } from "../../device/echo/rig.ts";
import { boot } from "../../examples/boot.ts";
import { fixturePath } from "../../support/audio.ts";
import { WORDS } from "../../support/clips.ts";
import { CAR } from "../../support/signals.ts";
import { BIN, expectRefusal, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder } from "../support/files.ts";

const { at, put } = scratchFolder();

async function record(name) {
  const child = spawn(process.execPath, [BIN, "record", at(name), "--host", "127.0.0.1", "--port", "0"]);
  const [waiting] = await once(child.stderr, "data");
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  const ended = once(child, "close").then(([status]) => ({ status, stderr }));
  return { child, port: Number(/port (\d+)/.exec(waiting)[1]), ended };
}

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const samples = (...values) => Buffer.from(Int16Array.from(values).buffer);
const HEAD = Buffer.concat([Buffer.from("VXR1"), words(8000, 2, 1)]);

test("the example's recording has every sample, and a stall is marked", async () => {
  const { port, ended } = await record("field.wav");
  const board = await boot("record", "esp32/m5stack_cores3", CAR, {
    settings: { laptop: `127.0.0.1:${port}` },
  });
  await board.play(3);
  board.stall(1);
  await board.play(1);
  board.close();
  expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining("--playback-channel 2") });
  const saved = await readAudio(at("field.wav"));
  const heard = toInt16(saved.samples).filter((_, i) => i % 3 < 2);
  const first = Buffer.from(CAR.samples.buffer).indexOf(Buffer.from(heard.buffer, 0, 64)) / 2;
  expect(heard.subarray(0, 80000)).toEqual(CAR.samples.subarray(first, first + 80000));
  expect(readFileSync(at("field.gaps.txt"), "utf8")).toMatch(/^(2\.9\d*|3\.?\d*)\t\1\toverrun\n/);
});

test("what the network dropped is silence, with a label; and Ctrl-C keeps all whole blocks", async () => {
  const { child, port, ended } = await record("cut.wav");
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  socket.write(
    Buffer.concat([
      HEAD,
      words(2, 0, 0),
      samples(1, 2, 3, 4, 5, 6),
      words(1, 2, 0),
      samples(7, 8, 9),
      words(9, 0),
    ]),
  );
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining("missing in 1 place") });
  expect([...(await readAudio(at("cut.wav"))).samples]).toEqual([
    1, 2, 5, 3, 4, 6, 0, 0, 0, 0, 0, 0, 7, 8, 9,
  ]);
  expect(readFileSync(at("cut.gaps.txt"), "utf8")).toBe("0.00025\t0.0005\tnetwork\n");
});

test.each([
  ["is not a board", Buffer.from("GET / HTTP/1.1\r\n\r\n"), false],
  [
    "is damaged at 0.000125 s",
    Buffer.concat([HEAD, words(1, 0, 0), samples(1, 2, 3), words(1, 2 ** 31, 0)]),
    true,
  ],
])("a sender that %s is refused", async (message, bytes, kept) => {
  const { port, ended } = await record(`${kept}.wav`);
  connect(port, "127.0.0.1")
    .on("error", () => {})
    .end(bytes);
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  expect(existsSync(at(`${kept}.wav`))).toBe(kept);
});

test("the playback may be any channel of the recording", () => {
  const played = prompts(6);
  const scene = roomWith(echoOf(played));
  scene.say(WORDS[0], -24, 3);
  const heard = scene.toSamples();
  const wav = (...tracks) =>
    encodeWav(toInt16(interleave(tracks.map((track) => Float32Array.from(track)))), 16000, tracks.length);
  const [{ segments }] = voxedgeJson([
    "detect",
    put("heard.wav", wav(heard)),
    "--playback-file",
    put("played.wav", wav(played)),
  ]);
  expect(segments).toHaveLength(1);
  expect(
    voxedgeJson(["detect", put("last.wav", wav(heard, played)), "--playback-channel", "1"])[0].segments,
  ).toEqual(segments);
  expect(
    voxedgeJson(["detect", put("first.wav", wav(played, heard)), "--playback-channel", "0"])[0].segments,
  ).toEqual(segments);
  expectRefusal(["detect", at("heard.wav"), "--playback-channel", "0"], /no microphone beside the playback/);
  expectRefusal(["detect", at("last.wav"), "--playback-channel", "2"], /--playback-channel cannot be 2/);
  expectRefusal(
    ["detect", at("last.wav"), "--playback-channel", "1", "--primary", "1"],
    /both a microphone and the playback/,
  );
});

test("--options gives what its flags would, and a flag overrides it", () => {
  const digits = fixturePath("digits.wav");
  const run = (...flags) => voxedgeJson(["detect", digits, ...flags])[0].segments;
  const file = put("options.json", '\uFEFF{ "method": "edge", "minSilenceMs": 2000, "playbackRate": 22050 }');
  expect(run("--options", file)).toEqual(run("--method", "edge", "--min-silence-ms", "2000"));
  expect(run("--options", file, "--min-silence-ms", "300")).toEqual(run("--method", "edge"));
  expect(run("--options", file)).not.toEqual(run("--method", "edge"));
});

test.each([
  ["{ sensitivity: 1 }", /bad.json: .*JSON/],
  ["[]", /must hold one object/],
  ['{ "sensitivty": 1 }', /no option named "sensitivty"/],
  ['{ "sensitivity": "1" }', /sensitivity must be a number from 0 to 1/],
  ['{ "phrases": 3 }', /phrases must be the name of a file/],
  ['{ "phrases": "absent.jsgf" }', /absent.jsgf: no such file/],
])("--options refuses %s", (text, message) => {
  expectRefusal(["detect", fixturePath("digits.wav"), "--options", put("bad.json", text)], message);
});

test("--denoise and --auto-gain take a number or none, and never a file's name", () => {
  const run = (...flags) => voxedge(["clean", ...flags, fixturePath("digits.wav"), "-"]).bytes;
  const all = [["--denoise"], ["--denoise", "6"], ["--auto-gain"], ["--auto-gain", "-30"]].map((flags) =>
    run(...flags),
  );
  expect(new Set(all.map((bytes) => bytes.toString("hex"))).size).toBe(4);
  expect(run("--denoise=6").equals(all[1])).toBe(true);
  expect(run("--auto-gain", "-22").equals(all[2])).toBe(true);
});
