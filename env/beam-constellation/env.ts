import { InputError } from "../../runtime/errors.js";
import { alphaUtility } from "../beam-direction/reward.js";
import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { Random } from "../core/random.js";
import { ServiceLog } from "../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import type { Dict } from "../core/spaces.js";
import type { StepPlan } from "../core/step-plan.js";
import { sumOf } from "../core/summaries.js";
import type { Distributions, GroundResult, Metrics } from "../core/types.js";
import { loadOrbits, type Orbits } from "../scenario/orbits.js";
import { MS_PER_HOUR } from "../scenario/time.js";
import { repairAction } from "./constraints.js";
import { drawFrame, type Served } from "./frame.js";
import { History, metricsOf } from "./metrics.js";
import { Schedule } from "./model/busy-hour.js";
import { Delivery } from "./model/delivery.js";
import { Demand } from "./model/demand.js";
import { type Ground, loadGround } from "./model/ground.js";
import { Links } from "./model/links.js";
import { Neighbours } from "./model/neighbours.js";
import { type Payload, payloadOf } from "./model/payload.js";
import { Radio } from "./model/radio.js";
import { Shortfall } from "./model/shortfall.js";
import { surveySky } from "./model/survey.js";
import { payloadNotices } from "./payload-notice.js";
import type { ConstellationScenario } from "./scenarios.js";
import { type ConstellationV1Scenario, isV1, settingsOf } from "./scenarios-v1.js";
import { actionSpaceOf, observationSpaceOf } from "./spaces.js";
import { stepPlanOf } from "./step-plan.js";
import type {
  BeamLoads,
  ConstellationAction,
  ConstellationFacts,
  ConstellationObservation,
  ConstellationOutcome,
  Grants,
} from "./types.js";

/** Cells × (links + channels): about 250 MB in an observation. */
const MAX_ENTRIES = 20_000_000;

interface Parts {
  demand: Demand["parts"];
  latest: Served;
  /** [cells] so far. */
  handovers: Float64Array;
  history: History;
  /** These two in -v1 only. */
  loads?: BeamLoads;
  shortfall?: Shortfall["parts"];
}

/** Every satellite in view serves a country's cells, with a new plan in each step. */
export class BeamConstellationEnv<
  Scenario extends ConstellationScenario = ConstellationScenario,
> extends BaseEnv<
  ConstellationObservation,
  ConstellationAction,
  Scenario,
  ConstellationFacts,
  ConstellationOutcome,
  Saved<Parts>
> {
  readonly facts: ConstellationFacts;
  readonly observationSpace: Dict<ConstellationObservation>;
  readonly actionSpace: Dict<ConstellationAction>;
  protected override readonly serviceLog: ServiceLog;
  private readonly ground: Ground;
  private readonly orbits: Orbits;
  private readonly settings: ConstellationV1Scenario;
  private readonly payload: Payload;
  private readonly schedule: Schedule;
  private readonly neighbours: Neighbours;
  private readonly links: Links;
  private readonly delivery: Delivery;
  private readonly shortfall: Shortfall | undefined;
  private readonly demand: Demand;
  private readonly latest: Served;
  private readonly handovers: Float64Array;
  private history = new History();
  /** The episode's start, as a Unix time. */
  private startMs = 0;

  constructor(setup: EnvSetup<Scenario, ConstellationOutcome>) {
    super(setup);
    const { scenario } = setup;
    const ground = loadGround(scenario);
    const [settings, payload] = [settingsOf(scenario), payloadOf(scenario)];
    const [cells, { channels }] = [ground.places.length, payload];
    if (cells * (scenario.cells.links + channels) > MAX_ENTRIES) {
      throw new InputError(
        `${cells} cells × (cells.links + payload.channels) is over the limit of ${MAX_ENTRIES}. Lower one, or cells.resolution.`,
      );
    }
    const orbits = loadOrbits(scenario.constellation, scenario.time, scenario.windowHours);
    const radio = new Radio(scenario);
    const links = new Links(scenario, ground, orbits.satellites, radio);
    const schedule = new Schedule(settings, ground, orbits);
    const neighbours = new Neighbours(settings, ground, orbits, links, radio);
    [this.settings, this.payload, this.ground, this.orbits] = [settings, payload, ground, orbits];
    [this.links, this.schedule, this.neighbours] = [links, schedule, neighbours];
    const model = { ground, orbits, links, radio, schedule, neighbours };
    const { loadMbps, mostSatellitesInView, passSteps, notices } = surveySky(scenario, model);
    this.notices.push(...orbits.notices, ...ground.notices, ...notices);
    this.notices.push(...payloadNotices(scenario, orbits.satellites));
    this.facts = {
      cells,
      channels,
      links: links.perCell,
      satellites: orbits.satellites.length,
      mostSatellitesInView,
      satelliteIds: Int32Array.from(orbits.satellites, ({ id }) => id),
      places: ground.places,
      cellKm: ground.cellKm,
      cellUp: ground.up,
      loadMbps,
      meanDemandMbps: ground.loadShare.map((share) => share * loadMbps),
      ...(isV1(scenario) && { busyHourMbps: schedule.peakFactor * loadMbps, passSteps }),
    };
    this.demand = new Demand(settings, ground, this.facts.meanDemandMbps);
    this.latest = {
      ...this.noGrants(),
      offeredMbps: new Float64Array(cells),
      servedMbps: new Float64Array(cells),
    };
    this.handovers = new Float64Array(cells);
    const { efficiency } = radio.rateModel;
    this.serviceLog = new ServiceLog({
      nodes: cells,
      stepMs: scenario.stepMs,
      efficiency,
      hasOfferedLoad: true,
      warmUpSteps: settings.warmUpSteps,
    });
    this.delivery = new Delivery(scenario, this.facts, model, this.serviceLog);
    if (isV1(scenario)) this.shortfall = new Shortfall(scenario, this.facts, model, this.delivery);
    this.observationSpace = observationSpaceOf(scenario, this.facts);
    this.actionSpace = actionSpaceOf(this.facts);
  }

  stepPlan(): StepPlan {
    const { scenario, orbits, latest, stepCount, startMs } = this;
    return {
      startMs,
      ...stepPlanOf(scenario, orbits.satellites, latest, this.delivery.loads, stepCount - 1),
    };
  }

  protected startEpisode(seed: number): void {
    this.startMs = this.schedule.startMs(new Random(seed, "geometry").next());
    this.demand.start(seed);
    for (const values of Object.values({ ...this.latest, ...this.delivery.loads })) values.fill(0);
    this.latest.satellite.fill(NONE);
    this.clearResults();
    this.enterStep(0);
  }

  protected repair(action: ConstellationAction, report: ReportViolation): ConstellationAction {
    const limits = {
      linkSatellite: this.links.satellite,
      lastSatellite: this.latest.satellite,
      newCellLimit: this.newCellLimit(),
      payload: this.payload,
      linkPowerW: this.links.powerW,
      satelliteShare: this.neighbours.share,
    };
    return repairAction(action, this.facts, limits, report);
  }

  protected advance({ link, share }: ConstellationAction): ConstellationOutcome {
    const { cells, channels, links } = this.facts;
    const { latest } = this;
    const grants = { ...this.noGrants(), share };
    for (let grant = 0; grant < link.length; grant++) {
      if (link[grant] !== NONE)
        grants.satellite[grant] = this.links.satellite[Math.floor(grant / channels) * links + link[grant]];
    }
    if (this.stepCount === this.settings.warmUpSteps) this.clearResults();
    const step = {
      link,
      grants,
      demandMbps: this.demand.mbps,
      lastSatellite: this.stepCount > 0 ? latest.satellite : undefined,
    };
    this.delivery.deliver(step);
    this.shortfall?.add(step);
    latest.servedMbps.set(this.delivery.servedMbps);
    let utility = 0;
    for (let cell = 0; cell < cells; cell++) {
      this.handovers[cell] += this.delivery.handovers[cell];
      utility += alphaUtility(this.scenario.alpha, latest.servedMbps[cell]) / cells;
    }
    latest.offeredMbps.set(this.demand.mbps);
    for (const name of ["satellite", "share", "sinr"] as const) latest[name].set(grants[name]);
    const totals = {
      offeredMbps: sumOf(latest.offeredMbps),
      servedMbps: sumOf(latest.servedMbps),
      utility,
      handovers: sumOf(this.delivery.handovers),
    };
    this.history.add(totals);
    this.demand.advance();
    this.enterStep(this.stepCount + 1);
    return { ...totals, cellServedMbps: latest.servedMbps.slice(), grants };
  }

  protected observe(): ConstellationObservation {
    const observation = this.observationSpace.zeros();
    const { links, latest } = this;
    observation.step[0] = this.stepCount;
    observation.timeMs[0] = links.timeMs;
    observation.demandMbps.set(this.demand.mbps);
    links.writeMotion(observation.satelliteKm, observation.satelliteKmPerS);
    observation.linkSatellite.set(links.satellite);
    observation.linkSnr.set(links.snr);
    observation.linkSinElevation.set(links.sinElevation);
    observation.heldLink.fill(NONE);
    for (let grant = 0; grant < latest.satellite.length; grant++) {
      if (latest.satellite[grant] === NONE) continue;
      const first = Math.floor(grant / this.facts.channels) * links.perCell;
      for (let place = 0; place < links.perCell && links.satellite[first + place] !== NONE; place++) {
        if (links.satellite[first + place] !== latest.satellite[grant]) continue;
        observation.heldLink[grant] = place;
        observation.heldShare[grant] = latest.share[grant];
      }
    }
    observation.newCellLimit[0] = this.newCellLimit();
    observation.linkPowerW?.set(links.powerW);
    observation.satelliteShare?.set(this.neighbours.share);
    return observation;
  }

  protected saveState(): Saved<Parts> {
    return saveParts(this.parts());
  }

  protected loadState(state: Saved<Parts>): void {
    const { satellite } = loadParts(this.parts(), state).latest;
    if (satellite.some((index) => index < NONE || index >= this.facts.satellites))
      throw new Error("its satellite is out of range");
    this.enterStep(this.stepCount);
  }

  protected episodeMetrics(): Metrics {
    return metricsOf(this.history, this.serviceLog, this.scenario.stepMs);
  }

  protected override episodeDistributions(): Distributions {
    const { offeredMbps, servedMbps, handovers } = this.history.save();
    return { sums: { offeredMbps, servedMbps, handovers }, ...this.shortfall?.distributions() };
  }

  protected override episodeGroundResults(): GroundResult[] {
    const hours = (this.serviceLog.summedSteps() * this.scenario.stepMs) / MS_PER_HOUR;
    const rows = super.episodeGroundResults();
    for (const [cell, { figures }] of rows.entries()) {
      figures.handoversPerHour = hours > 0 ? this.handovers[cell] / hours : null;
      Object.assign(figures, this.shortfall?.figuresOf(cell, this.serviceLog.summedSteps()));
    }
    return rows;
  }

  protected episodeFrame(): Frame {
    const { stepCount: step, ground, latest } = this;
    const { stepMs } = this.scenario;
    const timeMs = this.startMs + (step - 1) * stepMs;
    return drawFrame({ step, stepMs, timeMs, ground, satellites: this.orbits.satellites, latest });
  }

  private clearResults(): void {
    this.handovers.fill(0);
    this.history = new History();
    this.serviceLog.clearSums();
    this.shortfall?.clear();
  }

  private newCellLimit(): number {
    const { cells } = this.facts;
    return this.stepCount === 0 ? cells : Math.min(cells, this.scenario.handover.perSatellite);
  }

  private noGrants(): Grants {
    const size = this.facts.cells * this.facts.channels;
    return {
      satellite: new Int32Array(size).fill(NONE),
      share: new Float64Array(size),
      sinr: new Float64Array(size),
    };
  }

  private parts(): Parts {
    return {
      demand: this.demand.parts,
      latest: this.latest,
      handovers: this.handovers,
      history: this.history,
      ...(this.shortfall && { loads: this.delivery.loads, shortfall: this.shortfall.parts }),
    };
  }

  private enterStep(step: number): void {
    const timeMs = this.startMs + step * this.scenario.stepMs;
    this.links.moveTo(timeMs);
    this.demand.update(timeMs);
    this.neighbours.update(this.demand.mbps, this.facts.loadMbps);
  }
}
