// Takes the key material out of a tree.
import { isKeyMaterial, isSecret } from "./key-material.ts";
import { partitionBy } from "./partition.ts";

export { isSecret };

export const partitionSecrets = partitionBy(isSecret, isKeyMaterial);
