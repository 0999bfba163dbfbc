// The commands that take the flags of OpenSSL's commands of the same names.
import { choice, type Command, list, toggle, value } from "../table.ts";

const PASS_NOTE = "A SOURCE is pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin. Without one, " +
  "the passphrase is asked for on the terminal.";

const FORMS = ["PEM", "DER"];
const UNUSED_FORM = choice(FORMS, "accepted; the form is recognised without it");
const IN = { in: value("FILE", "read this, not standard input") };
const OUT = {
  out: value("FILE", "write here, not to standard output"),
  f: toggle("replace that file if it exists"),
};

/** The flags that shape a written key. */
export const OUTPUT_FLAGS = {
  ...OUT,
  "outform": choice(FORMS, "the encoding: PEM (the default) or DER"),
  "aes128": toggle("encrypt the private key with AES-128-CBC"),
  "aes192": toggle("with AES-192-CBC"),
  "aes256": toggle("with AES-256-CBC, as a passphrase alone does"),
  "aes-128-cbc": toggle(""),
  "aes-192-cbc": toggle(""),
  "aes-256-cbc": toggle(""),
  "iter": value("COUNT", "PBKDF2 iterations (600000)"),
  "scrypt": toggle("use scrypt in place of PBKDF2"),
};

function command<const C extends Command>(description: C): C {
  return { ...description, dash: "-" };
}

export const KDF = command({
  name: "kdf",
  summary: "derive a key",
  usage: ["-keylen N [OPTIONS] NAME", "--list [NAME]"],
  about: 'Derives a key with the KDF called NAME, and prints it as "openssl kdf" does.',
  flags: {
    keylen: value("N", "how many bytes to derive"),
    kdfopt: list("NAME:VALUE", "set a parameter; hexNAME:VALUE gives bytes in hex; repeatable"),
    digest: list("NAME", "the same as -kdfopt digest:NAME"),
    mac: list("NAME", "the same as -kdfopt mac:NAME"),
    cipher: list("NAME", "the same as -kdfopt cipher:NAME"),
    binary: toggle("write the bytes themselves instead of hex"),
    ...OUT,
    list: toggle("describe every KDF and its parameters, or only those of NAME"),
  },
  operands: [],
  notes: [
    "  sealkit kdf -keylen 32 -digest SHA256 -kdfopt hexkey:0b0b0b0b HKDF",
    "Other users of this machine may be able to see a secret that is on a command line.",
  ],
});

export const GENPKEY = command({
  name: "genpkey",
  summary: "generate a private key or parameters",
  usage: ["-algorithm NAME [-pkeyopt NAME:VALUE]... [OPTIONS]", "-paramfile FILE [OPTIONS]"],
  about: "Generates a private key, as PKCS#8, or a set of parameters.",
  flags: {
    algorithm: value(
      "NAME",
      "RSA, RSA-PSS, DSA, DH, DHX, EC, SM2, X25519, X448, ED25519, ED448, MLKEM768-X25519, or a " +
        "set of ML-KEM, ML-DSA or SLH-DSA, such as ML-DSA-65",
    ),
    paramfile: value("FILE", "make a key from these parameters"),
    genparam: toggle("make parameters, not a key"),
    pkeyopt: list(
      "NAME:VALUE",
      "a setting, such as rsa_keygen_bits:3072, ec_paramgen_curve:P-256 or group:ffdhe3072",
    ),
    allow_weak_size: toggle("allow fewer than 2048 bits"),
    text: toggle("also print the key's numbers"),
    quiet: toggle("show no progress on a terminal"),
    pass: value("SOURCE", "encrypt the key with this passphrase"),
    ...OUTPUT_FLAGS,
  },
  operands: [],
  notes: [PASS_NOTE],
});

export const PKEY = command({
  name: "pkey",
  summary: "convert, show or check a key",
  usage: ["[-in FILE] [OPTIONS]"],
  about: "Converts, shows or checks a key or a set of parameters. The input may be PEM, DER, " +
    "PKCS#12, a JWK, or an age or SSH key.",
  flags: {
    ...IN,
    inform: UNUSED_FORM,
    passin: value("SOURCE", "the input's passphrase"),
    pubin: toggle("the input is a public key"),
    check: toggle("check the key pair or the parameters; with -pubin, the public key"),
    pubcheck: toggle("check the public key"),
    pubout: toggle("write the public key only"),
    traditional: toggle("write PKCS#1, SEC1 or OpenSSL's DSA form, not PKCS#8"),
    noout: toggle("write no key"),
    text: toggle("print the key's numbers"),
    text_pub: toggle("print only the public ones"),
    ec_conv_form: choice(["compressed", "uncompressed"], "compressed or uncompressed"),
    ec_param_enc: choice(["named_curve", "explicit"], "named_curve or explicit"),
    passout: value("SOURCE", "encrypt the key with this passphrase"),
    ...OUTPUT_FLAGS,
  },
  operands: [],
  notes: [PASS_NOTE],
});

export const PKEYUTL = command({
  name: "pkeyutl",
  summary: "sign, verify, encrypt, decrypt, derive or encapsulate",
  usage: ["[OPERATION] -inkey FILE [-in FILE] [-out FILE] [OPTIONS]"],
  about: "Does one operation with a key.",
  flags: {
    sign: toggle("sign the input (the default)"),
    verify: toggle("check -sigfile against the input; a mismatch exits with 1"),
    verifyrecover: toggle("give what the input, an RSA signature, signs"),
    encrypt: toggle("encrypt a short message; RSA's padding is OAEP unless another is named"),
    decrypt: toggle("decrypt one"),
    derive: toggle("give the secret that is shared with -peerkey"),
    encap: toggle("make a secret, and the ciphertext that carries it"),
    decap: toggle("give the secret that the input, a ciphertext, carries"),
    inkey: value("FILE", 'the key, in any form that "sealkit pkey" reads'),
    passin: value("SOURCE", "its passphrase"),
    pubin: toggle("it is a public key"),
    certin: toggle("it is a certificate"),
    peerkey: value("FILE", "the other side's public key"),
    keyform: UNUSED_FORM,
    peerform: UNUSED_FORM,
    ...IN,
    rawin: toggle("the input is the message, not its digest"),
    digest: value("NAME", "hash the message with this (SHA256); implies -rawin"),
    rev: toggle("reverse the input's bytes"),
    sigfile: value("FILE", "the signature to verify"),
    secret: value("FILE", "write the secret of -encap or -decap here"),
    kemop: choice(["DHKEM"], "accepted; DHKEM is what elliptic curves do"),
    pkeyopt: list(
      "NAME:VALUE",
      "a setting, such as digest:sha256, rsa_padding_mode:pss, rsa_oaep_md:sha256 or dh_pad:1",
    ),
    kdf: value("NAME", "derive with HKDF, TLS1-PRF or scrypt from -pkeyopt, with no key"),
    kdflen: value("BYTES", "the length of that result"),
    ...OUT,
    hexdump: toggle("write the result as a hex dump"),
  },
  operands: [],
  notes: [PASS_NOTE],
});
