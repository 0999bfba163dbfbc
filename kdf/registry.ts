// Finds KDFs by name. Importing this file brings in all of them.
import { checkOptions } from "../internal/options.ts";
import { checkProvider, type Provider } from "../internal/providers.ts";
import { argon2d, argon2i, argon2id } from "./argon2.ts";
import { checkString, Context, lacks, readLeniency } from "./context.ts";
import { controlsOf, resolveProperties } from "./controls.ts";
import { type Definition, definitionOf } from "./definition.ts";
import { hkdf } from "./hkdf.ts";
import { kbkdf } from "./kbkdf.ts";
import { krb5kdf } from "./krb5kdf.ts";
import { type Param, unknownName } from "./params.ts";
import { pbkdf2 } from "./pbkdf2.ts";
import { pkcs12kdf } from "./pkcs12kdf.ts";
import { scrypt } from "./scrypt.ts";
import { sshkdf } from "./sshkdf.ts";
import { sskdf } from "./sskdf.ts";
import { tls13Kdf } from "./tls13_kdf.ts";
import { tls1Prf } from "./tls1_prf.ts";
import type { Kdf, KdfContextOptions, KdfLookupOptions, KdfParamDescriptor } from "./types.ts";
import { x942kdf } from "./x942kdf.ts";
import { x963kdf } from "./x963kdf.ts";

const PROPERTIES: Param = {
  type: "string",
  description: "A property query; provider=noble, node or webcrypto pins the provider",
  resolve: resolveProperties,
  optional: true,
};

const SIZE: Param = {
  type: "integer",
  description: "The only output size allowed, or Infinity",
  optional: true,
};

let definitions: readonly Definition[] | undefined;

function allDefinitions(): readonly Definition[] {
  return definitions ??= [
    argon2d,
    argon2i,
    argon2id,
    hkdf,
    kbkdf,
    krb5kdf,
    pbkdf2,
    pkcs12kdf,
    scrypt,
    sshkdf,
    sskdf,
    tls1Prf,
    tls13Kdf,
    x942kdf,
    x963kdf,
  ].map(definitionOf).map((kdf) => ({ ...kdf, params: { ...kdf.params, properties: PROPERTIES } }));
}

function describe(name: string, param: Param): KdfParamDescriptor {
  return Object.freeze({
    name,
    type: param.type,
    description: param.description,
    controls: Object.freeze([...controlsOf(name, param)]),
    ...param.default !== undefined && { default: param.default },
    ...param.choices && { choices: Object.freeze([...param.choices]) },
    required: param.default === undefined && !param.optional,
    secret: param.secret ?? false,
    appends: param.appends ?? false,
  });
}

function isNamed({ names }: Definition, name: string): boolean {
  const wanted = checkString(name, "name").toUpperCase();
  return names.some((known) => known.toUpperCase() === wanted);
}

function publish(definition: Definition, pinned: Provider | undefined): Kdf {
  const settable = Object.entries(definition.params).map((row) => describe(...row));
  const readable = settable.filter(({ name, secret }) => !secret && name !== "size");
  const kdf: Kdf = Object.freeze({
    name: definition.names[0],
    names: Object.freeze([...definition.names]),
    description: definition.description,
    provider: pinned ?? definition.providers[0],
    settableParams: Object.freeze(settable),
    gettableParams: Object.freeze([describe("size", SIZE), ...readable]),
    is: (name: string) => isNamed(definition, name),
    createContext: (options?: KdfContextOptions) =>
      new Context(kdf, definition, pinned, readLeniency("createContext", options) ?? false),
  });
  return kdf;
}

/**
 * Finds a KDF by its OpenSSL name, an alias or its object identifier, in any letter case. An
 * unknown name, or a provider that does not have it, is `UNSUPPORTED`.
 *
 * @example
 * ```ts
 * import { getKdf } from "sealkit/kdf";
 * import assert from "node:assert/strict";
 *
 * const context = getKdf("hkdf").createContext();
 * context.set({ digest: "sha256" });
 * context.setString("hexkey", "0b".repeat(22));
 * assert.deepEqual([...await context.derive(4)], [0x8d, 0xa4, 0xe7, 0x75]); // RFC 5869, A.3
 * context.dispose();
 * ```
 */
export function getKdf(name: string, options?: KdfLookupOptions): Kdf {
  const pinned = checkProvider(checkOptions(options, ["provider"], "getKdf").provider);
  const found = allDefinitions().find((definition) => isNamed(definition, name));
  if (!found) {
    throw unknownName("KDF", name, allDefinitions().map(({ names }) => names[0]).join(", "));
  }
  if (pinned && !found.providers.includes(pinned)) throw lacks(pinned, found.names[0]);
  return publish(found, pinned);
}

/** Every KDF, or only those that `provider` has on this runtime. */
export function listKdfs(options?: KdfLookupOptions): Kdf[] {
  const pinned = checkProvider(checkOptions(options, ["provider"], "listKdfs").provider);
  return allDefinitions()
    .filter(({ providers }) => !pinned || providers.includes(pinned))
    .map((definition) => publish(definition, pinned));
}
