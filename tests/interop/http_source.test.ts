// Each runtime's own fetch, against a server that fails in the ways that networks do.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { test } from "node:test";
import { inspect } from "node:util";
import { httpSource } from "../../stream/mod.ts";
import { assertBytes, assertFails, pattern } from "../support/common.ts";

const data = pattern(400_000);

/** Runs `work(url, faults)`. Each function put in `faults` gives one answer in the server's place. */
async function withServer(work) {
  const faults = [];
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on("error", () => {}));
    socket.once("data", (request) => {
      const [first, last] = /range: bytes=(\d+)-(\d+)/i.exec(request).slice(1)
        .map(Number);
      const body = data.subarray(first, last + 1);
      const head = (framing = `content-length: ${body.length}\r\n`) =>
        socket.write(
          `HTTP/1.1 206 Partial Content\r\nconnection: close\r\netag: "1"\r\n${framing}` +
            `content-range: bytes ${first}-${last}/${data.length}\r\n\r\n`,
        );
      if (faults.length > 0) {
        return faults.shift()(socket, head, body.subarray(0, body.length / 2));
      }
      head();
      socket.end(body);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    return await work(
      `http://127.0.0.1:${server.address().port}/?token=secret`,
      faults,
    );
  } finally {
    for (const socket of sockets) socket.destroy();
    await once(server.close(), "close");
  }
}

const FAULTS = {
  "a hang-up before the headers": (socket) => socket.end(),
  "a hang-up within the body": (
    socket,
    head,
    half,
  ) => (head(), socket.end(half)),
  "a hang-up where no length was stated": (
    socket,
    head,
    half,
  ) => (head(""), socket.end(half)),
  "a reset": (
    socket,
    head,
    half,
  ) => (head(), socket.write(half, () => socket.resetAndDestroy())),
  "silence before the headers": () => {},
  "silence within the body": (
    socket,
    head,
    half,
  ) => (head(), socket.write(half)),
};

test("a read over real connections outlasts each fault", () =>
  Promise.all(
    Object.entries(FAULTS).map(([name, fault]) =>
      withServer(async (url, faults) => {
        const source = await httpSource(url, { stallTimeout: 700 });
        faults.push(fault);
        assertBytes(
          await source.read(5, 300_000),
          data.subarray(5, 300_005),
          name,
        );
        assert.equal(faults.length, 0);
      })
    ),
  ));

test("a server that has gone is an HTTP_ERROR that shows no URL, even in its cause", () =>
  withServer(async (url, faults) => {
    const source = await httpSource(url, { retries: 1 });
    faults.push(...Array(9).fill((socket) => socket.end()));
    const error = await assertFails(
      source.read(0, 10),
      "HTTP_ERROR",
      /request failed/,
    );
    assert.doesNotMatch(inspect(error, { depth: 9 }), /secret/);
  }));
