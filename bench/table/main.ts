// npm run bench:table [-- HOST ... JOB ... --chart]
// Measures the main table of docs/performance.md, or the hosts and jobs named. With --chart it
// draws that page's chart too.
import process from "node:process";
import { printTimes, ratio, row } from "../harness.ts";
import { drawChart, type Speeds } from "./chart.ts";
import { FILE_SIZE, measureCommand, measureMemory } from "./command.ts";
import { DIRECTIONS } from "./contender.ts";
import { HOSTS } from "./hosts.ts";
import { type Figures, measure } from "./measure.ts";
import { ROWS } from "./rows.ts";
import { JOBS } from "./sampler.ts";

const OF_THE_COMMAND = { command: measureCommand, memory: measureMemory };

const words = process.argv.slice(2);
const [allHosts, allJobs] = [Object.keys(HOSTS), Object.keys({ ...JOBS, ...OF_THE_COMMAND })];
const known = [...allHosts, ...allJobs, "--chart"];
if (!words.every((word) => known.includes(word))) {
  console.error(`the arguments are: ${known.join(" ")}`);
  process.exit(2);
}
const [hosts, jobs] = [allHosts, allJobs].map((all) =>
  all.some((it) => words.includes(it)) ? all.filter((it) => words.includes(it)) : all
);

const results: Record<string, Record<string, Figures>> = {};

function record(job: string, host: string, figures: Figures): void {
  (results[job] ??= {})[host] = figures;
  for (const direction of DIRECTIONS) {
    const bytes = job === "command" ? FILE_SIZE : JOBS[job]?.bytes;
    const title = `${job} on ${host}, ${direction}`;
    if (job === "memory") console.log(`\n${title}`);
    else printTimes(title, figures[direction], bytes);
    for (const { title, value, floors, limit } of ROWS.filter((row) => row.job === job)) {
      const figure = value(figures[direction]);
      if (figure === undefined) continue;
      if (limit) row(title, `${figure.toFixed(0)} MiB`, figure < limit ? "" : " (MISSED)");
      else ratio(title, figure, { atLeast: floors?.[host] });
    }
  }
}

for (const job of jobs) {
  if (job in JOBS) {
    for (const host of hosts) record(job, host, await measure(job, HOSTS[host]));
    continue;
  }
  const servers = hosts.filter((host) => HOSTS[host].command);
  if (servers.length === 0) continue;
  const all = await OF_THE_COMMAND[job as keyof typeof OF_THE_COMMAND](servers);
  for (const host of servers) record(job, host, all[host]);
}

if (words.includes("--chart") && results.stream) {
  const speedsOf = (times: Record<string, number>): Record<string, number> =>
    Object.fromEntries(
      Object.entries(times).map(([name, time]) => [name, JOBS.stream.bytes! * 1000 / time]),
    );
  const panels = ["deno", "bun", "node"].filter((host) => host in results.stream).map(
    (host): [string, Speeds] => {
      const { seal, open } = results.stream[host];
      return [HOSTS[host].title, { seal: speedsOf(seal), open: speedsOf(open) }];
    },
  );
  drawChart(Object.fromEntries(panels));
}
