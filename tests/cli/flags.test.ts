import assert from "node:assert/strict";
import { test } from "node:test";
import { parseFlags } from "../../cli/flags.ts";
import { parseOpensslFlags } from "../../cli/openssl/flags.ts";

const SPEC = {
  key: "list",
  output: "value",
  force: "switch",
  passphrase: "switch",
};
const parse = (line) => parseFlags("seal", line.split(" "), SPEC);
const parseOpenssl = (line) => parseOpensslFlags("kdf", line.split(" "), SPEC);

test("short, joined and long options mean the same, before or after the input", () => {
  for (
    const line of [
      "-k a -k b -o -x -f -p in",
      "in -ka -pfkb -o-x",
      "--key=a --key b in --output=-x --force --passphrase",
      "-k a -k b -pfo -x -- in",
    ]
  ) {
    assert.deepEqual(parse(line), {
      flags: { key: ["a", "b"], output: "-x", force: true, passphrase: true },
      path: "in",
      help: false,
    });
  }
  assert.equal(parse("-- --help").path, "--help");
  assert.equal(parse("-").path, "-");
});

test("a mistaken option is a usage error that quotes no value", () => {
  for (
    const [line, message] of [
      ["--contxt=secret", "seal has no option --contxt"],
      ["--toString", "seal has no option --toString"],
      ["-z", "seal has no option -z"],
      ["-o", "-o needs a value"],
      ["-o a -o b", "-o is given twice"],
      ["--passphrase=secret", "--passphrase takes no value"],
      ["-psecret", "-p takes no value"],
      ["-p secret in", "seal takes one input at most, and -o names the output"],
    ]
  ) {
    assert.throws(() => parse(line), { message, status: 2 });
  }
});

test("OpenSSL's flags take one dash or two, repeat, and end at the first operand", () => {
  const { flags, operands } = parseOpenssl("-key a --key=b=c -output x -output -y -force HKDF -z");
  assert.deepEqual(flags, { key: ["a", "b=c"], output: "-y", force: true, passphrase: false });
  assert.deepEqual(operands, ["HKDF", "-z"]);
  assert.equal(parseOpenssl("-help -z").help, true);
  assert.throws(() => parseOpenssl("-z"), { message: "kdf has no option -z", status: 2 });
  assert.throws(() => parseOpenssl("-key"), /needs a value/);
  assert.throws(() => parseOpenssl("-force=1"), /takes no value/);
});
