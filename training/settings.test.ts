import { expect, test } from "vitest";
import { commandOf } from "./run/log.js";
import { idleSettingNotes, resolveSettings } from "./settings.js";
import { turnAt } from "./stages.js";

function phasesOf(recipe: Record<string, unknown>): string[] {
  const settings = resolveSettings({ recipe });
  return [
    ...new Set(Array.from({ length: settings.iterations }, (_, at) => turnAt(at, settings).algorithm.phase)),
  ];
}

test("a teacher or a setting of policy gradient gets the phases that read it", () => {
  expect(phasesOf({})).toEqual(["value"]);
  expect(phasesOf({ iterations: 600 })).toEqual(["value", "evolve"]);
  expect(phasesOf({ teacher: "matching-sca" })).toEqual(["imitate", "correct", "reinforce"]);
  expect(phasesOf({ imitationIterations: 0, learningRate: 0.01 })).toEqual(["reinforce"]);
  expect(phasesOf({ teacher: "matching-sca", imitationIterations: 4 })).toContain("imitate");
  expect(phasesOf({ discount: 0.5, evolutionIterations: 10, iterations: 510 })).toContain("evolve");
});

test("the learning rate falls to a tenth through the values, also in a run that ends before them", () => {
  const ratesOf = (recipe: Record<string, number>, iterations: number[]) => {
    const settings = resolveSettings({
      recipe: { valueLearningRate: 1, evolutionLearningRate: 0.5, ...recipe },
    });
    return iterations.map((iteration) => Number(turnAt(iteration, settings).learningRate.toFixed(3)));
  };
  expect(ratesOf({ valueIterations: 10, iterations: 30 }, [0, 5, 10, 20, 99])).toEqual([
    1, 0.55, 0.5, 0.275, 0.05,
  ]);
  expect(ratesOf({ valueIterations: 100, iterations: 10 }, [0, 5, 10])).toEqual([1, 0.55, 0.1]);
});

test("named stages run in order, and those of the last take turns until the end", () => {
  const settings = resolveSettings({ recipe: { stages: "imitation:1,values:2,distillation:1+evolution:2" } });
  expect(settings.iterations).toBe(6);
  expect(Array.from({ length: 8 }, (_, at) => turnAt(at, settings).algorithm.name).join(" ")).toBe(
    "imitation values values distillation evolution evolution distillation evolution",
  );
});

test("a network has an encoder only if a stage trains it, and a setting that picks another network says so", () => {
  const notices: string[] = [];
  const sizesOf = (request: object) =>
    resolveSettings({ ...request, onNotice: (note) => notices.push(note) }).network;
  expect(sizesOf({})).toMatchObject({ encoder: 0, costs: 1 });
  expect(sizesOf({ recipe: { distillationIterations: 2 } })).toMatchObject({ encoder: 1, costs: 1 });
  expect(sizesOf({ network: { costs: 0 }, recipe: { learningRate: 0.1 } })).toMatchObject({
    encoder: 1,
    costs: 0,
  });
  expect(notices).toEqual([]);
  expect(sizesOf({ recipe: { learningRate: 0.1 } })).toMatchObject({ encoder: 1, costs: 0 });
  expect(notices).toEqual([expect.stringMatching(/learningRate.*--network costs=0/)]);
});

test("a setting that no stage reads gets a note", () => {
  const notesOf = (recipe: Record<string, unknown>) =>
    idleSettingNotes(resolveSettings({ recipe }), recipe, 500);
  expect(notesOf({ valueLearningRate: 0.1, lanes: 2, imitationIterations: 0 })).toEqual([]);
  expect(notesOf({ noise: 0.2 })).toEqual([
    expect.stringMatching(/^noise has no effect before iteration 500/),
  ]);
  expect(notesOf({ stages: "values:9", discount: 0.5 })).toEqual([
    expect.stringMatching(/^discount has no effect,/),
  ]);
});

test.each([
  {},
  { messagePassing: false },
  { recipe: { discount: 0.5 } },
  { recipe: { evolutionIterations: 0, horizonSteps: 3 } },
  { env: "BeamDirection-v0", recipe: { distillationIterations: 0 } },
  { policy: "graph-gen", network: { width: 48 }, recipe: { stages: "pathwise:3", iterations: 600 } },
])("the command on the curves' page gives the settings of %j again", (request) => {
  const settings = resolveSettings(request);
  const words = commandOf(settings, 1).split(" ");
  const pairsOf = (flag: string) =>
    Object.fromEntries(
      words.flatMap((word, at) => {
        const [name, value] = word.split("=");
        return words[at - 1] === flag ? [[name, Number.isNaN(+value) ? value : +value]] : [];
      }),
    );
  const { env, policy } = settings;
  expect(
    resolveSettings({ env, policy, network: pairsOf("--network"), recipe: pairsOf("--recipe") }),
  ).toEqual(settings);
});

test.each([
  [{ network: { width: 48 } }, /gnn has no size "width"/],
  [{ network: { costs: 2 } }, /costs is 2; it must be 0 or 1/],
  [{ policy: "graph-gen", network: { widht: 48 } }, /Did you mean "width"/],
  [{ policy: "graph-gen", network: { width: 50 } }, /width is 50; it must be a multiple of 8/],
  [{ policy: "graph-gen", network: { width: "wide" } }, /width is wide; it must be a number/],
  [
    { policy: "graph-gen", recipe: { stages: "values:5" } },
    /cannot have values, as graph-gen is trained by pathwise/,
  ],
  [{ policy: "graph-gen", recipe: { discount: 0.5 } }, /no setting "discount"/],
  [{ recipe: { stages: "pathwise:5" } }, /cannot have pathwise/],
  [{ recipe: { stages: "values" } }, /must list algorithms with their iterations/],
  [{ recipe: { stages: "evolutoin:5" } }, /Did you mean "evolution"/],
])("%j is refused", (request, message) => {
  expect(() => resolveSettings(request as object)).toThrow(message);
});
