// A module of its own, as a bundler keeps every export of one that is loaded on demand.
export { x448 } from "@noble/curves/ed448.js";
