// A module of its own, as a bundler keeps every export of one that is loaded on demand.
export { x25519 } from "@noble/curves/ed25519.js";
