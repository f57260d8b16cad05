import { capitalize } from "../../model/names.js";
import { anyOf, type Marks } from "../marks.js";

/** A pattern for `TokenContract`, unless another contract has that very name. */
export function contractExports({ contracts }: Marks): string {
  const names = contracts.map(capitalize);
  return anyOf(names.map((name) => `${name}Contract`).filter((name) => !names.includes(name)));
}

/** `TokenContract.Transfer.loader` or `TokenContract_Transfer_handler`, which v1 kept. */
export function usesLoaderApi(marks: Marks): boolean {
  return marks.mentions(`\\b${contractExports(marks)}[._]\\w+[._](loader|handler|handlerAsync)\\b`);
}
