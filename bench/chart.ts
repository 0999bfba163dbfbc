// Draws docs/performance.svg from the latest stream figures of each runtime.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";

/** MB/s by contender, for each direction. */
export type Speeds = Record<"seal" | "open", Record<string, number>>;

const RESULTS = new URL(".results/", import.meta.url);
const RUNTIMES = { deno: "Deno", bun: "Bun", node: "Node" };
const [LABEL, BAR, ROW] = [200, 230, 19];

function panel(title: string, speeds: Speeds, top: number): string[] {
  const most = Math.max(...Object.values(speeds.seal), ...Object.values(speeds.open));
  const lines = [`<text x="10" y="${top}" font-weight="bold">${title}</text>`];
  for (const [column, direction] of (["seal", "open"] as const).entries()) {
    const x = LABEL + column * (BAR + 55);
    lines.push(`<text x="${x}" y="${top}" font-weight="bold">${direction}, MB/s</text>`);
    for (const [row, [name, speed]] of Object.entries(speeds[direction]).entries()) {
      const y = top + (row + 1) * ROW;
      const width = Math.max(1, Math.round(BAR * speed / most));
      const fill = name.startsWith("sealkit") ? "#1b6fc2" : "#a5adb6";
      if (column === 0) lines.push(`<text x="10" y="${y}">${name}</text>`);
      lines.push(
        `<rect x="${x}" y="${y - 11}" width="${width}" height="13" fill="${fill}" />`,
        `<text x="${x + width + 5}" y="${y}">${Math.round(speed)}</text>`,
      );
    }
  }
  return lines;
}

/** Keeps this runtime's figures, and redraws the chart once all three runtimes have some. */
export function drawChart(runtime: string, speeds: Speeds): void {
  const file = (name: string): URL => new URL(`${name}.json`, RESULTS);
  mkdirSync(RESULTS, { recursive: true });
  writeFileSync(file(runtime), JSON.stringify(speeds));
  if (!Object.keys(RUNTIMES).every((name) => existsSync(file(name)))) return;
  const height = (Object.keys(speeds.seal).length + 2) * ROW;
  const panels = Object.entries(RUNTIMES).flatMap(([name, title], i) =>
    panel(title, JSON.parse(readFileSync(file(name), "utf8")), 24 + i * height)
  );
  const size = `width="${LABEL + 2 * (BAR + 55)}" height="${3 * height + 6}"`;
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
    `<rect ${size} fill="#fff" />`,
    ...panels,
    "</svg>\n",
  ];
  writeFileSync(new URL("../docs/performance.svg", import.meta.url), svg.join("\n"));
}
