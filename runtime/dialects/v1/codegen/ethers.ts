import { join } from "node:path";
import type { Project } from "../../../model/project.js";
import { adapterCode, adapterTypes } from "../../codegen/adapter-paths.js";
import { type Declarations, HEADER, type Output } from "../../codegen/output.js";
import * as Ethers from "../ethers.js";

const NAMES = Object.keys(Ethers);

// `Addresses` is a getter so that handlers do not load the test API. `import` recognises getters of this form only.
const SCRIPT = `${HEADER}
const envio = require("envio");
const { TestHelpers } = envio;
const { Ethers } = ${adapterCode("v1")};

${NAMES.map((name) => `exports.${name} = Ethers.${name};`).join("\n")}
Object.defineProperty(exports, "Addresses", { enumerable: true, get: function () { return TestHelpers.Addresses; } });
`;

const DECLARATIONS: Declarations = {
  imports: { $envio: "envio" },
  exports: [
    { name: "ethAddress", type: "string" },
    { name: "BigInt_t", type: "bigint" },
    ...NAMES.map((name) => ({ name, value: `typeof ${adapterTypes("v1")}.Ethers.${name}` })),
    { name: "Addresses", value: "typeof $envio.TestHelpers.Addresses" },
  ],
};

/** `generated/src/bindings/Ethers`, under both of its names. */
export function ethersFiles({ paths }: Project): Output {
  const path = (ending: string): string => join(paths.output, "src/bindings", `Ethers.${ending}`);
  return {
    [path("bs.js")]: SCRIPT,
    [path("bs.d.ts")]: DECLARATIONS,
    [path("gen.js")]: `${HEADER}\nmodule.exports = require("./Ethers.bs.js");\n`,
    [path("gen.d.ts")]: `${HEADER}\nexport * from "./Ethers.bs.js";\n`,
  };
}
