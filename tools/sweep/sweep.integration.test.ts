import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { expect, onTestFinished, test, vi } from "vitest";
import { beamgym, DIST, documentOf, startBeamgym } from "../../cli/beamgym.fixture.js";
import { temporaryFolder, withoutTimes } from "../../eval/queues.fixture.js";
import { freePort, listenSilently, startRedis } from "./redis.fixture.js";

const JOB_COUNT = 8;
const FILES = {
  "towns.csv": "lat,lon\n48,10\n48.3,10.5\n47.6,9.4\n48.1,9.1\n",
  "sweep.yaml": `version: 1
set: { steps: 400, users.file: towns.csv }
grid: { constellation.altitudeKm: [550, 900] }
agents: [random]
episodes: 8
episodesPerJob: 2
`,
};

let localResult: Promise<unknown> | undefined;

/** Without what tells two folders or two runs apart. */
function comparable(result: unknown) {
  return withoutTimes(JSON.parse(JSON.stringify(result).replace(/[^"]*beamgym-test-\w+/g, "")));
}

function local() {
  localResult ??= beamgym("sweep sweep.yaml --workers 1 --json --no-report", temporaryFolder(FILES))
    .then(documentOf)
    .then(comparable);
  return localResult;
}

/** In an empty folder, so that it has none of the sweep's files. */
function startWorker(url: string, dist = DIST) {
  return startBeamgym(["worker", "--redis", url, "--workers", "1"], temporaryFolder(), dist);
}

function startSweep(cwd: string, ...flags: string[]) {
  return startBeamgym(["sweep", "sweep.yaml", "--json", "--no-report", "--out", "out", ...flags], cwd);
}

function finishedJobs(cwd: string): number {
  const folder = join(cwd, "out", "store", "jobs");
  return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".json")).length : 0;
}

async function killOnceAJobIsSaved(sweep: ReturnType<typeof startSweep>, cwd: string): Promise<number> {
  await vi.waitUntil(() => finishedJobs(cwd) > 0, { timeout: 120_000, interval: 5 });
  sweep.child.kill("SIGKILL");
  await sweep.ended;
  return finishedJobs(cwd);
}

test("a killed sweep resumes on threads, and equals an unbroken one on none", async () => {
  const cwd = temporaryFolder(FILES);
  const kept = await killOnceAJobIsSaved(startSweep(cwd, "--workers", "1"), cwd);
  expect(kept).toBeLessThan(JOB_COUNT);
  const resumed = await startSweep(cwd, "--workers", "2").ended;
  expect(resumed.stderr).toMatch(new RegExp(`Ran ${JOB_COUNT - kept} jobs?, and reused ${kept} `));
  expect(comparable(documentOf(resumed))).toEqual(await local());
  expect(readFileSync(join(cwd, "out", "results.csv"), "utf8")).toMatch(
    /^scenario,set.constellation.altitudeKm,agent,/,
  );
});

test("a worker killed in the middle of a job loses nothing", async () => {
  const { url } = await startRedis({ password: "open-sesame" });
  const sweep = startSweep(temporaryFolder(FILES), "--redis", url);
  const doomed = startWorker(url);
  await doomed.printed(/started/);
  doomed.child.kill("SIGKILL");
  const { stderr: lastWords } = await doomed.ended;
  const [, job] = /(job \w+) started/.exec(lastWords)!;
  expect(lastWords).not.toContain(`${job} finished`);

  const survivor = startWorker(url);
  const ended = await sweep.ended;
  expect(comparable(documentOf(ended))).toEqual(await local());
  expect(ended.stderr).toMatch(/will run again/);
  survivor.child.kill("SIGTERM");
  const { code, stderr } = await survivor.ended;
  expect(code).toBe(143);
  expect(stderr).toContain(`${job} finished`);
  expect(stderr + ended.stderr + ended.stdout).not.toContain("open-sesame");
});

test("a training whose worker is killed gives the checkpoint and results that a local one does", async () => {
  const files = {
    "towns.csv": FILES["towns.csv"],
    "sweep.yaml": `version: 1
env: BeamHopping-v0
set: { steps: 4, slots: 4, users.file: towns.csv, area.centre: { latDeg: 48, lonDeg: 10 } }
agents: [gnn-untrained]
episodes: 2
train:
  - { name: mine, iterations: 3, recipe: { imitationIterations: 2, lanes: 2, validationEpisodes: 1 } }
`,
  };
  const [here, there] = [temporaryFolder(files), temporaryFolder(files)];
  const { url } = await startRedis();
  const sweep = startSweep(there, "--redis", url);
  const doomed = startWorker(url);
  await doomed.printed(/started: training/);
  doomed.child.kill("SIGKILL");
  await doomed.ended;
  const survivor = startWorker(url);
  const expected = documentOf(await startSweep(here, "--workers", "2").ended);
  expect(comparable(documentOf(await sweep.ended))).toEqual(comparable(expected));
  await survivor.printed(/started: training/);

  const [{ checkpoint }] = expected.trainings;
  const [local, remote] = [here, there].map((cwd) => readFileSync(join(cwd, "out", checkpoint), "utf8"));
  expect(remote).toBe(local);
  expect(local).not.toContain(here);
});

test("a killed sweep collects what the workers did meanwhile, and no job runs twice", async () => {
  const { url } = await startRedis();
  const cwd = temporaryFolder(FILES);
  const worker = startWorker(url);
  expect(await killOnceAJobIsSaved(startSweep(cwd, "--redis", url), cwd)).toBeLessThan(JOB_COUNT);
  await worker.printed(/(finished[\s\S]*){4}/);
  expect(comparable(documentOf(await startSweep(cwd, "--redis", url).ended))).toEqual(await local());
  worker.child.kill("SIGTERM");
  expect((await worker.ended).stderr.match(/started/g)).toHaveLength(JOB_COUNT);
});

test("a sweep outlives a restart in which Redis forgets everything", async () => {
  const first = await startRedis();
  const sweep = startSweep(temporaryFolder(FILES), "--redis", first.url);
  await startWorker(first.url).printed(/finished/);
  first.child.kill("SIGKILL");
  await first.ended;
  await startRedis({ port: first.port });
  expect(comparable(documentOf(await sweep.ended))).toEqual(await local());
});

function connect(url: string) {
  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  const waiting = () => client.llen("beamgym:jobs:wait");
  const allQueued = () => vi.waitUntil(async () => (await waiting()) === JOB_COUNT, { timeout: 60_000 });
  return { client, waiting, allQueued };
}

test("a sweep outlives a flush, and the eviction of files, records and the waiting list", async () => {
  const { url } = await startRedis();
  const { client, allQueued } = connect(url);
  const sweep = startSweep(temporaryFolder(FILES), "--redis", url);
  await allQueued();
  await client.flushall();
  await allQueued();
  await client.del("beamgym:jobs:wait");
  await allQueued();
  const [first] = await client.lrange("beamgym:jobs:wait", -1, -1);
  await client.del(`beamgym:jobs:${first}`, ...(await client.keys("beamgym:files:*")));
  startWorker(url);
  const ended = await sweep.ended;
  expect(comparable(documentOf(ended))).toEqual(await local());
  expect(ended.stderr).toMatch(/are sent again.*noeviction/);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const)(
  "on a %s that arrives twice, a sweep withdraws its jobs and exits with %i",
  async (signal, code) => {
    const { url } = await startRedis();
    const { waiting, allQueued } = connect(url);
    const { child, ended } = startSweep(temporaryFolder(FILES), "--redis", url);
    await allQueued();
    child.kill(signal);
    setTimeout(() => child.kill(signal), 2);
    expect(await ended).toMatchObject({ code, stderr: expect.stringContaining("Stopped.") });
    expect(await waiting()).toBe(0);
  },
);

test("on a Ctrl-C that arrives twice, a worker finishes its job", async () => {
  const { url } = await startRedis();
  startSweep(temporaryFolder(FILES), "--redis", url);
  const { child, ended, printed } = startWorker(url);
  await printed(/started/);
  child.kill("SIGINT");
  await printed(/Finishing/);
  child.kill("SIGINT");
  const { code, stderr } = await ended;
  expect(code).toBe(130);
  expect(stderr.match(/finished/g)).toHaveLength(stderr.match(/started/g)!.length);
});

test("a sweep and a worker give up on a Redis that stays away", async () => {
  const redis = await startRedis();
  const sweep = startSweep(temporaryFolder(FILES), "--redis", redis.url);
  const worker = startWorker(redis.url);
  await worker.printed(/started/);
  redis.child.kill("SIGKILL");
  for (const { ended } of [sweep, worker]) {
    expect(await ended).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/has not answered for 20 s/),
    });
  }
});

test("a worker of another version stops itself and the sweep", async () => {
  const other = temporaryFolder();
  for (const name of ["dist", "package.json"])
    cpSync(join(DIST, "..", name), join(other, name), { recursive: true });
  symlinkSync(join(DIST, "..", "node_modules"), join(other, "node_modules"));
  appendFileSync(join(other, "dist", "env", "make.js"), "// An edit.\n");
  const { url } = await startRedis();
  for (const { ended } of [
    startSweep(temporaryFolder(FILES), "--redis", url),
    startWorker(url, join(other, "dist")),
  ]) {
    const { code, stderr } = await ended;
    expect(code).toBe(2);
    expect(stderr).toMatch(/runs leo-beam-gym version \S+\+\w{12}, but the sweep runs \S+\+\w{12}/);
  }
});

test("a Redis that refuses, never answers or wants another password is a clear error", async () => {
  const cwd = temporaryFolder(FILES);
  const silent = await listenSilently();
  onTestFinished(() => void silent.close());
  const locked = await startRedis({ password: "right" });
  for (const [line, reason] of [
    [`sweep sweep.yaml --redis redis://127.0.0.1:${await freePort()}`, /ECONNREFUSED/],
    [`worker --redis redis://127.0.0.1:${silent.port}`, /no answer/],
    [`worker --redis redis://:mistaken@127.0.0.1:${locked.port}`, /WRONGPASS/],
  ] as const) {
    const { code, stderr } = await beamgym(line, cwd);
    expect(code).toBe(2);
    expect(stderr).toMatch(/Cannot reach Redis at redis:\/\/127.0.0.1:\d+: /);
    expect(stderr).toMatch(reason);
    expect(stderr).not.toMatch(/mistaken|^\s+at /m);
  }
});

test("a user's module runs locally, and is refused over Redis", async () => {
  const cwd = temporaryFolder({
    "idle.mjs": "export default (env) => ({ act: () => env.actionSpace.zeros() });",
    "sweep.yaml": "version: 1\nset: { steps: 2 }\nagents: [./idle.mjs]\nepisodes: 1\n",
  });
  const [{ evaluation }] = documentOf(await startSweep(cwd).ended).points;
  expect(evaluation.results).toMatchObject([
    { agent: "./idle.mjs", metrics: { throughputMbps: { mean: 0 } } },
  ]);
  const { url } = await startRedis();
  expect(await startSweep(cwd, "--redis", url).ended).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/idle.mjs is code.*without --redis/),
  });
});
