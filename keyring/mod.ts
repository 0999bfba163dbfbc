/**
 * Reads the key files that people have, into lists to pass wherever keys go: secret keys, age and
 * SSH keys, PEM, certificates, JWKs and PKCS#12. It does no I/O.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseIdentities, parseRecipients } from "sealkit/keyring";
 * import { exportKey, generateKey } from "sealkit/pkey";
 * import { openText, sealText } from "sealkit/stream";
 *
 * const key = await generateKey("Ed25519");
 * const recipients = await parseRecipients(await exportKey(key.publicKey, { format: "ssh" }));
 * const identities = await parseIdentities(await exportKey(key));
 * assert.equal(await openText(identities, await sealText(recipients, "hello")), "hello");
 * ```
 *
 * @module
 */
export { parseIdentities } from "./identities.ts";
export type { IdentitiesOptions, KeyringOptions, KeyText, RecipientsOptions } from "./options.ts";
export { formatRecipients } from "./public_keys.ts";
export { parseRecipients } from "./recipients.ts";
export { SealkitError, type SealkitErrorCode } from "../internal/errors.ts";
