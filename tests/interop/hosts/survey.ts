// Runs every algorithm on every provider of the host that it finds itself in.
import { equalBytes } from "@noble/ciphers/utils.js";
import * as sealkit from "../../../mod.ts";
import { ANSWERS } from "../../kdf/answers.ts";
import { hex, pattern } from "../../support/common.ts";

const data = pattern(100);

function expect(condition) {
  if (!condition) throw new Error("wrong result");
}

// Each job runs its algorithm on `provider`, or unpinned, and returns the provider that was used.
function* streamJobs() {
  for (const cipher of ["aes-256-gcm", "chacha20-poly1305"]) {
    yield [`stream, ${cipher}`, async (provider) => {
      const key = sealkit.generateSecretKey();
      const sealer = new sealkit.SealStream(key, { cipher, provider });
      const reader = new Blob([data]).stream().pipeThrough(sealer).getReader();
      const sealed = [];
      for (let next; !(next = await reader.read()).done;) sealed.push(...next.value);
      expect(equalBytes(await sealkit.open(key, Uint8Array.from(sealed), { provider }), data));
      return sealer.provider;
    }];
  }
}

function* aeadJobs() {
  for (const aead of sealkit.listAeads()) {
    yield [aead.name, async (provider) => {
      const key = await aead.importKey(pattern(aead.keyLength), { provider });
      expect(equalBytes(await key.decrypt(await key.encrypt(data)), data));
      return key.provider;
    }];
  }
}

function* kdfJobs() {
  for (const kdf of sealkit.listKdfs()) {
    const [derive, , answer, options] = ANSWERS.find(([, name]) => kdf.is(name));
    yield [kdf.name, async (provider) => {
      // The WebAssembly build of Argon2 takes neither, and few callers pass them.
      const plain = { ...options, secret: undefined, ad: undefined };
      if (provider !== "wasm" || !/^ARGON/.test(kdf.name)) {
        expect(hex(await derive({ ...options, provider })) === answer);
      } else {expect(
          hex(await derive({ ...plain, provider })) ===
            hex(await derive({ ...plain, provider: "noble" })),
        );}
      const { length: _, ...params } = options;
      const context = sealkit.getKdf(kdf.name, { provider }).createContext();
      context.set(params);
      return context.provider;
    }];
  }
}

const OPERATIONS = {
  sign: async (key, options) =>
    expect(await sealkit.verify(key, await sealkit.sign(key, data, options), data, options)),
  async decrypt(key, options) {
    const ciphertext = await sealkit.encrypt(key, data, options);
    expect(equalBytes(await sealkit.decrypt(key, ciphertext, options), data));
  },
  async derive(key, options) {
    const peer = await sealkit.generateKey(["DH", "EC"].includes(key.type) ? key : key.type);
    const ours = await sealkit.derive(key, peer.publicKey, options);
    expect(equalBytes(ours, await sealkit.derive(peer, key.publicKey)));
  },
};

const CURVES = ["P-256", "P-384", "P-521", "secp256k1"];
const KEYS = [
  ["RSA", { bits: 2048 }, ["sign", "decrypt"]],
  ["RSA-PSS", { bits: 2048 }, ["sign"]],
  ["DSA", { bits: 2048 }, ["sign"]],
  ["DH", { group: "ffdhe2048" }, ["derive"]],
  ...CURVES.map((curve) => ["EC", { curve }, ["sign", "derive"]]),
  ["SM2", {}, ["sign", "decrypt"]],
  ["X25519", {}, ["derive"]],
  ["X448", {}, ["derive"]],
  ["Ed25519", {}, ["sign"]],
  ["Ed448", {}, ["sign"]],
  ...["HMAC", "Poly1305", "SipHash"].map((type) => [type, {}, ["sign"]]),
  ["CMAC", { cipher: "AES-256-CBC" }, ["sign"]],
];

function* keyJobs() {
  for (const [type, settings, operations] of KEYS) {
    let pending;
    const generate = async () =>
      type === "DSA"
        ? sealkit.generateKey(await sealkit.generateParameters(type, settings))
        : sealkit.generateKey(type, settings);
    for (const operation of operations) {
      yield [`${settings.curve ?? type}, ${operation}`, async (provider) => {
        const key = await (pending ??= generate());
        await OPERATIONS[operation](key, { provider });
        return sealkit.providerOf(key, operation, { provider });
      }];
    }
  }
}

/** For each algorithm: the providers that run it, and the one chosen or why there is none. */
export async function survey() {
  const rows = {};
  for (const [name, job] of [...streamJobs(), ...aeadJobs(), ...kdfJobs(), ...keyJobs()]) {
    const row = rows[name] = { providers: [] };
    for (const provider of [undefined, "ffi", "node", "webcrypto", "wasm", "noble"]) {
      try {
        const used = await job(provider);
        if (provider) row.providers.push(used);
        else row.chosen = used;
      } catch (error) {
        if (error.code !== "UNSUPPORTED") throw new Error(`${name} on ${provider}: ${error.stack}`);
        if (!provider) row.refusal = error.message;
      }
    }
  }
  return rows;
}
