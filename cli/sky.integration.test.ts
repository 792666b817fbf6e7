import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { hasShared, sharedPath } from "../shared.fixture.js";

const local = (path: string) => fileURLToPath(new URL(path, import.meta.url));

function sky(file: string, flags: string, zone = "UTC") {
  const args = [
    local("../dist/cli/main.js"),
    "sky",
    "--elements",
    sharedPath(`data/${file}`),
    ...flags.split(" "),
  ];
  return spawnSync(process.execPath, args, { encoding: "utf8", env: { ...process.env, TZ: zone } });
}

test.skipIf(!hasShared)("--json is one document, the same in every time zone", () => {
  const flags = "--at -33.9,-70.7 --time 2026-04-01T12:00 --min-elevation 25 --json";
  const [utc, tokyo] = ["UTC", "Asia/Tokyo"].map((zone) =>
    sky("omm/celestrak-oneweb-2026-04.json", flags, zone),
  );
  expect(utc.stderr).toBe("");
  expect(tokyo.stdout).toBe(utc.stdout);
  const listing = JSON.parse(utc.stdout);
  expect(listing).toMatchObject({ time: "2026-04-01T12:00:00Z", loaded: 651, skipped: [] });
  const number = expect.any(Number);
  expect(listing.visible[0]).toEqual({
    id: number,
    name: expect.stringMatching(/^ONEWEB/),
    elevationDeg: number,
    azimuthDeg: number,
    rangeKm: number,
  });
});

test.skipIf(!hasShared)("the table goes to standard output, and warnings to standard error", () => {
  const { status, stdout, stderr } = sky("elements/starlink-2023-07.tle", "--at 52.5,13.4 --time 2026-05-30");
  expect(status).toBe(0);
  expect(stdout).toMatch(/elevation.*\n +\d+ +STARLINK-\d+ +\d+\.\d\d/);
  expect(stderr).toMatch(/skipped \d+ of 4,428 records.*\n.*stale/);
});

test.skipIf(!hasShared).each([
  ["omm/celestrak-refusal-saved-as.json", "--at 0,0", "CelesTrak's refusal"],
  ["elements/absent.tle", "--at 0,0", "no such file"],
  ["elements/oneweb-2026-05.tle", "--at 0,0 --time tomorrow", "ISO 8601"],
])("%s %s exits with 2 and one line", (file, flags, message) => {
  const { status, stdout, stderr } = sky(file, `${flags} --json`);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr.trim().split("\n")).toEqual([expect.stringContaining(message)]);
});
