import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { root } from "../../scripts/tools.mjs";
import { open, passphrase, seal } from "../../stream/mod.ts";
import { assertBytes, pattern } from "../support/common.ts";
import { bundle } from "./hosts/bundle.ts";
import { INSECURE_HOST, withBrowser } from "./hosts/chromium.ts";

const data = pattern(5_000_001);
const cheap = passphrase("correct horse", { memory: 64, passes: 1 });

async function withPage(work, host = "127.0.0.1") {
  const files = {
    "/": readFileSync(`${root}examples/browser/index.html`, "utf8"),
    "/main.js": await bundle('import "./examples/browser/main.ts";', { ignoreAnnotations: true }),
  };
  await withBrowser(files, async (browser, port) => {
    const page = await browser.newPage({ viewport: { width: 720, height: 520 } });
    page.setDefaultTimeout(120_000);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(`http://${host}:${port}/`);
    await work(page);
    assert.deepEqual(errors, []);
  });
}

async function start(page, button, name, bytes, words = "correct horse", again = words) {
  const buffer = Buffer.from(bytes);
  await page.getByLabel("File").setInputFiles({ name, mimeType: "text/plain", buffer });
  await page.getByLabel("Passphrase").fill(words);
  await page.getByRole("button", { name: button, exact: true }).waitFor();
  if (button === "Seal") await page.getByLabel("The same again").fill(again);
  await page.getByLabel("Passphrase").press("Enter");
}

async function outcome(page) {
  await page.waitForSelector("#start:enabled");
  return page.getByRole("status").textContent();
}

async function save(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#result")]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("the page seals a chosen file with a moving progress bar, and opens it again", () =>
  withPage(async (page) => {
    await page.evaluate(() => {
      globalThis.shown = [];
      new MutationObserver((changes) => globalThis.shown.push(...changes.map((it) => it.oldValue)))
        .observe(document.querySelector("progress"), { attributeOldValue: true });
    });
    await start(page, "Seal", "notes.txt", data);
    assert.equal(await outcome(page), "Sealed.");
    const shown = (await page.evaluate("shown")).map(Number);
    assert.deepEqual(shown, shown.toSorted((a, b) => a - b));
    assert.ok(shown.filter((value) => value > 0 && value < 1).length >= 70);
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

    const sealed = await save(page);
    assert.equal(sealed.name, "notes.txt.sealed");
    assertBytes(await open(passphrase("correct horse"), sealed.bytes), data);

    await start(page, "Open", sealed.name, sealed.bytes);
    assert.equal(await outcome(page), "Opened and verified.");
    const opened = await save(page);
    assert.equal(opened.name, "notes.txt");
    assertBytes(opened.bytes, data);
  }));

test("the page offers no file after a wrong passphrase, damage or Cancel", () =>
  withPage(async (page) => {
    const sealed = await seal(cheap, data);
    await start(page, "Open", "empty.sealed", await seal(cheap, new Uint8Array(0)));
    assert.equal(await outcome(page), "Opened and verified.");
    assert.equal((await save(page)).bytes.length, 0);
    for (
      const [bytes, words, expected] of [
        [sealed, "wrong horse", /^Wrong passphrase/],
        [sealed.with(-1, sealed.at(-1) ^ 1), "correct horse", /^Failed: .*chunk/],
        [sealed.subarray(0, 40), "correct horse", /^Failed: /],
      ]
    ) {
      await start(page, "Open", "a.sealed", bytes, words);
      assert.match(await outcome(page), expected);
      assert.ok(await page.isHidden("#result"));
    }
    await page.evaluate(() =>
      ["#start", "#cancel"].map((id) => document.querySelector(id).click())
    );
    assert.equal(await outcome(page), "Cancelled.");
    assert.ok(await page.isHidden("#result"));
  }));

test("the page seals nothing under a passphrase that was mistyped", () =>
  withPage(async (page) => {
    await start(page, "Seal", "notes.txt", data, "correct horse", "correct house");
    assert.equal(await outcome(page), "The two passphrases differ.");
    assert.ok(await page.isHidden("#result"));
  }));

test("on plain HTTP the page says why it cannot work", () =>
  withPage(async (page) => {
    await start(page, "Open", "a.sealed", await seal(cheap, pattern(10)));
    assert.match(await outcome(page), /HTTPS/);
  }, INSECURE_HOST));
