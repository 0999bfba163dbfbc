// npm run bench:trees [-- speed|growth|workers]
// Many files of 10 KiB on disk, folder to folder: beside a loop over age and rclone crypt, at ten
// times as many, and through a queue.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { env, root } from "../scripts/tools.mjs";
import { findProgram } from "../tests/interop/hosts/programs.ts";
import { withRedis } from "../tests/interop/hosts/servers.ts";
import { type Scratch, withCommand } from "./built_command.ts";
import { ratio, roundsOr } from "./harness.ts";
import { COMMANDS, type Cost, costOf, race, rcloneCrypt } from "./processes.ts";

const COUNT = 10_000;
const disk = fs.mkdtempSync(join(tmpdir(), "sealkit-trees-"));
const [SOURCE, OUTPUT] = [join(disk, "in"), join(disk, "out")];
const SEAL = ["seal", "--recursive", "-o", OUTPUT, SOURCE];

/** Makes the source `count` files, a thousand to a folder. */
function plant(count: number): void {
  fs.rmSync(SOURCE, { recursive: true, force: true });
  for (let i = 0; i < count; i++) {
    const folder = join(SOURCE, String(Math.floor(i / 1000)));
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(join(folder, String(i)), randomBytes(10240));
  }
}

/** A contender that starts with no output, and with nothing left for the disk to write. */
function fresh(scratch: Scratch, command: string[], variables?: Record<string, string>) {
  return (): Promise<Cost> => {
    fs.rmSync(OUTPUT, { recursive: true, force: true });
    scratch.run(["sync"]);
    return costOf(scratch, command, variables);
  };
}

function ours(scratch: Scratch, keys: string[]): Record<string, () => Promise<Cost>> {
  return Object.fromEntries(
    Object.entries(COMMANDS).map(([name, it]) => [name, fresh(scratch, [...it, ...SEAL, ...keys])]),
  );
}

async function speed(scratch: Scratch): Promise<void> {
  plant(COUNT);
  const to = scratch.run([...COMMANDS.Node, "keygen", "--type", "x25519", "-o", "id"]).trim();
  const loop = `cd "$1"; for folder in *; do mkdir -p "$2/$folder"; for file in $folder/*; do
    "$3" -r "$4" -o "$2/$file.age" "$file" && sync "$2/$file.age" || exit 1; done; done`;
  const times = await race(`${COUNT} files to an X25519 key`, {
    ...ours(scratch, ["-r", to]),
    "age loop": fresh(scratch, ["sh", "-c", loop, "sh", SOURCE, OUTPUT, findProgram("age"), to]),
    "rclone crypt": fresh(
      scratch,
      [findProgram("rclone"), "copy", SOURCE, "crypt:"],
      rcloneCrypt(scratch, OUTPUT),
    ),
  }, roundsOr(3));
  for (const name of Object.keys(COMMANDS)) {
    ratio(`${name} over the age loop`, times["age loop"] / times[name], { atLeast: 3 });
    ratio(`${name} over rclone crypt`, times["rclone crypt"] / times[name], {});
  }
}

async function growth(scratch: Scratch): Promise<void> {
  for (const count of [COUNT, 10 * COUNT]) {
    plant(count);
    await race(`${count} files to a secret key`, ours(scratch, ["-k", "key"]), 1);
  }
}

async function workers(scratch: Scratch): Promise<void> {
  plant(3 * COUNT);
  // The command leaves bullmq and ioredis out of its bundle.
  fs.symlinkSync(join(root, "node_modules"), scratch.path("node_modules"));
  await withRedis(async ({ url }: { url: string }) => {
    const [program, ...start] = COMMANDS.Bun;
    const queue = ["--queue", url, "--queue-key", "queue.key"];
    scratch.run([program, ...start, "keygen", "-o", "queue.key"]);
    const withWorkers = (count: number) => async (): Promise<Cost> => {
      const started = Array.from(
        { length: count },
        () =>
          spawn(program, [...start, "worker", "-k", "key", ...queue], {
            cwd: scratch.path(""),
            env,
          }),
      );
      try {
        await Promise.all(started.map((worker) => once(worker.stderr, "data")));
        return await fresh(scratch, [program, ...start, ...SEAL, ...queue])();
      } finally {
        await Promise.all(started.map((worker) => worker.kill() && once(worker, "exit")));
      }
    };
    const contenders = { "one worker": withWorkers(1), "two workers": withWorkers(2) };
    const times = await race(`${3 * COUNT} files through a queue, on Bun`, contenders, roundsOr(3));
    ratio("two over one", times["one worker"] / times["two workers"], {});
  });
}

const words = process.argv.slice(2);
try {
  await withCommand(async (scratch) => {
    for (const job of [speed, growth, workers]) {
      if (words.length === 0 || words.includes(job.name)) await job(scratch);
    }
  });
} finally {
  fs.rmSync(disk, { recursive: true });
}
