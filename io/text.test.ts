import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { scratchFiles } from "../env/scenario/scenario.fixture.js";
import { parseTimeMs, timeMsOf } from "../env/scenario/time.js";
import { readText } from "./disk.js";
import { decodeText } from "./text.js";

const write = scratchFiles();

describe("decoding", () => {
  const text = "name;€\nZürich;Šibenik\n";
  const windows = text.replaceAll("\n", "\r\n");
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${windows}`)],
    ["UTF-16LE with a mark", Buffer.from(`\ufeff${windows}`, "utf16le")],
    ["UTF-16BE with a mark", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-16LE with none", Buffer.from(text, "utf16le")],
    ["UTF-16BE with none", Buffer.from(text, "utf16le").swap16()],
    ["Windows-1252", Buffer.from("name;\x80\rZ\xfcrich;\x8aibenik\r\x1a", "latin1")],
    [
      "UTF-8 with a stray byte",
      Buffer.concat([Buffer.from("name;€\nZürich;"), Buffer.from("\x8aibenik\0\n", "latin1")]),
    ],
  ])("%s", (_, bytes) => expect(decodeText(bytes, "f").text).toBe(text));

  // Encoded by Python's codecs.
  test.each([
    ["gb18030", "北京 上海 乌鲁木齐", "b1b1bea920c9cfbaa320cedac2b3c4bec6eb"],
    ["big5", "臺北 高雄 花蓮", "bb4fa55f20b0aab6af20aae1bdac"],
    ["shift_jis", "東京 大阪 さっぽろ", "938c8b9e2091e58de32082b382c182db82eb"],
    ["euc-jp", "東京 大阪 さっぽろ 名古屋", "c5ecb5fe20c2e7bae520a4b5a4c3a4dda4ed20ccbeb8c5b2b0"],
    ["euc-kr", "서울 부산 대구", "bcadbfef20bacebbea20b4ebb1b8"],
    ["windows-1251", "Москва Казань", "cceef1eae2e020cae0e7e0edfc"],
    ["koi8-r", "Москва Казань", "edcfd3cbd7c120ebc1dac1ced8"],
    ["windows-1250", "Łódź Kraków Gdańsk", "a3f3649f204b72616bf37720476461f1736b"],
    ["windows-1252", "München Besançon Ærø", "4dfc6e6368656e20426573616ee76f6e20c672f8"],
    ["windows-1253", "Αθήνα Πάτρα Ηράκλειο", "c1e8deede120d0dcf4f1e120c7f1dceaebe5e9ef"],
    ["windows-1256", "القاهرة دبي الرياض", "c7e1dec7e5d1c920cfc8ed20c7e1d1edc7d6"],
  ])("a few names in %s", (page, names, hex) => {
    expect(decodeText(Buffer.from(hex, "hex"), "f")).toEqual({
      text: names,
      notices: [expect.stringContaining(`a guess: ${page}`)],
    });
  });

  test("a declared code page, or a degree sign alone, is no guess", () => {
    const declared = '<?xml version="1.0" encoding="ISO-8859-5"?>';
    expect(decodeText(Buffer.from(`${declared}\xb0`, "latin1"), "f")).toEqual({
      text: `${declared}А`,
      notices: [],
    });
    expect(decodeText(Buffer.from("48\xb0N", "latin1"), "f")).toEqual({ text: "48°N", notices: [] });
  });

  test("what is not a text file is refused for what it is", () => {
    const path = write("a.txt", "0123456789");
    expect(() => readText(`${path}x`)).toThrow("a.txtx: no such file");
    expect(() => readText(dirname(path))).toThrow("is a folder");
    expect(() => readText(path, 9)).toThrow("over the limit");
    expect(() => readText(write("a.gz", gzipSync("text")))).toThrow("gzip");
    expect(() => readText(write("a.xlsx", "PK\x03\x04\x14\0"))).toThrow("save the sheet as CSV");
    expect(() => readText(write("a.bin", Buffer.from(Array.from({ length: 256 }, (_, i) => i))))).toThrow(
      "binary",
    );
  });
});

describe("times", () => {
  afterEach(() => vi.unstubAllEnvs());

  test.each(["Asia/Kolkata", "America/Los_Angeles"])("are the same in %s", (zone) => {
    vi.stubEnv("TZ", zone);
    const forms = [
      "2024-12-31T12:30:00Z",
      "2024-12-31T12:30",
      "2024-12-31 12:30:00.000 UTC",
      "2024-366T12:30:00",
      "2024-12-31T18:00+05:30",
      "2024-12-31T04:30:00-0800",
    ];
    for (const form of forms) expect(timeMsOf(form), form).toBe(Date.UTC(2024, 11, 31, 12, 30));
    expect(timeMsOf("2024-12-31")).toBe(Date.UTC(2024, 11, 31));
  });

  test.each([
    "2026-02-29",
    "2026-366",
    "2026-000",
    "2026-13-01",
    "2026-01-01T24:00",
    "0026-01-01",
    "5/6/2026",
    "now",
    "2026",
    "",
  ])("%j is refused", (text) => expect(() => parseTimeMs(text)).toThrow("ISO 8601"));
});
