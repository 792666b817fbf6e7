import { createServer } from "node:net";
import { startProcess } from "../../cli/beamgym.fixture.js";
import { temporaryFolder } from "../../eval/queues.fixture.js";

/** A loopback listener that never answers. */
export function listenSilently(): Promise<{ port: number; close(): void }> {
  const server = createServer((socket) => socket.on("error", () => {}).resume());
  return new Promise((resolve) =>
    server.listen(0, "127.0.0.1", () =>
      resolve({ port: (server.address() as any).port, close: () => server.close() }),
    ),
  );
}

export async function freePort(): Promise<number> {
  const { port, close } = await listenSilently();
  close();
  return port;
}

/** A redis-server of the test's own, on loopback, which keeps nothing on disk. */
export async function startRedis(options: { port?: number; password?: string } = {}) {
  const { port = await freePort(), password } = options;
  const args = [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--save",
    "",
    ...(password ? ["--requirepass", password] : []),
  ];
  const server = startProcess("redis-server", args, temporaryFolder());
  await server.printed(/Ready to accept connections/).catch((cause) => {
    throw new Error("These tests need redis-server on the PATH.", { cause });
  });
  return { ...server, port, url: `redis://${password ? `:${password}@` : ""}127.0.0.1:${port}` };
}
