// Cuts the text of a key file into its keys. Each notation in turn takes what is its own and leaves
// spaces, and what is left at the end must not look like a key: so none is dropped in silence.
import { SealkitError } from "../internal/errors.ts";
import { findKey, type Found } from "../pkey/encoding/find_key.ts";
import { decodeBase64, PEM_MARKER } from "../pkey/encoding/pem.ts";
import { decodeSshText, SSH_BLOCK, SSH_LINE } from "../pkey/encoding/ssh_text.ts";
import { findJwks } from "./jwks.ts";
import type { Entry, Span } from "./entry.ts";

/** As many as an age file can be sealed to. */
const MAX_KEYS = 1024;

/** The options of `authorized_keys` that take text, which may quote anything. */
const SSH_OPTION =
  /\b(?:command|environment|from|permit\w{4,6}|principals)="[^"\n]*(?:(?<=\\)"[^"\n]*)*"?/gi;
/** A short one counts only as a word of its own, since "image1" is no key. */
const AGE_STRING =
  /(?<![a-z\d])age1[a-z\d]{8,}|age1[a-z\d]{58,}|AGE-(?:SECRET-KEY|PLUGIN)-[\w.+-]*/gi;
/** What is left of a key that was damaged, or is in a notation that is not read. */
const REMAINS: readonly (readonly [RegExp, string])[] = [
  [/PuTTY-User-Key-File/, "this is a PuTTY key; export it from PuTTYgen as an OpenSSH key"],
  [/(BEGIN|END) [A-Z\d ]{0,30}(KEY|CERTIFICATE)/, "a -----BEGIN line is damaged or missing"],
  [/["']kty\\*["']|\bkty:/, "the JWK is not valid JSON"],
  [
    /^\W{0,80}(sk-)?(ssh-(rsa|dss|ed25519)|ecdsa-sha2-)|\bAAAA[BCEGHI][A-Za-z\d+/]{24}/,
    "an SSH key is its type, a space and its base64, unbroken on one line",
  ],
  [
    /^[\s"',]*(?=[\w+/-]*\d)(?=[\w+/-]*[A-Za-z])[\w+/-]{32,}[=\s"',]*$/,
    "this looks like a key, but does not say of what type; a secret key needs a file of its own",
  ],
];

function* matches(
  text: string,
  pattern: RegExp,
  describe: (match: RegExpExecArray) => Span["entry"] = () => undefined,
): Iterable<Span> {
  for (const match of text.matchAll(pattern)) {
    yield { start: match.index, end: match.index + match[0].length, entry: describe(match) };
  }
}

function describePem(label: string, block: string): Span["entry"] {
  if (/PARAMETERS|CRL/.test(label)) return undefined;
  if (/^AGE\sENCRYPTED/.test(label)) return { armor: `${block}\n` };
  // A signature or a request may stand beside keys, and a key may have a label that does not fit.
  const optional = /REQUEST/.test(label) || !/KEY|CERTIFICATE/.test(label);
  const certificate = !optional && label.endsWith("CERTIFICATE");
  return { find: () => findKey(block), optional, certificate };
}

function* pemBlocks(text: string): Iterable<Span> {
  const markers = [...text.matchAll(PEM_MARKER)];
  for (const [i, { 1: kind, 2: label, index: start }] of markers.entries()) {
    if (kind.toUpperCase() !== "BEGIN") continue;
    const next = markers[i + 1];
    const closed = next?.[1].toUpperCase() === "END";
    const end = closed ? next.index + next[0].length : next?.index ?? text.length;
    const entry = describePem(label.trim().toUpperCase(), text.slice(start, end));
    // A block without its end reaches to the next one, and so may have swallowed a key.
    const swallowed = { find: () => findKey(text.slice(start, end)), certificate: false };
    yield { start, end, entry: closed ? entry : { ...swallowed, ...entry, optional: false } };
  }
}

/** The base64 of DER, which states its own length, or of a whole PEM file. Lines may be wrapped. */
function* bareBase64(text: string): Iterable<Span> {
  const opening = /(?<![\w+/-])(?:M[A-I][A-Za-z\d+/]{38}|LS0tLS1CRUdJTi)/g;
  for (let match; (match = opening.exec(text));) {
    const [tag, first, ...digits] = decodeBase64(match[0].slice(0, 8))!;
    const size = first < 0x80 ? 2 + first : first === 0x81 ? 3 + digits[0] : 4 +
      digits[0] * 256 + digits[1];
    let left = tag === 0x30 ? Math.ceil(size * 4 / 3) : Infinity;
    const piece = /\s*([A-Za-z\d+/]+)(=*)/y;
    let end = piece.lastIndex = match.index;
    for (let next; left > 0 && (next = piece.exec(text));) {
      left = next[2] ? 0 : left - next[1].length;
      end = piece.lastIndex;
    }
    const body = text.slice(match.index, opening.lastIndex = end);
    yield { start: match.index, end, entry: { inner: body } };
  }
}

function describeSsh({ 1: captured, index, input }: RegExpExecArray): Span["entry"] {
  const before = input.slice(Math.max(0, index - 4096), index).split("\n").at(-1)!;
  const marker = /(?:^|[\s,@])(cert-authority|revoked)[\s,]/i.exec(before)?.[1];
  const find = (): Found => {
    if (marker) throw new SealkitError("UNSUPPORTED", `the SSH key is marked "${marker}"`);
    return { shape: "SSH PUBLIC KEY", bytes: decodeSshText(captured) };
  };
  return { find, optional: true };
}

function describeComment({ 0: comment }: RegExpExecArray): Span["entry"] {
  if (comment.search(AGE_STRING) < 0 && comment.search(SSH_LINE) < 0) return undefined;
  const find = (): never => {
    throw new SealkitError("UNSUPPORTED", 'a key stands after "#", which starts a comment');
  };
  return { find, optional: true };
}

/** The text without what editors, shells and JSON add to it. */
function normalise(input: string): string {
  let text = input.replace(/[\0\ufeff\ufffd\u200b]/g, "").replaceAll("\xa0", " ");
  try {
    if (/^\s*"/.test(text)) text = JSON.parse(text);
  } catch {
    // Quotes around several lines, which do no harm.
  }
  // An SSH key's comment may be DOMAIN\name, and JSON has escapes of its own.
  if (!/[\r\n{]| AAAA/.test(text.trim())) text = text.replace(/\\{1,4}[rn]/g, "\n");
  return text.replace(/\r\n?/g, "\n");
}

/** Why `line` may not be ignored, if there is a reason. Only PEM and JSON may stand amid prose. */
function complaint(line: string, original: string, prose: boolean): string | undefined {
  const remains = REMAINS.find(([pattern]) => pattern.test(line));
  if (remains) return remains[1];
  if (prose || original.search(SSH_LINE) >= 0) return undefined;
  // A key may have a label, as in "Public key: age1…".
  const unlabelled = line === original ? line : line.replace(/^[^:=]*[:=]/, "");
  if (/\p{L}|\d/u.test(unlabelled)) return 'this is not a key; a comment starts with "#"';
}

/** The keys in `input` in the order of their lines, and the lines that should have been keys. */
export function scan(input: string): Entry[] {
  const original = normalise(input);
  const entries: Entry[] = [];
  let text = original;
  const take = (spans: Iterable<Span>): number => {
    const before = entries.length;
    let [rest, at, line] = ["", 0, 1];
    for (const { start, end, entry } of spans) {
      const [kept, taken] = [text.slice(at, start), text.slice(start, end)];
      line += kept.split("\n").length - 1;
      if (entry && entries.push({ ...entry, line }) > MAX_KEYS) {
        throw new SealkitError("LIMIT_EXCEEDED", `a key file holds at most ${MAX_KEYS} keys`);
      }
      line += taken.split("\n").length - 1;
      rest += kept + taken.replace(/[^\n]+/g, " ");
      at = end;
    }
    text = rest + text.slice(at);
    return entries.length - before;
  };
  // A key that is commented out has been taken off the list.
  take(matches(text, /^[ \t"']*#.*/gm));
  take(matches(text, SSH_OPTION));
  const prose = take(findJwks(text)) + take(pemBlocks(text)) > 0;
  take(matches(text, SSH_BLOCK, describeSsh));
  take(matches(text, /#.*/g, describeComment));
  take(matches(text, SSH_LINE, describeSsh));
  take(bareBase64(text));
  take(matches(text, AGE_STRING, ([age]) => ({ find: () => ({ age }) })));

  const originals = original.split("\n");
  for (const [index, line] of text.split("\n").entries()) {
    const reason = complaint(line, originals[index], prose);
    if (!reason) continue;
    entries.push({ line: index + 1, stray: reason });
    break;
  }
  return entries.sort((a, b) => a.line! - b.line!);
}
