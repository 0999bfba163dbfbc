// A page that seals or opens a chosen file with a passphrase. To serve it on localhost:
//
//     npx esbuild examples/browser/main.ts --bundle --format=esm --outdir=examples/browser \
//       --servedir=examples/browser --serve=127.0.0.1:8000
/// <reference lib="dom" />
import {
  OpenStream,
  passphrase,
  SealkitError,
  SealStream,
  type StreamProgress,
} from "sealkit/stream";

const element = <T extends HTMLElement>(selector: string) => document.querySelector<T>(selector)!;
const bar = element<HTMLProgressElement>("progress");
const link = element<HTMLAnchorElement>("#result");
const field = (id: string) => element<HTMLInputElement>(id);
let running: AbortController | undefined;

function show(text: string, { busy = false, failed = false } = {}) {
  element("#status").textContent = text;
  element("#status").classList.toggle("failed", failed);
  for (const button of document.querySelectorAll("button")) {
    button.disabled = busy !== (button.id === "cancel");
  }
}

/** Gathers the output in Blobs, which a browser can keep on disk. A failure returns nothing. */
async function toBlob(stream: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<Blob> {
  // `new Response(stream).blob()` would hide the stream's error behind "Failed to fetch".
  const parts: Blob[] = [];
  await stream.pipeTo(new WritableStream({ write: (piece) => void parts.push(new Blob([piece])) }));
  return new Blob(parts, { type: "application/octet-stream" });
}

async function convert(file: File, sealing: boolean, signal: AbortSignal) {
  const key = passphrase(field("#passphrase").value);
  const onProgress = ({ bytes, total = file.size }: StreamProgress) => {
    bar.value = total === 0 ? 1 : bytes / total;
  };
  const transform = sealing
    ? new SealStream(key, { size: file.size, signal, onProgress })
    : new OpenStream(key, { signal, onProgress });
  link.href = URL.createObjectURL(await toBlob(file.stream().pipeThrough(transform)));
  link.download = sealing ? `${file.name}.sealed` : file.name.replace(/\.sealed$/, "");
  link.textContent = `Save ${link.download}`;
}

function explain(error: unknown): string {
  if (!(error instanceof SealkitError)) return String(error);
  return error.code === "NO_MATCHING_KEY" ? "Wrong passphrase." : `Failed: ${error.message}.`;
}

/** Whether `file` is to be sealed. A sealed one, even if damaged, starts with 0x89 and "SEAL". */
async function isPlain(file: File): Promise<boolean> {
  return await file.slice(0, 5).text().catch(() => "") !== "\uFFFDSEAL";
}

field("#file").addEventListener("change", async () => {
  const [file] = field("#file").files!;
  const sealing = !file || await isPlain(file);
  element("#start").textContent = sealing ? "Seal" : "Open";
  element("#again").hidden = !sealing;
});
element("#cancel").addEventListener("click", () => running?.abort());
element("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const { signal } = running = new AbortController();
  const [file] = field("#file").files!;
  show("Reading…", { busy: true });
  const sealing = await isPlain(file);
  link.hidden = true;
  URL.revokeObjectURL(link.href);
  if (sealing && field("#passphrase").value !== field("#repeated").value) {
    return show("The two passphrases differ.", { failed: true });
  }
  // With no value the bar shows activity, while the passphrase is stretched into a key.
  bar.removeAttribute("value");
  show(sealing ? "Sealing…" : "Opening…", { busy: true });
  try {
    await convert(file, sealing, signal);
    bar.value = 1;
    link.hidden = false;
    show(sealing ? "Sealed." : "Opened and verified.");
  } catch (error) {
    bar.value = 0;
    show(signal.aborted ? "Cancelled." : explain(error), { failed: !signal.aborted });
  }
});
