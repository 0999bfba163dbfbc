// The programs that tests and benchmarks run as peers. scripts/install_programs.mjs installs them.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";

/**
 * Each program's package, in Debian or conda-forge. A name with a version is a second copy of a
 * program, whose real name is `file`; it is never taken from PATH, which may have the older one.
 */
export const PROGRAMS = {
  "age": { debian: "age" },
  "age-keygen": { debian: "age" },
  "chromium": { debian: "chromium", otherNames: ["chromium-browser", "google-chrome"] },
  "firefox": { debian: "firefox-esr", otherNames: ["firefox-esr"] },
  "fish": { debian: "fish" },
  "git": { debian: "git" },
  "keytool": { debian: "default-jre-headless" },
  "man": { debian: "man-db" },
  "nginx": { debian: "nginx-light" },
  "openssl": { debian: "openssl" },
  "redis-server": { debian: "redis-server" },
  "script": { debian: "bsdutils" },
  "ssh-keygen": { debian: "openssh-client" },
  "strace": { debian: "strace" },
  "time": { debian: "time" },
  "zsh": { debian: "zsh" },
  "actionlint": { conda: "actionlint=1.7" },
  "age-1.3": { conda: "age=1.3", file: "age" },
  "age-keygen-1.3": { conda: "age=1.3", file: "age-keygen" },
  "garage": { conda: "garage=2" },
  "minio": { conda: "minio-server" },
  "node-newest": { conda: "nodejs", file: "node" },
  "openssl-4": { conda: "openssl=4", file: "openssl" },
  "rage": { conda: "rage" },
  "rage-keygen": { conda: "rage" },
  "rclone": { conda: "rclone" },
};

/** Where a conda-forge package is installed. Each is alone, since their libraries conflict. */
export function condaFolder(spec) {
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
  return join(process.env.SEALKIT_PROGRAMS ?? join(cache, "sealkit"), spec.replace("=", "-"));
}

const settingOf = (name) => name.toUpperCase().replace(/\W/g, "_");

/** Like {@link findProgram}, but undefined for a program that is not installed. */
export function lookForProgram(name) {
  const { conda, file, otherNames = [] } = PROGRAMS[name] ?? {};
  // Debian keeps servers in /usr/sbin, which only root has on PATH.
  const folders = file ? [] : [...process.env.PATH.split(delimiter), "/usr/sbin"];
  if (conda) folders.unshift(join(condaFolder(conda), "bin"));
  const paths = [file ?? name, ...otherNames]
    .flatMap((file) => folders.map((folder) => join(folder, file)));
  return process.env[settingOf(name)] ?? paths.find((path) => existsSync(path));
}

/** The path of a program: from the variable of its name in capitals, the cache folder, or PATH. */
export function findProgram(name) {
  const found = lookForProgram(name);
  if (found) return found;
  throw new Error(
    `${name} is not installed; run \`npm run programs\`, or set ${settingOf(name)} to its path`,
  );
}
