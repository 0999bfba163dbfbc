// A proxy in front of a test's own store, which misbehaves on request. It always keeps R2's rule of
// equal parts, pages ListParts by two, answers CORS, and records a digest of each part it is sent.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, request } from "node:http";

const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-methods": "*",
  "access-control-allow-headers": "authorization, *",
  "access-control-expose-headers": "*",
};

async function bodyOf(message) {
  const pieces = [];
  for await (const piece of message) pieces.push(piece);
  return Buffer.concat(pieces);
}

const xmlError = (status, code) => ({
  status,
  body: Buffer.from(`<Error><Code>${code}</Code></Error>`),
});

/** What can go wrong. Each gets `forward()`, `send(answer)` and the response. */
const FAULTS = {
  drop: ({ response }) => response.socket.destroy(),
  stall: () => {},
  busy: ({ send }) => send(xmlError(503, "SlowDown")),
  errorIn200: ({ send }) => send(xmlError(200, "InternalError")),
  async loseReply({ forward, response }) {
    await forward();
    response.socket.destroy();
  },
  async cutBody({ forward, response }) {
    const { status, headers, body } = await forward();
    response.writeHead(status, headers).write(
      body.subarray(0, body.length >> 1),
      () => response.socket.destroy(),
    );
  },
};

function paged(answer) {
  const parts = String(answer.body).match(/<Part>.*?<\/Part>/gs) ?? [];
  if (parts.length <= 2) return answer;
  const marker = `<NextPartNumberMarker>${
    /<PartNumber>(\d+)/.exec(parts[1])[1]
  }</NextPartNumberMarker>`;
  const page = `<IsTruncated>true</IsTruncated>${marker}${parts[0]}${parts[1]}`;
  return { status: 200, body: Buffer.from(`<ListPartsResult>${page}</ListPartsResult>`) };
}

/**
 * Runs `work(proxy)`. Set `proxy.fault` to a function from `{ kind, part }` to the name of a fault,
 * or nothing. The kinds are "create", "part", "list", "complete", and otherwise the method.
 */
export async function withProxy(store, work) {
  const sent = new Map();
  const sizes = new Map();
  const proxy = {
    fault: () => {},
    sent,
    assertOneContentEach() {
      assert.notEqual(sent.size, 0);
      for (const [part, digests] of sent) assert.equal(digests.size, 1, `contents of ${part}`);
    },
  };

  async function handle(incoming, response) {
    const { method, url, headers } = incoming;
    const query = new URL(url, "http://proxy").searchParams;
    const [id, part] = [query.get("uploadId"), Number(query.get("partNumber"))];
    const body = await bodyOf(incoming);
    const send = (answer) =>
      response.writeHead(answer.status, { ...answer.headers, ...CORS }).end(answer.body);
    if (method === "OPTIONS") return send({ status: 204 });
    const kind = query.has("uploads")
      ? "create"
      : id && { PUT: "part", GET: "list", POST: "complete" }[method] || method;
    if (kind === "part") {
      const [first, last] = headers["x-amz-copy-source-range"]?.match(/\d+/g) ?? [1, body.length];
      sizes.set(id, Object.assign(sizes.get(id) ?? [], { [part - 1]: last - first + 1 }));
      const digest = createHash("sha256").update(body).digest("hex");
      if (body.length) sent.set(`${id}/${part}`, new Set(sent.get(`${id}/${part}`)).add(digest));
    }
    if (kind === "complete") {
      const all = sizes.get(id);
      if (all.at(-1) > all[0] || new Set(all.slice(0, -1)).size > 1) {
        return send(xmlError(400, "InvalidPart"));
      }
    }
    async function forward() {
      const { port } = new URL(store.options.endpoint);
      const [reply] = await once(
        request({ host: "127.0.0.1", port, method, path: url, headers }).end(body),
        "response",
      );
      const { "transfer-encoding": _, connection: __, ...kept } = reply.headers;
      const answer = { status: reply.statusCode, headers: kept, body: await bodyOf(reply) };
      return kind === "list" ? paged(answer) : answer;
    }
    const fault = FAULTS[await proxy.fault({ kind, part })];
    await (fault ? fault({ forward, send, response }) : send(await forward()));
  }

  const server = createServer((incoming, response) =>
    handle(incoming, response).catch(() => response.destroy())
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  proxy.options = { ...store.options, endpoint: `http://127.0.0.1:${server.address().port}` };
  try {
    return await work(proxy);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}
