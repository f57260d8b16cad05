import { SluiceError } from "../../runtime/model/errors.js";
import type { Project } from "../../runtime/model/project.js";

const MAX_NAMES_SHOWN = 10;

/** The chains that `--chains` names. Undefined where that is all of them. */
export function chooseChains(
  { chains, schema, ordering }: Project,
  flags: { readonly chains?: string; readonly restart?: boolean; readonly redeploy?: boolean },
): number[] | undefined {
  if (flags.chains === undefined) return undefined;
  const known = chains.filter(({ skip }) => !skip).map(({ id }) => id);
  const chosen = new Set<number>();
  for (const text of flags.chains.split(",").map((part) => part.trim())) {
    const id = known.find((one) => String(one) === text);
    if (id === undefined) {
      throw new SluiceError(`--chains names "${text}", which is not the id of a chain that this project indexes.`, {
        hint: `Choose from ${known.join(",")}, with commas between them.`,
      });
    }
    chosen.add(id);
  }
  if (chosen.size === known.length) return undefined;

  const shared = schema.entities.filter(({ chainColumn }) => chainColumn === undefined).map(({ name }) => name);
  if (shared.length > 0) {
    const more = shared.length - MAX_NAMES_SHOWN;
    const names = shared.slice(0, MAX_NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
    throw new SluiceError(
      `--chains cannot split this project: all chains share the rows of ${names}, so two processes would overwrite each other's changes.`,
      { hint: "It needs disable_default_cross_chain: true in a v3 config, and no entity marked @crossChain." },
    );
  }
  if (ordering === "ordered") {
    throw new SluiceError("--chains cannot split this project: its chains' events are handled in one order.");
  }
  if (flags.redeploy) {
    throw new SluiceError("--chains cannot go with --redeploy: one process builds a new version.", {
      hint: "Redeploy without --chains. Once the new version is live, start the processes that split it.",
    });
  }
  if (flags.restart) {
    throw new SluiceError("--chains cannot go with -r, which deletes the rows of every chain.", {
      hint: "Delete them with `envio local db-migrate setup`, then start each process without -r.",
    });
  }
  return [...chosen];
}
