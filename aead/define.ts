import { checkBytes } from "../internal/bytes.ts";
import { SealkitError } from "../internal/errors.ts";
import { checkInteger, checkOptions } from "../internal/options.ts";
import { PreparedKey } from "./key.ts";
import { prepareCipher, type Primitive, TAG_LENGTH } from "./primitive.ts";
import { withShortTag } from "./short_tag.ts";
import type { Aead, AeadKey, AeadKeyOptions, AeadName } from "./types.ts";

/** Puts the public interface on a primitive. */
export function defineAead(primitive: Primitive, { shortTags }: { shortTags: boolean }): Aead {
  const { name, keyLength, nonceLength } = primitive;
  const aead: Aead = Object.freeze({
    name: name as AeadName,
    keyLength,
    nonceLength,
    tagLength: TAG_LENGTH,
    async importKey(key: Uint8Array, options?: AeadKeyOptions): Promise<AeadKey> {
      const given = checkOptions(options, ["tagLength", "provider"], "importKey");
      if (checkBytes(key, "key").length !== keyLength) {
        throw new SealkitError(
          "INVALID_KEY",
          `${name} takes a key of ${keyLength} bytes, not ${key.length}`,
        );
      }
      const tagLength = checkInteger(given.tagLength ?? 0, "tagLength", 0, TAG_LENGTH) ||
        TAG_LENGTH;
      const short = tagLength < TAG_LENGTH;
      if (short && !shortTags) {
        throw new SealkitError("UNSUPPORTED", `${name} needs its full tag to decrypt`);
      }
      const cipher = await prepareCipher(primitive, key, given.provider);
      return new PreparedKey(aead, short ? withShortTag(cipher, tagLength) : cipher, tagLength);
    },
  });
  return aead;
}
