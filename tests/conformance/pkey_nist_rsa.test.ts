// NIST's X9.31 signatures.
import assert from "node:assert/strict";
import { sign, verify } from "../../pkey/mod.ts";
import { rsaKey } from "../pkey/numbers.ts";
import { hex, unhex } from "../support/common.ts";
import { integer, readCavp } from "../support/nist.ts";
import { onEveryProvider } from "../support/pkey.ts";
import { testVectors } from "../support/vectors.ts";

// The file gives n, e and d alone, so this tests the recovery of the primes too.
const keys = {};

testVectors("NIST X9.31 SigGen", {
  load: () => readCavp("RSA/FIPS_186-2/SigGenRSA_186-2.txt", "S"),
  async check({ n, e, d, SHAAlg: digest, Msg, S }) {
    const key = keys[n] ??= await rsaKey({ n: integer(n), e: integer(e), d: integer(d) });
    await onEveryProvider(async (provider) => {
      assert.equal(hex(await sign(key, unhex(Msg), { padding: "x931", digest, provider })), S);
    });
  },
});

testVectors("NIST X9.31 SigVer", {
  load: () => readCavp("RSA/FIPS_186-2/SigVerRSA.rsp", "Result"),
  async check({ n, e, SHAAlg: digest, Msg, S, valid }) {
    const key = await rsaKey({ n: integer(n), e: integer(e) });
    await onEveryProvider(async (provider) => {
      const options = { padding: "x931", digest, provider };
      assert.equal(await verify(key, unhex(S), unhex(Msg), options), valid);
    });
  },
});
