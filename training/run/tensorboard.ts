// A run's log as a TensorBoard event file: TFRecords of `Event` messages, whose few fields are encoded here.
import { appendFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../../runtime/write-file.js";
import type { LogRow } from "./state.js";

const EVENT_FILE = /^events\.out\.tfevents\.\d+\.beamgym$/;
const CASTAGNOLI = 0x82f63b78;
const CRC_MASK_DELTA = 0xa282ead8;
/** Protocol Buffers' wire types. */
const [VARINT, FIXED64, BYTES, FIXED32] = [0, 1, 2, 5];

/** CRC-32C, rotated and offset as TFRecord has it. */
function maskedCrc(bytes: Uint8Array): Buffer {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CASTAGNOLI : 0);
  }
  crc = ~crc;
  return Buffer.from(Uint32Array.of(((crc >>> 15) | (crc << 17)) + CRC_MASK_DELTA).buffer);
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
}

function field(number: number, wireType: number, bytes: Iterable<number>): number[] {
  const content = [...bytes];
  return [8 * number + wireType, ...(wireType === BYTES ? varint(content.length) : []), ...content];
}

/** `content` is the event's fields besides its wall time. */
function record(unixS: number, content: number[]): Buffer {
  const event = Buffer.from([
    ...field(1, FIXED64, new Uint8Array(Float64Array.of(unixS).buffer)),
    ...content,
  ]);
  const length = Buffer.from(Uint32Array.of(event.length, 0).buffer);
  return Buffer.concat([length, maskedCrc(length), event, maskedCrc(event)]);
}

function scalarsOf(row: LogRow, metric: string): number[] {
  const scalars = {
    [`validation/${metric}`]: row.validation,
    "validation/gainOverTeacher": row.gainOverTeacher,
    "train/loss": row.loss,
    "train/entropy": row.entropy,
    "train/gradientNorm": row.gradientNorm,
    "progress/steps": row.steps,
  };
  return Object.entries(scalars).flatMap(([tag, value]) => {
    if (value === null) return [];
    const float = new Uint8Array(Float32Array.of(value).buffer);
    return field(1, BYTES, [...field(1, BYTES, Buffer.from(tag)), ...field(2, FIXED32, float)]);
  });
}

function eventFilesIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => EVENT_FILE.test(name));
}

/**
 * A running TensorBoard follows a file only as it grows, so rows are appended. A resumed run starts a new file with
 * its whole log in place of the old one, which may have gone past the checkpoint.
 */
export class EventFile {
  private readonly path: string;
  private rows = 0;

  /** If it is wanted, or if the run had one before it was stopped. `seconds` have been trained so far. */
  static of(folder: string, isWanted: boolean | undefined, seconds: number): EventFile | undefined {
    return (isWanted ?? eventFilesIn(folder).length > 0)
      ? new EventFile(folder, Date.now() / 1000 - seconds)
      : undefined;
  }

  private constructor(
    private readonly folder: string,
    private readonly startUnixS: number,
  ) {
    this.path = join(folder, `events.out.tfevents.${Date.now()}.beamgym`);
  }

  /** Adds the rows of `log` that it lacks. Their step is the iteration. */
  write(log: readonly LogRow[], metric: string): void {
    const records = log
      .slice(this.rows)
      .map((row) =>
        record(this.startUnixS + row.seconds, [
          ...field(2, VARINT, varint(row.iteration)),
          ...field(5, BYTES, scalarsOf(row, metric)),
        ]),
      );
    if (this.rows > 0) appendFileSync(this.path, Buffer.concat(records));
    else {
      const earlier = eventFilesIn(this.folder).map((name) => join(this.folder, name));
      writeWhole(
        this.path,
        Buffer.concat([record(this.startUnixS, field(3, BYTES, Buffer.from("brain.Event:2"))), ...records]),
      );
      for (const path of earlier) if (path !== this.path) rmSync(path);
    }
    this.rows = log.length;
  }
}
