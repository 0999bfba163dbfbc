// From OpenSSL 4.0.1, with the bytes 0, 1, 2… as each seed. Every value is the start of a SHA-256: of
// the SPKI, and of what `pkeyutl` gave. That signed "abc" with deterministic:1 and context-string:ctx,
// or encapsulated with the bytes 0 to 31 as hexikme.
export const ANSWERS = {
  "ML-KEM-512": [64, "0e3c8b89b54202d2545f7aba", "cd77e8181ccd1eb52a3dfe6c"],
  "ML-KEM-768": [64, "c23e23dd3d485a9256cda093", "1a51175fffec27b5a6dab234"],
  "ML-KEM-1024": [64, "d2b7480ae006a14b37c1e8a8", "3e787db66071113678e0c853"],
  "ML-DSA-44": [32, "837832708c5236d951581f1f", "fc57f10aef60fab618c87ef2"],
  "ML-DSA-65": [32, "b8b62131bfbe84433efb2273", "299079884554dc009fe119b5"],
  "ML-DSA-87": [32, "07e57c4f14dbad1267f621ec", "2ce9b0d8013a6a75d0e44342"],
  "SLH-DSA-SHA2-128s": [48, "7eac0cee35f18bdf393c07aa", "fc750690d7c3d195b157eb4d"],
  "SLH-DSA-SHA2-128f": [48, "137c57cadd50e09267705d5f", "10c431a44b0b205e63d15577"],
  "SLH-DSA-SHA2-192s": [72, "bd67f0daed5fd98a0e1a5f1c", "5d603a02c04a393100ba2853"],
  "SLH-DSA-SHA2-192f": [72, "f0254874346dc8b673901eb1", "21a2e4a274d39a284def2c98"],
  "SLH-DSA-SHA2-256s": [96, "753b6ac6a0899910d668a9e8", "42a7bcd9517b737078527278"],
  "SLH-DSA-SHA2-256f": [96, "b80474dc189cb42d9ccde5b8", "5bf9379a85930b70207dbdff"],
  "SLH-DSA-SHAKE-128s": [48, "3c73429f1efd3930710a53f7", "c9e6272ef6d2b882e33e3bb6"],
  "SLH-DSA-SHAKE-128f": [48, "084a56d59ac05e3ff0f7e7bb", "8fb49738a34ce92f383686b2"],
  "SLH-DSA-SHAKE-192s": [72, "2d021824315dc45c492bc0e2", "bd7829be7539199494192d3b"],
  "SLH-DSA-SHAKE-192f": [72, "0de046d962755604cc5b4df7", "5dac81373800e942b41a07cd"],
  "SLH-DSA-SHAKE-256s": [96, "e0c334235c5d000b2b5cf0c1", "e8f67c59e966ee0afc68ef98"],
  "SLH-DSA-SHAKE-256f": [96, "342f0d368b1f25e03c038484", "17ff534a27bd2cbb6c651a13"],
};
