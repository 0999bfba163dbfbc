// MinIO, Garage and Redis, each on loopback, in a folder of its own, with new keys.
import { AwsClient } from "aws4fetch";
import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { findProgram } from "./programs.ts";

export const pause = (milliseconds = 20) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function listens(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect").then(() => true, () => false).finally(() => socket.destroy());
}

/** Starts a program, waits until it listens on `port`, and resolves to the function that kills it. */
async function start(name, args, port, env) {
  const options = { env: { ...process.env, ...env }, stdio: ["ignore", "ignore", "pipe"] };
  const child = spawn(findProgram(name), args, options);
  let log = "";
  child.stderr.on("data", (piece) => log = (log + piece).slice(-2000));
  const exited = once(child, "exit");
  while (!await listens(port)) {
    if (child.exitCode !== null) throw new Error(`${name} did not start: ${log}`);
    await pause();
  }
  return () => (child.kill("SIGKILL"), exited);
}

const secret = (length) => randomBytes(length).toString("hex");

const STORES = {
  minio: (folder, port, { accessKeyId, secretAccessKey }) =>
    start(
      "minio",
      [
        "server",
        `${folder}/data`,
        "--address",
        `127.0.0.1:${port}`,
        "--certs-dir",
        `${folder}/certs`,
        "--quiet",
      ],
      port,
      {
        ...{ MINIO_UPDATE: "off", MINIO_BROWSER: "off", MINIO_CALLHOME_ENABLE: "off" },
        ...{ MINIO_ROOT_USER: accessKeyId, MINIO_ROOT_PASSWORD: secretAccessKey },
      },
    ),
  async garage(folder, port, { accessKeyId, secretAccessKey }) {
    const [config, rpc] = [join(folder, "garage.toml"), `127.0.0.1:${await freePort()}`];
    fs.writeFileSync(
      config,
      `metadata_dir = "${folder}/meta"\ndata_dir = "${folder}/data"\nreplication_factor = 1
      db_engine = "sqlite"\ncompression_level = "none"
      rpc_bind_addr = "${rpc}"\nrpc_public_addr = "${rpc}"\nrpc_secret = "${secret(32)}"
      [s3_api]\ns3_region = "us-east-1"\napi_bind_addr = "127.0.0.1:${port}"`,
    );
    const stop = await start("garage", ["-c", config, "server"], port);
    const garage = (line) =>
      execFileSync(findProgram("garage"), ["-c", config, ...line.split(" ")], { stdio: "pipe" });
    try {
      garage(`layout assign -z here -c 100G ${String(garage("node id -q")).slice(0, 16)}`);
      garage("layout apply --version 1");
      garage(`key import --yes ${accessKeyId} ${secretAccessKey}`);
      garage(`key allow --create-bucket ${accessKeyId}`);
    } catch (error) {
      await stop();
      throw error;
    }
    return stop;
  },
};

const encodePart = (part) =>
  encodeURIComponent(part).replace(
    /[!'()*]/g,
    (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`,
  );

/** The variables that lead the command to `endpoint`, and to no file of the user's. */
export function awsVariables({ endpoint, credentials }) {
  return {
    ...{ AWS_ENDPOINT_URL_S3: endpoint, AWS_REGION: "us-east-1", AWS_SESSION_TOKEN: "" },
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
  };
}

/**
 * Runs `work({ options, raw, get, uploads })` on "minio" or "garage" with the empty bucket `bucket`.
 * `raw(path, init)` is a signed request that is none of sealkit's.
 */
export async function withStore(name, work) {
  const folder = fs.mkdtempSync(join(tmpdir(), `sealkit-${name}-`));
  const credentials = { accessKeyId: `GK${secret(12)}`, secretAccessKey: secret(32) };
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const stop = await STORES[name](folder, port, credentials);
  const client = new AwsClient({ ...credentials, service: "s3", region: "us-east-1" });
  async function raw(path, init) {
    const response = await client.fetch(`${endpoint}/bucket${path}`, init);
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return { headers: response.headers, bytes: new Uint8Array(await response.arrayBuffer()) };
  }
  const count = async (path, tag) =>
    new TextDecoder().decode((await raw(path)).bytes).split(tag).length - 1;
  try {
    await raw("", { method: "PUT" });
    return await work({
      options: { endpoint, credentials },
      raw,
      get: async (key) => (await raw(`/${key.split("/").map(encodePart).join("/")}`)).bytes,
      uploads: () => count("?uploads", "<Upload>"),
    });
  } finally {
    await stop();
    fs.rmSync(folder, { recursive: true });
  }
}

/** Runs `work({ url, restart })` on a Redis that saves nothing. */
export async function withRedis(work) {
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--dir", tmpdir()];
  let stop = await start("redis-server", args, port);
  async function restart() {
    await stop();
    stop = await start("redis-server", args, port);
  }
  try {
    return await work({ url: `redis://127.0.0.1:${port}`, restart });
  } finally {
    await stop();
  }
}
