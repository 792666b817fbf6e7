// Lists all that a built package offers by name: exports, fields, arguments, flags, settings, presets and agents.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

// The project's own TypeScript has no compiler API; api-extractor's has.
const ts = createRequire(import.meta.resolve("@microsoft/api-extractor"))("typescript");

/**
 * Types are followed by structure, so an internal one may be renamed. One in `listed` is not entered twice.
 * @param {string} root
 * @param {(name: string) => boolean} listed whether the export of this name has lines of its own
 * @returns {string[]}
 */
function libraryNames(root, listed) {
  const entries = ["dist/index.d.ts", "dist/env/index.d.ts"].map((entry) => join(root, entry));
  const program = ts.createProgram(entries, { target: 99, module: 199, strict: true, types: [] });
  const checker = program.getTypeChecker();
  /** @type {any[][]} */
  const [exported, envExported] = entries.map((entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))),
  );
  const names = envExported.map(({ name }) => `export env.${name}`);
  /** @type {(symbol: any) => boolean} */
  const isOurs = ({ declarations = [] }) =>
    !declarations.some(
      (/** @type {any} */ node) =>
        /node_modules/.test(node.getSourceFile().fileName.replace(root.replaceAll("\\", "/"), "")) ||
        ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private,
    );
  /** @type {(type: any, path: string, within: any[]) => void} */
  const visit = (type, path, within) => {
    names.push(`export ${path}`);
    const { name } = type.aliasSymbol ?? type.symbol ?? {};
    if (within.includes(type) || within.length > 12 || (within.length > 0 && listed(name))) return;
    /** @type {(inner: any, suffix: string) => void} */
    const enter = (inner, suffix) => visit(inner, path + suffix, [...within, type]);
    if (type.isStringLiteral()) names.push(`export ${path}="${type.value}"`);
    if (type.isUnionOrIntersection()) for (const member of type.types) enter(member, "");
    else if (checker.isArrayType(type) || name === "Promise") enter(checker.getTypeArguments(type)[0], "");
    else if (type.flags & ts.TypeFlags.Object && !checker.isTupleType(type)) {
      for (const field of type.getProperties().filter(isOurs)) {
        if (field.name !== "prototype") enter(checker.getTypeOfSymbol(field), `.${field.name}`);
      }
      if (type.getStringIndexType()) enter(type.getStringIndexType(), ".*");
      for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
        for (const [index, parameter] of signature.parameters.entries())
          enter(checker.getTypeOfSymbol(parameter), `(${index})`);
        enter(signature.getReturnType(), "()");
      }
    }
  };
  for (const alias of exported) {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    if (symbol.flags & ts.SymbolFlags.Type) visit(checker.getDeclaredTypeOfSymbol(symbol), alias.name, []);
    if (symbol.flags & ts.SymbolFlags.Value) visit(checker.getTypeOfSymbol(symbol), alias.name, []);
  }
  return names;
}

/** @type {(schema: any, path: string) => string[]} */
const settingNames = (schema, path) => [
  path,
  ...(schema.enum ?? []).map((/** @type {string} */ value) => `${path}=${value}`),
  ...(schema.anyOf ?? []).flatMap((/** @type {any} */ choice) => settingNames(choice, path)),
  ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => settingNames(inner, `${path}.${key}`)),
];

/** @type {(text: string, pattern: RegExp) => string[]} */
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/**
 * @param {string} root the folder of a built package
 * @param {string[]} [released] the names of an earlier release, to be looked for
 * @returns {string[]}
 */
export function publicNames(root, released) {
  /** @type {(...words: string[]) => string} */
  const beamgym = (...words) =>
    execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...words], { encoding: "utf8" });
  /** @type {(path: string) => string} */
  const read = (path) => readFileSync(join(root, path), "utf8");
  const known = new Set(released ?? libraryNames(root, () => true));
  const names = libraryNames(root, (name) => known.has(`export ${name}`));
  for (const command of matches(beamgym("--help").split("Commands:")[1], /^ {2}(?!help )([\w-]+)/gm)) {
    const flags = matches(beamgym(command, "--help"), /^ {2}(?:-\w, )?(--[\w-]+)/gm);
    names.push(...flags.map((flag) => `flag ${command} ${flag}`));
  }
  for (const env of JSON.parse(beamgym("list", "--json")).environments) {
    for (const kind of ["scenario", "reward", "agent", "metric"])
      for (const { name } of env[`${kind}s`]) names.push(`${kind} ${env.id} ${name}`);
    names.push(...settingNames(JSON.parse(read(`schema/${env.id}.schema.json`)), `setting ${env.id}`));
  }
  const [python] = matches(read("python/leo_beam_gym/__init__.py"), /__all__ = \[([^\]]*)/g);
  names.push(...matches(python, /"(\w+)"/g).map((name) => `python ${name}`));
  names.push(...Object.keys(JSON.parse(read("package.json")).scripts).map((name) => `script ${name}`));
  return [...new Set(names)].sort();
}

/**
 * @param {string} root
 * @returns {string[]} the names of the releases that the package in `root` no longer offers
 */
export function lostNames(root) {
  const fixtures = new URL("../api/fixtures/", import.meta.url);
  // Each release lists the names that it added.
  const released = readdirSync(fixtures).flatMap((release) =>
    readFileSync(new URL(`${release}/names.txt`, fixtures), "utf8")
      .trim()
      .split(/\r?\n/),
  );
  const offered = new Set(publicNames(root, released));
  return released.filter((name) => !offered.has(name));
}
