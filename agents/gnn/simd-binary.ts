// The kernels of kernels.ts in WebAssembly SIMD. The build replaces this module with the bytes that it gives.
import loadWabt from "wabt";
import { HEAD_SIZE } from "./layout.js";

const HEAD_VECTORS = HEAD_SIZE / 4;
const HEAD_BYTES = 4 * HEAD_SIZE;
/** `dense` works on 16 columns at a time. */
const BLOCK_VECTORS = 4;

function repeat(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => line(index)).join("\n");
}

const get = (name: string): string => `(local.get $${name})`;
const vectorAt = (name: string, index: number): string => `(v128.load offset=${16 * index} ${get(name)})`;
const bump = (name: string, by: string): string => `(local.set $${name} (i32.add ${get(name)} ${by}))`;
const bytes = (count: number): string => `(i32.const ${count})`;
const inBytes = (floats: string): string => `(i32.shl ${floats} (i32.const 2))`;
const toBytes = (name: string): string => `(local.set $${name} ${inBytes(get(name))})`;
const addProduct = (sum: string, a: string, b: string): string =>
  `(local.set $${sum} (f32x4.add ${get(sum)} (f32x4.mul ${a} ${b})))`;
const lane = (name: string, index: number): string => `(f32x4.extract_lane ${index} ${get(name)})`;
const sumLanes = (name: string): string =>
  `(f32.add (f32.add ${lane(name, 0)} ${lane(name, 1)}) (f32.add ${lane(name, 2)} ${lane(name, 3)}))`;
const whileBelow = (name: string, limit: string, body: string): string =>
  `(block (loop (br_if 1 (i32.ge_u ${get(name)} ${get(limit)})) ${body} (br 0)))`;
const params = (names: string[]): string => names.map((name) => `(param $${name} i32)`).join(" ");
const locals = (type: string, names: string[]): string =>
  names.map((name) => `(local $${name} ${type})`).join(" ");

const DENSE = `
(func (export "dense") ${params(["x", "weights", "out", "rows", "inputs", "columns"])} (param $floor f32)
  ${locals("i32", ["row", "column", "at", "end", "w"])} ${locals("v128", ["value", "least"])}
  ${repeat(BLOCK_VECTORS, (v) => `(local $sum${v} v128)`)}
  ${["x", "weights", "out", "inputs", "columns"].map(toBytes).join(" ")}
  (local.set $least (f32x4.splat ${get("floor")}))
  ${whileBelow(
    "row",
    "rows",
    `(local.set $end (i32.add ${get("x")} ${get("inputs")}))
    (local.set $column ${bytes(0)})
    ${whileBelow(
      "column",
      "columns",
      `${repeat(BLOCK_VECTORS, (v) => `(local.set $sum${v} (f32x4.splat (f32.const 0)))`)}
      (local.set $w (i32.add ${get("weights")} ${get("column")}))
      (local.set $at ${get("x")})
      ${whileBelow(
        "at",
        "end",
        `(local.set $value (v128.load32_splat ${get("at")}))
        ${repeat(BLOCK_VECTORS, (v) => addProduct(`sum${v}`, get("value"), vectorAt("w", v)))}
        ${bump("at", bytes(4))} ${bump("w", get("columns"))}`,
      )}
      ${repeat(
        BLOCK_VECTORS,
        (v) => `(v128.store offset=${16 * v} ${get("out")}
          (f32x4.pmax (f32x4.add ${get(`sum${v}`)} ${vectorAt("w", v)}) ${get("least")}))`,
      )}
      ${bump("out", bytes(16 * BLOCK_VECTORS))} ${bump("column", bytes(16 * BLOCK_VECTORS))}`,
    )}
    (local.set $x ${get("end")}) ${bump("row", bytes(1))}`,
  )})`;

const addSkip = (sum: string, weight: string): string =>
  `(local.set $${sum} (f32.add ${get(sum)} (f32.mul (f32.load ${get("x")}) (f32.load ${weight}))))`;

const SCORE = `
(func (export "score") ${params(["x", "ends", "weights", "out", "edges", "inputs"])}
  ${locals("i32", ["edge", "from", "to", "end", "w", "skip"])} ${locals("f32", ["nodeSkip", "addSkip"])}
  ${locals("v128", ["value", "node", "add", "zero"])} ${repeat(HEAD_VECTORS, (v) => `(local $sum${v} v128)`)}
  ${["x", "ends", "weights", "out", "inputs"].map(toBytes).join(" ")}
  ${whileBelow(
    "edge",
    "edges",
    `(local.set $from ${inBytes(`(i32.load ${get("ends")})`)})
    (local.set $to ${inBytes(`(i32.load offset=4 ${get("ends")})`)})
    ${repeat(HEAD_VECTORS, (v) => `(local.set $sum${v} (f32x4.add ${vectorAt("from", v)} ${vectorAt("to", v)}))`)}
    (local.set $end (i32.add ${get("x")} ${get("inputs")}))
    (local.set $w ${get("weights")})
    (local.set $skip (i32.add ${get("weights")}
      (i32.add (i32.mul ${get("inputs")} ${bytes(HEAD_SIZE)}) ${bytes(2 * HEAD_BYTES)})))
    (local.set $nodeSkip (f32.const 0)) (local.set $addSkip (f32.const 0))
    ${whileBelow(
      "x",
      "end",
      `(local.set $value (v128.load32_splat ${get("x")}))
      ${repeat(HEAD_VECTORS, (v) => addProduct(`sum${v}`, get("value"), vectorAt("w", v)))}
      ${addSkip("nodeSkip", get("skip"))} ${addSkip("addSkip", `(i32.add ${get("skip")} ${get("inputs")})`)}
      ${bump("x", bytes(4))} ${bump("skip", bytes(4))} ${bump("w", bytes(HEAD_BYTES))}`,
    )}
    (local.set $node ${get("zero")}) (local.set $add ${get("zero")})
    ${repeat(
      HEAD_VECTORS,
      (v) => `(local.set $value (f32x4.pmax ${get(`sum${v}`)} ${get("zero")}))
      ${addProduct("node", get("value"), vectorAt("w", v))}
      ${addProduct("add", get("value"), vectorAt("w", HEAD_VECTORS + v))}`,
    )}
    (f32.store ${get("out")} (f32.add ${sumLanes("node")} ${get("nodeSkip")}))
    (f32.store offset=4 ${get("out")} (f32.add ${sumLanes("add")} ${get("addSkip")}))
    ${bump("out", bytes(8))} ${bump("ends", bytes(8))} ${bump("edge", bytes(1))}`,
  )})`;

const text = `(module (memory (export "memory") 1) ${DENSE} ${SCORE})`;
const parsed = (await loadWabt()).parseWat("kernels.wat", text, { simd: true });

export const SIMD_BINARY: Uint8Array<ArrayBuffer> = new Uint8Array(parsed.toBinary({}).buffer);
