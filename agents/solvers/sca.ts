// Power control by successive convex approximation.
//
// Each round bounds log(1 + SINR) below by μ log SINR + ν, tight at the present powers, and -log of the
// interference by its tangent. What is left, Σ worth × log p − price × p under linear budgets, is solved
// in closed form up to the budgets' multipliers. A line search on the true objective sets the step.
import { shannonEfficiency } from "../../env/physics/link.js";

/** Σ weights[transmitter] × power ≤ limit, with no weight below 0. */
export interface PowerBudget {
  /** [transmitters] */
  weights: ArrayLike<number>;
  limit: number;
}

/** A rising, concave function of each group's rate: the sum of its links' log2(1 + SINR). */
export interface GroupUtility {
  value(group: number, rate: number): number;
  /** The derivative of `value` by the rate. */
  slope(group: number, rate: number): number;
}

export interface PowerProblem {
  /** [links, transmitters] the power that a link receives for each unit sent; 0 across channels. */
  gain: ArrayLike<number>;
  /** [links] noise and any fixed interference, above 0. */
  noise: ArrayLike<number>;
  /** [links] the transmitter whose signal each link wants; by default, the one of the same index. */
  transmitterOf?: ArrayLike<number>;
  /** [links] the group, counted from 0, to whose rate each link adds; by default, one group each. */
  groupOf?: ArrayLike<number>;
  /** [transmitters] */
  maxPower: ArrayLike<number>;
  budgets: readonly PowerBudget[];
  utility: GroupUtility;
  /** The true rate of a link, if it has a floor or steps. The search follows Shannon; this picks the result. */
  efficiency?(sinr: number): number;
}

export interface PowerOptions {
  /** [transmitters] by default, the caps. It is scaled into the budgets. A transmitter at 0 stays off. */
  start?: ArrayLike<number>;
  maxRounds?: number;
  /** The search ends when a round gains less than this share of Σ slope × rate. */
  tolerance?: number;
}

export interface PowerSolution {
  /** [transmitters] within every cap and budget. */
  power: Float64Array;
  /** Never below that of the start. */
  utility: number;
  rounds: number;
}

/** Keeps sums inside their budgets in whatever order they are added. */
const BUDGET_MARGIN = 1 - 1e-12;
/** The most that a power changes in one round, as a logarithm, so that none is lost to an early guess. */
const MAX_LOG_CHANGE = 3;
const MAX_STEP = 16;
const MIN_STEP = 1 / 256;
const MULTIPLIER_TOLERANCE = 1e-9;

/** Climbs to a local optimum of the groups' total utility. */
export function allocatePower(problem: PowerProblem, options: PowerOptions = {}): PowerSolution {
  const { start = problem.maxPower, maxRounds = 60, tolerance = 1e-6 } = options;
  const network = new Network(problem);
  let power = Float64Array.from(start);
  let trial = new Float64Array(power.length);
  const logChange = new Float64Array(power.length);
  const multipliers = new Float64Array(problem.budgets.length);
  makeFeasible(problem, power);
  let utility = network.evaluate(power);
  const best = { power: power.slice(), utility: network.trueUtility(utility), rounds: 0 };
  let step = 1;
  while (best.rounds < maxRounds) {
    best.rounds++;
    const scale = network.linearise();
    solveSurrogate(problem, network.worth, network.price, multipliers, trial);
    for (let at = 0; at < power.length; at++)
      logChange[at] = power[at] > 0 ? Math.log(trial[at] / power[at]) : 0;
    let reached = -Infinity;
    for (; step >= MIN_STEP; step = step > 1 ? 1 : step / 2) {
      for (let at = 0; at < power.length; at++) {
        const change = Math.max(-MAX_LOG_CHANGE, Math.min(MAX_LOG_CHANGE, step * logChange[at]));
        trial[at] = power[at] * Math.exp(change);
      }
      makeFeasible(problem, trial);
      reached = network.evaluate(trial);
      if (reached > utility) break;
    }
    if (!(reached > utility)) break;
    [power, trial] = [trial, power];
    const trueUtility = network.trueUtility(reached);
    if (trueUtility >= best.utility) {
      best.power.set(power);
      best.utility = trueUtility;
    }
    const isSmall = reached - utility < tolerance * scale;
    utility = reached;
    // A long step that gains little may have overshot, so only a plain one can end the search.
    if (isSmall && step <= 1) break;
    step = isSmall ? 1 : Math.min(MAX_STEP, 2 * step);
  }
  return best;
}

/** The links' state at the powers last evaluated, over the gain matrix without its zeros. */
class Network {
  /** [transmitters] the coefficients of log p and of -p in the concave bound. */
  readonly worth: Float64Array;
  readonly price: Float64Array;
  private readonly links: number;
  private readonly transmitterOf: Int32Array;
  private readonly groupOf: Int32Array;
  private readonly ownGain: Float64Array;
  /** [links + 1] where each link's entries start in `interferer` and `crossGain`. */
  private readonly rowStart: Int32Array;
  private readonly interferer: number[] = [];
  private readonly crossGain: number[] = [];
  private readonly disturbance: Float64Array;
  private readonly sinr: Float64Array;
  /** [groups] */
  private readonly rate: Float64Array;
  private readonly scratch: Float64Array;

  constructor(private readonly problem: PowerProblem) {
    const links = problem.noise.length;
    const transmitters = problem.maxPower.length;
    this.links = links;
    this.transmitterOf = new Int32Array(links);
    this.groupOf = new Int32Array(links);
    this.ownGain = new Float64Array(links);
    this.rowStart = new Int32Array(links + 1);
    let groups = 0;
    for (let link = 0; link < links; link++) {
      const own = problem.transmitterOf?.[link] ?? link;
      this.transmitterOf[link] = own;
      this.groupOf[link] = problem.groupOf?.[link] ?? link;
      groups = Math.max(groups, this.groupOf[link] + 1);
      this.ownGain[link] = problem.gain[link * transmitters + own];
      for (let other = 0; other < transmitters; other++) {
        const gain = problem.gain[link * transmitters + other];
        if (gain === 0 || other === own) continue;
        this.interferer.push(other);
        this.crossGain.push(gain);
      }
      this.rowStart[link + 1] = this.interferer.length;
    }
    this.disturbance = new Float64Array(links);
    this.sinr = new Float64Array(links);
    this.rate = new Float64Array(groups);
    this.scratch = new Float64Array(groups);
    this.worth = new Float64Array(transmitters);
    this.price = new Float64Array(transmitters);
  }

  /** The total utility at Shannon's rates. */
  evaluate(power: Float64Array): number {
    const { rowStart, interferer, crossGain, rate } = this;
    rate.fill(0);
    for (let link = 0; link < this.links; link++) {
      let disturbance = this.problem.noise[link];
      for (let at = rowStart[link], end = rowStart[link + 1]; at < end; at++) {
        disturbance += crossGain[at] * power[interferer[at]];
      }
      this.disturbance[link] = disturbance;
      this.sinr[link] = (this.ownGain[link] * power[this.transmitterOf[link]]) / disturbance;
      rate[this.groupOf[link]] += shannonEfficiency(this.sinr[link]);
    }
    return this.total(rate);
  }

  trueUtility(shannonUtility: number): number {
    const { efficiency } = this.problem;
    if (!efficiency) return shannonUtility;
    const rate = this.scratch.fill(0);
    for (let link = 0; link < this.links; link++) rate[this.groupOf[link]] += efficiency(this.sinr[link]);
    return this.total(rate);
  }

  /** Sets `worth` and `price`, and gives Σ slope × rate: a measure of the utility that is at stake. */
  linearise(): number {
    const { rowStart, interferer, crossGain, rate, worth, price, scratch: slope } = this;
    let scale = 0;
    for (let group = 0; group < rate.length; group++) {
      slope[group] = rate[group] > 0 ? this.problem.utility.slope(group, rate[group]) : 0;
      scale += slope[group] * rate[group];
    }
    worth.fill(0);
    price.fill(0);
    for (let link = 0; link < this.links; link++) {
      const linkWorth = (slope[this.groupOf[link]] * this.sinr[link]) / (1 + this.sinr[link]);
      worth[this.transmitterOf[link]] += linkWorth;
      const harm = linkWorth / this.disturbance[link];
      for (let at = rowStart[link], end = rowStart[link + 1]; at < end; at++) {
        price[interferer[at]] += harm * crossGain[at];
      }
    }
    return scale;
  }

  private total(rate: Float64Array): number {
    let total = 0;
    for (let group = 0; group < rate.length; group++) total += this.problem.utility.value(group, rate[group]);
    return total;
  }
}

function spending({ weights }: PowerBudget, power: Float64Array): number {
  let spent = 0;
  for (let at = 0; at < power.length; at++) spent += weights[at] * power[at];
  return spent;
}

function makeFeasible({ maxPower, budgets }: PowerProblem, power: Float64Array): void {
  for (let at = 0; at < power.length; at++) power[at] = Math.max(0, Math.min(maxPower[at], power[at]));
  for (const budget of budgets) {
    const allowed = Math.max(0, budget.limit) * BUDGET_MARGIN;
    const spent = spending(budget, power);
    if (spent <= allowed) continue;
    for (let at = 0; at < power.length; at++) if (budget.weights[at] > 0) power[at] *= allowed / spent;
  }
}

/** Maximises Σ worth × log p − price × p into `power`, by descent on one budget's multiplier at a time. */
function solveSurrogate(
  { maxPower, budgets }: PowerProblem,
  worth: Float64Array,
  price: Float64Array,
  multipliers: Float64Array,
  power: Float64Array,
): void {
  const cost = new Float64Array(power.length);
  const setCost = (without: number): void => {
    cost.set(price);
    budgets.forEach(({ weights }, index) => {
      if (index === without || multipliers[index] === 0) return;
      for (let at = 0; at < cost.length; at++) cost[at] += multipliers[index] * weights[at];
    });
  };
  for (let sweep = 0, settled = false; sweep < 30 && !settled; sweep++) {
    settled = true;
    budgets.forEach((budget, index) => {
      const before = multipliers[index];
      setCost(index);
      multipliers[index] = budget.limit > 0 ? findMultiplier(budget, worth, cost, maxPower, before) : 0;
      if (Math.abs(multipliers[index] - before) > 1e-5 * before) settled = false;
    });
  }
  setCost(-1);
  for (let at = 0; at < power.length; at++) {
    power[at] = worth[at] > 0 ? Math.min(maxPower[at], worth[at] / cost[at]) : 0;
  }
}

/** The least multiplier at which the budget holds: Newton's method on 1 / spending, kept in a bracket. */
function findMultiplier(
  { weights, limit }: PowerBudget,
  worth: Float64Array,
  cost: Float64Array,
  maxPower: ArrayLike<number>,
  guess: number,
): number {
  let [low, high] = [0, 0];
  let spentIfFree = 0;
  for (let at = 0; at < worth.length; at++) {
    if (!(weights[at] > 0 && worth[at] > 0)) continue;
    high += worth[at] / limit;
    spentIfFree += weights[at] * Math.min(maxPower[at], worth[at] / cost[at]);
  }
  if (spentIfFree <= limit) return 0;
  let multiplier = guess > 0 && guess < high ? guess : high;
  for (let round = 0; round < 60; round++) {
    let [spent, fall] = [0, 0];
    for (let at = 0; at < worth.length; at++) {
      if (!(weights[at] > 0 && worth[at] > 0)) continue;
      const perCost = 1 / (cost[at] + multiplier * weights[at]);
      const wanted = worth[at] * perCost;
      spent += weights[at] * Math.min(maxPower[at], wanted);
      if (wanted < maxPower[at]) fall += weights[at] * weights[at] * wanted * perCost;
    }
    if (Math.abs(spent - limit) <= MULTIPLIER_TOLERANCE * limit) break;
    if (spent > limit) low = multiplier;
    else high = multiplier;
    const newton = multiplier + ((spent / limit - 1) * spent) / fall;
    multiplier = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return multiplier;
}
