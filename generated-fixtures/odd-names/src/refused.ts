import { injected } from "generated/src/db/Entities.gen"; // refused: no exported member 'injected'
import { Class } from "generated";

export const also = (row: Class) => [injected, row.also]; // refused: 'also' does not exist
