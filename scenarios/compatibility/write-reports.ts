// Writes the reports of the public API into the folder that is named, or else over the committed ones.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeInterface } from "./describe-interface.js";
import { describeTypes } from "./describe-types.js";

const folder = process.argv[2] ?? join(__dirname, "public-api");

writeFileSync(join(folder, "types.txt"), describeTypes());
void describeInterface().then((text) => writeFileSync(join(folder, "interface.txt"), text));
