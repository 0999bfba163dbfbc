// age files against age-encryption: streamed in 64 KiB pieces, in one call, and in armor.
import * as typage from "age-encryption";
import { randomBytes, utf8 } from "../internal/bytes.ts";
import { importKey } from "../pkey/mod.ts";
import {
  AgeOpenStream,
  AgeSealStream,
  identity,
  openAge,
  recipient,
  sealAge,
} from "../stream/age/mod.ts";
import { compare, ratio } from "./harness.ts";
import { webRun } from "./web_run.ts";

const TARGET = { atLeast: 2.5 };

const through = (input: Uint8Array, transform: Parameters<typeof webRun>[0]) => (): Promise<void> =>
  webRun(transform)(input, () => {});

async function race(
  title: string,
  ours: () => unknown,
  theirs: () => unknown,
  { bytes, target }: { bytes?: number; target?: typeof TARGET } = {},
): Promise<void> {
  const times = await compare(title, { "sealkit": ours, "age-encryption": theirs }, { bytes });
  ratio("speed against age-encryption", times["age-encryption"] / times.sealkit, target);
}

async function sides(secret: string) {
  const key = await importKey(secret, { private: true });
  const [encrypter, decrypter] = [new typage.Encrypter(), new typage.Decrypter()];
  encrypter.addRecipient(await typage.identityToRecipient(secret));
  decrypter.addIdentity(secret);
  return { to: recipient(key), me: identity(key), encrypter, decrypter };
}

const classical = await sides(await typage.generateX25519Identity());
const { to, me, encrypter, decrypter } = classical;
const plaintext = randomBytes(32 * 2 ** 20);
const file = await sealAge(to, plaintext);
const large = { bytes: plaintext.length, target: TARGET };

await race(
  "seal a stream of 32 MiB",
  through(plaintext, (source) => source.pipeThrough(new AgeSealStream(to))),
  through(plaintext, (source) => encrypter.encrypt(source)),
  large,
);
await race(
  "open a stream of 32 MiB",
  through(file, (source) => source.pipeThrough(new AgeOpenStream(me))),
  through(file, (source) => decrypter.decrypt(source)),
  large,
);

const medium = plaintext.subarray(0, 2 ** 22);
const binary = await sealAge(to, medium);
const armor = typage.armor.encode(binary);
const armorBytes = utf8(armor);
const bytes = medium.length;

await race("seal 4 MiB in one call", () => sealAge(to, medium), () => encrypter.encrypt(medium), {
  bytes,
});
await race("open 4 MiB in one call", () => openAge(me, binary), () => decrypter.decrypt(binary), {
  bytes,
});
await race(
  "seal 4 MiB into armor",
  () => sealAge(to, medium, { armor: true }),
  async () => typage.armor.encode(await encrypter.encrypt(medium)),
  { bytes },
);
await race(
  "open 4 MiB from armor",
  () => openAge(me, armorBytes),
  () => decrypter.decrypt(typage.armor.decode(armor)),
  { bytes },
);

const hybrid = await sides(await typage.generateHybridIdentity());
for (const [name, side] of Object.entries({ "X25519": classical, "MLKEM768-X25519": hybrid })) {
  const small = plaintext.subarray(0, 1024);
  await race(
    `seal and open 1 KiB, ${name}`,
    async () => openAge(side.me, await sealAge(side.to, small)),
    async () => side.decrypter.decrypt(await side.encrypter.encrypt(small)),
  );
}
