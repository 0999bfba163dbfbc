// NIST's validation of public points, and the vectors of RFC 7748.
import { checkPublicKey, derive, importKey } from "../../pkey/mod.ts";
import { assertBytes, assertFails, unhex } from "../support/common.ts";
import { CURVE_NAMES, onEveryProvider } from "../support/pkey.ts";
import { readStanzas, testVectors } from "../support/vectors.ts";

testVectors("NIST ECDSA PKV", {
  load() {
    let curve;
    return readStanzas("nist/ECDSA/FIPS_186-3/PKV.rsp").flatMap((stanza) => {
      curve = /^\[(.*)\]$/.exec(stanza.fields[0][0])?.[1] ?? curve;
      return stanza.get("Qx") ? [{ ...stanza, curve }] : [];
    });
  },
  skip: ({ curve }) => CURVE_NAMES.includes(curve) ? undefined : "curve not offered",
  async check({ curve, get }) {
    const coordinates = [get("Qx"), get("Qy")];
    // A coordinate that is out of range may need one more byte than the curve has.
    const digits = 2 *
      Math.ceil(Math.max(Number(curve.slice(2)) / 8, ...coordinates.map((c) => c.length / 2)));
    const point = unhex(`04${coordinates.map((c) => c.padStart(digits, "0")).join("")}`);
    const validate = async () =>
      checkPublicKey(await importKey(point, { format: "raw", type: "EC", curve }));
    await (get("Result").startsWith("P") ? validate() : assertFails(validate, "INVALID_KEY"));
  },
});

for (const type of ["X25519", "X448"]) {
  testVectors(`RFC 7748 ${type}`, {
    load: () => readStanzas(`rfc/${type}/rfc7748.txt`),
    async check({ get }) {
      const key = await importKey(unhex(get("INPUT_SCALAR")), {
        format: "raw",
        type,
        private: true,
      });
      const peer = await importKey(unhex(get("INPUT_U")), { format: "raw", type });
      await onEveryProvider(async (provider) => {
        assertBytes(await derive(key, peer, { provider }), unhex(get("OUTPUT_U")), provider);
      });
    },
  });
}
