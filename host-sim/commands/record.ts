import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Command } from "commander";
import { promisesOtherThanWav } from "../audio/names.ts";
import { WavWriter } from "../audio/wav-writer.ts";
import { type Gap, readBoardStream } from "../audio/board-stream.ts";
import { numberIn, withExamples } from "../cli/flags.ts";
import { note, warn } from "../cli/terminal.ts";
import { aboutFile } from "../errors.ts";
import { OutputFile, writeOutput } from "../output-file.ts";

const DEFAULT_PORT = 10700;
/** A board sends thirty blocks a second, and one that loses its power does not say so. */
const SILENT_MS = 10000;

async function acceptOne(port: number, host: string | undefined): Promise<Socket> {
  const server = createServer().listen(port, host);
  try {
    await once(server, "listening");
    note(`waiting for the board on port ${(server.address() as AddressInfo).port}`);
    const [socket] = await once(server, "connection");
    return socket;
  } finally {
    server.close();
  }
}

/** The bytes until the board stops, goes silent or is cut off, or Ctrl-C is pressed. What came before is good. */
async function* received(socket: Socket): AsyncGenerator<Buffer> {
  const stop = (): void => void socket.destroy();
  socket.setTimeout(SILENT_MS, stop);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
  try {
    yield* socket;
  } catch {
    return;
  }
}

async function run(path: string, { port, host }: { port: number; host?: string }): Promise<void> {
  if (path === "-" || promisesOtherThanWav(path))
    throw aboutFile(path, "record writes a WAV file; name it .wav");
  const file = new OutputFile(path, [], warn);
  const socket = await acceptOne(port, host);
  const gaps: Gap[] = [];
  const { sampleRate, microphones, playback, blocks } = await readBoardStream(received(socket), (gap) =>
    gaps.push(gap),
  );
  note(`recording from ${socket.remoteAddress}; press Ctrl-C to stop`);
  const writer = new WavWriter(file, sampleRate, microphones + Number(playback));
  try {
    for await (const block of blocks) writer.write(block);
  } finally {
    writer.finish();
    socket.destroy();
  }
  note(
    `${path}: replay it with voxedge detect${playback ? ` --playback-channel ${microphones}` : ""} --options FILE`,
  );
  if (gaps.length === 0) return;
  const labels = `${path.replace(/\.wav$/i, "")}.gaps.txt`;
  writeOutput(labels, gaps.map(({ start, end, cause }) => `${start}\t${end}\t${cause}\n`).join(""), warn);
  warn(
    `${path}: audio is missing in ${gaps.length} ${gaps.length === 1 ? "place" : "places"}, marked in ${labels}`,
  );
}

export function recordCommand(): Command {
  const command = new Command("record")
    .description("save what a board with examples/record hears and plays")
    .argument("<out>", "the WAV file to write: the microphones, and then the playback")
    .option("--port <number>", "where the board connects", numberIn(0, 65535, true), DEFAULT_PORT)
    .option("--host <address>", "wait on this address alone (default: on all)")
    .action(run);
  return withExamples(command, "voxedge record field.wav");
}
