import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findProgram } from "./programs.ts";
import { freePort, pause } from "./servers.ts";

/**
 * Runs `work({ folder, url, requests })` on an nginx on loopback that serves `folder`, with
 * `directives` in its server block. `requests()` gives those logged since it was last called.
 */
export async function withNginx(directives, work) {
  const prefix = fs.mkdtempSync(join(tmpdir(), "sealkit-nginx-"));
  const [folder, log, pid] = ["files", "access.log", "nginx.pid"].map((it) => join(prefix, it));
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  fs.mkdirSync(folder);
  fs.writeFileSync(
    join(prefix, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      ${temporary.map((name) => `${name}_temp_path temp;`).join(" ")}
      log_format brief '$uri $status $body_bytes_sent';
      access_log access.log brief;
      server { listen 127.0.0.1:${port}; root files; ${directives} location = /mark { return 204; } }
    }`,
  );
  const args = ["-p", prefix, "-c", "nginx.conf", "-e", "error.log"];
  const nginx = spawn(findProgram("nginx"), args, { stdio: "ignore" });
  const exited = once(nginx, "exit");
  const url = `http://127.0.0.1:${port}`;

  let marks = 0;
  async function requests() {
    // nginx logs a request after answering it, so wait for the line of one more.
    await (await fetch(`${url}/mark`)).arrayBuffer();
    const parts = () => fs.readFileSync(log, "utf8").split(/^\/mark .*\n/m);
    for (marks++; parts().length <= marks;) await pause();
    return parts()[marks - 1].split("\n").filter(Boolean).map((line) => {
      const [, status, bytes] = line.split(" ").map(Number);
      return { status, bytes };
    });
  }

  try {
    // It writes its process id once it is listening.
    while (!fs.existsSync(pid)) {
      if (nginx.exitCode !== null) throw new Error(fs.readFileSync(join(prefix, "error.log")));
      await pause();
    }
    await work({ folder, url, requests });
  } finally {
    nginx.kill();
    await exited;
    fs.rmSync(prefix, { recursive: true });
  }
}
