// A key file that is itself an age file under a passphrase, as `age -p` and `keygen -p` write it.
import { type Bytes, utf8, wipe } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { wrongPassphrase } from "../pkey/encoding/forms.ts";
import { inspectAge } from "../stream/age/inspect.ts";
import { openAge } from "../stream/age/open_stream.ts";
import { passphrase } from "../stream/slots/passphrase.ts";

/** Lends `read` the plaintext. Armor may have been indented, as any other PEM block. */
export async function withProtected<T>(
  file: string | Bytes,
  text: string,
  signal: AbortSignal | undefined,
  read: (plain: Bytes) => Promise<T>,
): Promise<T> {
  const bytes = typeof file === "string" ? utf8(file.replace(/^[ \t]+|[ \t]+$/gm, "")) : file;
  if ((await inspectAge(bytes)).stanzas[0].type !== "scrypt") {
    throw new SealkitError(
      "UNSUPPORTED",
      "this is an age file for another key, and not a key file under a passphrase; open it first",
    );
  }
  const plain = await openAge(passphrase(text), bytes, { signal }).catch((error) => {
    throw error?.code === "NO_MATCHING_KEY" ? wrongPassphrase() : error;
  });
  return await read(plain).finally(() => wipe(plain));
}
