// npm run bench:s3 [-- speed|slow|memory]
// One object to and from a MinIO on loopback, beside rclone; over slow connections; and its memory.
import { randomFillSync } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { findProgram } from "../tests/interop/hosts/programs.ts";
import { awsVariables, withStore } from "../tests/interop/hosts/servers.ts";
import { type Scratch, withCommand } from "./built_command.ts";
import { ratio, roundsOr } from "./harness.ts";
import { COMMANDS, type Cost, costOf, race, rcloneCrypt } from "./processes.ts";

interface Store {
  endpoint: string;
  credentials: { accessKeyId: string; secretAccessKey: string };
}

const MIB = 2 ** 20;
const LINES = {
  upload: "seal -f -k key -o s3://bucket/sealed in",
  download: "open -f -k key -o out s3://bucket/sealed",
};

function writeInput({ path }: Scratch, mib: number): void {
  const block = randomFillSync(new Uint8Array(MIB));
  fs.rmSync(path("in"), { force: true });
  for (let i = 0; i < mib; i++) fs.appendFileSync(path("in"), block);
}

/** A contender for each runtime. */
function ours(scratch: Scratch, store: Store, line: string): Record<string, () => Promise<Cost>> {
  return Object.fromEntries(
    Object.entries(COMMANDS).map(([name, command]) => [
      name,
      () => costOf(scratch, [...command, ...line.split(" ")], awsVariables(store)),
    ]),
  );
}

async function speed(scratch: Scratch, store: Store): Promise<void> {
  const variables = {
    ...rcloneCrypt(scratch, "store:bucket/crypt"),
    RCLONE_CONFIG_STORE_TYPE: "s3",
    RCLONE_CONFIG_STORE_PROVIDER: "Minio",
    RCLONE_CONFIG_STORE_ENDPOINT: store.endpoint,
    RCLONE_CONFIG_STORE_ACCESS_KEY_ID: store.credentials.accessKeyId,
    RCLONE_CONFIG_STORE_SECRET_ACCESS_KEY: store.credentials.secretAccessKey,
  };
  writeInput(scratch, 512);
  for (const [direction, line] of Object.entries(LINES)) {
    const rclone = (remote: string) => () => {
      const ends = direction === "upload" ? ["in", remote] : [remote, "out"];
      // Its S3 client refuses a CA bundle, which plain HTTP does not need.
      const command = ["env", "-u", "AWS_CA_BUNDLE", findProgram("rclone"), "copyto"];
      return costOf(scratch, [...command, "--ignore-times", ...ends], variables);
    };
    const times = await race(`${direction} of 512 MiB`, {
      ...ours(scratch, store, line),
      "rclone": rclone("store:bucket/plain"),
      "rclone crypt": rclone("crypt:object"),
    }, roundsOr(3));
    for (const name of Object.keys(COMMANDS)) {
      ratio(`${name} over rclone`, times.rclone / times[name], { atLeast: 0.8 });
      ratio(`${name} over rclone crypt`, times["rclone crypt"] / times[name], { atLeast: 1 });
    }
  }
}

/** Passes bytes on at 15 MB/s. A connection that idles saves up no more than 20 ms. */
async function trickle(from: Socket, to: Socket): Promise<void> {
  let due = 0;
  for await (const piece of from) {
    due = Math.max(due, performance.now() - 20) + piece.length / 15e3;
    if (due > performance.now()) await sleep(due - performance.now());
    to.write(piece);
  }
  to.end();
}

async function slow(scratch: Scratch, store: Store): Promise<void> {
  const proxy = createServer({ noDelay: true }, (near) => {
    const port = Number(new URL(store.endpoint).port);
    const far = connect({ host: "127.0.0.1", port, noDelay: true });
    const close = (): void => [near, far].forEach((it) => it.destroy());
    Promise.all([trickle(near, far), trickle(far, near)]).then(close, close);
  }).listen(0, "127.0.0.1").unref();
  await once(proxy, "listening");
  const held = { ...store, endpoint: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` };
  writeInput(scratch, 510);
  for (const [direction, line] of Object.entries(LINES)) {
    const run = (jobs: number): Promise<Record<string, number>> =>
      race(
        `${direction} of 510 MiB at 15 MB/s a connection, with --jobs ${jobs}`,
        ours(scratch, held, `${line} --jobs ${jobs}`),
        1,
      );
    const [one, eight] = [await run(1), await run(8)];
    for (const name in one) {
      ratio(`${name}, 8 jobs over 1`, one[name] / eight[name], { atLeast: 6 });
    }
  }
}

async function memory(scratch: Scratch, store: Store): Promise<void> {
  for (const mib of [256, 2560]) {
    fs.writeFileSync(scratch.path("in"), "");
    fs.truncateSync(scratch.path("in"), mib * MIB);
    for (const line of [LINES.upload, "verify -k key s3://bucket/sealed"]) {
      await race(`${mib} MiB, 4 parts of 8 MiB in flight: ${line}`, ours(scratch, store, line), 1);
    }
  }
}

const words = process.argv.slice(2);
await withCommand((scratch) =>
  withStore("minio", async ({ options }: { options: Store }) => {
    for (const job of [speed, slow, memory]) {
      if (words.length === 0 || words.includes(job.name)) await job(scratch, options);
    }
  })
);
