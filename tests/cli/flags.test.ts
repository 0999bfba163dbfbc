import assert from "node:assert/strict";
import { test } from "node:test";
import { HelpWanted } from "../../cli/errors.ts";
import { parseFlags } from "../../cli/flags.ts";
import { parseOpensslFlags } from "../../cli/openssl/flags.ts";
import { list, toggle, value } from "../../cli/table.ts";

const SPEC = {
  key: list("FILE", "", "k"),
  output: value("FILE", "", "o"),
  force: toggle("", "f"),
  passphrase: toggle("", "p"),
};
const parse = (line) => parseFlags({ name: "seal", flags: SPEC }, line.split(" "));
const parseOpenssl = (line) => parseOpensslFlags({ name: "kdf", flags: SPEC }, line.split(" "));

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
  assert.throws(() => parseOpenssl("-help -z"), HelpWanted);
  assert.throws(() => parseOpenssl("-z"), { message: "kdf has no option -z", status: 2 });
  assert.throws(() => parseOpenssl("-key"), /needs a value/);
  assert.throws(() => parseOpenssl("-force=1"), /takes no value/);
});

test("a mistyped flag suggests the nearest, and a far one nothing", () => {
  const hintFor = (run, line) => {
    try {
      run(line);
    } catch ({ hints }) {
      return hints.find((hint) => hint.startsWith("Did you mean"));
    }
  };
  for (const typed of ["--ouptut", "--out", "--Output", "--outputs=x"]) {
    assert.equal(hintFor(parse, typed), "Did you mean --output?");
  }
  assert.equal(hintFor(parse, "--passfrase"), "Did you mean --passphrase?");
  assert.equal(hintFor(parseOpenssl, "-forse"), "Did you mean -force?");
  for (const typed of ["--colour", "-z"]) assert.equal(hintFor(parse, typed), undefined);
});
