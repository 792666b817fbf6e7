import { fileURLToPath } from "node:url";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readPlaces } from "../../env/scenario/places.js";
import { scratchFiles } from "../../env/scenario/scenario.fixture.js";
import { readDocument } from "../archives.js";

const write = scratchFiles();
const fixture = (name: string) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
const rowsOf = (path: string) =>
  readPlaces(path)
    .places.map(({ name, weight }) => `${name} ${weight}`)
    .join(", ");

/** Each sheet is its state and the XML of its rows. */
function workbook(
  sheets: [state: string, rows: string][],
  parts: Record<string, string> = {},
  settings = "",
) {
  const link = (id: string, type: string) => `<Relationship Id="${id}" Type="x/${type}" Target="${id}.xml"/>`;
  const files = {
    "xl/workbook.xml": `<workbook>${settings}<sheets>${sheets.map(([state], at) => `<sheet name="S${at}" state="${state}" r:id="s${at}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${sheets.map((_, at) => link(`s${at}`, "worksheet")).join("")}${Object.keys(
      parts,
    )
      .map((type) => link(type, type))
      .join("")}</Relationships>`,
    ...Object.fromEntries(
      sheets.map(([, rows], at) => [
        `xl/s${at}.xml`,
        `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
      ]),
    ),
    ...Object.fromEntries(Object.entries(parts).map(([type, xml]) => [`xl/${type}.xml`, xml])),
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)]))),
  );
}
const cell = (value: string | number) =>
  typeof value === "number"
    ? `<c><v>${value}</v></c>`
    : value.startsWith("<")
      ? value
      : `<c t="str"><v>${value}</v></c>`;
const row = (...values: (string | number)[]) => `<row>${values.map(cell).join("")}</row>`;
const HEADER = row("name", "lat", "lon", "demand");
const saved = (...given: Parameters<typeof workbook>) => write(`${Math.random()}.xlsx`, workbook(...given));

// Written by openpyxl.
test.each([
  ["hidden-sheet.xlsx", "Alder 1, Birch 1"],
  ["chart-sheet.xlsx", "a 1500, b 2.5, c 30"],
  ["far-cell.xlsx", "Munich 1500, Augsburg 300, Ingolstadt 140, Rosenheim 65, Landshut 73"],
])("%s", (name, rows) => {
  expect(rowsOf(fixture(name))).toBe(rows);
  expect(readPlaces(fixture(name)).notices).toEqual([]);
});

test("formulas with no saved values are named, in a notice or in the error that they cause", () => {
  const cause = 'from cell E2, the column "demand" has formulas with no saved values';
  expect(readPlaces(fixture("unsaved-formula.xlsx")).notices).toEqual([expect.stringContaining(cause)]);
  const zero = "<c><f>1+1</f><v>0</v></c>";
  const uncalculated = saved(
    [["visible", HEADER + row("a", zero, zero, 1)]],
    {},
    '<calcPr fullCalcOnLoad="1"/>',
  );
  expect(() => readPlaces(uncalculated)).toThrow('the column "lat" has formulas with no saved values');
  expect(rowsOf(saved([["visible", HEADER + row("a", zero, zero, "<c><f>2*3</f><v>6</v></c>")]]))).toBe(
    "a 6",
  );
});

test.each([
  [
    '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
    "left out 1 cell far from the table, such as XFD1048576",
  ],
  ['<row r="90000"><c r="B90000"><v>1</v></c></row>', "far from the table, such as B90000"],
  [
    row("b", 1, 1, '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>'),
    'D3, the column "demand" has formulas that give an error',
  ],
  [row("b", 1, 1, 0).replace("<row", '<row hidden="1"'), "also read 1 hidden or filtered row, from row 3"],
])("%s is noted", (more, notice) => {
  const path = saved([["visible", HEADER + row("a", 1, 2, 3) + more]]);
  expect(rowsOf(path)).toBe("a 3");
  expect(readPlaces(path).notices[0]).toContain(notice);
});

test("a hidden sheet is used only if no other has the table, and then with a notice", () => {
  const path = saved([
    ["visible", row("Notes")],
    ["veryHidden", HEADER + row("a", 1, 2, 3)],
  ]);
  expect(readPlaces(path).notices).toEqual([expect.stringContaining('using the hidden sheet "S1"')]);
});

test("strings, dates and flags are read as a spreadsheet shows them", () => {
  const parts = {
    sharedStrings:
      "<sst><si><t/></si><si><r><t>A &amp; </t></r><r><t>B_x00E9_</t></r><rPh><t>x</t></rPh></si></sst>",
    styles:
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="22"><alignment/></xf><xf numFmtId="164"/></cellXfs></styleSheet>',
  };
  const cells = row(
    '<c t="s"><v>1</v></c>',
    '<c s="1"><v>36526.5</v></c>',
    '<c s="2"><v>1.5</v></c>',
    '<c s="0"/>',
    '<c t="b"><v>1</v></c>',
  );
  expect(readDocument(workbook([["visible", cells]], parts), "a.xlsx", 1e6, () => true).text).toBe(
    "A & Bé,2000-01-01T12:00:00.000Z,1.5,,true\n",
  );
});
