import { bySpelling, capitalize } from "../../model/names.js";
import { defineEvent, type Style } from "../v1/api.js";
import { V0 } from "./variant.js";

export * from "./types.js";

/** A contract's events: `dotted` is `CContract`, and `flat` holds what is exported as `CContract_E_loader`. */
export function defineContract(contract: string, events: readonly string[]): { dotted: object; flat: object } {
  const defined = events.map((event) => ({ event, methods: defineEvent(contract, event, V0) }));
  const inStyle = (style: Style): object => {
    const members = defined.flatMap(({ event, methods }): [string, unknown][] => {
      const { loader, handler } = methods(style);
      return [
        [`register${capitalize(event)}LoadEntities`, loader],
        [`register${capitalize(event)}Handler`, handler],
        [event, { loader, handler }],
      ];
    });
    return Object.fromEntries(bySpelling(members, capitalize));
  };
  return { dotted: inStyle("positional"), flat: inStyle("object") };
}
