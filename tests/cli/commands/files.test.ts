import assert from "node:assert/strict";
import * as fs from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { inspect, open, seal } from "../../../stream/mod.ts";
import { assertExit, commandLine, KEY, startProgram, until, withKey } from "../../support/cli.ts";
import { assertBytes, assertFails, hex, pattern, RUNTIME, text } from "../../support/common.ts";

const SEAL = ["seal", "-k", "key"];
const OPEN = ["open", "-k", "key"];
const isTemporary = (name) => name.endsWith(".tmp");
const onLinux = (name, work) =>
  fs.existsSync("/proc/self/fdinfo")
    ? test(name, work)
    : test(`${name}: needs Linux`, { skip: true }, () => {});

test("an output that is the input or the key, under any name, is refused even with -f", () =>
  withKey(async ({ run, shell, path, write, readText }) => {
    write("in", "precious");
    fs.linkSync(path("in"), path("hard"));
    fs.symlinkSync("in", path("soft"));
    fs.symlinkSync(".", path("here"));
    for (const name of ["in", "hard", "soft", "here/in", path("in"), "key"]) {
      assertExit(await run([...SEAL, "-f", "-o", name, "in"]), 2, /same file/);
    }
    assertExit(await shell("sealkit seal -k key -f -o in < in"), 2, /same file as standard input/);
    assertExit(await shell("sealkit seal -k key in >> in"), 2, /standard output is the same file/);
    assert.equal(readText("in"), "precious");
    assert.equal(readText("key"), `${hex(KEY)}\n`);
  }));

test("an existing output needs -f, and then none of it survives", () =>
  withKey(async ({ ok, run, write, read, list, mode }) => {
    write("sealed", await seal(KEY, text("new")));
    write("out", pattern(100_000));
    assertExit(await run([...OPEN, "-o", "out", "sealed"]), 2, /already exists\n-f replaces/);
    assertBytes(read("out"), pattern(100_000));
    await ok([...OPEN, "-f", "-o", "out", "sealed"]);
    assertBytes(read("out"), text("new"));
    assert.equal(mode("out"), 0o600);
    await ok([...SEAL, "-f", "-o", "out", "sealed"]);
    assert.equal(mode("out"), 0o600, "a private file stays private");
    assert.deepEqual(list(), ["key", "out", "sealed"]);
  }));

test("a file that takes the output's name during the job is not replaced", () =>
  withKey(async ({ start, list, write, readText }) => {
    const { child, done } = start([...SEAL, "-o", "out"]);
    await until(() => list().some(isTemporary));
    write("out", "theirs");
    child.stdin.end("data");
    assertExit(await done, 2, /already exists/);
    assert.equal(readText("out"), "theirs");
    assert.deepEqual(list(), ["key", "out"]);
  }));

test("a wrong key, a damaged last chunk or a failed write leaves the folder as it was", () =>
  withKey(async ({ run, shell, write, list, readText }) => {
    const sealed = await seal(KEY, pattern(3_000_000));
    write("good", sealed);
    sealed[sealed.length - 1] ^= 1;
    write("damaged", sealed);
    write("other", hex(pattern(32, 1)));
    write("old", "older");
    const before = list();
    for (const out of ["old", "new"]) {
      assertExit(await run(["open", "-k", "other", "-fo", out, "good"]), 1, /wrong key/);
      assertExit(await run([...OPEN, "-fo", out, "damaged"]), 1, /chunk 45 is damaged/);
      // A limit on file size fails a write partway, as a full disk does.
      const full = await shell(`ulimit -f 4000; sealkit open -k key -fo ${out} good`);
      assertExit(full, 3, new RegExp(`cannot write ${out}: file too large`));
    }
    assert.deepEqual(list(), before);
    assert.equal(readText("old"), "older");
  }));

test("plaintext is private from creation, and a signal removes it", () =>
  withKey(async ({ start, list, write, mode, path, readText }) => {
    write("out", "older");
    const sealed = await seal(KEY, pattern(200_000));
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      const { child, done } = start([...OPEN, "-fo", "out"]);
      child.stdin.write(sealed.subarray(0, 100_000));
      await until(() => list().some((name) => isTemporary(name) && fs.statSync(path(name)).size));
      assert.equal(mode(list().find(isTemporary)), 0o600);
      process.kill(child.pid, signal);
      assert.equal((await done).signal, signal);
      assert.deepEqual(list(), ["key", "out"]);
      assert.equal(readText("out"), "older");
    }
  }));

onLinux(
  "Ctrl-C on a pipeline, which also ends the input, leaves an older output intact",
  () =>
    withKey(async ({ start, path }) => {
      // The time that a disk takes to sync would hide the race.
      const folder = fs.mkdtempSync(fs.existsSync("/dev/shm") ? "/dev/shm/sealkit-" : path("to-"));
      const size = (name) => fs.statSync(`${folder}/${name}`).size;
      try {
        fs.writeFileSync(`${folder}/out`, "older");
        for (let round = 0; round < 12; round++) {
          const { child, done } = start([...SEAL, "-fo", `${folder}/out`]);
          child.stdin.write("the first part");
          await until(() => fs.readdirSync(folder).filter(isTemporary).some(size));
          // A stopped process meets the end of the input and the signal together.
          process.kill(child.pid, "SIGSTOP");
          child.stdin.end();
          await new Promise((resolve) => setTimeout(resolve, 20));
          process.kill(child.pid, "SIGINT");
          process.kill(child.pid, "SIGCONT");
          assert.equal((await done).signal, "SIGINT");
          assert.deepEqual(fs.readdirSync(folder), ["out"]);
          assert.equal(fs.readFileSync(`${folder}/out`, "utf8"), "older");
        }
      } finally {
        fs.rmSync(folder, { recursive: true });
      }
    }),
);

test("a signal also stops a job that never waits for its input", () =>
  withKey(async ({ start, list, write, path }) => {
    write("in", "");
    fs.truncateSync(path("in"), 2 ** 32);
    const { child, done } = start([...SEAL, "-o", "out", "in"]);
    await until(() => list().some((name) => isTemporary(name) && fs.statSync(path(name)).size));
    process.kill(child.pid, "SIGINT");
    assert.equal((await done).signal, "SIGINT");
    assert.deepEqual(list(), ["in", "key"]);
  }));

test("a FIFO and a device are written in place", () =>
  withKey(async ({ ok, shell, write, read, path }) => {
    write("in", pattern(300_000));
    const script = `mkfifo pipe; sealkit open -k key -o out pipe &
      sealkit seal -k key -o pipe in && wait $!`;
    assertExit(await shell(script), 0);
    assertBytes(read("out"), pattern(300_000));
    assert.ok(fs.statSync(path("pipe")).isFIFO());
    await ok([...SEAL, "-o", "/dev/null", "in"]);
    assert.ok(fs.statSync("/dev/null").isCharacterDevice());
  }));

test("an output that is a symbolic link stays one, and its target is replaced", () =>
  withKey(async ({ ok, run, write, read, path, list }) => {
    write("in", "data");
    fs.mkdirSync(path("folder"));
    fs.symlinkSync("folder/second", path("first"));
    fs.symlinkSync("target", path("folder/second"));
    for (const _ of ["dangling", "existing"]) {
      assertExit(await run([...SEAL, "-o", "first", "in"]), 2, /already exists/);
      await ok([...SEAL, "-fo", "first", "in"]);
      assertBytes(await open(KEY, read("folder/target")), text("data"));
    }
    assert.equal(fs.readlinkSync(path("first")), "folder/second");
    assert.deepEqual(list("folder"), ["second", "target"]);
    fs.symlinkSync("loop", path("loop"));
    assertExit(await run([...SEAL, "-fo", "loop", "in"]), 3, /symbolic links/);
  }));

test("paths that cannot work exit with 3, and odd ones that can do work", () =>
  withKey(async ({ ok, run, write, read }) => {
    write("-é b", "data");
    assertExit(await run([...SEAL, "missing"]), 3, /cannot read missing: no such file/);
    assertExit(await run([...SEAL, "."]), 3, /cannot read \.: it is a directory/);
    assertExit(await run([...SEAL, "-fo", "."], { input: "a" }), 3, /it is a directory/);
    assertExit(await run([...SEAL, "-o", "no/out"], { input: "a" }), 3, /write no\/out: no such/);
    const longest = "n".repeat(255);
    await ok([...SEAL, "-o", longest, "--", "-é b"]);
    assertBytes(await open(KEY, read(longest)), text("data"));
  }));

test("a file that grows or shrinks while it is sealed fails, and what was written never opens", () =>
  withKey(async ({ shell, write, read }) => {
    for (const change of ["echo more >> in", ": > in"]) {
      write("in", new Uint8Array(16 * 2 ** 20));
      // The pipe holds the command back until the change has been made.
      const { stderr } = await shell(
        `{ sealkit seal -k key in; echo "status $?" >&2; } |
        { dd bs=1 count=1 2> /dev/null; ${change}; cat; } > out`,
      );
      assert.match(stderr, /in changed size while it was being sealed\nstatus 3/);
      await assertFails(open(KEY, read("out")), "TRUNCATED");
    }
  }));

onLinux(
  "a file that reports a size of 0 is sealed whole",
  () =>
    withKey(async ({ ok }) => {
      assert.equal(fs.statSync("/proc/version").size, 0);
      const { stdout } = await ok([...SEAL, "/proc/version"]);
      assertBytes(await open(KEY, stdout), fs.readFileSync("/proc/version"));
    }),
);

onLinux(
  "standard input that is a file is read, and measured, from its offset",
  () =>
    withKey(async ({ shell, write }) => {
      const skipping = (count, command) =>
        shell(`{ dd bs=${count} count=1 > /dev/null 2>&1; sealkit ${command}; } < in`);
      for (const size of [1000, 3_000_000]) {
        write("in", pattern(size));
        const { stdout } = assertExit(await skipping(100, "seal -k key"), 0);
        assert.equal((await inspect(stdout)).size, size - 100);
        assertBytes(await open(KEY, stdout), pattern(size - 100, 100));
      }
      write("in", Uint8Array.from([1, 2, 3, ...await seal(KEY, pattern(100))]));
      assertBytes((await skipping(3, "open -k key --range 10-19")).stdout, pattern(10, 10));
    }),
);

onLinux("a full device exits with 3", () =>
  withKey(async ({ run, shell }) => {
    assertExit(await run([...SEAL, "-o", "/dev/full"], { input: "a" }), 3, /no space left/);
    assertExit(await shell("sealkit keygen > /dev/full"), 3, /no space left/);
    assertExit(await shell("sealkit --help > /dev/full"), 3, /no space left/);
  }));

if (RUNTIME === "node") {
  test("nohup: Node resets ignored signals when it starts", { skip: true }, () => {});
} else {
  onLinux(
    "a job under nohup outlives a hang-up",
    () =>
      withKey(async ({ path, list, read }) => {
        const command = ["nohup", ...commandLine([...SEAL, "-o", "out"])];
        const { child, done } = startProgram(command, { cwd: path() });
        await until(() => list().some(isTemporary));
        process.kill(child.pid, "SIGHUP");
        child.stdin.end(pattern(2_000_000));
        assertExit(await done, 0);
        assertBytes(await open(KEY, read("out")), pattern(2_000_000));
      }),
  );
}

onLinux(
  "an output name or a context in Latin-1 is refused, not changed",
  () =>
    withKey(async ({ shell, list }) => {
      const latin1 = String.raw`"$(printf 'caf\351')"`;
      for (const options of [`-o ${latin1}`, `-o out --context ${latin1}`]) {
        assertExit(await shell(`sealkit seal -k key ${options}`), 2, /not UTF-8 text/);
      }
      assert.deepEqual(list(), ["key"]);
    }),
);

onLinux(
  "every signal that can be caught and ends the process removes the plaintext",
  () =>
    withKey(async ({ path, write }) => {
      write("sealed", await seal(KEY, pattern(200_000)));
      const signals = "QUIT TRAP ABRT USR1 USR2 ALRM XCPU VTALRM PROF IO SYS".split(" ");
      await Promise.all(
        [...signals, ...RUNTIME === "bun" ? [] : ["STKFLT", "PWR"]].map(async (name) => {
          fs.mkdirSync(path(name));
          const command = [
            "sh",
            "-c",
            'ulimit -c 0; exec "$@"',
            "sh",
            ...commandLine([...OPEN, "-o", `${name}/out`]),
          ];
          const { child, done } = startProgram(command, { cwd: path() });
          child.stdin.write(fs.readFileSync(path("sealed")).subarray(0, 100_000));
          await until(() =>
            fs.readdirSync(path(name)).some((it) => fs.statSync(path(`${name}/${it}`)).size)
          );
          process.kill(child.pid, `SIG${name}`);
          assert.notEqual((await done).status, 0, name);
          assert.deepEqual(fs.readdirSync(path(name)), [], name);
        }),
      );
    }),
);

onLinux(
  "-o /dev/fd/3 writes to a descriptor that the shell has opened",
  () =>
    withKey(async ({ shell, write, readText }) => {
      write("sealed", await seal(KEY, "data"));
      const script = `echo -n "log " > out; sealkit open -k key -o /dev/fd/3 sealed 3>> out &&
      sealkit open -k key -o /dev/fd/3 sealed 3>&1 > /dev/null | cat`;
      assert.equal(assertExit(await shell(script), 0).text, "data");
      assert.equal(readText("out"), "log data");
      assertExit(await shell("sealkit open -k key -o /dev/fd/3 sealed 3>> sealed"), 2, /same file/);
    }),
);

test("rewrap --in-place replaces a whole file, and leaves a damaged one", () =>
  withKey(async ({ ok, run, write, read, path, mode }) => {
    const [sealed, env] = [await seal(KEY, pattern(100_000)), { NEW: hex(pattern(32, 1)) }];
    const rewrap = ["rewrap", "-k", "key", "--to-key-env", "NEW", "--in-place", "file"];
    write("file", sealed);
    fs.chmodSync(path("file"), 0o640);
    await ok(rewrap, { env });
    assert.equal(mode("file"), 0o640);
    assertBytes((await ok(["open", "--key-env", "NEW", "file"], { env })).stdout, pattern(100_000));
    assertExit(await run(["open", "--key-env", env.NEW, "file"]), 2, /^(?!.*0102).*not set/);
    sealed[999] ^= 1;
    write("file", sealed);
    assertExit(await run(rewrap, { env }), 1, /chunk 0 is damaged/);
    assertBytes(read("file"), sealed);
  }));
