// The little XML that S3 speaks: elements that never nest in their own kind, and escaped text.
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** What each complete element called `name` holds, still escaped. */
export function* elements(xml: string, name: string): Generator<string, undefined> {
  const start = new RegExp(`<${name}(?:\\s[^<>]*?)?(/?)>`, "g");
  for (let match; (match = start.exec(xml));) {
    const end = match[1] ? start.lastIndex : xml.indexOf(`</${name}>`, start.lastIndex);
    if (end < 0) return;
    yield xml.slice(start.lastIndex, end);
    start.lastIndex = end;
  }
}

/** The text of the first element called `name`. */
export function textOf(xml: string, name: string): string | undefined {
  return elements(xml, name).next().value?.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(x[\da-fA-F]{1,5}|\d{1,6}));/g,
    (_, entity, number) => ENTITIES[entity] ?? String.fromCodePoint(Number(`0${number}`)),
  );
}

/** Makes `text` safe between tags. */
export function escapeXml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
