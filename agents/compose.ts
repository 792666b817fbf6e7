import type { EnvView } from "../env/core/types.js";
import { alternatives, InputError } from "../runtime/errors.js";

/** Checks the arguments of `composeHoppingAgent` or `composeRevisitAgent`, and fills in the paper's stages. */
export function withDefaultStages<Stages extends object>(
  caller: string,
  envId: string,
  env: EnvView,
  stages: Stages,
  defaults: Required<Stages>,
): Required<Stages> & { name: string } {
  if (env?.id !== envId) throw new InputError(`${caller} takes a ${envId}, not ${env?.id}.`);
  const known = Object.keys(defaults);
  const unknown = Object.keys(stages).find((name) => !known.includes(name));
  if (unknown) throw new InputError(`There is no stage "${unknown}". ${alternatives(unknown, known)}`);
  const chosen = {
    ...defaults,
    ...Object.fromEntries(Object.entries(stages).filter(([, stage]) => stage !== undefined)),
  };
  const names = Object.values(chosen).map((stage) => (typeof stage === "function" ? stage.name : stage));
  return { ...chosen, name: names.join("+") };
}
