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
import { drawStartMs, loadOrbits, type Orbits } from "../scenario/orbits.js";
import { MS_PER_HOUR } from "../scenario/time.js";
import { lists, repairAction } from "./constraints.js";
import { drawFrame, type Served } from "./frame.js";
import { History, metricsOf } from "./metrics.js";
import { Demand } from "./model/demand.js";
import { type Ground, loadGround } from "./model/ground.js";
import { Interference } from "./model/interference.js";
import { Links } from "./model/links.js";
import { Radio } from "./model/radio.js";
import { surveySky } from "./model/survey.js";
import { payloadNotices } from "./payload-notice.js";
import type { ConstellationScenario } from "./scenarios.js";
import { actionSpaceOf, observationSpaceOf } from "./spaces.js";
import { stepPlanOf } from "./step-plan.js";
import type {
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
}

/** Every satellite in view serves a country's cells, with a new plan in each step. */
export class BeamConstellationEnv extends BaseEnv<
  ConstellationObservation,
  ConstellationAction,
  ConstellationScenario,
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
  private readonly radio: Radio;
  private readonly links: Links;
  private readonly interference: Interference;
  private readonly demand: Demand;
  private readonly latest: Served;
  private readonly handovers: Float64Array;
  private history = new History();
  /** The episode's start, as a Unix time. */
  private startMs = 0;

  constructor(setup: EnvSetup<ConstellationScenario, ConstellationOutcome>) {
    super(setup);
    const { scenario } = setup;
    const ground = loadGround(scenario);
    const [cells, { channels }] = [ground.places.length, scenario.payload];
    if (cells * (scenario.cells.links + channels) > MAX_ENTRIES) {
      throw new InputError(
        `${cells} cells × (cells.links + payload.channels) is over the limit of ${MAX_ENTRIES}. Lower one, or cells.resolution.`,
      );
    }
    const orbits = loadOrbits(scenario.constellation, scenario.time, scenario.windowHours);
    const radio = new Radio(scenario);
    const links = new Links(scenario, ground, orbits.satellites, radio);
    [this.ground, this.orbits, this.radio, this.links] = [ground, orbits, radio, links];
    const { loadMbps, mostSatellitesInView, notices } = surveySky(scenario, { ground, orbits, links, radio });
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
    };
    this.interference = new Interference(this.facts, ground, links, radio, scenario.link.exactInterference);
    this.demand = new Demand(scenario, ground, this.facts.meanDemandMbps);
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
    });
    this.observationSpace = observationSpaceOf(scenario.steps, this.facts);
    this.actionSpace = actionSpaceOf(this.facts);
  }

  stepPlan(): StepPlan {
    const { scenario, orbits, latest, stepCount, startMs } = this;
    return { startMs, ...stepPlanOf(scenario, orbits.satellites, latest, stepCount - 1) };
  }

  protected startEpisode(seed: number): void {
    this.startMs = drawStartMs(this.orbits, new Random(seed, "geometry"));
    this.demand.start(seed);
    for (const values of [this.handovers, ...Object.values(this.latest)]) values.fill(0);
    this.latest.satellite.fill(NONE);
    this.history = new History();
    this.enterStep(0);
  }

  protected repair(action: ConstellationAction, report: ReportViolation): ConstellationAction {
    const limits = {
      linkSatellite: this.links.satellite,
      lastSatellite: this.latest.satellite,
      newCellLimit: this.newCellLimit(),
      beamsPerChannel: this.scenario.payload.beamsPerChannel,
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
    this.interference.solve(grants);
    const handoversBefore = sumOf(this.handovers);
    let utility = 0;
    for (let cell = 0; cell < cells; cell++) {
      latest.servedMbps[cell] = this.serve(cell, grants);
      utility += alphaUtility(this.scenario.alpha, latest.servedMbps[cell]) / cells;
    }
    latest.offeredMbps.set(this.demand.mbps);
    for (const name of ["satellite", "share", "sinr"] as const) latest[name].set(grants[name]);
    const totals = {
      offeredMbps: sumOf(latest.offeredMbps),
      servedMbps: sumOf(latest.servedMbps),
      utility,
      handovers: sumOf(this.handovers) - handoversBefore,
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
    return { sums: { offeredMbps, servedMbps, handovers } };
  }

  protected override episodeGroundResults(): GroundResult[] {
    const hours = (this.stepCount * this.scenario.stepMs) / MS_PER_HOUR;
    const rows = super.episodeGroundResults();
    for (const [cell, { figures }] of rows.entries())
      figures.handoversPerHour = hours > 0 ? this.handovers[cell] / hours : null;
    return rows;
  }

  protected episodeFrame(): Frame {
    const { stepCount: step, ground, latest } = this;
    const { stepMs } = this.scenario;
    const timeMs = this.startMs + (step - 1) * stepMs;
    return drawFrame({ step, stepMs, timeMs, ground, satellites: this.orbits.satellites, latest });
  }

  /** Logs a cell's step, and gives its served rate. `latest` still holds the step before. */
  private serve(cell: number, { satellite, share, sinr }: Grants): number {
    const { serviceLog, radio } = this;
    const { channels, links } = this.facts;
    const { stepMs, handover } = this.scenario;
    const first = cell * channels;
    let rateMbps = 0;
    let rangeKmMbps = 0;
    for (let grant = first; grant < first + channels; grant++) {
      if (satellite[grant] === NONE) continue;
      const isNew = this.stepCount > 0 && !lists(this.latest.satellite, first, channels, satellite[grant]);
      if (isNew && !lists(satellite, first, grant - first, satellite[grant])) this.handovers[cell]++;
      const bitPerHz = radio.rateModel.efficiency(sinr[grant]);
      const dwell = share[grant] * (isNew ? Math.max(0, 1 - handover.interruptionMs / stepMs) : 1);
      rateMbps += dwell * radio.channelMhz * bitPerHz;
      rangeKmMbps += dwell * radio.channelMhz * bitPerHz * this.interference.rangeKm[grant];
      serviceLog.useLink(cell, sinr[grant], bitPerHz, share[grant]);
    }
    const servedMbps = Math.min(rateMbps, this.demand.mbps[cell]);
    serviceLog.offer(cell, (this.demand.mbps[cell] * stepMs) / 1000);
    if (rateMbps > 0) serviceLog.send(cell, (servedMbps * stepMs) / 1000, rangeKmMbps / rateMbps);
    if (this.links.satellite[cell * links] !== NONE) serviceLog.cover(cell);
    return servedMbps;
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
    };
  }

  private enterStep(step: number): void {
    const timeMs = this.startMs + step * this.scenario.stepMs;
    this.links.moveTo(timeMs);
    this.demand.update(timeMs);
  }
}
