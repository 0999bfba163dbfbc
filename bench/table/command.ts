// The command as it ships: a file sealed and opened beside age and a plain copy, and its memory.
import { randomFillSync } from "node:crypto";
import * as fs from "node:fs";
import process from "node:process";
import { findProgram } from "../../tests/interop/hosts/programs.ts";
import { type Scratch, withCommand } from "../built_command.ts";
import { roundsOr } from "../harness.ts";
import { DIRECTIONS } from "./contender.ts";
import { HOSTS } from "./hosts.ts";
import type { Figures } from "./measure.ts";

export const FILE_SIZE = Number(process.env.SEALKIT_BENCH_MIB ?? 1024) * 2 ** 20;

const sealkit = (host: string, line: string): string[] => [
  ...HOSTS[host].command!,
  "bin/main.js",
  ...line.split(" "),
];

/** Nanoseconds a run, for each of `hosts`. All take turns with the same runs of the peers. */
export function measureCommand(hosts: string[]): Promise<Record<string, Figures>> {
  return withCommand(async ({ path, run, time }) => {
    const block = randomFillSync(new Uint8Array(2 ** 20));
    for (let done = 0; done < FILE_SIZE; done += block.length) fs.appendFileSync(path("in"), block);
    const age = findProgram("age");
    const to = run(sealkit(hosts[0], "keygen --type x25519 -o id")).trim();
    run(sealkit(hosts[0], "seal -k key -o in.sealed in"));
    run([age, "-r", to, "-o", "in.age", "in"]);
    const lines = {
      seal: ["seal -k key -o out in", `-r ${to} -o out in`],
      open: ["open -k key -o out in.sealed", "-d -i id -o out in.age"],
    };
    const results = Object.fromEntries(hosts.map((host) => [host, {} as Figures]));
    for (const direction of DIRECTIONS) {
      const [ours, theirs] = lines[direction];
      const times = await time({
        ...Object.fromEntries(hosts.map((host) => [host, sealkit(host, ours)])),
        age: [age, ...theirs.split(" ")],
        cp: ["cp", "--reflink=never", "in", "out"],
      }, roundsOr(5));
      for (const host of hosts) {
        results[host][direction] = { sealkit: times[host], age: times.age, cp: times.cp };
      }
    }
    return results;
  });
}

/** Peak MiB of one process that seals a sparse file of `gib` GiB, and of one that opens its output. */
function peaks({ path, run }: Scratch, host: string, gib: number): number[] {
  fs.writeFileSync(path("in"), "");
  fs.truncateSync(path("in"), gib * 2 ** 30);
  const [seal, open] = ["seal -k key in", "open -k key"].map((line, i) =>
    `command time -f %M -o peak${i} ${sealkit(host, line).join(" ")}`
  );
  run(["bash", "-o", "pipefail", "-c", `${seal} | ${open} > /dev/null`]);
  return [0, 1].map((i) => Number(fs.readFileSync(path(`peak${i}`), "utf8")) / 1024);
}

/** Peak MiB by size of file, for each of `hosts`. */
export function measureMemory(hosts: string[]): Promise<Record<string, Figures>> {
  return withCommand((scratch) =>
    Object.fromEntries(hosts.map((host) => {
      const [one, ten] = [1, 10].map((gib) => peaks(scratch, host, gib));
      const [seal, open] = [0, 1].map((i) => ({ "1 GiB": one[i], "10 GiB": ten[i] }));
      return [host, { seal, open }];
    }))
  );
}
