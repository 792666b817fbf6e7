import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseTrace } from "../../io/trace.js";
import { InputError } from "../../runtime/errors.js";
import { type Arrivals, createArrivals, trafficField } from "./arrivals.js";
import { TraceArrivals } from "./trace-arrivals.js";

const replay = (text: string, stepMs = 1) => new TraceArrivals(parseTrace(text, "t.csv"), 3, 8000, stepMs);

/** [steps][users] */
function record(arrivals: Arrivals, steps: number) {
  const packets = new Int32Array(3).fill(99);
  return Array.from({ length: steps }, (_, step) => {
    arrivals.draw(step, packets);
    return [...packets];
  });
}

describe("a trace", () => {
  it("is replayed from its file, with bits filling one packet after another", () => {
    const file = fileURLToPath(new URL("fixtures/trace.csv", import.meta.url));
    const settings = trafficField({ loadMbps: 1, packetKbit: 8 }).parse({ model: "trace", file });
    const arrivals = createArrivals(settings, [1, 1, 1], 1);
    const steps = record(arrivals, 1006);
    expect(steps.slice(0, 4)).toEqual([
      [2, 0, 1],
      [0, 0, 0],
      [0, 3, 0],
      [0, 0, 0],
    ]);
    expect(steps.slice(1004)).toEqual([
      [0, 0, 2],
      [0, 0, 0],
    ]);
    expect([...arrivals.meanPacketsPerStep]).toEqual([2 / 1005, 3 / 1005, 3 / 1005]);
    expect(arrivals.notices).toEqual([expect.stringContaining("6 rows from 0 to 1004.5 ms")]);
  });

  it("with a random start is turned by each seed's own number of steps, and repeats", () => {
    const trace = parseTrace("time_ms,user,packets\n0,0,1\n1,0,2\n2,0,3\n4,0,5", "t.csv");
    const arrivals = new TraceArrivals(trace, 3, 8000, 1, undefined, 2, true);
    const play = (seed: number) => {
      arrivals.reset(seed);
      return record(arrivals, 7)
        .map(([packets]) => packets)
        .join("");
    };
    const played = Array.from({ length: 40 }, (_, seed) => play(seed));
    expect([...new Set(played)].sort()).toEqual(["0512305", "1230512", "2305123", "3051230", "5123051"]);
    expect(play(3)).toBe(played[3]);
    expect(() => trafficField({ loadMbps: 1, packetKbit: 8 }).parse({ randomStart: true })).toThrow(
      /Only a trace/,
    );
  });

  it.each([
    "time_ms,user,packets\n0.5,2,1\n1,0,2",
    "Packets\tUser ID\tTime (ms)\tnote\n2\t0\t1\tlate row first\n1.0\t2\t0.5\t",
    "Morning load\n\nTime [s];Terminal;Size (bytes)\n0,0005;2;1.000\n;;\n0,001;0;2.000\n",
    'time_us,cell,kbit\n500,2,8\n"1,000",0,16',
    "Time (µs),ue,bits\n500,2,8e3\n1000,0,16000",
  ])("reads %j", (text) => {
    expect(record(replay(text), 2)).toEqual([
      [0, 0, 1],
      [2, 0, 0],
    ]);
  });

  it("puts a time on a border into the step that starts there", () => {
    expect(record(replay("time_ms,user,packets\n0.3,0,1", 0.1), 4)[3]).toEqual([1, 0, 0]);
  });

  it("says when it assumes milliseconds", () => {
    expect(replay("time,user,packets\n1,0,1").notices[0]).toContain("read as milliseconds");
  });

  it.each([
    ["0,1,2", "no header that names a time, a user and a size"],
    ["time_ms,bits\n0,1", 'line 1: there is no user column among "time_ms, bits"'],
    ["when,user,Mbit/s\n0,1,1", 'no time or size column among "when, user, Mbit/s". "Mbit/s" is a rate'],
    ["time_ms,user,bits\n", "no rows"],
    ["time_ms,user,size\n0,0,1", 'line 1: "size" has no unit'],
    ["time_ms,user,bits,packets\n0,0,1,1", 'both "bits" and "packets" could be the size'],
    [
      "time_ms,user,bits\n0,0,1\n\n1,3,1",
      "line 4: there is no user 3. The scenario has 3 users, numbered from 0",
    ],
    ["time_ms,user,bits\n-1,0,1", 'line 2: time_ms is "-1"'],
    ["time_ms,user,bits\n1,0", "line 2: bits is empty"],
    ["time_ms,user,packets\n1,0,1.5", 'line 2: packets is "1.5". Give a whole number'],
    ["time_ms,user,bits\n0,5,1,800", "line 2: more cells than the header's 3"],
    ["time_ms;user;bits\n1;0;1.500", 'line 2: "1.500" could be 1.5 or 1500'],
    ["time_ms;user;bits\n0,5;0;1\n0.7;0;1", 'line 3: time_ms is "0.7"'],
    ["time_ms,user,bits\n1767225600000,0,1", "looks like a clock time"],
    ["time_ms,user,packets\n0,0,9e8\n0.5,0,9e8", "line 3: user 0 gets over"],
  ])("refuses %j", (text, message) => {
    expect(() => replay(text)).toThrow(InputError);
    expect(() => replay(text)).toThrow(message);
  });

  const rowsArbitrary = fc.array(fc.tuple(fc.nat(39), fc.nat(2), fc.nat(999)), {
    minLength: 1,
    maxLength: 12,
  });
  const write = (rows: number[][], delimiter: string, mark: string) =>
    [
      ["time_ms", "user", "packets"],
      ...rows.map(([quarters, ...rest]) => [`${quarters / 4}`.replace(".", mark), ...rest]),
    ]
      .map((cells) => cells.join(delimiter))
      .join("\n");

  it("matches a direct count in any dialect and order", () => {
    const dialects = fc.constantFrom([",", "."], [";", ","], ["\t", "."], ["\t", ","]);
    fc.assert(
      fc.property(rowsArbitrary, dialects, (rows, [delimiter, mark]) => {
        const expected = Array.from({ length: 10 }, () => [0, 0, 0]);
        for (const [quarters, user, packets] of rows) expected[quarters >> 2][user] += packets;
        expect(record(replay(write(rows, delimiter, mark)), 10)).toEqual(expected);
      }),
      { seed: 1 },
    );
  });

  it("with a stray character is read as before, or refused by name", () => {
    fc.assert(
      fc.property(rowsArbitrary, fc.nat(), fc.constantFrom(...'"x;#\t?é'), (rows, place, stray) => {
        const text = write(rows, ",", ".");
        const at = place % text.length;
        let mangled: Arrivals;
        try {
          mangled = replay(text.slice(0, at) + stray + text.slice(at));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect((error as Error).message).toMatch(/^t\.csv(, line \d+:| has no header)/);
          return;
        }
        expect(record(mangled, 10)).toEqual(record(replay(text), 10));
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
