// Each peer as a pair of functions from a stream to a stream, set up as its own manual shows.
import type { Duplex } from "node:stream";
import { nextTurn } from "../../internal/pacer.ts";
import { builtinModule } from "../../internal/runtime.ts";
import { type Run, type Web, webRun, WRITE } from "../web_run.ts";

/** Loads a package that only Deno, Bun and Node can run, out of a bundler's sight. */
const load = (name: string) =>
  (builtinModule("module") as typeof import("node:module")).createRequire(import.meta.url)(name);

/**
 * A turn of the event loop after each 4 MiB of input, as a file or a socket would give. Without any,
 * the runtimes put off freeing memory, and a benchmark measures page faults.
 */
export function breathe(offset: number, step: number): Promise<void> | undefined {
  return offset % 2 ** 22 < step ? nextTurn() : undefined;
}

/** A library's two directions. */
export interface Streams {
  seal: Run;
  open: Run;
}

/** A run through a Node stream, without the cost of an adapter to Web Streams. */
function nodeRun(create: () => Duplex): Run {
  return async (input, sink) => {
    const { Buffer } = load("node:buffer");
    const stream = create();
    const ended = new Promise((resolve, reject) => stream.on("end", resolve).on("error", reject));
    stream.on("data", sink);
    for (let offset = 0; offset < input.length; offset += WRITE) {
      await breathe(offset, WRITE);
      const length = Math.min(WRITE, input.length - offset);
      if (stream.write(Buffer.from(input.buffer, input.byteOffset + offset, length))) continue;
      await new Promise((resolve) => stream.once("drain", resolve));
    }
    stream.end();
    await ended;
  };
}

type Step = (piece: Uint8Array) => Uint8Array;

/**
 * secretstream has no framing of its own. Its opener is handed one whole message in each write,
 * which spares it the reassembly that everyone else does.
 */
function secretstream(
  push: () => [Uint8Array, Step],
  pull: (header: Uint8Array) => Step,
): Streams {
  const stepping = (step: Step) => (source: Web): Web =>
    source.pipeThrough(
      new TransformStream({ transform: (piece, out) => out.enqueue(step(piece)) }),
    );
  return {
    seal(input, sink): Promise<void> {
      const [header, step] = push();
      sink(header);
      return webRun(stepping(step))(input, sink);
    },
    open: (input, sink) =>
      webRun(stepping(pull(input.subarray(0, 24))), WRITE + 17)(input.subarray(24), sink),
  };
}

export async function ageEncryption(): Promise<Streams> {
  const age = await import("age-encryption");
  const identity = await age.generateIdentity();
  const [encrypter, decrypter] = [new age.Encrypter(), new age.Decrypter()];
  encrypter.addRecipient(await age.identityToRecipient(identity));
  decrypter.addIdentity(identity);
  return {
    seal: webRun((source) => encrypter.encrypt(source)),
    open: webRun((source) => decrypter.decrypt(source)),
  };
}

export async function libsodiumWrappers(): Promise<Streams> {
  const { default: sodium } = await import("libsodium-wrappers");
  await sodium.ready;
  const key = sodium.crypto_secretstream_xchacha20poly1305_keygen();
  return secretstream(() => {
    const { state, header } = sodium
      .crypto_secretstream_xchacha20poly1305_init_push(key);
    return [header, (m) => sodium.crypto_secretstream_xchacha20poly1305_push(state, m, null, 0)];
  }, (header) => {
    const state = sodium.crypto_secretstream_xchacha20poly1305_init_pull(header, key);
    return (c) => sodium.crypto_secretstream_xchacha20poly1305_pull(state, c, null).message;
  });
}

export async function wormholeCrypto(): Promise<Streams> {
  const { Keychain } = await import("wormhole-crypto");
  const keychain = new Keychain();
  return {
    seal: webRun((source) => keychain.encryptStream(source)),
    open: webRun((source) => keychain.decryptStream(source)),
  };
}

export function sodiumNative(): Streams {
  const { Buffer } = load("node:buffer");
  const native = load("sodium-native");
  const api = (name: string) => native[`crypto_secretstream_xchacha20poly1305_${name}`];
  const [push, pull] = [api("push"), api("pull")];
  const key = crypto.getRandomValues(Buffer.alloc(32));
  return secretstream(() => {
    const [state, header] = [Buffer.alloc(api("STATEBYTES")), Buffer.alloc(24)];
    api("init_push")(state, header, key);
    return [header, (message) => {
      const out = Buffer.allocUnsafeSlow(message.length + 17);
      push(state, out, message, null, api("TAG_MESSAGE"));
      return out;
    }];
  }, (header) => {
    const [state, tag] = [Buffer.alloc(api("STATEBYTES")), Buffer.alloc(1)];
    api("init_pull")(state, header, key);
    return (sealed) => {
      const out = Buffer.allocUnsafeSlow(sealed.length - 17);
      pull(state, out, tag, sealed, null);
      return out;
    };
  });
}

export function awsEncryptionSdk(): Streams {
  const aws = load("@aws-crypto/client-node");
  const keyring = new aws.RawAesKeyringNode({
    keyName: "bench",
    keyNamespace: "bench",
    unencryptedMasterKey: crypto.getRandomValues(new Uint8Array(32)),
    wrappingSuite: aws.RawAesWrappingSuiteIdentifier.AES256_GCM_IV12_TAG16_NO_PADDING,
  });
  const client = aws.buildClient(aws.CommitmentPolicy.REQUIRE_ENCRYPT_REQUIRE_DECRYPT);
  const suiteId = aws.AlgorithmSuiteIdentifier
    .ALG_AES256_GCM_IV12_TAG16_HKDF_SHA512_COMMIT_KEY;
  return {
    seal: nodeRun(() => client.encryptStream(keyring, { frameLength: 262144, suiteId })),
    open: nodeRun(() => client.decryptUnsignedMessageStream(keyring)),
  };
}
