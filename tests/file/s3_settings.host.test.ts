import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { s3Settings } from "../../file/mod.ts";
import { inFolder } from "../support/cli.ts";
import { assertFails } from "../support/common.ts";

const CONFIG = `[default]\nregion = eu-west-1 # near\n
[profile r2]\nregion=auto\nservices = own\n[services own]\ns3 =\n  endpoint_url = https://r2.test
[profile role]\nrole_arn = arn\naws_access_key_id = a\naws_secret_access_key = b`;
const CREDENTIALS = `\ufeff[default]\r\naws_access_key_id = one\r\naws_secret_access_key = 1/+=\r
[r2]\naws_access_key_id=two\naws_secret_access_key=2\naws_session_token=token`;

const settingsWith = (variables) =>
  inFolder(async ({ path, write }) => {
    write("config", CONFIG);
    write("credentials", CREDENTIALS);
    const isOurs = ([name]) => name.startsWith("AWS_");
    const before = Object.entries(process.env).filter(isOurs);
    const become = (entries) => {
      for (const [name] of Object.entries(process.env).filter(isOurs)) delete process.env[name];
      for (const [name, value] of entries) process.env[name] = value;
    };
    const files = {
      AWS_CONFIG_FILE: path("config"),
      AWS_SHARED_CREDENTIALS_FILE: path("credentials"),
    };
    become(Object.entries({ ...files, ...variables }));
    return await s3Settings().finally(() => become(before));
  });

test("settings come from the environment first, and then from the profile", async () => {
  assert.deepEqual(await settingsWith({}), {
    endpoint: undefined,
    region: "eu-west-1",
    credentials: { accessKeyId: "one", secretAccessKey: "1/+=", sessionToken: undefined },
  });
  assert.deepEqual(await settingsWith({ AWS_PROFILE: "r2" }), {
    endpoint: "https://r2.test",
    region: "auto",
    credentials: { accessKeyId: "two", secretAccessKey: "2", sessionToken: "token" },
  });
  const own = {
    AWS_PROFILE: "r2",
    AWS_REGION: "x",
    AWS_ACCESS_KEY_ID: "id",
    AWS_SECRET_ACCESS_KEY: "s",
  };
  const { region, credentials } = await settingsWith(own);
  assert.deepEqual([region, credentials.accessKeyId, credentials.sessionToken], [
    "x",
    "id",
    undefined,
  ]);
});

test("half a key, an unknown profile and a role are each named", async () => {
  await assertFails(
    settingsWith({ AWS_ACCESS_KEY_ID: "id" }),
    "INVALID_ARGUMENT",
    /SECRET_ACCESS_KEY is missing/,
  );
  await assertFails(settingsWith({ AWS_PROFILE: "none" }), "INVALID_ARGUMENT", /do not have/);
  await assertFails(
    settingsWith({ AWS_PROFILE: "role" }),
    "INVALID_ARGUMENT",
    /export-credentials/,
  );
});
