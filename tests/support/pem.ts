// The plainest PEM, so that tests do not lean on the reader that they test.
import { base64 } from "@scure/base";

export const derOf = (pem) => base64.decode(pem.replace(/-----.*?-----|\s/g, ""));
export const pemOf = (label, der) =>
  `-----BEGIN ${label}-----\n${base64.encode(der)}\n-----END ${label}-----\n`;
