import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { STOP } from "../../networks/gnn/task.js";
import { Budgets } from "./budgets.js";
import {
  addGapToBest,
  type Candidate,
  type Chooser,
  compress,
  LIGHT,
  LIGHT_EDGE,
  SHARE,
  SHARE_EDGE,
} from "./candidates.js";
import { Timetable } from "./timetable.js";

/** A pattern is held for at most this share of the slots left, so runs shrink as the epoch nears its end. */
const RUN_SHARE = 0.25;
/** Only so many of a satellite's longest queues are candidates for a beam. */
const MAX_CANDIDATES = 16;

/** Chooses a cell for each beam and those that share, and holds that pattern for a run of slots. */
export class SlotChoices {
  private readonly table: Timetable;
  private readonly budgets: Budgets;
  /** [slots, cells] */
  private readonly sharing: Uint8Array;

  constructor(
    private readonly env: HoppingView,
    observation: HoppingObservation,
    seat: Int32Array,
    private readonly choose: Chooser,
    private readonly taught?: HoppingAction,
  ) {
    this.table = new Timetable(env, observation, seat);
    this.budgets = new Budgets(observation, seat, env.scenario.slots);
    this.sharing = new Uint8Array(this.table.illumination.length);
  }

  decide(): HoppingAction {
    const { table } = this;
    const { slots, sharing } = this.env.scenario;
    for (let slot = 0; slot < slots; ) {
      const first = slot;
      const lit = this.choosePattern(first);
      if (lit.length === 0) break;
      const sharers = sharing.enabled ? this.chooseSharers(first, lit) : [];
      const end = first + Math.ceil(RUN_SHARE * (slots - first));
      // The run ends early when a cell could no longer fill its slot.
      for (slot++; slot < end && lit.every((cell) => table.leftMbit[cell] >= table.slotMbit[cell]); slot++) {
        table.beginSlot(slot);
        for (const cell of lit) table.light(cell, table.illumination[first * table.cells + cell] - 1);
        for (const cell of sharers) this.share(slot, cell);
      }
    }
    return { seat: table.seat, illumination: table.illumination, sharing: this.sharing };
  }

  private choosePattern(slot: number): number[] {
    const { table } = this;
    const lit: number[] = [];
    table.beginSlot(slot);
    table.cellsOfSeat.forEach((members, seat) => {
      members.sort((a, b) => table.leftMbit[b] - table.leftMbit[a] || a - b);
      for (let polarisation = 0; polarisation < table.polarisations; polarisation++) {
        for (;;) {
          const open = members.filter((cell) => table.canLight(cell, polarisation)).slice(0, MAX_CANDIDATES);
          if (open.length === 0) break;
          const cell = open[this.choose(LIGHT, this.lightCandidates(slot, seat, polarisation, open), false)];
          table.light(cell, polarisation);
          lit.push(cell);
        }
      }
    });
    return lit;
  }

  /**
   * `open` runs from the longest queue down. A cell's partner is the first that the next beam could light with it.
   * The rule's score is 2 × (both slots' fill) + (Q + 0.9 × the partner's Q) / the longest Q.
   */
  private lightCandidates(slot: number, seat: number, polarisation: number, open: number[]): Candidate[] {
    const { table } = this;
    const { leftMbit, slotMbit, rivals } = table;
    const slotsLeft = this.env.scenario.slots - slot;
    const hasNextBeam = table.freeBeams[seat * table.polarisations + polarisation] > 1;
    const candidates = open.map((cell): Candidate => {
      const partner = hasNextBeam
        ? open.find((other) => other !== cell && !rivals[cell].includes(other))
        : undefined;
      const own = leftMbit[cell] / leftMbit[open[0]];
      const partners = partner === undefined ? 0 : leftMbit[partner] / leftMbit[open[0]];
      const filled = Math.min(1, leftMbit[cell] / slotMbit[cell]);
      const partnerFilled = partner === undefined ? 0 : Math.min(1, leftMbit[partner] / slotMbit[partner]);
      let blocked = 0;
      let blockedElsewhere = 0;
      for (const rival of rivals[cell]) {
        if (!table.canLight(rival, polarisation)) continue;
        if (table.seat[rival] === seat) blocked++;
        else blockedElsewhere += 1 / table.cellsOfSeat[table.seat[rival]].length;
      }
      const features: number[] = [];
      features[LIGHT_EDGE.queue] = own;
      features[LIGHT_EDGE.partnerQueue] = partners;
      features[LIGHT_EDGE.fill] = filled;
      features[LIGHT_EDGE.partnerFill] = partnerFilled;
      features[LIGHT_EDGE.need] = compress(4 * Math.min(4, leftMbit[cell] / (slotMbit[cell] * slotsLeft)));
      features[LIGHT_EDGE.blockedHere] = blocked / table.cellsOfSeat[seat].length;
      features[LIGHT_EDGE.blockedElsewhere] = blockedElsewhere;
      features[LIGHT_EDGE.hasNextBeam] = Number(hasNextBeam);
      const ruleScore = 2 * (filled + partnerFilled) + own + 0.9 * partners;
      const agrees = this.taught?.illumination[slot * table.cells + cell] === polarisation + 1;
      return { from: cell, to: table.cells + seat, features, ruleScore, agrees };
    });
    addGapToBest(candidates);
    return candidates;
  }

  private chooseSharers(slot: number, lit: number[]): number[] {
    const { table, budgets } = this;
    const sharers: number[] = [];
    const longestMbit = Math.max(...lit.map((cell) => table.leftMbit[cell]));
    for (let open = lit; ; ) {
      open = open.filter(
        (cell) => !sharers.includes(cell) && table.leftMbit[cell] > 0 && budgets.fits(slot, cell),
      );
      const candidates = open.map((cell): Candidate => {
        const lost = budgets.newlyLost(slot, cell) / this.env.scenario.sharing.clustersPerCell;
        const own = table.leftMbit[cell] / longestMbit;
        const features: number[] = [];
        features[SHARE_EDGE.queue] = own;
        features[SHARE_EDGE.clustersLost] = compress(lost);
        features[SHARE_EDGE.progress] = slot / this.env.scenario.slots;
        features[SHARE_EDGE.sharers] = sharers.length / lit.length;
        const agrees = this.taught?.sharing[slot * table.cells + cell] === 1;
        return { from: cell, to: table.cells + table.seat[cell], features, ruleScore: own, agrees };
      });
      addGapToBest(candidates);
      const chosen = candidates.length > 0 ? this.choose(SHARE, candidates, true) : STOP;
      if (chosen === STOP) return sharers;
      sharers.push(open[chosen]);
      this.share(slot, open[chosen]);
    }
  }

  private share(slot: number, cell: number): void {
    const { leftMbit, slotMbit, cells } = this.table;
    if (leftMbit[cell] === 0 || !this.budgets.tryShare(slot, cell)) return;
    this.sharing[slot * cells + cell] = 1;
    leftMbit[cell] = Math.max(0, leftMbit[cell] - this.env.facts.sharedRateRatio * slotMbit[cell]);
  }
}
