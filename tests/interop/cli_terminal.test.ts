// The command on a real pseudo-terminal, which util-linux's `script` provides.
import assert from "node:assert/strict";
import { test } from "node:test";
import { exportKey, generateKey } from "../../pkey/mod.ts";
import { open, passphrase, seal } from "../../stream/mod.ts";
import { recipient } from "../../stream/slots/public_key.ts";
import {
  assertExit,
  KEY,
  shellCommand,
  shellFunction,
  startProgram,
  until,
  withKey,
} from "../support/cli.ts";
import { assertBytes, pattern, text } from "../support/common.ts";

/** Runs a shell script on a terminal. Each step waits for a pattern on the screen, then acts. */
async function onTerminal({ path }, script, steps = [], options = {}) {
  const line = `${shellFunction(options)}\nstty cols 80\n${script}`;
  const { child, done } = startProgram(["script", "-qec", line, "/dev/null"], {
    cwd: path(),
    env: { SHELL: "/bin/sh" },
  });
  let screen = "";
  child.stdout.on("data", (piece) => screen += piece);
  try {
    for (const [wanted, action] of steps) {
      await until(() => wanted.test(screen));
      screen = "";
      if (typeof action === "string") child.stdin.write(action);
      else action();
    }
    await until(() => child.exitCode !== null);
  } finally {
    child.kill("SIGKILL");
    child.stdin.end();
  }
  return await done;
}

const FIRST = /Passphrase: $/;
const SECOND = /Passphrase, again: $/;
const ECHO_IS_ON = / echo /;

test("the prompt is hidden, asks twice, takes edits, and works while stdin carries data", () =>
  withKey(async (folder) => {
    const result = await onTerminal(
      folder,
      "echo data | sealkit seal -p -o out && stty -a",
      [
        [FIRST, "wrong\x15s3cré\x7fet\x1b[D oops\x17é\r"],
        [SECOND, "\x1b[200~s3cret é\x1b[201~\r"],
      ],
    );
    assert.equal(result.status, 0, result.text);
    assert.doesNotMatch(result.text, /s3cr/);
    assert.match(result.text, ECHO_IS_ON);
    assertBytes(await open(passphrase("s3cret é"), folder.read("out")), text("data\n"));
  }));

test("opening asks once, and on Deno needs no permission for it", () =>
  withKey(async (folder) => {
    folder.write("in", await seal(passphrase("p", { memory: 64 }), text("the plaintext")));
    const result = await onTerminal(folder, "sealkit open -p in", [[FIRST, "p\r"]], {
      permissions: ["--allow-read=in"],
    });
    assert.match(result.text, /^Passphrase: \r+\nthe plaintext$/);
  }));

test("an encrypted private key asks for its passphrase", () =>
  withKey(async (folder) => {
    const key = await generateKey("X25519");
    folder.write("id", await exportKey(key, { passphrase: "p", iterations: 1000 }));
    folder.write("in", await seal(recipient(key.publicKey), text("the plaintext")));
    const result = await onTerminal(folder, "sealkit open -k id in", [[/for id: $/, "p\r"]]);
    assert.match(result.text, /the plaintext$/);
  }));

test("a mismatch, an empty answer or Ctrl-C at the prompt leaves no file, and echo on", () =>
  withKey(async (folder) => {
    for (
      const [steps, expected] of [
        [[[FIRST, "a\r"], [SECOND, "b\r"]], /passphrases differ\r\nstatus 1/],
        [[[FIRST, "\r"]], /is empty\r\nstatus 1/],
        [[[FIRST, "abc\x03"]], /status 130/],
      ]
    ) {
      const script = 'sealkit seal -p -o out key; echo "status $?"; stty -a';
      const result = await onTerminal(folder, script, steps);
      assert.match(result.text, expected);
      assert.match(result.text, ECHO_IS_ON);
      assert.deepEqual(folder.list(), ["key"]);
    }
  }));

test("ciphertext is not written to a terminal, but armor is", () =>
  withKey(async (folder) => {
    folder.write("in", await seal(KEY, pattern(10)));
    for (
      const line of [
        "seal -k key in",
        "seal -k key -o /dev/tty in",
        "rewrap -k key --to-key key in",
      ]
    ) {
      const result = await onTerminal(folder, `sealkit ${line}`);
      assert.equal(result.status, 2);
      assert.match(result.text, /^sealkit: binary output is not written to a terminal/);
    }
    const to = await exportKey((await generateKey("X25519")).publicKey, { format: "age" });
    const armored = await onTerminal(folder, `sealkit seal -r ${to} --format age -a in`);
    assert.match(armored.text, /^-----BEGIN AGE ENCRYPTED FILE-----/);
  }));

test("a long job shows a bar with speed and time left, and erases it", () =>
  withKey(async (folder) => {
    folder.write("in", new Uint8Array(64 * 2 ** 20));
    // The reader dawdles until the bar has been seen.
    const reader = "until [ -e seen ]; do head -c 65536; sleep 0.05; done; cat";
    const result = await onTerminal(
      folder,
      `sealkit seal -k key in | { ${reader}; } > /dev/null`,
      [[/\[[#-]+\] +\d+% .* \w?i?B\/s +[\d:]+ left/, () => folder.write("seen", "")]],
    );
    assert.ok(result.text.endsWith("\r\x1b[K"));
  }));

test("Ctrl-C during a job leaves no file", () =>
  withKey(async (folder) => {
    const script = "{ head -c 99999 /dev/zero; sleep 60; } | sealkit seal -k key -o out";
    const result = await onTerminal(folder, `trap : INT; ${script}`, [[/B\/s/, "\x03"]]);
    assert.equal(result.status, 130);
    assert.deepEqual(folder.list(), ["key"]);
  }));

test("open asks by itself for the passphrase of a file that has one", () =>
  withKey(async (folder) => {
    folder.write("in", await seal(passphrase("p", { memory: 64 }), text("the plaintext")));
    assert.match(
      (await onTerminal(folder, "sealkit open in", [[FIRST, "p\r"]])).text,
      /the plaintext$/,
    );
    folder.write("in", await seal(KEY, text("the plaintext")));
    assert.match((await onTerminal(folder, "sealkit open in")).text, /no key to open with/);
  }));

test("a signal at the prompt leaves echo on", () =>
  withKey(async (folder) => {
    const sleeper = "(until [ -e go ]; do sleep 0.05; done; kill -s $signal $(cat pid)) &";
    for (const signal of ["TERM", "USR2"]) {
      const command = `sh -c 'echo $$ > pid; exec "$@"' sh ${
        shellCommand(["seal", "-p", "-o", "out", "key"])
      }`;
      const script = `signal=${signal}; rm -f go; ${sleeper} ${command}; stty -a`;
      const result = await onTerminal(folder, script, [[FIRST, () => folder.write("go", "")]]);
      assert.match(result.text, ECHO_IS_ON);
    }
  }));

test("control codes late in a file do not reach a terminal, unless -o - asks", () =>
  withKey(async (folder) => {
    folder.write("in", await seal(KEY, `${"text\n".repeat(20_000)}\x1b]0;title\x07`));
    for (const flags of ["", "-o /dev/tty", "--range -10"]) {
      const result = await onTerminal(folder, `sealkit open -k key ${flags} in`);
      assert.equal(result.status, 2);
      assert.ok(!result.text.includes("\x1b]0") && /control codes[^]*-o FILE/.test(result.text));
    }
    assert.ok((await onTerminal(folder, "sealkit open -k key -o - in")).text.endsWith("title\x07"));
  }));

test("bash completes commands, flags, their values and files", () =>
  withKey(async (folder) => {
    folder.write("rc", `PS1='> '\n${(await folder.ok(["completions", "bash"])).text}`);
    await onTerminal(folder, "bash --noprofile --rcfile rc -i", [
      [/> $/, "sealkit se\t"],
      [/seal $/, "--ciph\t"],
      [/er $/, "cha\t"],
      [/poly1305 $/, "-k ke\t"],
      [/key $/, "\x15exit\r"],
    ]);
  }));

test("zsh, fish and man take what is made for them", () =>
  withKey(async ({ shell }) => {
    const { text } = assertExit(
      await shell(`set -e
        sealkit completions zsh > _sealkit
        zsh -fc 'autoload compinit; compinit -D; source ./_sealkit; echo $_comps[sealkit]'
        sealkit completions fish | fish -Nc 'source; complete -C "sealkit open --ran"'
        sealkit man | MANWIDTH=80 man --warnings -l -`),
      0,
      /^$/,
    );
    assert.match(text, /^_sealkit\n--range\t[^]*EXIT STATUS/);
  }));
