// Servers on this machine's loopback, for the examples that use a network.
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

/** Gives "address:port". */
export async function serve(onConnection) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on("error", () => {}));
    onConnection(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `127.0.0.1:${server.address().port}`;
}

/** An event of the Wyoming protocol, with its data after the line, as its own library writes it. */
export function encoded(type, data, payload = Buffer.alloc(0)) {
  const json = Buffer.from(data ? JSON.stringify(data) : "");
  const lengths = {
    ...(data && { data_length: json.length }),
    ...(payload.length && { payload_length: payload.length }),
  };
  return Buffer.concat([
    Buffer.from(`${JSON.stringify({ type, version: "1.8.0", ...lengths })}\n`),
    json,
    payload,
  ]);
}

/** The events in which a server speaks these 16-bit samples. */
export function spokenAs(bytes, rate, chunkBytes = 2048) {
  const format = { rate, width: 2, channels: 1 };
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, i) =>
    encoded("audio-chunk", format, bytes.subarray(i * chunkBytes, (i + 1) * chunkBytes)),
  );
  return [encoded("audio-start", format), ...chunks, encoded("audio-stop")];
}

/** Calls back for each event that a client sends, with its payload. */
export function readEvents(socket, onEvent) {
  let waiting = Buffer.alloc(0);
  socket.on("data", (bytes) => {
    waiting = Buffer.concat([waiting, bytes]);
    for (let end; (end = waiting.indexOf("\n") + 1) > 0;) {
      const { payload_length: length = 0, ...event } = JSON.parse(waiting.subarray(0, end));
      if (waiting.length < end + length) return;
      onEvent({ ...event, payload: waiting.subarray(end, end + length) });
      waiting = waiting.subarray(end + length);
    }
  });
}
