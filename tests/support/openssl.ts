// The openssl command, and the keys that the interoperability tests have it make.
import { assertExit, runProgram } from "./cli.ts";

const options = (...settings) => settings.map((setting) => ` -pkeyopt ${setting}`).join("");
const curve = (name, ...more) => `-algorithm EC${options(`ec_paramgen_curve:${name}`, ...more)}`;

export const CURVES = [
  ...["P-224", "P-256", "P-384", "P-521", "secp256k1"],
  ...["brainpoolP256r1", "brainpoolP384r1", "brainpoolP512r1"],
];

/** The arguments of genpkey by a name for the key. With -genparam, the key takes a second step. */
export const RECIPES = {
  "RSA": "-algorithm RSA",
  "RSA, 3 primes": `-algorithm RSA${options("rsa_keygen_primes:3", "rsa_keygen_pubexp:17")}`,
  "RSA-PSS": "-algorithm RSA-PSS",
  "RSA-PSS, restricted": `-algorithm RSA-PSS${
    options(
      "rsa_pss_keygen_md:sha256",
      "rsa_pss_keygen_mgf1_md:sha512",
      "rsa_pss_keygen_saltlen:24",
    )
  }`,
  "DSA": `-genparam -algorithm DSA${options("dsa_paramgen_bits:2048", "dsa_paramgen_q_bits:256")}`,
  "DH, ffdhe2048": `-algorithm DH${options("group:ffdhe2048")}`,
  "DH, own prime": `-genparam -algorithm DH${options("dh_paramgen_prime_len:512")}`,
  "DHX": `-genparam -algorithm DHX${
    options("dh_paramgen_prime_len:2048", "dh_paramgen_subprime_len:224")
  }`,
  ...Object.fromEntries(CURVES.map((name) => [`EC, ${name}`, curve(name)])),
  "EC, explicit P-521": curve("P-521", "ec_param_enc:explicit"),
  "EC, explicit secp256k1": curve("secp256k1", "ec_param_enc:explicit"),
  "SM2": "-algorithm SM2",
  "X25519": "-algorithm X25519",
  "X448": "-algorithm X448",
  "Ed25519": "-algorithm ED25519",
  "Ed448": "-algorithm ED448",
};

/** Both programs as functions of a command line without quoting, which must succeed in `folder`. */
export function programsIn(folder, openssl = "openssl") {
  const words = (line) => line.split(" ").filter(Boolean);
  return {
    openssl: async (line) =>
      assertExit(await runProgram([openssl, ...words(line)], { cwd: folder.path() }), 0),
    sealkit: (line) => folder.ok(words(line)),
  };
}

/** Has `program` write the key of `recipe` to `path`, and its parameters, if any, beside it. */
export async function makeKey(program, recipe, path, extra = "") {
  if (!recipe.startsWith("-genparam")) return await program(`genpkey ${recipe} -out ${path}`);
  await program(`genpkey ${recipe} ${extra} -out ${path}.params`);
  await program(`genpkey -paramfile ${path}.params ${extra} -out ${path}`);
}
