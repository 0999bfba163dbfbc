// Protecting and opening 1 KiB application messages, from and to encoded bytes, beside ts-mls with
// each of its two crypto providers. The target is to match the faster of those.
import * as mls from "ts-mls";
import { MlsEpoch } from "../mls/mod.ts";
import { loadTsMls } from "../tests/mls/ts_mls_group.ts";
import { compare, type Contenders, ratio } from "./harness.ts";

const { tsMlsGroup } = await loadTsMls((name) => import.meta.resolve(name));
const content = crypto.getRandomValues(new Uint8Array(1024));

/** How many messages a receiver opens before it starts over, which counts towards its time. */
const BATCH = 64;

interface Member {
  protect(content: Uint8Array): Promise<Uint8Array>;
  unprotect(message: Uint8Array): Promise<unknown>;
}

/** A message opens only once, so each batch goes to a new receiver. */
async function opener(sender: Member, newReceiver: () => Member | Promise<Member>) {
  const messages: Uint8Array[] = [];
  for (let i = 0; i < BATCH; i++) messages.push(await sender.protect(content));
  let receiver: Member;
  let count = 0;
  return async () => {
    if (count % BATCH === 0) receiver = await newReceiver();
    return await receiver.unprotect(messages[count++ % BATCH]);
  };
}

for (const suite of [1, 2, 3, 4, 5, 6, 7]) {
  const protect: Contenders = {};
  const open: Contenders = {};
  const add = async (name: string, sender: Member, newReceiver: () => Member | Promise<Member>) => {
    open[name] = await opener(sender, newReceiver);
    protect[name] = () => sender.protect(content);
  };
  const { founder, asSealkit } = await tsMlsGroup(suite);
  const saved = await (await asSealkit(1)).epoch.save();
  await add("sealkit", founder.epoch, () => MlsEpoch.restore(saved));
  const providers = { "ts-mls": undefined, "ts-mls, noble provider": mls.nobleCryptoProvider };
  for (const [name, provider] of Object.entries(providers)) {
    const { asTsMls } = await tsMlsGroup(suite, { provider });
    const receiver = await asTsMls(1);
    await add(name, await asTsMls(2), () => ({ ...receiver }));
  }

  for (const [operation, contenders] of Object.entries({ protect, open })) {
    const title = `MLS suite ${suite}: ${operation} 1 KiB`;
    const { sealkit, ...peers } = await compare(title, contenders, { rounds: 5 });
    ratio("speed over ts-mls", Math.min(...Object.values(peers)) / sealkit, { atLeast: 1 });
  }
}
