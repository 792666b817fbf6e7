// Made-up satellites, written in each format.
export function madeUp(index: number, changes: Record<string, unknown> = {}): Record<string, any> {
  return {
    OBJECT_NAME: `DEMO ${index}`,
    EPOCH: "2026-02-01T06:00:00.000000",
    MEAN_MOTION: 15 + (index % 100) / 1000,
    ECCENTRICITY: 0.0001234,
    INCLINATION: 53.05,
    RA_OF_ASC_NODE: (37 * index) % 360,
    ARG_OF_PERICENTER: 90.5,
    MEAN_ANOMALY: (index * 11) % 359,
    NORAD_CAT_ID: 100 + index,
    BSTAR: 0.00012345,
    MEAN_MOTION_DOT: 0,
    ...changes,
  };
}

export function withChecksum(line: string): string {
  return (
    line +
    ([...line].reduce((sum, character) => sum + (character === "-" ? 1 : Number(character) || 0), 0) % 10)
  );
}

/** Only the name, number, mean motion and angles are taken from the record. */
export function tleLines(record: Record<string, any>, bstar = " 12345-3"): [string, string, string] {
  const id = String(record.NORAD_CAT_ID).padStart(5);
  const angle = (keyword: string) => record[keyword].toFixed(4).padStart(8);
  return [
    record.OBJECT_NAME,
    withChecksum(`1 ${id}U          26032.25000000  .00000000  00000+0 ${bstar} 0  999`),
    withChecksum(
      `2 ${id} ${angle("INCLINATION")} ${angle("RA_OF_ASC_NODE")} 0001234 ${angle("ARG_OF_PERICENTER")} ` +
        `${angle("MEAN_ANOMALY")} ${record.MEAN_MOTION.toFixed(8)}  123`,
    ),
  ];
}

export interface Format {
  head: string;
  record(record: Record<string, any>): string;
  separator: string;
  tail: string;
}

const each = (record: object, write: (keyword: string, value: unknown) => string) =>
  Object.entries(record).map(([keyword, value]) => write(keyword, value));
const header = Object.keys(madeUp(0));

export const FORMATS: Record<string, Format> = {
  TLE: { head: "", record: (record) => tleLines(record).join("\n"), separator: "\n", tail: "\n" },
  JSON: { head: "[", record: (record) => JSON.stringify(record), separator: ",", tail: "]" },
  CSV: { head: `${header}\n`, record: (record) => Object.values(record).join(), separator: "\n", tail: "\n" },
  "quoted CSV": {
    head: `${header}\n`,
    record: (record) => each(record, (_, value) => `"${value}"`).join(),
    separator: "\n",
    tail: "\n",
  },
  KVN: {
    head: "",
    record: (record) =>
      ["CCSDS_OMM_VERS = 2.0", ...each(record, (keyword, value) => `${keyword} = ${value}`)].join("\n"),
    separator: "\n",
    tail: "\n",
  },
  XML: {
    head: "<ndm>",
    record: (record) =>
      `<omm><body><segment><meanElements>${each(record, (tag, value) => `<${tag}>${value}</${tag}>`).join("")}</meanElements></segment></body></omm>`,
    separator: "\n",
    tail: "</ndm>",
  },
};

export function written(format: string, records: Record<string, any>[]): string {
  const { head, record, separator, tail } = FORMATS[format];
  return head + records.map((one) => record(one)).join(separator) + tail;
}
