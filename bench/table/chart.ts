// Draws docs/performance.svg from the stream figures of one run.
import { writeFileSync } from "node:fs";

/** MB/s by contender, for each direction. */
export type Speeds = Record<"seal" | "open", Record<string, number>>;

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

/** Draws a panel for each runtime's speeds, by its title. */
export function drawChart(runtimes: Record<string, Speeds>): void {
  let top = 24;
  const panels = Object.entries(runtimes).flatMap(([title, speeds]) => {
    const lines = panel(title, speeds, top);
    top += (Object.keys(speeds.seal).length + 2) * ROW;
    return lines;
  });
  const size = `width="${LABEL + 2 * (BAR + 55)}" height="${top - 18}"`;
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
    `<rect ${size} fill="#fff" />`,
    ...panels,
    "</svg>\n",
  ];
  writeFileSync(new URL("../../docs/performance.svg", import.meta.url), svg.join("\n"));
}
