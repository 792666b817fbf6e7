export interface Agent<Observation = unknown, Action = unknown> {
  readonly name: string;
  /** What its user should know, such as constants that were tuned for another task. */
  readonly notices?: readonly string[];
  act(observation: Observation): Action;
  /** Starts an episode. Evaluation calls it with the episode's seed, so that no episode depends on another. */
  reset?(seed: number): void;
}

/** What an agent does, without its name. */
export type Policy<Observation = unknown, Action = unknown> = Omit<Agent<Observation, Action>, "name">;
