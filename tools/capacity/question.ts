// The scenario that a search plays: the user's, in the busy hour if asked, with its load pinned and its start left out.
import type { ConstellationFacts } from "../../env/beam-constellation/types.js";
import type { EnvView } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";
import { resolveScenario } from "../../env/scenario/resolve.js";
import { splitPath, valueAt } from "../../env/scenario/settings.js";
import { counted } from "../../env/scenario/text.js";
import { COUNTRY_ENV_ID } from "../../eval/command.js";
import { makeChosenEnv } from "../../eval/play.js";
import type { EnvChoice } from "../../eval/types.js";
import { InputError } from "../../runtime/errors.js";
import { type Capacity, type CapacityRequest, DEFAULT_VARY } from "./types.js";

/** After the warm-up, unless the user says how many. Many short episodes see more skies than a few long ones. */
const MEASURED_STEPS = 20;
const MOST_WARM_UP_STEPS = 60;

type Facts = Partial<Pick<ConstellationFacts, "loadMbps" | "busyHourMbps" | "passSteps">>;

export function settingAt(scenario: unknown, path: string): unknown {
  return valueAt(scenario, splitPath(path));
}

/** The settings come last, so that no group that is set whole replaces them. */
export function withSettings(
  { env, scenario, set = {}, reward }: EnvChoice,
  settings: Record<string, unknown>,
): EnvChoice {
  const others = Object.entries(set).filter(([path]) => !Object.hasOwn(settings, path));
  return { env, scenario, reward, set: { ...Object.fromEntries(others), ...settings } };
}

/** The scenario's load, or the one that the environment picked. */
export function loadOf({ scenario, facts }: EnvView): number | undefined {
  const given = settingAt(scenario, DEFAULT_VARY);
  return typeof given === "number" ? given : (facts as Facts | undefined)?.loadMbps;
}

/** Where demand follows the time of day: which hours the episodes are drawn from, and their demand over the load. */
export function periodOf({ scenario, facts }: EnvView): { period?: Capacity["period"]; loadFactor: number } {
  if (!settingAt(scenario, "traffic.dailySwing")) return { loadFactor: 1 };
  if (!settingAt(scenario, "traffic.busyHour")) return { period: "daily-mean", loadFactor: 1 };
  const { busyHourMbps = 1, loadMbps = 1 } = facts as Facts;
  return { period: "busy-hour", loadFactor: busyHourMbps / loadMbps };
}

export function poseQuestion(request: CapacityRequest): { choice: EnvChoice; notices: string[] } {
  const { vary = DEFAULT_VARY, busyHour, subscriberMbps } = request;
  const definition = definitionOf(request.env);
  if (busyHour && settingAt(resolveScenario(definition), "traffic.busyHour") === undefined) {
    throw new InputError(
      `--busy-hour: ${request.env} has no busy hour. Give --country, or --env ${COUNTRY_ENV_ID}.`,
    );
  }
  if (subscriberMbps !== undefined && !(subscriberMbps > 0 && Number.isFinite(subscriberMbps)))
    throw new InputError(`--subscriber-mbps is ${subscriberMbps}; it must be a rate above 0.`);
  const choice = withSettings(request, busyHour ? { "traffic.busyHour": true } : {});
  const env = makeChosenEnv(choice);
  env.close();
  const { loadMbps, passSteps } = (env.facts ?? {}) as Facts;
  const settings: Record<string, number> = {};
  const notices: string[] = [];
  if (vary !== DEFAULT_VARY && settingAt(env.scenario, DEFAULT_VARY) === null && loadMbps !== undefined) {
    settings[DEFAULT_VARY] = loadMbps;
    notices.push(`The load was picked once, for the scenario's own ${vary}, and is the same at every value.`);
  }
  const isWarmUpOpen = settingAt(env.scenario, "warmUpSteps") === 0 && request.set?.warmUpSteps === undefined;
  if (isWarmUpOpen && passSteps !== undefined && vary !== "steps" && vary !== "warmUpSteps") {
    const steps = settingAt(env.scenario, "steps") as number;
    const isGiven =
      request.set?.steps !== undefined || steps !== settingAt(resolveScenario(definition), "steps");
    settings.warmUpSteps = Math.min(passSteps, MOST_WARM_UP_STEPS);
    settings.steps = settings.warmUpSteps + (isGiven ? steps : MEASURED_STEPS);
    notices.push(
      `Each episode plays ${counted(settings.warmUpSteps, "step")} unmeasured, while its free first step wears off ` +
        `(warmUpSteps), and is then measured for ${settings.steps - settings.warmUpSteps} (--steps).`,
    );
  }
  return { choice: withSettings(choice, settings), notices };
}
