// A key service behind Recipient and Identity. The master key never leaves the service, which sees
// 32 bytes a file and none of the data. Run it with `deno run examples/key_service.ts`.
import { type AeadKey, xchacha20Poly1305 } from "sealkit/aead";
import {
  generateSecretKey,
  type Identity,
  open,
  type Recipient,
  rewrap,
  seal,
} from "sealkit/stream";

const encode = (text: string) => new TextEncoder().encode(text);
const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** The two calls that every key service has. Put your vendor's client behind them. */
interface KeyService {
  encrypt(keyId: string, plaintext: Uint8Array, signal: AbortSignal): Promise<Uint8Array>;
  decrypt(keyId: string, ciphertext: Uint8Array, signal: AbortSignal): Promise<Uint8Array>;
}

/** A slot type of your own has a slash in it. This body is: u8 length, key id, wrapped file key. */
const SLOT_TYPE = "example.com/kms";

function serviceKey(service: KeyService, keyId: string): Recipient & Identity {
  const id = encode(keyId);
  if (id.length > 255) throw new RangeError("a key id has at most 255 bytes");
  const prefix = Uint8Array.of(id.length, ...id);
  return {
    async wrap(fileKey, { signal }) {
      const wrapped = await service.encrypt(keyId, fileKey, signal);
      return { type: SLOT_TYPE, body: Uint8Array.of(...prefix, ...wrapped) };
    },
    unwrap({ type, body }, { signal }) {
      // A slot is not yet verified, so it must not choose which of the service's keys gets used.
      if (type !== SLOT_TYPE || prefix.some((byte, i) => body[i] !== byte)) return null;
      return service.decrypt(keyId, body.subarray(prefix.length), signal);
    },
  };
}

/** A service in memory, so that the example runs anywhere. */
class LocalService implements KeyService {
  readonly #keys = new Map<string, AeadKey>();

  async create(keyId: string) {
    this.#keys.set(keyId, await xchacha20Poly1305.importKey(generateSecretKey()));
  }

  destroy(keyId: string) {
    this.#keys.delete(keyId);
  }

  encrypt(keyId: string, plaintext: Uint8Array) {
    return this.#use("encrypt", keyId).encrypt(plaintext);
  }

  decrypt(keyId: string, ciphertext: Uint8Array) {
    return this.#use("decrypt", keyId).decrypt(ciphertext);
  }

  #use(action: string, keyId: string) {
    console.log(`service: ${action} with ${keyId}`);
    const key = this.#keys.get(keyId);
    if (!key) throw new Error(`the service has no key ${keyId}`);
    return key;
  }
}

const service = new LocalService();
await service.create("first");
await service.create("second");
const [first, second] = [serviceKey(service, "first"), serviceKey(service, "second")];

// A second slot, for a key that is kept offline, opens the file when the service cannot.
const recovery = generateSecretKey();
const sealed = await seal([first, recovery], encode("payroll"));
console.log("opened:", decode(await open([second, first], sealed)));

// Rotation replaces the header and copies the chunks.
const rotating = new Blob([sealed]).stream().pipeThrough(rewrap(first, [second, recovery]));
const rotated = new Uint8Array(await new Response(rotating).arrayBuffer());
service.destroy("first");
console.log("opened after rotation:", decode(await open(second, rotated)));

// The service's own error comes through unchanged.
await open(first, sealed).catch((error) => console.log("refused:", error.message));
console.log("opened with the recovery key:", decode(await open(recovery, sealed)));
