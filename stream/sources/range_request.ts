// What a GET or HEAD asks for, by its conditions and its Range (RFC 9110, sections 13 and 14).

/** What to answer. `end` is the byte after the last. */
export type Selection =
  | { status: 200 | 206; start: number; end: number }
  | { status: 304 | 405 | 412 | 416 };

const isWeak = (tag: string): boolean => tag.startsWith("W/");
const opaque = (tag: string): string => tag.replace(/^W\//, "");

/** The entity tags in a list. A tag may hold a comma. */
function tagsOf(list: string): string[] {
  return list.match(/(W\/)?"[^"]*"/g) ?? [];
}

/** One of HTTP's three date formats, or NaN. `Date.parse` alone finds a date in most anything. */
function timeOf(date: string | null): number {
  const [, stamp] =
    /^([A-Z][a-z]+,? [\w -]+ \d\d:\d\d:\d\d(?: \d{4})?)(?: GMT)?$/.exec(date ?? "") ?? [];
  return stamp ? Date.parse(`${stamp} GMT`) : NaN;
}

/** The status that a failed condition calls for, in the order of section 13.2.2. */
function failedCondition(asked: Headers, etag: string, modified: string | null): 304 | 412 | null {
  const [match, noneMatch] = [asked.get("if-match"), asked.get("if-none-match")];
  // Each comparison with a missing or invalid date is false, so that its condition is ignored.
  const time = timeOf(modified);
  const changed = match === null
    ? time > timeOf(asked.get("if-unmodified-since"))
    : match !== "*" && (isWeak(etag) || !tagsOf(match).includes(etag));
  if (changed) return 412;
  const cached = noneMatch === null
    ? time <= timeOf(asked.get("if-modified-since"))
    : noneMatch === "*" || tagsOf(noneMatch).map(opaque).includes(opaque(etag));
  return cached ? 304 : null;
}

/** Section 14.2 lets a server ignore several ranges, another unit or a broken one: that is null. */
function selectRange(range: string, size: number): Selection | null {
  const [, first, last] = /^bytes=[ \t,]*(?:(\d+)-|-(?=\d))(\d*)[ \t,]*$/i.exec(range) ?? [];
  if (last === undefined) return null;
  if (first === undefined) {
    if (Number(last) === 0) return { status: 416 };
    // Content-Range has no way to name the end of an empty file.
    return size === 0 ? null : { status: 206, start: Math.max(0, size - Number(last)), end: size };
  }
  const [start, stop] = [Number(first), last ? Number(last) : Infinity];
  if (stop < start) return null;
  return start < size ? { status: 206, start, end: Math.min(size, stop + 1) } : { status: 416 };
}

/** Decides on `request`, for `size` bytes whose ETag and any Last-Modified are in `validators`. */
export function select({ method, headers }: Request, size: number, validators: Headers): Selection {
  if (method !== "GET" && method !== "HEAD") return { status: 405 };
  const [etag, modified] = [validators.get("etag")!, validators.get("last-modified")];
  const status = failedCondition(headers, etag, modified);
  if (status) return { status };
  const held = headers.get("if-range");
  const current = held === null || held === modified || held === etag && !isWeak(etag);
  const range = method === "GET" && current ? selectRange(headers.get("range") ?? "", size) : null;
  return range ?? { status: 200, start: 0, end: size };
}
